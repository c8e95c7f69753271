# What `cmake --install` copies. No installed file names the prefix, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fvpoisson)
set(data_folder ${CMAKE_INSTALL_DATADIR}/fvpoisson)

install(TARGETS fvpoisson)
install(TARGETS fvp_library EXPORT fvpoisson-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(PROGRAMS tools/fvplot TYPE BIN)
install(FILES tools/interpreter.py DESTINATION ${data_folder})
install(FILES include/fvpoisson.h TYPE INCLUDE)
install(DIRECTORY cases examples DESTINATION ${data_folder} REGEX "\\.(h5|xdmf|vtu|msh)$" EXCLUDE)
install(DIRECTORY man/ DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

# The Python package finds the library through a link inside it.
set(python_folder lib/python3/dist-packages)
install(DIRECTORY python/fvpoisson DESTINATION ${python_folder} PATTERN __pycache__ EXCLUDE)
file(RELATIVE_PATH library_from_package ${CMAKE_INSTALL_PREFIX}/${python_folder}/fvpoisson
  ${CMAKE_INSTALL_FULL_LIBDIR}/libfvpoisson.so.${PROJECT_VERSION_MAJOR})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/link)
file(CREATE_LINK ${library_from_package} ${PROJECT_BINARY_DIR}/link/libfvpoisson.so SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/link/libfvpoisson.so DESTINATION ${python_folder}/fvpoisson)

install(EXPORT fvpoisson-targets NAMESPACE fvpoisson:: DESTINATION ${cmake_folder})
write_basic_package_version_file(fvpoisson-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/fvpoisson-config.cmake ${PROJECT_BINARY_DIR}/fvpoisson-config-version.cmake
  DESTINATION ${cmake_folder})

file(RELATIVE_PATH includes_from_libraries ${CMAKE_INSTALL_FULL_LIBDIR}
  ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_flags)
list(JOIN mpi_flags " " mpi_flags)
list(JOIN MPI_C_LIBRARIES " " mpi_libraries)
configure_file(cmake/fvpoisson.pc.in fvpoisson.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/fvpoisson.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
