/* Solving a case within a test, under settings that are written as on the command line. */
#pragma once

#include "harness.h"

#include "base/text.h"
#include "bound_case.h"
#include "run/model.h"

#define DATA FVP_SOURCE_DIR "/tests/data/"
#define BOUND FVP_OWNED(unbind_case) BoundCase
#define SOLUTION FVP_OWNED(fvp_solution_destroy) FvpSolution
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Takes over the cells. */
static inline BoundCase bind_to_cells(const char *text, FvpCells *cells) {
  BoundCase bound = {0};

  assert_ok(fvp_case_parse("a.yaml", text, &bound.spec));
  assert_ok(bind_cells(&cells, &bound));
  return bound;
}

/* A generator's cells, or a file's. */
static inline FvpCells *load_cells(const char *name, PetscInt n, PetscInt dim) {
  FvpCells *cells = NULL;

  assert_ok(fvp_load_cells(PETSC_COMM_WORLD,
                           &(FvpMeshRequest){.name = name, .generator = {n, dim, 1}, .scale = 1},
                           &cells));
  return cells;
}

static inline BoundCase bind_built_in(const char *name, FvpCells *cells) {
  BoundCase bound = {0};

  assert_ok(fvp_case_load(PETSC_COMM_WORLD, name, &bound.spec));
  assert_ok(bind_cells(&cells, &bound));
  return bound;
}

/* Options are such as "-grad ls -tol 1e-9". The solve need not converge. */
static inline FvpSolution *attempt(const BoundCase *bound, const char *options) {
  FVP_OWNED(fvp_model_destroy) FvpModel *model = NULL;
  FvpSettings settings = fvp_settings_default();
  FvpSolution *solution = NULL;
  char key[32], value[32];

  for (int length; sscanf(options, " -%31s %31s%n", key, value, &length) == 2; options += length)
    assert_ok(fvp_settings_set(&settings, key, value, key));
  assert_string_equal(options, "");
  assert_ok(fvp_model_create(bound->mesh, bound->spec, &settings, &model));
  assert_ok(fvp_model_solve(model, &solution));
  return solution;
}

/* As attempt(), with formatted options, but it must converge. */
static inline PETSC_ATTRIBUTE_FORMAT(2, 3) FvpSolution *solve(const BoundCase *bound,
                                                              const char *format, ...) {
  char options[128];
  va_list values;

  va_start(values, format);
  vsnprintf(options, sizeof options, format, values);
  va_end(values);
  FvpSolution *solution = attempt(bound, options);
  if (!solution->converged)
    fail_msg("%s on %s: %s\n%s", options, bound->mesh->cells->source, solution->failure,
             bound->spec->text);
  return solution;
}

/* for (Scheme scheme = {0}; next_scheme(&scheme);) visits each cell-centred flux with each
 * gradient. */
typedef struct {
  const FvpFluxScheme *flux;
  const FvpGradientScheme *gradient;
  char options[64];
  int next_flux, next_gradient;
} Scheme;

static inline PetscBool next_scheme(Scheme *scheme) {
  const FvpGradientScheme *row = fvp_gradient_schemes[scheme->next_gradient];
  const int stem = (int)strcspn(row->name, "<");

  scheme->flux = fvp_flux_schemes[scheme->next_flux];
  if (!scheme->flux || scheme->flux->hybrid) return PETSC_FALSE;
  scheme->gradient = scheme->flux->own_gradient ? scheme->flux->reconstruction : row;
  snprintf(scheme->options, sizeof scheme->options, "-grad %.*s%s -flux %s", stem, row->name,
           row->name[stem] ? "1" : "", scheme->flux->name);
  if (scheme->flux->own_gradient || !fvp_gradient_schemes[++scheme->next_gradient]) {
    scheme->next_gradient = 0;
    scheme->next_flux++;
  }
  return PETSC_TRUE;
}

/* The largest difference between two solutions in any cell, over the first one's range. */
static inline PetscReal disagreement(const BoundCase *bound, const FvpSolution *a,
                                     const FvpSolution *b) {
  PetscReal largest = 0;

  for (PetscInt c = 0; c < bound->mesh->n_owned; c++) {
    const PetscReal difference = fabs(a->phi[c] - b->phi[c]);
    largest = fmax(largest, isnan(difference) ? INFINITY : difference);
  }
  assert_ok(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPIU_REAL, MPI_MAX, bound->mesh->comm));
  return largest / (a->whole.max - a->whole.min);
}

static inline PetscReal inflow_of(const FvpSolution *solution, const char *boundary) {
  return fvp_results_value(&solution->results, FVP_KEY("boundaries", boundary, "inflow"));
}

static inline PetscBool has_note(const FvpSolution *solution, FvpSeverity severity,
                                 const char *text) {
  for (PetscInt i = 0; i < solution->notes.n_notes; i++)
    if (solution->notes.notes[i].severity == severity &&
        strstr(solution->notes.notes[i].text, text))
      return PETSC_TRUE;
  return PETSC_FALSE;
}

/* The rest of the arguments say which of many cases it is. */
#define assert_between(actual, least, most, ...)                                                   \
  do {                                                                                             \
    const double actual_ = (actual), least_ = (least), most_ = (most);                             \
    if (actual_ >= least_ && actual_ <= most_) break;                                              \
    print_error(__VA_ARGS__);                                                                      \
    fail_msg("%s is %.9g, not from %.9g to %.9g", #actual, actual_, least_, most_);                \
  } while (0)
