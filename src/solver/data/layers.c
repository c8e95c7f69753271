/* A layer that crosses a cell parts its vertices, and so crosses a spoke from the centroid to one
 * of them. Each spoke is bisected wherever interval bounds allow a value far from those at its
 * ends. */
#include "solver/data/layers.h"

#include "linear/reals.h"

/* Far is beyond this factor. */
static const PetscReal far = 4;

/* A spoke ends at this share of the way, since k may jump at a face. */
static const PetscReal reach = 0.999;

enum { DEEPEST = 30, MOST_BISECTIONS = 200 }; /* of one spoke */

typedef struct {
  const FvpFunction *k;
  FvpPoint point; /* all but x stays */
  FvpRange near;  /* the values that are not far */
  int n_bisections;
} Search;

static PetscReal value_at(Search *search, FvpVector x) {
  search->point.x = x;
  return fvp_function_at(search->k, &search->point);
}

static FvpRange near_to(PetscReal a, PetscReal b) {
  return (FvpRange){fmin(a, b) / far, fmax(a, b) * far};
}

/* Unbounded means unknown, as for a callback. */
static PetscBool may_be_far(const Search *search, FvpVector a, FvpVector b) {
  FvpPointBox box = {search->point, search->point};

  box.lower.x = fvp_least(a, b);
  box.upper.x = fvp_greatest(a, b);
  const FvpRange range = fvp_function_range(search->k, &box);
  return isfinite(range.upper - range.lower) &&
         (range.lower < search->near.lower || range.upper > search->near.upper);
}

/* If it finds a far value, the search's point is there. */
static PetscBool bisect(Search *search, FvpVector a, FvpVector b, int depth) {
  if (depth == DEEPEST || search->n_bisections++ > MOST_BISECTIONS || !may_be_far(search, a, b))
    return PETSC_FALSE;
  const FvpVector middle = fvp_scale(0.5, fvp_add(a, b));
  const PetscReal value = value_at(search, middle);
  return value < search->near.lower || value > search->near.upper ||
         bisect(search, a, middle, depth + 1) || bisect(search, middle, b, depth + 1);
}

static PetscBool search_cell(const FvpMesh *mesh, PetscInt c, Search *search) {
  const FvpVector centroid = search->point.x;
  const PetscReal own = value_at(search, centroid);
  FvpVector lower = centroid, upper = centroid;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    lower = fvp_least(lower, mesh->cells->vertices[*node.vertex]);
    upper = fvp_greatest(upper, mesh->cells->vertices[*node.vertex]);
  }
  search->near = near_to(own, own);
  if (!may_be_far(search, lower, upper)) return PETSC_FALSE;
  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    const FvpVector end =
        fvp_step(centroid, reach, fvp_subtract(mesh->cells->vertices[*node.vertex], centroid));
    search->near = near_to(own, value_at(search, end));
    search->n_bisections = 0;
    if (bisect(search, centroid, end, 0)) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Whether the formula varies enough, over the whole mesh, to hold a layer. */
static PetscBool is_suspect(const FvpProblem *problem, const FvpFunction *k) {
  const unsigned depends = fvp_function_depends(k);
  const FvpPointBox box = {{problem->mesh->lower, problem->moment.t, 0, 0},
                           {problem->mesh->upper, problem->moment.t, 0, 0}};

  if (!(depends & FVP_ON_X) || (depends & FVP_ON_PHI)) return PETSC_FALSE;
  if (depends & FVP_ON_FIELDS) return PETSC_TRUE;
  const FvpRange range = fvp_function_range(k, &box);
  return !(range.upper <= far * range.lower);
}

/* The score is 1 where a layer is found. A tensor's diagonal stands for it. */
static FvpPlace find_layer(const FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const FvpMaterial *last = NULL;
  PetscBool suspects[3] = {PETSC_FALSE};

  for (PetscInt c = 0; c < mesh->n_owned && !problem->uniform; c++) {
    const FvpMaterial *material = fvp_problem_material(problem, c);
    if (material->constant) continue;
    for (PetscInt i = 0, n = material->formula->size; i < n; i++) {
      const FvpFunction *k = material->formula->entries[i * n + i];
      if (material != last) suspects[i] = is_suspect(problem, k);
      if (!suspects[i]) continue;
      Search search = {.k = k, .point = fvp_problem_point(problem, c, mesh->centroids[c], 0)};
      if (search_cell(mesh, c, &search)) return (FvpPlace){1, search.point.x};
    }
    last = material;
  }
  return (FvpPlace){0};
}

PetscErrorCode fvp_layers_warn(const FvpProblem *problem, FvpNotes *notes) {
  FvpPlace place = find_layer(problem);

  PetscCall(fvp_reals_worst(problem->mesh->comm, &place));
  if (place.score == 0) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "the conductivity has a layer at " FVP_POINT_FORMAT
      " that is thinner than the cells, and the results and their bands may miss "
      "it altogether; mesh the layer, or state it as a resistance under interfaces",
      FVP_POINT(place.point));
}
