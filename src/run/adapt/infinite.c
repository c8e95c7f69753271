#include "run/adapt/infinite.h"

#include "base/text.h"
#include "results/bands/goals.h"

/* The band of an infinite flow keeps more than this part of itself in a step. */
static const PetscReal least_kept = 0.5;

/* A wall's value at a vertex is sampled these parts of the way to a face's centroid. Data that are
 * steep but continuous differ much less at the nearer place. */
static const PetscReal near = 1e-11, far = 1e-6;

/* Values differ if they do by this part of their size, and points by this part of the mesh's. */
static const PetscReal least_difference = 1e-9;

/* Faces whose normals have a smaller cosine are the two sides of a sheet. */
static const PetscReal back_to_back = -0.9;

typedef struct {
  PetscBool found;
  FvpVector place; /* in space */
  PetscReal values[2];
} Cause;

/* Gives every rank the cause that the lowest found. */
static PetscErrorCode agree(MPI_Comm comm, Cause *cause) {
  int first;

  PetscCallMPI(MPI_Comm_rank(comm, &first));
  if (!cause->found) first = INT_MAX;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first < INT_MAX) PetscCallMPI(MPI_Bcast(cause, sizeof *cause, MPI_BYTE, first, comm));
  return 0;
}

static PetscBool is_fixed_at(const FvpProblem *problem, PetscInt b, PetscInt v) {
  const FvpBoundaryFace *face = problem->mesh->boundary + b;
  FvpSideWalk side;

  if (!isinf(problem->conditions[b].h) || fvp_problem_conductor(problem, b) >= 0)
    return PETSC_FALSE;
  fvp_cells_side(problem->mesh->cells, face->cell, face->side, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++)
    if (side.vertices[i] == v) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Compares the values that two fixed faces have at their common vertex v. */
static PetscErrorCode compare_faces(const FvpProblem *problem, const PetscInt faces[2], PetscInt v,
                                    Cause *cause) {
  const FvpMesh *mesh = problem->mesh;
  const FvpFace *a = &mesh->boundary[faces[0]].face, *b = &mesh->boundary[faces[1]].face;
  const FvpVector x = mesh->points[v];
  FvpCondition at[4];

  if (fvp_dot(fvp_unit(a->area), fvp_unit(b->area)) < back_to_back) return 0;
  for (int i = 0; i < 4; i++) {
    const FvpVector inward = fvp_subtract((i % 2 ? b : a)->centroid, x);
    PetscCall(fvp_problem_condition(problem, faces[i % 2], fvp_step(x, i < 2 ? near : far, inward),
                                    at + i));
  }
  const PetscReal jump = fabs(at[0].value - at[1].value);
  if (jump > least_difference * (fabs(at[0].value) + fabs(at[1].value)) &&
      jump > 0.9 * fabs(at[2].value - at[3].value) && jump > least_difference * cause->values[0])
    *cause = (Cause){PETSC_TRUE, fvp_mesh_to_space(mesh, x), {at[0].value, at[1].value}};
  return 0;
}

/* What passes between two faces is in an inflow only if just one of them is. */
static PetscBool counts_in(const FvpProblem *problem, const FvpGoal *goal, PetscInt a, PetscInt b) {
  return goal->kind == FVP_GOAL_INTERFACE ||
         fvp_goal_has_face(problem, goal, a) != fvp_goal_has_face(problem, goal, b);
}

static PetscErrorCode examine_vertex(const FvpProblem *problem, const FvpGoal *goal, PetscInt v,
                                     Cause *cause) {
  FVP_SCOPED PetscInt *fixed = NULL;
  size_t n = 0, capacity = 0;

  for (PetscInt b = 0; b < problem->mesh->n_boundary && !cause->found; b++) {
    if (!is_fixed_at(problem, b, v)) continue;
    for (size_t i = 0; i < n && !cause->found; i++)
      if (counts_in(problem, goal, fixed[i], b))
        PetscCall(compare_faces(problem, (PetscInt[]){fixed[i], b}, v, cause));
    FVP_RESERVE(n + 1, &capacity, &fixed);
    fixed[n++] = b;
  }
  return 0;
}

/* Looks at the vertices of the goal's worst cell. Until a jump is found, values[0] is the largest
 * fixed value here, beside which round-off is no jump. */
static PetscErrorCode find_jump(const FvpProblem *problem, const FvpGoal *goal, Cause *cause) {
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    if (isinf(problem->conditions[b].h))
      cause->values[0] = fmax(cause->values[0], fabs(problem->conditions[b].value));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const FvpVector offset = fvp_subtract(fvp_mesh_to_space(mesh, mesh->centroids[c]), goal->worst);
    if (fvp_norm(offset) > 0.1 * mesh->thicknesses[c]) continue;
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);)
      PetscCall(examine_vertex(problem, goal, *node.vertex, cause));
  }
  return 0;
}

static void find_source(const FvpProblem *problem, const FvpGoal *goal, Cause *cause) {
  const FvpMesh *mesh = problem->mesh;
  const PetscReal size = fvp_norm(fvp_subtract(mesh->upper, mesh->lower));
  const FvpVector probe = problem->spec->probes[goal->index].point;

  for (const FvpPointSource *source = problem->points;
       source != problem->points + problem->n_points; source++) {
    FvpVector offset = fvp_subtract(fvp_mesh_from_space(mesh, probe), source->point);
    if (mesh->dim == 2) offset.z = 0;
    if (source->power != 0 && fvp_norm(offset) <= least_difference * size)
      *cause = (Cause){.found = PETSC_TRUE, .place = probe};
  }
}

PetscErrorCode fvp_infinite_explain(const FvpProblem *problem, const FvpGoal *goal,
                                    PetscReal band_before, char **reason) {
  MPI_Comm comm = problem->mesh->comm;
  Cause cause = {0};

  if (goal->kind == FVP_GOAL_PROBE)
    find_source(problem, goal, &cause);
  else if (fvp_goal_is_flow(goal) && goal->band > least_kept * band_before)
    FVP_TOGETHER(comm, find_jump(problem, goal, &cause));
  PetscCall(agree(comm, &cause));
  if (!cause.found) return 0;
  if (goal->kind == FVP_GOAL_PROBE)
    return fvp_text_format(
        reason,
        "phi at the probe \"%s\" is infinite, since a point source lies there, at " FVP_POINT_FORMAT
        ". Move the probe, or give the source a size",
        goal->name, FVP_POINT(cause.place));
  return fvp_text_format(reason,
                         "the flow through \"%s\" is infinite, since the fixed values %.6g and "
                         "%.6g touch at " FVP_POINT_FORMAT
                         ". Part them by a gap, give one an h, or leave this flow out of -goals",
                         goal->name, cause.values[0], cause.values[1], FVP_POINT(cause.place));
}

/* On one mesh, nothing tells whether an interface's flow takes part in a contact. */
PetscErrorCode fvp_infinite_mark(const FvpProblem *problem, FvpSolution *solution) {
  const FvpBands *bands = solution->bands;
  PetscBool told = PETSC_FALSE;

  for (const FvpGoal *goal = bands->goals; goal < bands->goals + bands->n_goals; goal++) {
    FVP_SCOPED char *reason = NULL;
    if (goal->kind != FVP_GOAL_INTERFACE)
      PetscCall(fvp_infinite_explain(problem, goal, 0, &reason));
    if (!reason) continue;
    PetscCall(fvp_results_band(&solution->results, fvp_goal_key(goal), INFINITY));
    if (!told) PetscCall(fvp_notes_add(&solution->notes, FVP_WARNING, "%s", reason));
    told = PETSC_TRUE;
  }
  return 0;
}
