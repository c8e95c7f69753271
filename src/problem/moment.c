/* What follows the time and the guess of phi. */
#include "problem/binding/binding.h"
#include "problem/case/roles.h"
#include "problem/conditions.h"

/* Corners this close after a time, as a part of the run, are that time itself. */
static const PetscReal corner_tolerance = 1e-13;

/* A table is left if phi is beyond an end by this part of its span; a scheme's
 * overshoot at a fixed value that is also the table's end stays within it. */
static const PetscReal table_tolerance = 1e-3;

static void add_dependence(FvpDependence *all, FvpUse use) {
  const unsigned depends = fvp_function_depends(use.function) & (FVP_ON_T | FVP_ON_PHI);

  switch (use.role) {
  case FVP_ROLE_CONDUCTIVITY:
    all->conductivity |= depends;
    break;
  case FVP_ROLE_CAPACITY:
    all->capacity |= depends;
    break;
  case FVP_ROLE_SOURCE:
    all->linear_source = all->linear_source && fvp_function_is_linear(use.function);
    all->source |= depends;
    break;
  case FVP_ROLE_POWER:
    all->source |= depends;
    break;
  case FVP_ROLE_H:
  case FVP_ROLE_RESISTANCE:
    all->h |= depends;
    break;
  case FVP_ROLE_FLUX:
    if (depends & FVP_ON_PHI) all->h |= depends & FVP_ON_T;
    all->data |= depends & FVP_ON_T;
    break;
  case FVP_ROLE_TOTAL:
  case FVP_ROLE_VALUE:
  case FVP_ROLE_EMISSIVITY:
  case FVP_ROLE_INTERFACE_DATUM:
    all->data |= depends & FVP_ON_T;
    break;
  default:
    break;
  }
}

static PetscErrorCode find_dependence(FvpProblem *problem, PetscBool gains) {
  FVP_OWNED(fvp_roles_clear) FvpUses list = {0};
  FvpDependence all = {.linear_source = PETSC_TRUE, .linear_conditions = !gains};

  PetscCall(fvp_roles_list(problem->spec, &list));
  for (PetscInt i = 0; i < list.n_uses; i++) add_dependence(&all, list.uses[i]);
  for (PetscInt e = 0; e < problem->spec->n_boundaries; e++)
    if (!fvp_conditions_is_linear(&problem->spec->boundaries[e]))
      all.linear_conditions = PETSC_FALSE;
  if (!all.linear_conditions) all.h = all.data = all.h | all.data | FVP_ON_PHI;
  problem->depends = all;
  return 0;
}

static PetscErrorCode evaluate_data(FvpProblem *problem, int *gains) {
  const FvpPoint now = {.t = problem->moment.t};

  for (FvpPointSource *point = problem->points; point < problem->points + problem->n_points;
       point++) {
    const FvpFunction *power = problem->spec->points[point->entry].power;
    PetscCall(fvp_function_evaluate_at(power, &now, &point->power, NULL));
    point->power *= point->share;
  }
  for (PetscInt i = 0; i < problem->n_conductors; i++) {
    FvpConductor *conductor = &problem->conductors[i];
    const FvpFunction *inflow = fvp_case_entry(problem->spec, conductor->entry)->datum;
    PetscCall(fvp_function_evaluate_at(inflow, &now, &conductor->inflow, NULL));
  }
  return fvp_conditions_evaluate(problem, gains);
}

PetscErrorCode fvp_problem_refresh(FvpProblem *problem) {
  MPI_Comm comm = problem->mesh->comm;
  int gains = 0;

  PetscCall(fvp_roles_check(problem->spec));
  FVP_TOGETHER(comm, evaluate_data(problem, &gains));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &gains, 1, MPI_INT, MPI_LOR, comm));
  PetscCall(find_dependence(problem, gains));
  return fvp_problem_describe_boundaries(problem);
}

PetscErrorCode fvp_problem_try_moment(FvpProblem *problem, FvpMoment moment, PetscBool *fits) {
  problem->moment = moment;
  PetscErrorCode code = fvp_problem_refresh(problem);
  if (!code && problem->depends.conductivity)
    code = fvp_error_agree(problem->mesh->comm, fvp_problem_check_conductivity(problem));
  *fits = !code;
  return code == FVP_ERR_INPUT ? 0 : code;
}

PetscErrorCode fvp_problem_next_corner(const FvpProblem *problem, PetscReal t, PetscReal end,
                                       PetscReal *corner) {
  FVP_OWNED(fvp_roles_clear) FvpUses list = {0};
  const FvpPoint after = {.t = t + corner_tolerance * fmax(fabs(t), fabs(end))};

  PetscCall(fvp_roles_list(problem->spec, &list));
  *corner = end;
  for (const FvpUse *use = list.uses; use < list.uses + list.n_uses; use++)
    if (use->role != FVP_ROLE_EXACT && use->role != FVP_ROLE_INITIAL)
      *corner = fvp_function_next_corner(use->function, after, FVP_ON_T, *corner);
  return 0;
}

static void watch_cell(FvpProblem *problem, PetscInt c, FvpVector x, PetscReal phi) {
  const FvpMaterial *material = fvp_problem_material(problem, c);
  const FvpPoint point = fvp_problem_point(problem, c, x, phi);

  for (int i = 0; i < 9 && (material->depends & FVP_ON_PHI); i++)
    fvp_function_watch_tables(material->formula->entries[i], &point, problem->reach);
  fvp_function_watch_tables(fvp_problem_source(problem, c), &point, problem->reach);
  fvp_function_watch_tables(fvp_problem_capacity_of(problem, c), &point, problem->reach);
}

static void watch_face(FvpProblem *problem, PetscInt b, PetscReal phi) {
  const FvpBoundaryFace *at = &problem->mesh->boundary[b];
  const FvpCaseBoundary *entry = fvp_problem_entry(problem, b);
  const FvpPoint point = fvp_problem_point(problem, at->cell, at->face.centroid, phi);
  FvpRange *radiating = &problem->reach[problem->n_symbols];

  watch_cell(problem, at->cell, at->face.centroid, phi);
  if (!entry) return;
  const FvpFunction *const functions[] = {entry->datum, entry->h, entry->flux, entry->emissivity};
  for (int i = 0; i < 4; i++) fvp_function_watch_tables(functions[i], &point, problem->reach);
  if (entry->emissivity) radiating->lower = fmin(radiating->lower, phi);
}

void fvp_problem_watch_guess(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const FvpMoment *moment = &problem->moment;

  if (!moment->in_cell || !moment->on_face || problem->n_symbols != problem->spec->scope->n_symbols)
    return;
  for (PetscInt c = 0; problem->n_symbols && c < mesh->n_owned; c++)
    watch_cell(problem, c, mesh->centroids[c],
               moment->in_cell(moment->context, c, mesh->centroids[c]));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    watch_face(problem, b, moment->on_face(moment->context, b, mesh->boundary[b].face.centroid));
}

static PetscErrorCode warn_of_table(const FvpSymbol *symbol, FvpRange reach, FvpNotes *notes) {
  const FvpRange ends = symbol->table.arguments;
  const PetscReal slack = table_tolerance * (ends.upper - ends.lower);
  const PetscReal below = ends.lower - reach.lower, above = reach.upper - ends.upper;

  if (symbol->kind != FVP_TABLE || !(fmax(below, above) > slack)) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "%s: table \"%s\" goes from %.6g to %.6g, but phi takes it to %.6g; past its "
      "ends, its end values hold",
      symbol->place, symbol->name, ends.lower, ends.upper,
      above > below ? reach.upper : reach.lower);
}

PetscErrorCode fvp_problem_warn_of_guess(const FvpProblem *problem, FvpNotes *notes) {
  const PetscInt n = problem->n_symbols;
  FVP_SCOPED PetscReal(*ends)[2] = NULL;

  FVP_ALLOC(n + 1, &ends);
  for (PetscInt s = 0; s <= n; s++) {
    ends[s][0] = -problem->reach[s].lower;
    ends[s][1] = problem->reach[s].upper;
    problem->reach[s] = (FvpRange){INFINITY, -INFINITY};
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, ends, 2 * ((int)n + 1), MPIU_REAL, MPI_MAX, problem->mesh->comm));
  for (PetscInt s = 0; s < n; s++)
    PetscCall(warn_of_table(problem->spec->scope->symbols[s], (FvpRange){-ends[s][0], ends[s][1]},
                            notes));
  if (!(-ends[n][0] < fvp_conditions_absolute_zero(problem->spec))) return 0;
  return fvp_notes_add(notes, FVP_WARNING,
                       "phi is %.6g on a radiating boundary, which is below absolute zero; check "
                       "temperature_unit, and the signs of sources and fluxes",
                       -ends[n][0]);
}
