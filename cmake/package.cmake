# The Debian package, which tools/package builds. dpkg-shlibdeps finds the libraries it depends on.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The fvpoisson project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Solves -div(k grad phi) = b in 2D and 3D on Gmsh and OpenFOAM meshes, alone
or under MPI. Includes the plotting tool fvplot, a Python package and a C library.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "openmpi-bin, python3, python3-h5py, python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh, libopenblas0-serial")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, paraview, python3-meshio, python3-mpi4py")

if(FVP_NATIVE)
  set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_BINARY_DIR}/warn_of_native_code.cmake)
  file(WRITE ${CPACK_PRE_BUILD_SCRIPTS} [[message("Warning: this build has FVP_NATIVE on, and may"
    " not run on other processors. tools/package makes a portable package.")]])
endif()
include(CPack)
