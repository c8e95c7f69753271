/* The LZF filter, which h5py offers and the HDF5 library lacks. */
#pragma once

#include <hdf5.h>

/* Lets HDF5 read such datasets, unless it can already. */
herr_t fvp_lzf_register(void);
