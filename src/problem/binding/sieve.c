#include "problem/binding/sieve.h"

/* `where` sees coordinates rounded to this many decimals of the largest one's leading digit, so
 * that round-off does not decide whether a face at x = 0.6 meets x >= 0.6. */
enum { KEPT_DECIMALS = 13 };

/* Sorting costs about as much as this many conditions. A range this short is not bounded first. */
enum { MOST_UNSORTED_USES = 8, SHORTEST_RANGE = 16 };

/* The power of ten that makes the kept decimals whole. */
static PetscReal rounding_scale(const FvpMesh *mesh) {
  const PetscReal largest = fmax(fvp_norm(mesh->lower), fvp_norm(mesh->upper));
  return pow(10, KEPT_DECIMALS - floor(log10(largest)));
}

static FvpVector rounded(PetscReal scale, FvpVector x) {
  return (FvpVector){rint(scale * x.x) / scale, rint(scale * x.y) / scale,
                     rint(scale * x.z) / scale};
}

PetscReal fvp_sieve_test(const FvpProblem *problem, const FvpFunction *where, PetscInt c,
                         FvpVector x) {
  FvpPoint point = fvp_problem_point(problem, c, x, 0);
  point.x = rounded(rounding_scale(problem->mesh), point.x);
  return fvp_function_at(where, &point);
}

PetscErrorCode fvp_sieve_add(FvpSieve *sieve, PetscInt item, FvpVector x) {
  const FvpMesh *mesh = sieve->problem->mesh;

  if (!sieve->n_points) sieve->scale = rounding_scale(mesh);
  FVP_RESERVE(sieve->n_points + 1, &sieve->capacity, &sieve->points);
  sieve->points[sieve->n_points++] =
      (FvpTreePoint){rounded(sieve->scale, fvp_mesh_to_space(mesh, x)), item, 0};
  return 0;
}

static PetscErrorCode test_each(FvpSieve *sieve, const FvpFunction *where, PetscInt n,
                                const FvpTreePoint *points) {
  const FvpProblem *problem = sieve->problem;

  for (const FvpTreePoint *at = points; at < points + n; at++) {
    FvpPoint point = {.x = at->position};
    PetscReal value;
    if (problem->rows)
      point.row =
          problem->rows[sieve->of_faces ? problem->mesh->boundary[at->item].cell : at->item];
    PetscCall(fvp_function_evaluate_at(where, &point, &value, NULL));
    FVP_REQUIRE(value == 0 || value == 1,
                "%s must be a condition such as \"x < 0.5\", but is %.6g at " FVP_POINT_FORMAT,
                fvp_function_place(where), value, FVP_POINT(point.x));
    if (value == 1) sieve->chosen[sieve->n_chosen++] = at->item;
  }
  return 0;
}

static FvpVector with_component(FvpVector a, PetscInt axis, FvpVector b) {
  return (FvpVector){axis == 0 ? b.x : a.x, axis == 1 ? b.y : a.y, axis == 2 ? b.z : a.z};
}

static PetscErrorCode test_range(FvpSieve *sieve, const FvpFunction *where, PetscInt n,
                                 const FvpTreePoint *points, FvpPointBox box) {
  if (n <= SHORTEST_RANGE) return test_each(sieve, where, n, points);
  const FvpRange range = fvp_function_range(where, &box);
  if (range.lower == 0 && range.upper == 0) return 0;
  if (range.lower == range.upper) return test_each(sieve, where, n, points);
  const FvpTreePoint *middle = points + n / 2;
  FvpPointBox below = box, above = box;
  below.upper.x = with_component(box.upper.x, middle->axis, middle->position);
  above.lower.x = with_component(box.lower.x, middle->axis, middle->position);
  PetscCall(test_range(sieve, where, n / 2, points, below));
  PetscCall(test_each(sieve, where, 1, middle));
  return test_range(sieve, where, n - n / 2 - 1, middle + 1, above);
}

static void sort_points(FvpSieve *sieve) {
  sieve->bounds = fvp_bounds_empty();
  for (PetscInt i = 0; i < sieve->n_points; i++)
    fvp_bounds_include(&sieve->bounds, sieve->points[i].position, 0);
  fvp_point_tree_build(sieve->n_points, sieve->points);
}

PetscErrorCode fvp_sieve_choose(FvpSieve *sieve, const FvpFunction *where) {
  if (!sieve->chosen) FVP_ALLOC(sieve->n_points, &sieve->chosen);
  sieve->n_chosen = 0;
  if (sieve->n_uses++ == MOST_UNSORTED_USES) sort_points(sieve);
  if (sieve->n_uses <= MOST_UNSORTED_USES || (fvp_function_depends(where) & FVP_ON_FIELDS))
    return test_each(sieve, where, sieve->n_points, sieve->points);
  return test_range(sieve, where, sieve->n_points, sieve->points,
                    (FvpPointBox){{.x = sieve->bounds.lower}, {.x = sieve->bounds.upper}});
}

void fvp_sieve_clear(FvpSieve *sieve) {
  free(sieve->points);
  free(sieve->chosen);
}
