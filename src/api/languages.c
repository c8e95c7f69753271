/* For callers that know a communicator only by its Fortran handle. */
#include "api/handles.h"

int fvpoisson_comm_world_f(void) {
  return (int)MPI_Comm_c2f(MPI_COMM_WORLD);
}

int fvpoisson_comm_self_f(void) {
  return (int)MPI_Comm_c2f(MPI_COMM_SELF);
}

/* Open MPI gives a null pointer for a handle that names nothing. */
static MPI_Comm communicator(int handle) {
  MPI_Comm comm = MPI_Comm_f2c(handle);
  return comm ? comm : MPI_COMM_NULL;
}

int fvpoisson_comm_rank_f(int comm) {
  int rank;
  return communicator(comm) == MPI_COMM_NULL || MPI_Comm_rank(communicator(comm), &rank) ? -1
                                                                                         : rank;
}

FvpoissonStatus fvpoisson_mesh_load_f(Fvpoisson *library, int comm, const char *path, double scale,
                                      FvpoissonMesh **mesh) {
  return fvpoisson_mesh_load(library, communicator(comm), path, scale, mesh);
}

FvpoissonStatus fvpoisson_mesh_create_f(Fvpoisson *library, int comm, FvpoissonCells **cells,
                                        FvpoissonMesh **mesh) {
  return fvpoisson_mesh_create(library, communicator(comm), cells, mesh);
}

FvpoissonStatus fvpoisson_run_create_f(Fvpoisson *library, int comm, const char *command,
                                       FvpoissonRun **run) {
  return fvpoisson_run_create(library, communicator(comm), command, run);
}
