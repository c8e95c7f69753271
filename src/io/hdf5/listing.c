/* The members of an HDF5 group. */
#include "base/text.h"
#include "io/hdf5/reader.h"

PetscErrorCode fvp_hdf5_names_add(FvpHdf5Names *names, const char *name) {
  FVP_RESERVE(names->n_names + 1, &names->capacity, &names->names);
  names->names[names->n_names] = NULL;
  return fvp_text_format(names->names + names->n_names++, "%s", name);
}

void fvp_hdf5_names_clear(FvpHdf5Names *names) {
  for (PetscInt i = 0; i < names->n_names; i++) free(names->names[i]);
  free(names->names);
  *names = (FvpHdf5Names){0};
}

static herr_t visit(PETSC_UNUSED hid_t group, const char *name, PETSC_UNUSED const H5L_info_t *link,
                    void *names) {
  return fvp_hdf5_names_add(names, name) ? -1 : 0;
}

PetscErrorCode fvp_hdf5_list(FvpHdf5Reader *reader, const char *group, FvpHdf5Names *names) {
  if (!fvp_hdf5_exists(reader->id, group)) return 0;
  FVP_REQUIRE(H5Literate_by_name(reader->id, group, H5_INDEX_NAME, H5_ITER_INC, NULL, visit, names,
                                 H5P_DEFAULT) >= 0,
              "%s: cannot list %s: %s. The file is damaged or incomplete", reader->path, group,
              reader->trap.cause);
  return 0;
}
