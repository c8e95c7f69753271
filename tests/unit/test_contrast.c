/* Layers in series carry the flow of their resistances, whatever the contrast, size and offset. It
 * runs on any number of ranks, which all draw the same numbers. */
#include "solving.h"

enum { N_TRIALS = 60, MOST_LAYERS = 6 };

/* Uniform in [0, 1), from Knuth's linear congruential generator. */
static double draw(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) / 9007199254740992.0;
}

typedef struct {
  char text[2048];
  int dim, n;
  const char *generator;
  double size, flow;
} Layers;

static PETSC_ATTRIBUTE_FORMAT(2, 3) void append(Layers *layers, const char *format, ...) {
  const size_t used = strlen(layers->text);
  va_list values;

  va_start(values, format);
  vsnprintf(layers->text + used, sizeof layers->text - used, format, values);
  va_end(values);
}

/* Conductivities span 22 decades and sizes 12. An end is held, or has a film like any layer's. */
static Layers draw_layers(uint64_t *seed, int trial) {
  Layers layers = {.dim = trial % 4 == 3 ? 3 : 2, .size = pow(10, 12 * draw(seed) - 6)};
  const double offset = trial % 3 ? pow(10, 6 * draw(seed)) : 0;
  const double ends[2] = {offset, offset + pow(10, 4 * draw(seed) - 2)};
  double resistance = 0;

  layers.generator = trial % 4 == 1 ? "triangles" : "cartesian";
  layers.n = layers.dim == 3 ? 7 : trial % 20 == 0 ? 72 : 12;
  append(&layers, "regions:\n");
  for (int i = 1, first = 0; first < layers.n; i++) {
    const int width = 1 + (int)(0.4 * layers.n * draw(seed));
    const int end = i == MOST_LAYERS ? layers.n : PetscMin(first + width, layers.n);
    const double k = pow(10, trial % 5 == 0 ? 22 * (i % 2) - 14 : 22 * draw(seed) - 14);
    append(&layers, "  layer%d: {where: x > %.17g && x < %.17g, conductivity: %.17g}\n", i,
           layers.size * first / layers.n, layers.size * end / layers.n, k);
    resistance += layers.size * (end - first) / layers.n / k;
    first = end;
  }
  append(&layers, "boundaries:\n");
  for (int side = 0; side < 2; side++) {
    const double h = pow(10, 22 * draw(seed) - 14) / layers.size;
    const PetscBool held = draw(seed) < 0.7;
    append(&layers, "  %s: {", side ? "xmax" : "xmin");
    if (!held) append(&layers, "h: %.17g, ", h);
    append(&layers, "%s: %.17g}\n", held ? "value" : "ambient", ends[side]);
    if (!held) resistance += 1 / h;
  }
  layers.flow = pow(layers.size, layers.dim - 1) * (ends[1] - ends[0]) / resistance;
  return layers;
}

static void assert_series(const char *options, uint64_t seed, int n_trials) {
  for (int trial = 0; trial < n_trials; trial++) {
    const Layers layers = draw_layers(&seed, trial);
    const FvpMeshRequest request = {
        .name = layers.generator, .generator = {layers.n, layers.dim, 1}, .scale = layers.size};
    FvpCells *cells = NULL;
    assert_ok(fvp_load_cells(PETSC_COMM_WORLD, &request, &cells));
    BOUND bound = bind_to_cells(layers.text, cells);
    SOLUTION *solution = solve(&bound, "%s", options);
    for (int side = 0; side < 2; side++)
      assert_between(inflow_of(solution, side ? "xmax" : "xmin") / layers.flow * (side ? 1 : -1),
                     1 - 1e-6, 1 + 1e-6, "trial %d, %s on %s:\n%s", trial, options,
                     layers.generator, layers.text);
  }
}

static void the_default_schemes_meet_the_series_formula(void **state) {
  (void)state;
  assert_series("-grad ls", 1, N_TRIALS);
}

static void the_other_schemes_meet_it_too(void **state) {
  (void)state;
  assert_series("-flux hybrid1", 2, N_TRIALS / 3);
  assert_series("-grad dinf -flux custom", 3, N_TRIALS / 6);
  assert_series("-flux cubic", 4, N_TRIALS / 6);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_default_schemes_meet_the_series_formula),
      cmocka_unit_test(the_other_schemes_meet_it_too),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
