# Writes the built-in cases into a C file as the table fvp_builtin_cases, and adds it to fvp_core.
function(fvp_add_builtin_cases target)
  file(GLOB case_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cases/unit*.yaml"
       "${PROJECT_SOURCE_DIR}/cases/boundary_layer.yaml")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${case_files})
  set(rows "")
  foreach(case_file IN LISTS case_files)
    get_filename_component(name "${case_file}" NAME_WE)
    file(READ "${case_file}" text HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" text "${text}")
    string(APPEND rows "    {\"${name}\", \"${text}\"},\n")
  endforeach()
  set(source "${PROJECT_BINARY_DIR}/generated/builtin_cases.c")
  file(CONFIGURE OUTPUT "${source}" @ONLY CONTENT [[
#include "problem/case/case.h"

const FvpBuiltinCase fvp_builtin_cases[] = {
@rows@    {NULL, NULL},
};
]])
  target_sources(${target} PRIVATE "${source}")
endfunction()

fvp_add_builtin_cases(fvp_core)
