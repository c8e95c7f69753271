#include "mesh/parallel/share.h"

PetscErrorCode fvp_share_with_all(MPI_Comm comm, PetscInt n_records, size_t size,
                                  const void *records, FvpInbox *inbox) {
  FVP_SCOPED PetscMPIInt *counts = NULL, *offsets = NULL;
  PetscMPIInt n_ranks, n_own;
  PetscInt64 total = 0;
  MPI_Datatype record;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_ALLOC(n_ranks, &counts);
  FVP_ALLOC(n_ranks, &offsets);
  FVP_CALLOC(n_ranks + 1, &inbox->start);
  FVP_TOGETHER(comm, PetscMPIIntCast(n_records, &n_own));
  PetscCallMPI(MPI_Allgather(&n_own, 1, MPI_INT, counts, 1, MPI_INT, comm));
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    offsets[r] = (PetscMPIInt)total;
    total += counts[r];
    FVP_REQUIRE(total <= PETSC_MPI_INT_MAX, "%lld records are too many to share", (long long)total);
    inbox->start[r + 1] = (PetscInt)total;
  }
  inbox->n_records = (PetscInt)total;
  FVP_TOGETHER(comm, fvp_memory_allocate(total, size, &inbox->records));
  if (!total) return 0;
  PetscCallMPI(MPI_Type_contiguous((int)size, MPI_BYTE, &record));
  int status = MPI_Type_commit(&record);
  if (status == MPI_SUCCESS)
    status = MPI_Allgatherv(records, n_own, record, inbox->records, counts, offsets, record, comm);
  PetscCallMPI(MPI_Type_free(&record));
  PetscCallMPI(status);
  return 0;
}
