/* The two-point matrix and its multigrid. tests/e2e/test_ranks.py runs these on three ranks too. */
#include "linear/multigrid/multigrid.h"
#include "odd_cells.h"
#include "operator/cell/precondition.h"
#include "solver/system.h"

/* A rank coarsens only above 4000 cells. */
static FvpCells *enough_cells(const char *generator, PetscInt dim) {
  PetscMPIInt n_ranks;

  assert_ok(MPI_Comm_size(PETSC_COMM_WORLD, &n_ranks));
  return load_cells(generator, 2 * (PetscInt)ceil(pow(4100.0 * n_ranks, 1.0 / dim) / 2), dim);
}

#define HEATED "source: 1 + x\nboundaries: {xmin: {value: sin(y)}, xmax: {flux: 1}}\n"

/* A rate of 0.6 an iteration reaches the default tolerance in 50. */
static void assert_multigrid_solves(const char *text, FvpCells *cells) {
  BOUND bound = bind_to_cells(text, cells);
  SOLUTION *ilu = solve(&bound, "-linear ilu");
  SOLUTION *amg = solve(&bound, "-linear amg");
  const PetscReal round_off =
      4 * PETSC_MACHINE_EPSILON * fabs(ilu->whole.max) / (ilu->whole.max - ilu->whole.min);

  assert_string_equal(ilu->linear, "ilu");
  assert_string_equal(amg->linear, "amg");
  assert_between(disagreement(&bound, ilu, amg), 0, 1e-9 + round_off, "%dD\n",
                 (int)bound.mesh->dim);
  assert_between(amg->outer_iterations, 1, 50, "%dD\n", (int)bound.mesh->dim);
}

static void multigrid_crosses_a_millionfold_jump(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++)
    assert_multigrid_solves(HEATED "regions: {island: {where: 'hypot(x - 0.5, y - 0.5) < 0.3', "
                                   "conductivity: 1e6}}\nconductivity: 1\n",
                            enough_cells("perturbed", dim));
}

static void multigrid_follows_stretched_cells(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++)
    assert_multigrid_solves(HEATED, flattened(enough_cells("cartesian", dim), 1e-3, 0));
}

static void multigrid_solves_a_floating_body(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++)
    assert_multigrid_solves("source: 2 * x\nboundaries: {ymax: {flux: -1}}\n",
                            enough_cells("perturbed", dim));
}

/* phi is near 1e8, so that its variation has eight digits at most. */
static void multigrid_solves_a_body_that_only_a_faint_film_holds(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++)
    assert_multigrid_solves("boundaries: {xmin: {flux: 1}, xmax: {h: 1e-8, ambient: 0}}\n",
                            enough_cells("perturbed", dim));
}

static void multigrid_serves_the_plain_iteration_and_every_kind_of_unknown(void **state) {
  static const char *const schemes[] = {"-outer plain", "-grad dinf -flux custom", "-flux cubic"};
  BOUND bound = bind_to_cells(HEATED, enough_cells("perturbed", 2));

  (void)state;
  for (int i = 0; i < COUNT(schemes); i++) {
    SOLUTION *ilu = solve(&bound, "%s -linear ilu", schemes[i]);
    SOLUTION *amg = solve(&bound, "%s -linear amg", schemes[i]);
    assert_between(disagreement(&bound, ilu, amg), 0, 1e-9, "%s", schemes[i]);
  }
}

/* The transposed product shows that both ranks of a cut give it one weight. */
static void assert_graph_is_its_matrix(const FvpGraph *graph) {
  FVP_OWNED(MatDestroy) Mat assembled = NULL, wrapped = NULL;
  FVP_OWNED(VecDestroy) Vec x = NULL, ours = NULL, theirs = NULL;
  PetscReal difference;

  assert_ok(fvp_graph_assemble(graph, &assembled));
  assert_ok(fvp_graph_wrap(graph, &wrapped));
  assert_ok(MatCreateVecs(assembled, &x, &ours));
  assert_ok(VecDuplicate(x, &theirs));
  assert_ok(VecSetRandom(x, NULL));
  assert_ok(MatMult(wrapped, x, ours));
  for (int transposed = 0; transposed < 2; transposed++) {
    assert_ok((transposed ? MatMultTranspose : MatMult)(assembled, x, theirs));
    assert_ok(VecAXPY(theirs, -1, ours));
    assert_ok(VecNorm(theirs, NORM_INFINITY, &difference));
    assert_near(difference, 0, 1e-13);
  }
}

static PetscReal total_excess(const FvpGraph *graph) {
  PetscReal sum = 0;

  for (PetscInt i = 0; i < graph->n_rows; i++) sum += graph->excess[i];
  assert_ok(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPIU_REAL, MPI_SUM, graph->comm));
  return sum;
}

static void assert_rows_precede_their_higher_neighbours(const FvpGraph *graph) {
  FVP_SCOPED PetscBool *done = NULL;

  assert_ok(fvp_memory_zeroed(graph->n_rows, sizeof *done, &done));
  for (PetscInt k = 0; k < graph->n_rows; k++) {
    assert_false(done[fvp_graph_row(graph, k)]);
    done[fvp_graph_row(graph, k)] = PETSC_TRUE;
    for (PetscInt e = graph->start[k]; e < graph->start[k + 1]; e++)
      assert_false(done[graph->edges[e].far]);
  }
}

/* Aggregation keeps the sum of all entries, which is that of the excesses. */
static void each_level_multiplies_as_its_symmetric_matrix_does(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    BOUND bound = bind_to_cells(HEATED, enough_cells("perturbed", dim));
    FVP_OWNED(fvp_system_destroy) FvpSystem *system = NULL;
    const FvpTerms terms = fvp_terms_of_problem(bound.problem);
    FvpSettings settings = fvp_settings_default();
    settings.linear = FVP_LINEAR_AMG;
    assert_ok(fvp_system_create(&terms, &settings, NULL, &system));
    const FvpLevel *top = ((FvpCellPreconditioner *)system->stages[0].preconditioner)->multigrid;
    assert_non_null(top->coarse);
    for (const FvpLevel *level = top; level; level = level->coarse) {
      assert_graph_is_its_matrix(&level->graph);
      assert_rows_precede_their_higher_neighbours(&level->graph);
      assert_near(total_excess(&level->graph) / total_excess(&top->graph), 1, 1e-12);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(multigrid_crosses_a_millionfold_jump),
      cmocka_unit_test(multigrid_follows_stretched_cells),
      cmocka_unit_test(multigrid_solves_a_floating_body),
      cmocka_unit_test(multigrid_solves_a_body_that_only_a_faint_film_holds),
      cmocka_unit_test(multigrid_serves_the_plain_iteration_and_every_kind_of_unknown),
      cmocka_unit_test(each_level_multiplies_as_its_symmetric_matrix_does),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
