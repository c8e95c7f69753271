/* The condition at a point of a boundary face. The inflow per unit area is
 *     q = flux + power / area + h (ambient - phi) + emissivity sigma (surroundings^4 - phi^4),
 * with absolute temperatures in the last term. */
#include "problem/conditions.h"

static const PetscReal stefan_boltzmann = 5.670374419e-8; /* W / (m^2 K^4) */

PetscReal fvp_conditions_absolute_zero(const FvpCase *spec) {
  return spec->temperature_unit == FVP_CELSIUS ? -273.15 : 0;
}

static const FvpFunction *flux_of(const FvpCaseBoundary *entry) {
  return entry->kind == FVP_FLUX ? entry->datum : entry->flux;
}

PetscBool fvp_conditions_is_linear(const FvpCaseBoundary *entry) {
  return !entry->emissivity && !(fvp_function_depends(entry->h) & FVP_ON_PHI) &&
         (!flux_of(entry) || fvp_function_is_linear(flux_of(entry)));
}

static PetscErrorCode evaluate_within(const FvpFunction *function, const FvpPoint *point,
                                      FvpRange allowed, const char *rule, PetscReal *value,
                                      PetscReal *slope) {
  char at[FVP_WHEREABOUTS_SIZE];

  PetscCall(fvp_function_evaluate_at(function, point, value, slope));
  FVP_REQUIRE(*value >= allowed.lower && *value <= allowed.upper, "%s is %.6g%s, but must %s",
              fvp_function_place(function), *value,
              fvp_function_whereabouts(fvp_function_depends(function) | FVP_ON_X, point, at), rule);
  return 0;
}

/* The inflow at the guess, and how it changes with phi: it falls at the rate `h` while the flux, h
 * and emissivity keep their values, and rises at the rate `drift` as they change. */
typedef struct {
  PetscReal inflow, h, drift;
} Tangent;

/* Below absolute zero, which only a trial state should reach, the law is continued so that the
 * inflow still falls as phi rises. */
static PetscErrorCode add_radiation(const FvpCase *spec, const FvpCaseBoundary *entry,
                                    const FvpPoint *point, Tangent *sum) {
  const PetscReal zero = fvp_conditions_absolute_zero(spec);
  PetscReal emissivity, slope, surroundings;

  PetscCall(evaluate_within(entry->emissivity, point, (FvpRange){0, 1}, "be from 0 to 1",
                            &emissivity, &slope));
  PetscCall(evaluate_within(entry->surroundings, point, (FvpRange){zero, INFINITY},
                            "not be below absolute zero", &surroundings, NULL));
  const PetscReal far = surroundings - zero, near = point->phi - zero;
  const PetscReal black =
      stefan_boltzmann *
      (near >= 0 ? (surroundings - point->phi) * (far + near) * (far * far + near * near)
                 : pow(far, 4) + pow(near, 4));
  FVP_REQUIRE(isfinite(black), "%s: the radiation is not finite at phi = %.8g", entry->place,
              point->phi);
  sum->inflow += emissivity * black;
  sum->h += 4 * emissivity * stefan_boltzmann * near * near * fabs(near);
  sum->drift += slope * black;
  return 0;
}

/* Gives the flux, h and ambient value at the point's phi, and `drift` as in a Tangent. */
static PetscErrorCode convect(const FvpProblem *problem, PetscInt b, const FvpPoint *point,
                              FvpCondition *condition, PetscReal *drift) {
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
  PetscReal power, slope;

  *drift = 0;
  if (flux_of(entry))
    PetscCall(fvp_function_evaluate_at(flux_of(entry), point, &condition->flux, drift));
  if (entry->power) {
    PetscCall(fvp_function_evaluate_at(entry->power, point, &power, NULL));
    condition->flux += power / problem->sizes[problem->entries[b]];
  }
  if (entry->kind != FVP_CONVECTIVE) return 0;
  PetscCall(evaluate_within(entry->h, point, (FvpRange){0, INFINITY}, "not be negative",
                            &condition->h, &slope));
  PetscCall(fvp_function_evaluate_at(entry->datum, point, &condition->value, NULL));
  if (slope != 0) *drift += slope * (condition->value - point->phi);
  return 0;
}

PetscErrorCode fvp_problem_condition(const FvpProblem *problem, PetscInt b, FvpVector x,
                                     FvpCondition *condition) {
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
  const FvpMoment *moment = &problem->moment;
  PetscReal drift;

  *condition = (FvpCondition){0};
  if (!entry) return 0;
  FvpPoint point = fvp_problem_point(problem, problem->mesh->boundary[b].cell, x, 0);
  if (entry->kind == FVP_VALUE || entry->kind == FVP_CONDUCTOR) {
    condition->h = INFINITY;
    if (entry->kind == FVP_CONDUCTOR) return 0;
    return fvp_function_evaluate_at(entry->datum, &point, &condition->value, NULL);
  }
  const PetscBool linear = fvp_conditions_is_linear(entry);
  if (!linear && !moment->on_face) return 0;
  if (!linear) point.phi = moment->on_face(moment->context, b, x);
  PetscCall(convect(problem, b, &point, condition, &drift));
  if (linear && drift == 0) return 0;

  Tangent sum = {condition->flux + condition->h * (condition->value - point.phi), condition->h,
                 drift};
  if (linear && sum.h > drift) {
    *condition = (FvpCondition){sum.h - drift, sum.inflow / (sum.h - drift), 0};
    return 0;
  }
  if (linear && moment->on_face) { /* an inflow that rises with phi has no h to stand for it */
    point.phi = moment->on_face(moment->context, b, x);
    sum.inflow += (drift - sum.h) * point.phi;
  }
  if (entry->emissivity) PetscCall(add_radiation(problem->spec, entry, &point, &sum));
  *condition = (FvpCondition){sum.h > sum.drift ? sum.h - sum.drift : sum.h, point.phi, sum.inflow};
  return 0;
}

PetscErrorCode fvp_problem_interface(const FvpProblem *problem, PetscInt joint, FvpVector x,
                                     FvpInterfaceData *data) {
  const FvpCase *spec = problem->spec;
  const FvpCaseInterface *interface = &spec->interfaces[joint];
  const FvpPoint point = {.x = fvp_mesh_to_space(problem->mesh, x), .t = problem->moment.t};
  PetscReal power;

  *data = (FvpInterfaceData){0};
  if (interface->resistance)
    PetscCall(evaluate_within(interface->resistance, &point, (FvpRange){0, INFINITY},
                              "not be negative", &data->resistance, NULL));
  if (interface->flux)
    PetscCall(fvp_function_evaluate_at(interface->flux, &point, &data->flux, NULL));
  if (interface->jump)
    PetscCall(fvp_function_evaluate_at(interface->jump, &point, &data->jump, NULL));
  if (!interface->power) return 0;
  PetscCall(fvp_function_evaluate_at(interface->power, &point, &power, NULL));
  data->flux += power / problem->sizes[spec->n_boundaries + spec->n_regions + joint];
  return 0;
}

static PetscErrorCode check_interfaces(const FvpProblem *problem) {
  FvpInterfaceData data;

  for (PetscInt e = 0; problem->joints && e < problem->joints->n_ends; e++) {
    const FvpEnd *end = &problem->joints->ends[e];
    PetscCall(fvp_problem_interface(problem, end->joint, end->flat.centroid, &data));
  }
  return 0;
}

PetscErrorCode fvp_conditions_evaluate(FvpProblem *problem, int *gains) {
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
    const FvpBoundaryFace *at = &mesh->boundary[b];
    FvpCondition plain = {0};
    PetscReal drift;
    PetscCall(fvp_problem_condition(problem, b, at->face.centroid, &problem->conditions[b]));
    if (!entry || !(fvp_function_depends(flux_of(entry)) & FVP_ON_PHI)) continue;
    if (!fvp_conditions_is_linear(entry)) continue;
    const FvpPoint point = fvp_problem_point(problem, at->cell, at->face.centroid, 0);
    PetscCall(convect(problem, b, &point, &plain, &drift));
    if (drift > 0 && drift >= plain.h) *gains = 1;
  }
  return check_interfaces(problem);
}

static void include(FvpRange *range, const FvpFunction *function, const FvpPoint *point) {
  const PetscReal value = function ? fvp_function_at(function, point) : NAN;
  *range = (FvpRange){fmin(range->lower, value), fmax(range->upper, value)};
}

PetscErrorCode fvp_problem_data_range(const FvpProblem *problem, FvpRange *range) {
  const FvpMesh *mesh = problem->mesh;

  *range = (FvpRange){INFINITY, -INFINITY};
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
    const FvpBoundaryFace *at = &mesh->boundary[b];
    if (!entry) continue;
    const FvpPoint point = fvp_problem_point(problem, at->cell, at->face.centroid, 0);
    if (entry->kind == FVP_VALUE || entry->kind == FVP_CONVECTIVE)
      include(range, entry->datum, &point);
    include(range, entry->surroundings, &point);
  }
  PetscReal ends[2] = {-range->lower, range->upper};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, ends, 2, MPIU_REAL, MPI_MAX, mesh->comm));
  *range = (FvpRange){-ends[0], ends[1]};
  return 0;
}
