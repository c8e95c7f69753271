/* The keys of a case that name things, and what follows from them. */
#include "harness.h"

#include "problem/case/case.h"

#define CASE(name, text)                                                                           \
  FVP_OWNED(fvp_case_destroy) FvpCase *(name) = NULL;                                              \
  assert_ok(fvp_case_parse("a.yaml", text, &(name)))

static const char chip[] =
    "parameters: {paste: gap / 4, gap: 8, load: curve(gap), cells: 4, spare: 1, hot: 3}\n"
    "tables: {curve: [[10, 2 * hot], [0, 0]]}\n"
    "n: 2 * cells\n"
    "conductivity: 1 / paste\n"
    "source: load * x\n"
    "probes: {tip: [gap, 0]}\n"
    "capacity: 1\n"
    "transient: {end: 100 * hot, save: [60, hot, 60]}\n";

static void parameters_use_one_another_and_tables_in_any_order(void **state) {
  CASE(spec, chip);

  (void)state;
  assert_int_equal(fvp_case_n_parameters(spec), 6);
  assert_string_equal(fvp_case_parameter(spec, 2)->name, "load");
  assert_near(fvp_case_parameter(spec, 2)->value, 4.8, 1e-15);
  assert_near(fvp_function_value(spec->conductivity.entries[0], (FvpVector){0}), 0.5, 0);
  assert_int_equal(spec->n, 8);
  assert_int_equal(spec->transient.n_saves, 3);
  assert_near(spec->transient.saves[0], 3, 0);
  assert_near(spec->transient.saves[2], 300, 0);
}

static void all_that_follows_a_parameter_changes_with_it(void **state) {
  CASE(spec, chip);

  (void)state;
  assert_near(fvp_function_value(spec->source, (FvpVector){2, 0, 0}), 9.6, 1e-14);
  assert_ok(fvp_case_set_parameters(spec, 3, (const char *[]){"gap", "hot", "cells"},
                                    (const char *[]){"2 * spare", "1e1", "5"}));
  assert_near(fvp_function_value(spec->source, (FvpVector){2, 0, 0}), 8, 1e-14);
  assert_near(fvp_function_value(spec->conductivity.entries[0], (FvpVector){0}), 2, 0);
  assert_near(spec->probes[0].point.x, 2, 0);
  assert_near(spec->transient.saves[2], 1000, 0);
  assert_int_equal(spec->n, 10);
}

static void a_refused_change_leaves_the_case_as_it_was(void **state) {
  CASE(spec, chip);

  (void)state;
  assert_refused(fvp_case_set_parameter(spec, "gapp", "1"), "did you mean \"gap\"?");
  assert_refused(fvp_case_set_parameter(spec, "gap", "paste"), "in a circle");
  assert_refused(fvp_case_set_parameter(spec, "gap", "x"), "must be a number");
  assert_refused(fvp_case_set_parameter(spec, "cells", "1.25"), "a.yaml:3: n is 2.5");
  assert_refused(fvp_case_set_parameter(spec, "hot", "0.5"), "save has the time 60");
  assert_refused(fvp_case_set_table(spec, "curve", 1, (PetscReal[]){0, 1}),
                 "follows the parameters");
  assert_near(fvp_case_parameter(spec, 2)->value, 4.8, 1e-15);
  assert_near(spec->transient.end, 300, 0);
  assert_int_equal(spec->n, 8);
}

static void a_parameter_knows_what_it_affects(void **state) {
  static const struct {
    const char *name;
    FvpEffect effect;
  } rows[] = {{"spare", FVP_AFFECTS_NOTHING}, {"load", FVP_AFFECTS_DATA},
              {"hot", FVP_AFFECTS_DATA},      {"paste", FVP_AFFECTS_OPERATOR},
              {"gap", FVP_AFFECTS_OPERATOR},  {"cells", FVP_AFFECTS_MESH}};
  CASE(spec, chip);
  CASE(perfused, "parameters: {w: 1}\nsource: w * (37 - phi)\n");
  FvpEffect effect;

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    assert_ok(fvp_case_parameter_effect(spec, rows[i].name, &effect));
    assert_int_equal(effect, rows[i].effect);
  }
  assert_ok(fvp_case_parameter_effect(perfused, "w", &effect));
  assert_int_equal(effect, FVP_AFFECTS_OPERATOR);
}

static void a_caller_adds_and_replaces_symbols(void **state) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;
  CASE(spec, "fields: {perm: }\n");

  (void)state;
  assert_ok(fvp_case_set_table(spec, "f", 2, (PetscReal[]){0, 0, 1, 10}));
  assert_ok(fvp_case_define_parameter(spec, "a", "f(0.5)"));
  assert_ok(fvp_case_set_field(spec, "perm", 2, (PetscReal[]){3, 7}));
  assert_ok(fvp_function_create_formula("here", "a * perm", spec->scope, &function));
  assert_near(fvp_function_at(function, &(FvpPoint){.row = 1}), 35, 0);
  assert_ok(fvp_case_set_table(spec, "f", 1, (PetscReal[]){0, 2}));
  assert_near(fvp_function_at(function, &(FvpPoint){.row = 0}), 6, 0);
  assert_refused(fvp_case_set_field(spec, "a", 1, (PetscReal[]){1}), "already a parameter");
  assert_refused(fvp_case_set_field(spec, "perm", 1, (PetscReal[]){NAN}), "not finite");
}

static void maps_merge_as_yaml_says(void **state) {
  CASE(spec, "boundaries:\n"
             "  a: &air {h: 10, ambient: 20}\n"
             "  b: &sun {flux: 300, h: 5, ambient: 30}\n"
             "  c: {<<: *air, h: 25}\n"
             "  d: {ambient: 0, <<: [*air, *sun]}\n");
  const FvpVector x = {0};

  (void)state;
  assert_near(fvp_function_value(spec->boundaries[2].h, x), 25, 0);
  assert_near(fvp_function_value(spec->boundaries[2].datum, x), 20, 0);
  assert_near(fvp_function_value(spec->boundaries[3].h, x), 10, 0);
  assert_near(fvp_function_value(spec->boundaries[3].datum, x), 0, 0);
  assert_near(fvp_function_value(spec->boundaries[3].flux, x), 300, 0);
}

static void the_keys_of_a_run_are_read(void **state) {
  CASE(spec, "bands: Yes\naccuracy: 0.1 %\ngoals: [Tip, fins]\nmax_cells: 1e6\nmesh_size: 1/4\n"
             "initial: runs/first.h5\ncapacity: 1\ntransient: {end: 8, save: 4}\n");

  (void)state;
  assert_true(spec->bands);
  assert_near(spec->accuracy, 1e-3, 1e-18);
  assert_string_equal(spec->goals[0].text, "Tip");
  assert_int_equal(spec->max_cells, 1000000);
  assert_near(spec->mesh_size, 0.25, 0);
  assert_string_equal(spec->initial.path, "runs/first.h5");
  assert_int_equal(spec->transient.n_saves, 4);
  assert_near(spec->transient.saves[0], 2, 0);
  assert_near(spec->transient.tolerance, 1e-4, 0);
}

static void a_mistake_is_refused_with_its_line_and_cause(void **state) {
  static const char *const rows[][2] = {
      {"parameters:\n c: a\n a: 2 * b\n b: a\n", "in a circle: "},
      {"parameters: {a: a}\n",
       "a.yaml:1: the parameters depend on one another in a circle: a needs a"},
      {"parameters: {a: f(1)}\ntables: {f: [[0, a]]}\n", "in a circle"},
      {"parameters: {a: 0, b: 1 / a}\n", "a.yaml:1: b is not finite"},
      {"parameters: {a: 2 * x}\n", "a must be a number, and cannot depend on x"},
      {"parameters: {t: 1}\n", "\"t\" already has a meaning"},
      {"parameters: {heat load: 1}\n", "cannot name a parameter"},
      {"parameters: {k: 1}\ntables: {k: [[0, 1]]}\n", "a.yaml:2: \"k\" is already a parameter"},
      {"parameters: {load: 1}\nsource: laod\n", "did you mean \"load\"?"},
      {"tables: {f: [[0, 1], [2, 1], [1, 1]]}\n", "out of order at its row 3"},
      {"tables: {f: []}\n", "has no rows"},
      {"tables: {f: [[0, 1, 5]]}\n", "a row has three"},
      {"tables: {f: no such.csv}\n", "a.yaml:1: cannot open no such.csv"},
      {"tables: {f: [[0, 1]]}\nsource: 2 * f\n", "f needs its argument in brackets"},
      {"conductivity: 10 + T / 100\n", "write phi for the temperature"},
      {"source: sin(t)\n", "a.yaml:1: source depends on the time t, but the case is steady"},
      {"boundaries: {a: {value: phi}}\n", "value cannot depend on phi"},
      {"regions: {a: {power: x}}\n", "power cannot depend on x, y or z"},
      {"regions: {a: {value: 1, source: 2}}\n", "is held by value, and so takes no source"},
      {"regions: {a: {value: 1, conductor: 0}}\n", "takes no conductor"},
      {"boundaries: {a: {conductor: 0, flux: 1}}\n", "more than one condition"},
      {"boundaries: {a: {emissivity: 1, ambient: 20}}\n", "add temperature_unit"},
      {"boundaries: {a: {emissivity: 1}}\n", "needs the temperature of its surroundings"},
      {"boundaries: {a: {flux: 1, surroundings: 3}}\n", "needs an emissivity"},
      {"temperature_unit: F\n", "must be C or K"},
      {"axisymmetric: z\n", "x or y"},
      {"points: {a: [0, 0]}\n", "needs a place and a power"},
      {"interfaces: {a: {between: [b]}}\n", "a list of two names"},
      {"interfaces: {a: {between: [b, c], jump: 1}}\n", "only a periodic pair"},
      {"interfaces: {a: {periodic: [b, b]}}\n", "names \"b\" twice"},
      {"transient: 600\n", "needs the time to end at"},
      {"transient: {end: -1}\n", "end is -1, but must be positive"},
      {"transient: {end: 1, save: [2]}\n", "the run goes from 0 to 1"},
      {"accuracy: 5\n", "between 0 and 1"},
      {"regions: &all {<<: *all}\n", "merges a map into itself"},
      {"regions: {<<: 1}\n", "<< must hold"},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;
    assert_refused(fvp_case_parse("a.yaml", rows[i][0], &spec), rows[i][1]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(parameters_use_one_another_and_tables_in_any_order),
      cmocka_unit_test(all_that_follows_a_parameter_changes_with_it),
      cmocka_unit_test(a_refused_change_leaves_the_case_as_it_was),
      cmocka_unit_test(a_parameter_knows_what_it_affects),
      cmocka_unit_test(a_caller_adds_and_replaces_symbols),
      cmocka_unit_test(maps_merge_as_yaml_says),
      cmocka_unit_test(the_keys_of_a_run_are_read),
      cmocka_unit_test(a_mistake_is_refused_with_its_line_and_cause),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
