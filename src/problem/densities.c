/* What the case gives per unit volume: the source and the capacity. */
#include "problem/binding/binding.h"
#include "problem/formula/integral.h"

static const FvpCaseRegion *source_region(const FvpProblem *problem, PetscInt c) {
  const PetscInt r = problem->source_regions ? problem->source_regions[c] : -1;
  return r < 0 ? NULL : &problem->spec->regions[r];
}

const FvpFunction *fvp_problem_source(const FvpProblem *problem, PetscInt c) {
  const FvpCaseRegion *region = source_region(problem, c);
  return region ? region->source : problem->spec->source;
}

PetscBool fvp_problem_source_is_uniform(const FvpProblem *problem, PetscInt c) {
  return !(fvp_function_depends(fvp_problem_source(problem, c)) & (FVP_ON_X | FVP_ON_PHI));
}

PetscBool fvp_problem_capacity_is_uniform(const FvpProblem *problem, PetscInt c) {
  return !(fvp_function_depends(fvp_problem_capacity_of(problem, c)) & (FVP_ON_X | FVP_ON_PHI));
}

PetscErrorCode fvp_problem_source_at(const FvpProblem *problem, PetscInt c, FvpVector x,
                                     PetscReal phi, PetscReal *value, PetscReal *slope) {
  const FvpCaseRegion *region = source_region(problem, c);
  const FvpFunction *source = fvp_problem_source(problem, c);
  const FvpPoint point = fvp_problem_point(problem, c, x, phi);
  PetscReal power;

  *value = 0;
  if (slope) *slope = 0;
  if (source) PetscCall(fvp_function_evaluate_at(source, &point, value, slope));
  if (!region || !region->power) return 0;
  PetscCall(fvp_function_evaluate_at(region->power, &point, &power, NULL));
  *value += power / problem->sizes[problem->spec->n_boundaries + problem->source_regions[c]];
  return 0;
}

static PetscErrorCode refuse_negative(const FvpFunction *function, const FvpPoint *point,
                                      PetscReal capacity) {
  char at[FVP_WHEREABOUTS_SIZE];
  FVP_FAIL(FVP_ERR_INPUT, "%s is %.6g%s, but must not be negative", fvp_function_place(function),
           capacity, fvp_function_whereabouts(fvp_function_depends(function), point, at));
}

PetscErrorCode fvp_problem_capacity(const FvpProblem *problem, PetscInt c, FvpVector x,
                                    PetscReal phi, PetscReal *capacity) {
  const FvpFunction *function = fvp_problem_capacity_of(problem, c);
  const FvpPoint point = fvp_problem_point(problem, c, x, phi);

  *capacity = 0;
  if (function) PetscCall(fvp_function_evaluate_at(function, &point, capacity, NULL));
  return *capacity < 0 ? refuse_negative(function, &point, *capacity) : 0;
}

PetscErrorCode fvp_problem_stored(const FvpProblem *problem, PetscInt c, FvpVector x,
                                  PetscReal from, PetscReal to, PetscReal *energy) {
  const FvpFunction *function = fvp_problem_capacity_of(problem, c);
  const FvpPoint point = fvp_problem_point(problem, c, x, from);

  *energy = function ? fvp_integral_over_phi(function, point, to) : 0;
  FVP_REQUIRE(isfinite(*energy) && *energy * (to - from) >= 0,
              "%s is %s between phi = %.8g and %.8g, at " FVP_POINT_FORMAT,
              function ? fvp_function_place(function) : "capacity",
              isfinite(*energy) ? "negative" : "not finite", from, to, FVP_POINT(point.x));
  return 0;
}
