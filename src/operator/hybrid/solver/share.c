#include "operator/hybrid/solver/share.h"

static void free_type(MPI_Datatype *type) {
  if (*type != MPI_DATATYPE_NULL) (void)MPI_Type_free(type);
}

PetscErrorCode fvp_faces_share(const FvpHybridFaces *faces, MPI_Datatype type, int width, MPI_Op op,
                               void *items) {
  FVP_OWNED(free_type) MPI_Datatype several = MPI_DATATYPE_NULL;
  PetscSF ghosts = faces->ghosts;
  int bytes;

  if (!ghosts) return 0;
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
