# Finds the libraries, and gathers them in the target fvp_dependencies.
find_package(MPI REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi hdf5-mpich hdf5-mpi hdf5)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JSON REQUIRED IMPORTED_TARGET json-c)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)

add_library(fvp_dependencies INTERFACE)
target_include_directories(fvp_dependencies SYSTEM INTERFACE ${METIS_INCLUDE_DIR})
target_link_libraries(fvp_dependencies INTERFACE PkgConfig::PETSC PkgConfig::HDF5
  PkgConfig::MUPARSER PkgConfig::YAML PkgConfig::JSON ${METIS_LIBRARY} ZLIB::ZLIB MPI::MPI_C m)
