/* Each rank joins its cells into pieces. The pieces then trade their least cell id through the halo
 * and the joints until none changes. */
#include "solver/bodies/components.h"

enum { LEFT_OUT = -1 };

static PetscInt root_of(PetscInt *parents, PetscInt c) {
  while (parents[c] != c) c = parents[c] = parents[parents[c]];
  return c;
}

static void join(PetscInt *pieces, PetscInt first, PetscInt second) {
  const PetscInt a = root_of(pieces, first), b = root_of(pieces, second);

  pieces[PetscMax(a, b)] = PetscMin(a, b);
}

/* Leaves each cell pointing at its piece's first cell. */
static void join_pieces(const FvpMesh *mesh, const unsigned char *included, PetscInt *pieces) {
  for (PetscInt c = 0; c < mesh->n_cells; c++) pieces[c] = c;
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    if (included && !included[c]) continue;
    for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1]; s++) {
      const PetscInt far = mesh->across[s];
      if (far > c && far < mesh->n_cells && (!included || included[far])) join(pieces, c, far);
    }
  }
  for (PetscInt c = 0; c < mesh->n_cells; c++) pieces[c] = pieces[pieces[c]];
}

/* Gives each cell that has a joint the mark across it, if that is less. */
static PetscErrorCode cross_joints(const FvpJoints *joints, PetscReal *marks, int *changed) {
  FVP_SCOPED PetscReal *far = NULL;

  FVP_ALLOC(joints->n_ends, &far);
  PetscCall(fvp_joints_fetch(joints, marks, far));
  for (PetscInt e = 0; e < joints->n_ends; e++) {
    PetscReal *own = marks + joints->mesh->boundary[joints->ends[e].face].cell;
    if (far[e] == LEFT_OUT || far[e] >= *own) continue;
    *own = far[e];
    *changed = 1;
  }
  return 0;
}

/* Gives each cell the least mark in its component. */
static PetscErrorCode spread_least(const FvpProblem *problem, const PetscInt *pieces,
                                   PetscReal *marks) {
  const FvpMesh *mesh = problem->mesh;

  for (int changed = 1; changed;) {
    changed = 0;
    if (problem->joints) PetscCall(cross_joints(problem->joints, marks, &changed));
    PetscCall(fvp_mesh_update_ghosts(mesh, 1, marks));
    for (PetscInt c = 0; c < mesh->n_cells; c++)
      marks[pieces[c]] = PetscMin(marks[pieces[c]], marks[c]);
    for (PetscInt c = 0; c < mesh->n_cells; c++) {
      changed |= marks[c] != marks[pieces[c]];
      marks[c] = marks[pieces[c]];
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, mesh->comm));
  }
  return fvp_mesh_update_ghosts(mesh, 1, marks);
}

/* Turns the pieces into numbers from 0 on which all ranks agree. */
static PetscErrorCode number_across_ranks(const FvpProblem *problem, const unsigned char *included,
                                          PetscInt *pieces, PetscInt *n_components) {
  FVP_SCOPED PetscReal *marks = NULL;
  const FvpMesh *mesh = problem->mesh;
  const PetscInt *ids = mesh->cells->cell_ids;
  PetscInt n_here = 0, end;

  FVP_ALLOC(mesh->n_cells, &marks);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    marks[c] = !included || included[c] ? ids[c] : LEFT_OUT;
  PetscCall(spread_least(problem, pieces, marks));
  for (PetscInt c = 0; c < mesh->n_owned; c++) n_here += marks[c] == ids[c];
  PetscCallMPI(MPI_Allreduce(&n_here, n_components, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Scan(&n_here, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  for (PetscInt c = 0, next = end - n_here; c < mesh->n_owned; c++)
    if (marks[c] != LEFT_OUT) marks[c] = marks[c] == ids[c] ? next++ : *n_components;
  PetscCall(spread_least(problem, pieces, marks));
  for (PetscInt c = 0; c < mesh->n_cells; c++) pieces[c] = (PetscInt)marks[c];
  return 0;
}

PetscErrorCode fvp_components_find(const FvpProblem *problem, const unsigned char *included,
                                   FvpComponents *components) {
  const FvpMesh *mesh = problem->mesh;
  PetscMPIInt n_ranks;

  FVP_RESIZE(mesh->n_cells, &components->of_cell);
  PetscInt *pieces = components->of_cell;
  join_pieces(mesh, included, pieces);
  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  if (n_ranks > 1 || problem->joints)
    return number_across_ranks(problem, included, pieces, &components->n_components);
  components->n_components = 0;
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    if (included && !included[c])
      pieces[c] = LEFT_OUT;
    else
      pieces[c] = pieces[c] == c ? components->n_components++ : pieces[pieces[c]];
  }
  return 0;
}

void fvp_components_clear(FvpComponents *components) {
  free(components->of_cell);
  *components = (FvpComponents){0};
}
