cmake_minimum_required(VERSION 3.20)
project(fvpoisson VERSION 1.0.0 LANGUAGES C
  DESCRIPTION "Finite-volume Poisson solver for polygonal and polyhedral meshes")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug or RelWithDebInfo" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
# Otherwise CMake pads the search path with an empty entry, which stands for the working folder.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)

option(BUILD_TESTING "Build the tests" ON)
option(FVP_NATIVE "Use every instruction of this processor; the result may not run on others" OFF)
option(FVP_WERROR "Treat warnings as errors" OFF)
option(FVP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FVP_FUZZ "Build the libFuzzer targets in tests/fuzz; needs clang" OFF)
set(FVP_PUBLIC_MESHES "" CACHE PATH "A folder of other projects' meshes, with MANIFEST.tsv")

include(cmake/dependencies.cmake)
include(cmake/compiler.cmake)

# All but the command line, for the program, the shared library and the unit tests.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" src/*.c)
list(FILTER core_sources EXCLUDE REGEX "^src/cli/")
add_library(fvp_core STATIC ${core_sources})
target_include_directories(fvp_core PUBLIC src include)
target_compile_definitions(fvp_core PUBLIC _GNU_SOURCE FVP_VERSION="${PROJECT_VERSION}")
target_link_libraries(fvp_core PUBLIC fvp_dependencies)
include(cmake/builtin_cases.cmake)
# Reading PETSc's headers for each file would be a third of the build. A compiler cache does better
# without this, and clang-tidy, which also runs without it, finds any missing include.
if(NOT CMAKE_C_COMPILER_LAUNCHER)
  target_precompile_headers(fvp_core PRIVATE <petscksp.h> <petscsf.h>)
endif()

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_library(fvp_cli OBJECT ${cli_sources})
target_link_libraries(fvp_cli PUBLIC fvp_core ${CMAKE_DL_LIBS})
add_executable(fvpoisson)
target_link_libraries(fvpoisson PRIVATE fvp_cli)

if(FVP_SANITIZE OR FVP_FUZZ)
  add_library(fvp_leak_checks OBJECT tests/leak_checks.c)
  target_compile_definitions(fvp_leak_checks PRIVATE _GNU_SOURCE)
  target_link_libraries(fvp_leak_checks PRIVATE MPI::MPI_C)
  target_link_libraries(fvp_core INTERFACE $<TARGET_OBJECTS:fvp_leak_checks>)
endif()

add_library(fvp_library SHARED $<TARGET_OBJECTS:fvp_core>)
set_target_properties(fvp_library PROPERTIES OUTPUT_NAME fvpoisson EXPORT_NAME fvpoisson
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_libraries(fvp_library PUBLIC MPI::MPI_C PRIVATE $<BUILD_INTERFACE:fvp_dependencies>)
target_link_options(fvp_library PRIVATE
  "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
if(NOT FVP_SANITIZE AND NOT FVP_FUZZ)
  target_link_options(fvp_library PRIVATE LINKER:--no-undefined)
endif()

# The Python package in python/ of the build folder: links to its sources, and to the library.
file(GLOB python_entries CONFIGURE_DEPENDS python/fvpoisson/*.py python/fvpoisson/p*)
set(python_package ${PROJECT_BINARY_DIR}/python/fvpoisson)
file(MAKE_DIRECTORY ${python_package})
file(CREATE_LINK ../../libfvpoisson.so ${python_package}/libfvpoisson.so SYMBOLIC)
foreach(entry IN LISTS python_entries)
  get_filename_component(name ${entry} NAME)
  file(CREATE_LINK ${entry} ${python_package}/${name} SYMBOLIC)
endforeach()

include(cmake/install.cmake)
include(cmake/package.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FVP_FUZZ)
  include(cmake/fuzzers.cmake)
endif()
