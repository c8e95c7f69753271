#include "harness.h"

#include "base/text.h"
#include "problem/case/case.h"

static const FvpVector point = {2, 3, 5};

static PetscErrorCode try_case(const char *text) {
  FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;
  return fvp_case_parse("a.yaml", text, &spec);
}

static void assert_is_the_plate(const char *text) {
  FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;

  assert_ok(fvp_case_parse("my cases/plate.v2.yaml", text, &spec));
  assert_string_equal(spec->name, "plate.v2");
  assert_string_equal(spec->mesh, "my cases/meshes/a b.msh");
  assert_near(spec->scale, 1e-3, 0);
  assert_near(fvp_conductivity_value(&spec->conductivity, &(FvpPoint){.x = point}).xy, 0.5, 0);
  assert_int_equal(spec->n_regions, 1);
  assert_near(fvp_function_value(spec->regions[0].source, point), 4 * M_PI, 1e-14);
  assert_int_equal(spec->n_boundaries, 2);
  assert_string_equal(spec->boundaries[0].name, "Fins \U0001F525");
  assert_int_equal(spec->boundaries[0].kind, FVP_CONVECTIVE);
  assert_near(fvp_function_value(spec->boundaries[0].h, point), 25, 0);
  assert_near(fvp_function_value(spec->boundaries[0].datum, point), 293, 0);
  assert_int_equal(spec->boundaries[1].kind, FVP_FLUX);
  assert_int_equal(spec->probes[0].n_coordinates, 2);
  assert_near(spec->probes[0].point.y, 0.25, 0);
  assert_string_equal(spec->grad.text, "dinf");
}

static void every_spelling_gives_the_same_case(void **state) {
  (void)state;
  assert_is_the_plate("mesh: meshes/a b.msh\nscale: 0.001\nconductivity: [[1.5, 0.5], [0.5, 1.5]]\n"
                      "regions:\n  chip: {source: pi * x^2}\n"
                      "boundaries:\n  Fins \U0001F525: {h: 25, ambient: 293}\n  7: {flux: 0}\n"
                      "probes: {tip: [0, 0.25]}\ngrad: dinf\n");
  assert_is_the_plate("---\r\nMESH: 'meshes\\a b.msh' # Windows\r\nScale: 1E-3\r\n"
                      "Conductivity:\r\n- [3/2, &k .5]\r\n- [*k, 1.5]\r\n"
                      "Regions:\r\n\u00a0\u00a0chip:\r\n    Source:\u00a0PI * X**2\r\n"
                      "Boundaries:\r\n  Fins \U0001F525: {Ambient: 293, H: '25'}\r\n"
                      "  7: Insulated\r\nProbes: {tip: [0,0.25]}\r\nGrad: DINF\r\n...\r\n---\r\n");
  assert_is_the_plate("{\n\t\"mesh\":\"meshes\\/a b.msh\",\"scale\":1e-3,\n"
                      "\t\"conductivity\":[[1.5,0.5],[0.5,1.5]],\n"
                      "\t\"regions\":{\"chip\":{\"source\":\"pi*pow(x,2)\"}},\n"
                      "\t\"boundaries\":{\"Fins \\ud83d\\udd25\":{\"h\":25,\"ambient\":293},"
                      "\"7\":{\"flux\":0}},\"probes\":{\"tip\":[0,0.25]},\"grad\":\"dinf\"\n}");
}

static void a_mistake_is_refused_with_its_line_and_cause(void **state) {
  static const char *const rows[][2] = {
      {"# nothing\n", "a.yaml is empty"},
      {"- 1\n", "a.yaml:1: the case must hold \"key: value\" pairs"},
      {"n: 4\nconductivty: 1\n", "a.yaml:2: unknown key \"conductivty\"; did you mean \"conduc"},
      {"n: 4\nsource: 1\nn: 5\n",
       "a.yaml:3: the key \"n\" is repeated; it is already given on line 1"},
      {"source: 1\nSource: 2\n", "a.yaml:2: the key \"Source\" is repeated"},
      {"probes:\n a: [0, 0]\n a: [1, 1]\n", "a.yaml:3: the key \"a\" is repeated"},
      {"n: 4\n---\nn: 5\n", "a.yaml:3: a second document"},
      {"n: 4\nsource:\n", "a.yaml:2: source has no value"},
      {"n: 4.5\n", "a.yaml:1: n is 4.5, but must be a whole number"},
      {"dim: 1\n", "from 2 to 3"},
      {"scale: 0\n", "must be positive"},
      {"scale: x\n", "cannot depend on x"},
      {"conductivity: 1,5\n", "a.yaml:1: conductivity: cannot read \"1,5\""},
      {"conductivity: 0\n", "a.yaml:1: conductivity is 0, but must be positive"},
      {"conductivity: [1, 2]\n", "2 by 2 or 3 by 3 tensor"},
      {"conductivity: [[1, 0], [0, 1, 0]]\n", "not square"},
      {"conductivity: [[1, 0.5], [0.4, 1]]\n", "is not symmetric"},
      {"conductivity: [[1, 1], [1, 1]]\n", "is not positive definite"},
      {"conductivity: [[1, 2, 2], [2, 1, 2], [2, 2, 1]]\n", "is not positive definite"},
      {"conductivity: [[1, -.6, -.6], [-.6, 1, -.6], [-.6, -.6, 1]]\n", "not positive definite"},
      {"conductivity: [[1,5, 0], [0, 1,5]]\n", "ambiguous"},
      {"probes: {a: [0,5, 1]}\n", "probe \"a\": a comma between digits is ambiguous"},
      {"probes: {a: [1]}\n", "probe \"a\" must be a point"},
      {"boundaries:\n a: {value: 1,5}\n", "a.yaml:2: value: \"1,5\" has a comma"},
      {"boundaries:\n a: {value: max(x, y)}\n", "in quotes"},
      {"boundaries:\n a: {value:350}\n", "space after the colon"},
      {"boundaries:\n a: {value: 300 K}\n", "a.yaml:2: value: cannot read \"300 K\""},
      {"boundaries:\n a: 350\n", "a.yaml:2: boundary \"a\" needs a condition"},
      {"boundaries:\n a: {value: 1, flux: 2}\n", "more than one condition"},
      {"boundaries:\n a: {where: x < 1}\n", "has no condition"},
      {"boundaries:\n a: {h: 1}\n", "needs both h and ambient"},
      {"boundaries:\n default: {where: x < 1, flux: 0}\n", "default takes no where"},
      {"regions:\n a:\n", "region \"a\" needs its properties"},
      {"regions:\n a:\n  where: !x\n", "a.yaml:3: YAML takes"},
      {"exact_gradient: [1, 2]\n", "needs exact too"},
      {"n: 4\nsource: x < 1 ? 2 : 3\n", "a.yaml:2: not valid YAML"},
      {"boundaries:\n\ta: {value: 1}\n", "spaces, not tabs"},
      {"```yaml\nn: 4\n```\n", "a.yaml:1: not valid YAML: found character that cannot start any "
                               "token; remove the lines of backquotes"},
      {"{\n // cells\n \"n\": 4\n}", "a comment starts with #"},
      {"mesh: \"C:\\meshes\"\n", "single quotes"},
      {"mesh: \"a\\0b\"\n", "zero byte"},
      {"n: 4\nsource: \x01\n", "a.yaml:2: not valid YAML: control characters"},
      {"source: *nothing\n", "undefined alias"},
      {"conductivity: &k [*k, *k]\n", "must be a single value"},
  };

  (void)state;
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
    assert_refused(try_case(rows[i][0]), rows[i][1]);
}

static void a_generator_is_named_in_any_letter_case(void **state) {
  FVP_OWNED(fvp_case_destroy) FvpCase *generated = NULL, *read = NULL;

  (void)state;
  assert_ok(fvp_case_parse("folder/a.yaml", "mesh: ' Perturbed '", &generated));
  assert_ok(fvp_case_parse("folder/a.yaml", "mesh: perturbed plate.msh", &read));
  assert_string_equal(generated->mesh, "perturbed");
  assert_string_equal(read->mesh, "folder/perturbed plate.msh");
}

static void size_and_nesting_are_limited(void **state) {
  enum { SIZE = 2000100 };
  FVP_SCOPED char *text = calloc(SIZE + 1, 1);
  FVP_SCOPED char *probes = NULL, *regions = NULL, *anchors = NULL;

  (void)state;
  assert_non_null(text);
  memset(text, '[', SIZE);
  assert_refused(try_case(text), "deeper than the limit of 16");
  for (int i = 1; i < SIZE; i++) text[i] = i % 2 ? '1' : ',';
  assert_refused(try_case(text), "limit of 1000000 keys and values");
  for (int i = 0; i <= 2000; i++)
    assert_ok(fvp_text_append(&probes, "%s p%d: [0, 0]\n", i ? "" : "probes:\n", i));
  assert_refused(try_case(probes), "limit of 2000 entries");
  for (int i = 0; i <= 2000; i++)
    assert_ok(fvp_text_append(&regions, "%s r%d: {source: 1}\n", i ? "" : "regions:\n", i));
  assert_ok(try_case(regions));
  for (int i = 0; i <= 2000; i++) assert_ok(fvp_text_append(&regions, " w%d: {where: x < 1}\n", i));
  assert_refused(try_case(regions), "limit of 2000 entries with where");
  for (int i = 0; i <= 4000; i++) assert_ok(fvp_text_append(&anchors, "- &a%d 1\n", i));
  assert_refused(try_case(anchors), "limit of 4000 anchors");
}

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_decodes(const char *bytes, size_t size, const char *expected, int n_warnings) {
  FVP_SCOPED char *text = NULL;
  size_t guessed_line;

  assert_ok(fvp_text_decode_file(bytes, size, &text, &guessed_line));
  assert_true(expected ? text && !strcmp(text, expected) : !text);
  assert_int_equal(guessed_line > 0, n_warnings);
}

static void text_is_read_in_the_encodings_that_editors_use(void **state) {
  (void)state;
  assert_decodes(BYTES("\xEF\xBB\xBFn\xC3\xA9\x1A"), "n\u00e9", 0);
  assert_decodes(BYTES("\xFF\xFEn\0\xE9\0"), "n\u00e9", 0);
  assert_decodes(BYTES("\xFE\xFF\0n\0\xE9"), "n\u00e9", 0);
  assert_decodes(BYTES("n\0\xE9\0"), "n\u00e9", 0);
  assert_decodes(BYTES("\xFF\xFE\0\0n\0\0\0"), "n", 0);
  assert_decodes(BYTES("\0\0\xFE\xFF\0\0\0n"), "n", 0);
  assert_decodes(BYTES("n # \xB0\x85\x81"), "n # \u00b0\u2026\uFFFD", 0);
  assert_decodes(BYTES("# a\nn\xE9"), "# a\nn\u00e9", 1);
  assert_decodes(BYTES("\xFF\xFEn\0\x3D\xD8\x25\xDD"), "n\U0001F525", 0);
  assert_decodes(BYTES("\x89HDF\r\n\0"), NULL, 1);
  assert_decodes(BYTES("\xFF\xFEn\0n"), NULL, 0);
}

static PetscReal along(const FvpFunction *function, FvpVector x, int axis, PetscReal step) {
  return fvp_function_value(function,
                            fvp_step(x, step, (FvpVector){axis == 0, axis == 1, axis == 2}));
}

static void built_in_sources_and_gradients_follow_from_their_solutions(void **state) {
  const FvpVector x = {0.3, 0.6, 0.8};
  const PetscReal h = 1e-4;

  (void)state;
  for (const FvpBuiltinCase *builtin = fvp_builtin_cases; builtin->name; builtin++) {
    FVP_OWNED(fvp_case_destroy) FvpCase *spec = NULL;
    PetscReal laplacian = 0;
    if (strncmp(builtin->name, "unit", 4) != 0) continue;
    assert_ok(fvp_case_load(PETSC_COMM_SELF, builtin->name, &spec));
    for (int i = 0; i < spec->dim; i++) {
      const PetscReal ahead = along(spec->exact, x, i, h), behind = along(spec->exact, x, i, -h);
      laplacian += (ahead - 2 * fvp_function_value(spec->exact, x) + behind) / (h * h);
      assert_near(fvp_function_value(spec->exact_gradient[i], x), (ahead - behind) / (2 * h), 1e-6);
    }
    assert_near(fvp_function_value(spec->source, x), -laplacian, 1e-5);
    assert_true(fvp_function_same(spec->boundaries[0].datum, spec->exact));
  }
}

static void what_is_no_case_file_is_refused(void **state) {
  FvpCase *spec = NULL;

  (void)state;
  assert_refused(fvp_case_load(PETSC_COMM_SELF, "unitsquare_tan", &spec), "\"unitsquare_tanh\"?");
  assert_refused(fvp_case_load(PETSC_COMM_SELF, FVP_SOURCE_DIR "/cases/layered_wall", &spec),
                 "layered_wall.yaml\"?");
  assert_refused(fvp_case_load(PETSC_COMM_SELF, FVP_SOURCE_DIR "/cases", &spec), "directory");
  assert_refused(
      fvp_case_load(PETSC_COMM_SELF, FVP_SOURCE_DIR "/tests/data/cube_tet_10.msh", &spec),
      "is a mesh");
  assert_refused(fvp_case_load(PETSC_COMM_SELF, "/dev/zero", &spec), "limit of 16 MiB");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_spelling_gives_the_same_case),
      cmocka_unit_test(a_mistake_is_refused_with_its_line_and_cause),
      cmocka_unit_test(a_generator_is_named_in_any_letter_case),
      cmocka_unit_test(size_and_nesting_are_limited),
      cmocka_unit_test(text_is_read_in_the_encodings_that_editors_use),
      cmocka_unit_test(built_in_sources_and_gradients_follow_from_their_solutions),
      cmocka_unit_test(what_is_no_case_file_is_refused),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
