/* What physics demands of a solution, whatever the scheme. */
#include "harness.h"

#include "base/text.h"
#include "bound_case.h"
#include "run/model.h"

enum { XMIN, XMAX, YMIN, YMAX };

/* A solution of a case under one scheme after another. */
typedef struct {
  BoundCase bound;
  PetscInt gradient, flux; /* the next scheme, in their tables */
  FvpSolution *solution;
  char *label;
} Trial;

static void clear_trial(Trial *trial) {
  fvp_solution_destroy(&trial->solution);
  unbind_case(&trial->bound);
  free(trial->label);
}

/* Solves with the next flux and consistent gradient; false after the last. */
static PetscBool solve_next(Trial *trial) {
  static const char *const gradients[] = {"ls", "dinf", "dx", "dv", "tg", "quadratic"};
  FVP_OWNED(fvp_model_destroy) FvpModel *model = NULL;
  FvpSettings settings = fvp_settings_default();

  settings.flux = fvp_flux_schemes[trial->flux];
  if (!settings.flux) return PETSC_FALSE;
  assert_ok(fvp_settings_set(&settings, "grad", gradients[trial->gradient], "-grad"));
  if (settings.flux->own_gradient || ++trial->gradient == sizeof gradients / sizeof *gradients) {
    trial->gradient = 0;
    trial->flux++;
  }
  assert_ok(fvp_text_format(&trial->label, "%s with %s on\n%s", settings.gradient.name,
                            settings.flux->name, trial->bound.spec->text));
  fvp_solution_destroy(&trial->solution);
  assert_ok(fvp_model_create(trial->bound.mesh, trial->bound.spec, &settings, &model));
  assert_ok(fvp_model_solve(model, &trial->solution));
  if (!trial->solution->converged) fail_msg("%s%s", trial->label, trial->solution->failure);
  return PETSC_TRUE;
}

#define assert_close(trial, actual, expected, tolerance)                                           \
  do {                                                                                             \
    if (!(fabs((actual) - (expected)) <= (tolerance))) print_error("%s", (trial).label);           \
    assert_near(actual, expected, tolerance);                                                      \
  } while (0)

#define START(trial, dim, format, ...)                                                             \
  do {                                                                                             \
    FVP_SCOPED char *text = NULL;                                                                  \
    assert_ok(fvp_text_format(&text, "mesh: perturbed\ndim: %d\nn: %d\n" format, dim,              \
                              (dim) == 2 ? 8 : 4 __VA_OPT__(, ) __VA_ARGS__));                     \
    assert_ok(bind_case(text, &(trial).bound));                                                    \
  } while (0)

/* In series with the slab's unit resistance, the film lets h / (1 + h) through. */
static void h_runs_from_the_insulated_answer_to_the_fixed_value(void **state) {
  (void)state;
  for (int power = -8; power <= 12; power += 2) {
    FVP_OWNED(clear_trial) Trial trial = {0};
    const double h = pow(10, power), flow = h / (1 + h);
    START(trial, power % 4 ? 3 : 2, "boundaries: {xmin: {value: 1}, xmax: {h: %g, ambient: 0}}\n",
          h);
    while (solve_next(&trial)) {
      const FvpBoundaryResult *sides = trial.solution->boundaries;
      assert_close(trial, sides[XMIN].inflow, flow, 1e-5 * flow);
      assert_close(trial, sides[XMAX].inflow, -flow, 1e-5 * flow);
      assert_close(trial, sides[XMAX].mean, 1 / (1 + h), 1e-9);
    }
  }
}

/* With a small h the problem is all but singular, and the level of phi dwarfs its variation. */
static void a_heated_body_that_only_a_film_holds_settles_at_one_over_h(void **state) {
  (void)state;
  for (int power = -8; power <= 12; power += 4) {
    FVP_OWNED(clear_trial) Trial trial = {0};
    const double h = pow(10, power);
    START(trial, 2, "boundaries: {xmin: {flux: 1}, xmax: {h: %g, ambient: 0}}\n", h);
    while (solve_next(&trial)) {
      const FvpBoundaryResult *sides = trial.solution->boundaries;
      assert_close(trial, sides[XMAX].mean, 1 / h, 1e-9 * (1 + 1 / h));
      assert_close(trial, sides[XMIN].mean - sides[XMAX].mean, 1, 1e-5);
    }
  }
}

/* Two materials, a source and every kind of condition, in units of `length` and `k`. */
static void start_scaled(Trial *trial, int dim, double length, double k, double offset) {
  START(*trial, dim,
        "scale: %g\nconductivity: %g\nsource: %g * (1 + x / %g)\n"
        "regions: {a: {where: y < %g / 2, conductivity: 5 * %g}}\n"
        "boundaries:\n xmin: {value: %g + sin(y / %g)}\n xmax: {h: 3 * %g, ambient: %g + 2}\n"
        " ymin: {flux: %g}\nprobes: {a: [%g, 0.3 * %g%s]}\n",
        length, k, k / length / length, length, length, k, offset, length, k / length, offset,
        k / length, length, length, dim == 3 ? ", 0" : "");
}

static void assert_scales(int dim, double length, double k, double offset) {
  FVP_OWNED(clear_trial) Trial plain = {0}, scaled = {0};

  start_scaled(&plain, dim, 1, 1, 0);
  start_scaled(&scaled, dim, length, k, offset);
  while (solve_next(&plain) && solve_next(&scaled)) {
    const FvpSolution *a = plain.solution, *b = scaled.solution;
    for (PetscInt c = 0; c < plain.bound.mesh->n_cells; c++)
      assert_close(scaled, b->phi[c] - offset, a->phi[c], 1e-7);
    for (int side = XMIN; side <= YMAX; side++)
      assert_close(scaled, b->boundaries[side].inflow / k / pow(length, dim - 2),
                   a->boundaries[side].inflow, 1e-7);
    assert_close(scaled, b->probes[0] - offset, a->probes[0], 1e-7);
  }
}

static void units_and_offsets_change_the_answer_only_as_physics_says(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    assert_scales(dim, 1e-9, 1, 0);
    assert_scales(dim, 1e6, 1, 0);
    assert_scales(dim, 1, 1e20, 0);
    assert_scales(dim, 1, 1e-20, 0);
    assert_scales(dim, 1, 1, 1e6);
  }
}

static void a_sourceless_millimetre_body_cooled_everywhere_is_at_ambient(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    FVP_OWNED(clear_trial) Trial trial = {0};
    START(trial, dim,
          "scale: 1e-3\nconductivity: 400\nboundaries: {default: {h: 5, ambient: 293.15}}\n");
    while (solve_next(&trial)) {
      assert_close(trial, trial.solution->whole.min, 293.15, 1e-12);
      assert_close(trial, trial.solution->whole.max, 293.15, 1e-12);
      assert_close(trial, trial.solution->balance, 0, 1e-12);
    }
  }
}

static void zero_data_give_zero_at_once(void **state) {
  static const char *const conditions[] = {"value: 0", "flux: 0", "h: 1, ambient: 0"};

  (void)state;
  for (int i = 0; i < 6; i++) {
    FVP_OWNED(clear_trial) Trial trial = {0};
    START(trial, 2 + i % 2, "boundaries: {default: {%s}}\n", conditions[i / 2]);
    while (solve_next(&trial)) {
      assert_int_equal(trial.solution->outer_iterations, 0);
      assert_close(trial, trial.solution->whole.min, 0, 0);
      assert_close(trial, trial.solution->whole.max, 0, 0);
      assert_close(trial, trial.solution->balance, 0, 0);
    }
  }
}

static void the_balance_closes_to_the_tolerance(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    FVP_OWNED(clear_trial) Trial trial = {0};
    start_scaled(&trial, dim, 1, 1, 0);
    while (solve_next(&trial)) {
      const FvpSolution *solution = trial.solution;
      double sum = 1.5, size = 1.5; /* the integral of the source */
      for (int side = 0; side < 2 * dim; side++) {
        sum += solution->boundaries[side].inflow;
        size += fabs(solution->boundaries[side].inflow);
      }
      assert_close(trial, sum / size, 0, solution->tol);
      assert_close(trial, solution->balance, 0, solution->tol);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(h_runs_from_the_insulated_answer_to_the_fixed_value),
      cmocka_unit_test(a_heated_body_that_only_a_film_holds_settles_at_one_over_h),
      cmocka_unit_test(units_and_offsets_change_the_answer_only_as_physics_says),
      cmocka_unit_test(a_sourceless_millimetre_body_cooled_everywhere_is_at_ambient),
      cmocka_unit_test(zero_data_give_zero_at_once),
      cmocka_unit_test(the_balance_closes_to_the_tolerance),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
