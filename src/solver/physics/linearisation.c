#include "solver/physics/linearisation.h"

/* A rising source may take this much of the sink that a time step gives. */
static const PetscReal most_taken = 0.5;

static PetscReal guess_at(const FvpLinearisation *about, PetscInt c, FvpVector x) {
  return about->guess ? fvp_profile_at(about->guess, c, x) : 0;
}

/* E(start, phi) - carry E(start, earlier), given the capacity at phi. */
static PetscErrorCode energy_at(const FvpTerms *terms, PetscInt c, FvpVector x, PetscReal phi,
                                PetscReal capacity, PetscReal *energy) {
  const FvpLinearisation *about = terms->context;
  const FvpProblem *problem = terms->problem;
  PetscReal start, carried = 0;

  if (about->start)
    start = fvp_profile_at(about->start, c, x);
  else
    PetscCall(fvp_problem_initial(problem, c, x, &start));
  const PetscReal earlier = about->earlier ? fvp_profile_at(about->earlier, c, x) : start;
  if (!(problem->depends.capacity & FVP_ON_PHI)) {
    *energy = capacity * (phi - start - about->carry * (earlier - start));
    return 0;
  }
  PetscCall(fvp_problem_stored(problem, c, x, start, phi, energy));
  if (about->earlier) PetscCall(fvp_problem_stored(problem, c, x, start, earlier, &carried));
  *energy -= about->carry * carried;
  return 0;
}

static PetscErrorCode linearise(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                                PetscReal *sources, PetscReal *sinks) {
  FvpLinearisation *about = terms->context;
  const FvpProblem *problem = terms->problem;
  const PetscBool varies = (problem->depends.source & FVP_ON_PHI) != 0;
  const PetscReal rate = about->duration > 0 ? 1 / about->duration : 0;
  const PetscBool one_source = rule->n_nodes > 1 && fvp_problem_source_is_uniform(problem, c);
  const PetscBool one_capacity = rule->n_nodes > 1 && fvp_problem_capacity_is_uniform(problem, c);
  PetscReal source = 0, slope = 0, capacity = 0;

  for (PetscInt i = 0; i < rule->n_nodes; i++) {
    const FvpVector x = rule->nodes[i].point;
    const PetscReal guess = guess_at(about, c, x);
    PetscReal energy = 0;
    if (i == 0 || !one_source)
      PetscCall(fvp_problem_source_at(problem, c, x, guess, &source, varies ? &slope : NULL));
    if (rate > 0 && (i == 0 || !one_capacity))
      PetscCall(fvp_problem_capacity(problem, c, x, guess, &capacity));
    if (rate > 0 && sources) PetscCall(energy_at(terms, c, x, guess, capacity, &energy));
    if (slope > most_taken * rate * capacity) {
      slope = most_taken * rate * capacity;
      about->lags = PETSC_TRUE;
    }
    const PetscReal sink = rate * capacity - slope;
    if (sources) sources[i] = source - rate * energy + sink * guess;
    if (sinks) sinks[i] = sink;
  }
  return 0;
}

static PetscBool continues(const PetscInt *regions, PetscInt c) {
  return c > 0 && (!regions || regions[c] == regions[c - 1]);
}

/* The same for a stage that is linear in phi. Data that are one number for a whole region are
 * evaluated only where the region changes. */
static PetscErrorCode linearise_centroids(const FvpTerms *terms, PetscReal *sources) {
  const FvpLinearisation *about = terms->context;
  const FvpProblem *problem = terms->problem;
  const FvpProfile *earlier = about->earlier ? about->earlier : about->start;
  const PetscReal rate = 1 / about->duration;
  PetscReal source = 0, capacity = 0;
  PetscBool varies = PETSC_FALSE;

  for (PetscInt c = 0; c < problem->mesh->n_owned; c++) {
    if (varies || !continues(problem->source_regions, c) ||
        !continues(problem->capacity_regions, c)) {
      const FvpVector x = problem->mesh->centroids[c];
      PetscCall(fvp_problem_source_at(problem, c, x, 0, &source, NULL));
      PetscCall(fvp_problem_capacity(problem, c, x, 0, &capacity));
      varies = problem->rows || !fvp_problem_source_is_uniform(problem, c) ||
               !fvp_problem_capacity_is_uniform(problem, c);
    }
    const PetscReal start = *fvp_profile_cell(about->start, c);
    sources[c] = source + rate * (capacity *
                                  (start + about->carry * (*fvp_profile_cell(earlier, c) - start)));
  }
  return 0;
}

FvpTerms fvp_linearisation_terms(const FvpProblem *problem, FvpLinearisation *linearisation) {
  FvpTerms terms = fvp_terms_of_problem(problem);

  if (linearisation->duration == 0 && !(problem->depends.source & FVP_ON_PHI)) return terms;
  terms.context = linearisation;
  terms.density = linearise;
  terms.has_sinks = PETSC_TRUE;
  if (linearisation->guess || linearisation->duration > 0) terms.is_uniform = NULL;
  if (linearisation->duration > 0 && linearisation->start &&
      !((problem->depends.source | problem->depends.capacity) & FVP_ON_PHI))
    terms.at_centroids = linearise_centroids;
  return terms;
}

static PetscErrorCode plain_source(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                                   PetscReal *sources, PetscReal *sinks) {
  (void)sinks;
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++) {
    const FvpVector x = rule->nodes[i].point;
    PetscCall(fvp_problem_source_at(terms->problem, c, x, guess_at(terms->context, c, x),
                                    sources + i, NULL));
  }
  return 0;
}

FvpTerms fvp_linearisation_source(const FvpProblem *problem, FvpLinearisation *linearisation) {
  FvpTerms terms = fvp_terms_of_problem(problem);

  terms.context = linearisation;
  terms.density = plain_source;
  if (problem->depends.source & FVP_ON_PHI) terms.is_uniform = NULL;
  return terms;
}

static PetscErrorCode plain_energy(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                                   PetscReal *sources, PetscReal *sinks) {
  (void)sinks;
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++) {
    const FvpVector x = rule->nodes[i].point;
    const PetscReal phi = guess_at(terms->context, c, x);
    PetscReal capacity;
    PetscCall(fvp_problem_capacity(terms->problem, c, x, phi, &capacity));
    PetscCall(energy_at(terms, c, x, phi, capacity, sources + i));
  }
  return 0;
}

FvpTerms fvp_linearisation_energy(const FvpProblem *problem, FvpLinearisation *linearisation) {
  FvpTerms terms = fvp_terms_of_nothing(problem);

  terms.context = linearisation;
  terms.density = plain_energy;
  terms.is_uniform = NULL;
  return terms;
}

static PetscErrorCode leak(const FvpTerms *terms, PetscInt c, const FvpQuadrature *rule,
                           PetscReal *sources, PetscReal *sinks) {
  const FvpLeak *of = terms->context;
  const FvpProblem *problem = terms->problem;
  const FvpLinearisation *about = of->terms->context;

  (void)sinks;
  if (sources) PetscCall(of->terms->density(of->terms, c, rule, NULL, sources));
  for (PetscInt i = 0; sources && i < rule->n_nodes; i++) {
    const FvpVector x = rule->nodes[i].point;
    const PetscReal guess = guess_at(about, c, x), phi = fvp_profile_at(of->phi, c, x);
    PetscReal before, after, energy;
    PetscCall(fvp_problem_source_at(problem, c, x, guess, &before, NULL));
    PetscCall(fvp_problem_source_at(problem, c, x, phi, &after, NULL));
    PetscCall(fvp_problem_stored(problem, c, x, guess, phi, &energy));
    sources[i] = after - before - energy / about->duration + sources[i] * (phi - guess);
  }
  return 0;
}

FvpTerms fvp_linearisation_leak(FvpLeak *of) {
  FvpTerms terms = fvp_terms_of_nothing(of->terms->problem);

  terms.context = of;
  terms.density = leak;
  terms.is_uniform = NULL;
  return terms;
}

PetscErrorCode fvp_linearisation_initial(void *problem, PetscInt c, FvpVector x, PetscReal *value) {
  return fvp_problem_initial(problem, c, x, value);
}
