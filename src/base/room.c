#include "base/room.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* The number in a file, or infinity. */
static double read_limit(const char *path) {
  FILE *file = fopen(path, "r");
  char line[32];

  if (!file) return INFINITY;
  const double limit = fgets(line, sizeof line, file) ? (double)strtoull(line, NULL, 10) : 0;
  fclose(file);
  return limit > 0 ? limit : INFINITY;
}

/* A batch system puts each job in a control group of its own, below those of others. */
static double limit_of_control_group(void) {
  FILE *file = fopen("/proc/self/cgroup", "r");
  double limit = fmin(read_limit("/sys/fs/cgroup/memory.max"),
                      read_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
  char line[PETSC_MAX_PATH_LEN], path[PETSC_MAX_PATH_LEN + 32];

  while (file && fgets(line, sizeof line, file)) {
    if (strncmp(line, "0::/", 4) != 0) continue;
    for (char *end = line + strcspn(line, "\n"); end; end = strrchr(line, '/')) {
      *end = 0;
      (void)snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", line + 3);
      limit = fmin(limit, read_limit(path));
    }
  }
  if (file) fclose(file);
  return limit;
}

PetscErrorCode fvp_room_bytes(MPI_Comm comm, double *bytes) {
  const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  MPI_Comm neighbours;
  PetscMPIInt n_neighbours;
  struct rlimit limit;

  PetscCallMPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &neighbours));
  PetscCallMPI(MPI_Comm_size(neighbours, &n_neighbours));
  PetscCallMPI(MPI_Comm_free(&neighbours));
  *bytes = fmin(machine, limit_of_control_group()) / n_neighbours;
  if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur != RLIM_INFINITY)
    *bytes = fmin(*bytes, (double)limit.rlim_cur);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bytes, 1, MPI_DOUBLE, MPI_SUM, comm));
  return 0;
}
