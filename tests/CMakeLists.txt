pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
include(${PROJECT_SOURCE_DIR}/cmake/python.cmake)

# The unit tests start MPI alone; these settings save each of them half a second.
set(unit_environment OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_orte_create_session_dirs=0
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self OPENBLAS_NUM_THREADS=1)

# From an archive, a test takes only those parts of the command line that it calls.
add_library(fvp_cli_archive STATIC)
target_link_libraries(fvp_cli_archive PUBLIC fvp_cli)

# The default linker reads each of the hundred libraries that PETSc needs, for every test.
include(CheckLinkerFlag)
check_linker_flag(C -fuse-ld=gold FVP_HAVE_GOLD)
if(FVP_HAVE_GOLD AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld")
  add_link_options(-fuse-ld=gold)
endif()

file(GLOB unit_sources CONFIGURE_DEPENDS unit/test_*.c)
foreach(source ${unit_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fvp_cli_archive PkgConfig::CMOCKA)
  target_compile_definitions(${name} PRIVATE FVP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 600 ENVIRONMENT "${unit_environment}")
endforeach()

# Each worker may start several ranks, so more than a few workers only get in each other's way.
cmake_host_system_information(RESULT n_workers QUERY NUMBER_OF_LOGICAL_CORES)
if(n_workers GREATER 8)
  set(n_workers 8)
endif()
# Ranks of other launchers than Open MPI's spin, and so cannot share a core with a second worker.
execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE launcher ERROR_QUIET)
set(n_processors ${n_workers})
if(NOT launcher MATCHES "Open MPI|OpenRTE")
  math(EXPR n_workers "(${n_workers} + 2) / 3")
endif()
add_test(NAME end_to_end
  COMMAND ${FVP_PYTHON} -B -m pytest -q -n ${n_workers} -p no:cacheprovider tests/e2e
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(end_to_end PROPERTIES LABELS e2e TIMEOUT 3600 PROCESSORS ${n_processors}
  ENVIRONMENT "FVPOISSON=$<TARGET_FILE:fvpoisson>;FVP_PUBLIC_MESHES=${FVP_PUBLIC_MESHES}")
