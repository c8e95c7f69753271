#include "operator/hybrid/solver/share.h"

static void free_type(MPI_Datatype *type) {
  if (*type != MPI_DATATYPE_NULL) (void)MPI_Type_free(type);
}

/* With 64-bit indices, PETSc takes two of them for the pair of MPI_MAXLOC, and reduces no other
 * way. */
static PetscErrorCode share_each_of_two(const FvpHybridFaces *faces, MPI_Op op,
                                        PetscInt (*pairs)[2]) {
  FVP_SCOPED PetscInt *column = NULL;

  FVP_ALLOC(faces->n_free, &column);
  for (int i = 0; i < 2; i++) {
    for (PetscInt f = 0; f < faces->n_free; f++) column[f] = pairs[f][i];
    PetscCall(fvp_faces_share(faces, MPIU_INT, 1, op, column));
    for (PetscInt f = 0; f < faces->n_free; f++) pairs[f][i] = column[f];
  }
  return 0;
}

PetscErrorCode fvp_faces_share(const FvpHybridFaces *faces, MPI_Datatype type, int width, MPI_Op op,
                               void *items) {
  FVP_OWNED(free_type) MPI_Datatype several = MPI_DATATYPE_NULL;
  PetscSF ghosts = faces->ghosts;
  int bytes;

  if (!ghosts) return 0;
  if (type == MPIU_INT && width == 2 && op != MPI_REPLACE)
    return share_each_of_two(faces, op, items);
  PetscCallMPI(MPI_Type_size(type, &bytes));
  /* PETSc cannot sum a derived type of one item. */
  if (width > 1) {
    PetscCallMPI(MPI_Type_contiguous(width, type, &several));
    PetscCallMPI(MPI_Type_commit(&several));
    type = several;
  }
  char *leaves = (char *)items + (size_t)faces->n_owned * width * bytes;
  if (op != MPI_REPLACE) {
    PetscCall(PetscSFReduceBegin(ghosts, type, leaves, items, op));
    PetscCall(PetscSFReduceEnd(ghosts, type, leaves, items, op));
  }
  PetscCall(PetscSFBcastBegin(ghosts, type, items, leaves, MPI_REPLACE));
  return PetscSFBcastEnd(ghosts, type, items, leaves, MPI_REPLACE);
}
