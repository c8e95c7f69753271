/* MED's groups. Each node or element has the number of a family, which lists its groups' names. */
#pragma once

#include "io/hdf5/reader.h"
#include "io/read/numbering.h"

/* All zeros is empty. */
typedef struct {
  FvpNumbering numbers; /* gives the index of a family */
  FvpHdf5Names *groups; /* by numbers */
  size_t capacity;
} FvpMedFamilies;

/* Reads the families under an HDF5 group, if it exists. */
PetscErrorCode fvp_med_read_families(FvpHdf5Reader *reader, const char *path,
                                     FvpMedFamilies *families);
void fvp_med_clear_families(FvpMedFamilies *families);

/* A family that the file does not describe is in no group. */
static inline FvpHdf5Names fvp_med_groups(const FvpMedFamilies *families, PetscInt number) {
  const PetscInt f = fvp_numbering_find(&families->numbers, number);
  return f < 0 ? (FvpHdf5Names){0} : families->groups[f];
}
