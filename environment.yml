# Builds and tests fvpoisson with no root and no apt:
#   conda env create -f environment.yml && conda activate fvpoisson && tools/test
name: fvpoisson
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cmake
  - ninja
  - pkg-config
  - mpich
  - petsc=*=*real*
  - hdf5=*=mpi_mpich_*
  - metis
  - yaml
  - json-c
  - zlib
  # Gmsh, for geometry as input
  - gmsh
  # The Python package and fvplot
  - python
  - numpy
  - h5py
  - matplotlib-base
  - pip
  # The tests
  - cmocka
  - meshio
  - mpi4py
  - pytest
  - pytest-xdist
  - scipy
# Otherwise UCX, which MPICH loads, spends 0.4 s of every process on patching the C library.
variables:
  UCX_MEM_MMAP_HOOK_MODE: reloc
