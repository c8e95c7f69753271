#include "solver/bodies/islands.h"

#include <float.h>

#include "gradient/link.h"
#include "linear/reals.h"

/* Of k over its tie. A matrix keeps seven digits of the tie at this, and an island that is taken as
 * uniform is so to nine. */
static const PetscReal most_contrast = 1e9;

/* Convection and sinks count as the conductivities h L and sink L^2, for a mesh of size L. */
static void measure_holds(FvpIslandSearch *search) {
  const FvpProblem *problem = fvp_operator_problem(search->bodies->discrete);
  const FvpMesh *mesh = problem->mesh;
  const PetscReal *sinks = fvp_operator_sinks(search->bodies->discrete);
  const PetscReal length = fvp_norm(fvp_subtract(mesh->upper, mesh->lower));

  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    const FvpTensor k = fvp_link_conductivity(problem, c, mesh->centroids[c]);
    search->k[c] = (k.xx + k.yy + (mesh->dim == 3 ? k.zz : 0)) / mesh->dim;
    if (sinks && c < mesh->n_owned)
      search->holds[c] =
          fmin(search->k[c], sinks[c] / fvp_bodies_volume(problem, c) * length * length);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    search->holds[c] =
        fmax(search->holds[c], fmin(search->k[c], problem->conditions[b].h * length));
  }
}

/* No tie is below the least k, or the best hold of its body. */
static PetscErrorCode may_have_islands(const FvpIslandSearch *search, PetscBool *may) {
  FVP_SCOPED PetscReal *best = NULL;
  const FvpComponents *all = &search->bodies->all;
  const FvpMesh *mesh = fvp_operator_problem(search->bodies->discrete)->mesh;
  PetscReal most[2] = {0, -INFINITY}; /* of k, and of -k */

  FVP_CALLOC(all->n_components, &best);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    most[0] = PetscMax(most[0], search->k[c]);
    most[1] = PetscMax(most[1], -search->k[c]);
    if (search->holds[c] > best[all->of_cell[c]]) best[all->of_cell[c]] = search->holds[c];
  }
  PetscCall(fvp_reals_max(mesh->comm, 2, most));
  PetscCall(fvp_reals_max(mesh->comm, all->n_components, best));
  for (PetscInt i = 0; i < all->n_components; i++)
    if (best[i] > 0) most[1] = fmax(most[1], -best[i]);
  *may = most[0] > most_contrast * -most[1];
  return 0;
}

/* Anchors one level in each component: one with the greatest k, on the last rank that has it. */
static PetscErrorCode anchor(FvpIslandSearch *search, const FvpComponents *components) {
  FVP_SCOPED PetscReal *best = NULL, *ranks = NULL;
  const FvpOperator *discrete = search->bodies->discrete;
  const FvpUnknowns unknowns = fvp_operator_unknowns(discrete);
  MPI_Comm comm = fvp_operator_problem(discrete)->mesh->comm;
  PetscMPIInt rank;

  if (!components->n_components) return 0;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_CALLOC(components->n_components, &best);
  FVP_CALLOC(components->n_components, &ranks);
  for (int pass = 0; pass < 3; pass++) {
    for (PetscInt i = 0; i < unknowns.n_levels; i++) {
      const PetscInt c = fvp_operator_seat(discrete, i * unknowns.stride);
      const PetscInt j = components->of_cell[c];
      if (j < 0 || search->k[c] < best[j]) continue;
      best[j] = search->k[c];
      if (pass == 1) ranks[j] = rank;
      if (pass < 2 || ranks[j] != rank) continue;
      search->anchored[i] = 1;
      search->holds[c] = search->k[c];
      ranks[j] = -1;
    }
    if (pass < 2) PetscCall(fvp_reals_max(comm, components->n_components, pass ? ranks : best));
  }
  return 0;
}

/* Most problems have one k and a fixed value on their one body. */
static PetscErrorCode is_plain(const FvpBodies *bodies, int *plain) {
  const FvpProblem *problem = fvp_operator_problem(bodies->discrete);

  *plain = 0;
  if (!problem->uniform || bodies->all.n_components > 1) return 0;
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++)
    *plain |= isinf(problem->conditions[b].h) != 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, plain, 1, MPI_INT, MPI_MAX, problem->mesh->comm));
  return 0;
}

PetscErrorCode fvp_islands_begin(const FvpBodies *bodies, FvpIslandSearch *search) {
  const FvpMesh *mesh = fvp_operator_problem(bodies->discrete)->mesh;
  PetscBool may = PETSC_FALSE;
  int plain;

  PetscCall(is_plain(bodies, &plain));
  if (plain) return 0;
  search->bodies = bodies;
  FVP_ALLOC(mesh->n_cells, &search->k);
  FVP_CALLOC(mesh->n_cells, &search->holds);
  measure_holds(search);
  PetscCall(may_have_islands(search, &may));
  if (!may) {
    fvp_islands_clear(search);
    return 0;
  }
  FVP_CALLOC(fvp_operator_unknowns(bodies->discrete).n_levels, &search->anchored);
  FVP_ALLOC(mesh->n_cells, &search->scales);
  return anchor(search, &bodies->floating);
}

/* Gives the tie `least` to the cells without one that reach a hold through nothing poorer. */
static PetscErrorCode tie_down_to(FvpIslandSearch *search, PetscReal least, unsigned char *included,
                                  PetscReal *ties) {
  FVP_SCOPED PetscReal *held = NULL;
  const FvpProblem *problem = fvp_operator_problem(search->bodies->discrete);
  const PetscInt n_cells = problem->mesh->n_cells;

  for (PetscInt c = 0; c < n_cells; c++) included[c] = search->k[c] >= least;
  PetscCall(fvp_components_find(problem, included, &search->islands));
  const PetscInt *of_cell = search->islands.of_cell;
  FVP_CALLOC(search->islands.n_components, &held);
  for (PetscInt c = 0; c < n_cells; c++)
    if (of_cell[c] >= 0 && search->holds[c] >= least) held[of_cell[c]] = 1;
  PetscCall(fvp_reals_max(problem->mesh->comm, search->islands.n_components, held));
  for (PetscInt c = 0; c < n_cells; c++)
    if (ties[c] == 0 && of_cell[c] >= 0 && held[of_cell[c]] > 0) ties[c] = least;
  return 0;
}

/* Ties are found to within a factor of ten, from the greatest k or hold downward. */
PetscErrorCode fvp_islands_find(FvpIslandSearch *search) {
  FVP_SCOPED unsigned char *included = NULL;
  PetscReal least = INFINITY, *ties = search->scales;

  if (!search->k) return 0;
  const FvpProblem *problem = fvp_operator_problem(search->bodies->discrete);
  const FvpMesh *mesh = problem->mesh;
  FVP_ALLOC(mesh->n_cells, &included);
  PetscCall(PetscArrayzero(ties, mesh->n_cells));
  for (;;) {
    PetscReal next = 0;
    for (PetscInt c = 0; c < mesh->n_cells; c++) {
      if (ties[c] > 0) continue;
      if (search->k[c] < least) next = fmax(next, search->k[c]);
      if (search->holds[c] < least) next = fmax(next, search->holds[c]);
    }
    PetscCall(fvp_reals_max(mesh->comm, 1, &next));
    if (next < DBL_MIN) break;
    least = 0.1 * next;
    PetscCall(tie_down_to(search, least, included, ties));
  }
  PetscCall(fvp_mesh_update_ghosts(mesh, 1, ties));
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    search->scales[c] = ties[c] > 0 ? fmin(1, most_contrast * ties[c] / search->k[c]) : 1;
    included[c] = search->scales[c] < 1;
  }
  return fvp_components_find(problem, included, &search->islands);
}

PetscErrorCode fvp_islands_anchor(FvpIslandSearch *search) {
  return anchor(search, &search->islands);
}

void fvp_islands_clear(FvpIslandSearch *search) {
  free(search->k);
  free(search->holds);
  free(search->anchored);
  free(search->scales);
  fvp_components_clear(&search->islands);
  *search = (FvpIslandSearch){0};
}
