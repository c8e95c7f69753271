# Finds the libraries, and gathers them in the target fvp_dependencies.
find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi hdf5-mpich hdf5-mpi hdf5)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JSON REQUIRED IMPORTED_TARGET json-c)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)

add_library(fvp_dependencies INTERFACE)
target_include_directories(fvp_dependencies SYSTEM INTERFACE ${METIS_INCLUDE_DIR})
target_link_libraries(fvp_dependencies INTERFACE PkgConfig::PETSC PkgConfig::HDF5
  PkgConfig::YAML PkgConfig::JSON ${METIS_LIBRARY} ZLIB::ZLIB MPI::MPI_C m)

# Most of a small run is the dynamic loader, which looks for each symbol in every library in turn.
# Debian's PETSc brings a hundred, and a few late ones hold most of the symbols. Naming those in the
# program moves them forward. BLAS and LAPACK stay before OpenBLAS, so the system's choice holds.
add_library(fvp_early_libraries INTERFACE)
find_program(FVP_LDD ldd)
if(FVP_LDD AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_CROSSCOMPILING)
  list(GET PETSC_LINK_LIBRARIES 0 petsc_library)
  execute_process(COMMAND ${FVP_LDD} ${petsc_library} OUTPUT_VARIABLE loaded ERROR_QUIET)
  string(REGEX MATCHALL
    "/[^ \t]*/lib(blas|lapack|openblas|stdc\\+\\+|open-pal|trilinos_(teuchos|epetra|ifpack)[a-z]*)\\.so[.0-9]*"
    early "${loaded}")
  list(JOIN early "," early)
  if(early)
    target_link_options(fvp_early_libraries INTERFACE
      "LINKER:--push-state,--no-as-needed,${early},--pop-state")
  endif()
endif()
cmake_language(DEFER CALL target_link_libraries fvpoisson PRIVATE fvp_early_libraries)
