#include "solver/physics/conductors.h"

#include "base/dense.h"
#include "base/text.h"
#include "linear/reals.h"

/* Each pass gains the digits of the matrix, so these are ample. */
enum { MOST_PASSES = 8 };
static const PetscReal matrix_tol = 1e-10;

/* Data typed with seven digits balance to this fraction of their size. */
static const PetscReal typing_error = 1e-6;

static PetscErrorCode condition_with_values(const FvpTerms *terms, PetscInt b, FvpVector x,
                                            FvpCondition *condition) {
  const PetscInt i = fvp_problem_conductor(terms->problem, b);

  PetscCall(terms->bare_condition(terms, b, x, condition));
  if (i >= 0) condition->value += terms->conductors[i];
  return 0;
}

static void give_values(FvpTerms *terms, const PetscReal *values) {
  if (terms->condition != condition_with_values) terms->bare_condition = terms->condition;
  terms->condition = condition_with_values;
  terms->conductors = values;
}

/* Fills `inflows` [n_conductors + 1]; the last is the sum of the sizes of all walls' inflows. */
static PetscErrorCode sum_inflows(const FvpProblem *problem, const FvpAnswer *answer,
                                  PetscReal *inflows) {
  PetscCall(PetscArrayzero(inflows, problem->n_conductors + 1));
  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    if (fvp_problem_conductor(problem, b) >= 0)
      inflows[fvp_problem_conductor(problem, b)] += answer->flows.walls[b];
    inflows[problem->n_conductors] += fabs(answer->flows.walls[b]);
  }
  return fvp_reals_sum(problem->mesh->comm, problem->n_conductors + 1, inflows);
}

/* `held` marks the bodies, then the conductors. Passes the marks between those that touch. */
static PetscErrorCode spread_holds(const FvpSystem *system, const FvpProblem *problem,
                                   PetscReal *held) {
  const FvpMesh *mesh = system->mesh;
  const PetscInt n_bodies = system->bodies.all.n_components, n = n_bodies + problem->n_conductors;

  for (PetscReal before = -1, count = 0; count > before;) {
    for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
      const PetscInt i = fvp_problem_conductor(problem, b);
      PetscReal *body = held + system->bodies.all.of_cell[mesh->boundary[b].cell];
      if (i >= 0) *body = held[n_bodies + i] = fmax(*body, held[n_bodies + i]);
    }
    PetscCall(fvp_reals_max(mesh->comm, n, held));
    before = count, count = 0;
    for (PetscInt i = 0; i < n; i++) count += held[i];
  }
  return 0;
}

static PetscErrorCode choose_grounds(const FvpSystem *system, const FvpProblem *problem,
                                     unsigned char *grounded) {
  FVP_SCOPED PetscReal *held = NULL;
  const FvpMesh *mesh = system->mesh;
  const PetscInt n_bodies = system->bodies.all.n_components, *of_cell = system->bodies.all.of_cell;
  const PetscReal *sinks = fvp_operator_sinks(system->discrete);

  FVP_CALLOC(n_bodies + problem->n_conductors, &held);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    if (problem->conditions[b].h > 0 && fvp_problem_conductor(problem, b) < 0)
      held[of_cell[mesh->boundary[b].cell]] = 1;
  for (PetscInt c = 0; c < mesh->n_owned && sinks; c++)
    if (sinks[c] > 0) held[of_cell[c]] = 1;
  PetscCall(fvp_reals_max(mesh->comm, n_bodies, held));
  PetscCall(spread_holds(system, problem, held));
  for (PetscInt i = 0; i < problem->n_conductors; i++) {
    grounded[i] = held[n_bodies + i] == 0;
    held[n_bodies + i] = 1;
    if (grounded[i]) PetscCall(spread_holds(system, problem, held));
  }
  return 0;
}

/* Column j holds the inflows when conductor j is at 1 and all other data are 0. If one of these
 * solves fails, it is left in `answer` and there are no factors. */
static PetscErrorCode factorise(FvpConductors *conductors, FvpSystem *system,
                                const FvpProblem *problem, FvpAnswer *answer) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;
  FVP_SCOPED PetscReal *values = NULL, *inflows = NULL;
  const PetscInt n = problem->n_conductors;
  FvpTerms terms = fvp_terms_of_nothing(problem);

  FVP_RESIZE(n, &conductors->grounded);
  PetscCall(choose_grounds(system, problem, conductors->grounded));
  FVP_ALLOC(n, &values);
  FVP_CALLOC(n + 1, &inflows);
  give_values(&terms, values);
  PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, n, n, NULL, &matrix));
  for (PetscInt j = 0; j < n; j++) {
    FVP_OWNED(fvp_answer_clear) FvpAnswer unit = {0};
    for (PetscInt i = 0; i < n; i++) values[i] = i == j;
    if (!conductors->grounded[j]) {
      PetscCall(fvp_solve_linear(system, &terms, (FvpSolveTask){.tol = matrix_tol}, &unit));
      if (!unit.convergence.converged) {
        unit.conductors = FVP_TAKE(&answer->conductors);
        fvp_answer_clear(answer);
        *answer = unit;
        unit = (FvpAnswer){0};
        return 0;
      }
      PetscCall(sum_inflows(problem, &unit, inflows));
    }
    for (PetscInt i = 0; i < n; i++)
      PetscCall(MatSetValue(
          matrix, i, j, conductors->grounded[i] || conductors->grounded[j] ? i == j : inflows[i],
          INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatLUFactor(matrix, NULL, NULL, NULL));
  conductors->factors = FVP_TAKE(&matrix);
  return 0;
}

/* Replaces the inflows that are lacking with the changes of value that bring them. */
static PetscErrorCode find_changes(const FvpConductors *conductors, PetscInt n, PetscReal *lacks) {
  FVP_OWNED(VecDestroy) Vec changes = NULL, right_side = NULL;

  for (PetscInt i = 0; i < n; i++)
    if (conductors->grounded[i]) lacks[i] = 0;
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, lacks, &changes));
  PetscCall(VecDuplicate(changes, &right_side));
  PetscCall(VecCopy(changes, right_side));
  return MatSolve(conductors->factors, right_side, changes);
}

static PetscErrorCode check_grounds(const FvpConductors *conductors, const FvpProblem *problem,
                                    const PetscReal *lacks, PetscReal flow, FvpNotes *notes) {
  for (PetscInt i = 0; i < problem->n_conductors && notes; i++) {
    if (!conductors->grounded[i]) continue;
    const FvpConductor *conductor = problem->conductors + i;
    FVP_REQUIRE(fabs(lacks[i]) <= typing_error * flow,
                "%s: no steady state exists: only conductors hold the body of \"%s\", and its "
                "sources and inflows do not balance: the net inflow is %.6g; balance them, or give "
                "one conductor a value",
                fvp_case_entry(problem->spec, conductor->entry)->place, conductor->name, lacks[i]);
    PetscCall(
        fvp_notes_add(notes, FVP_NOTICE,
                      "only conductors hold the body of \"%s\", so phi is counted from that one",
                      conductor->name));
  }
  return 0;
}

/* Whether the last solve has met the inflows; if not, corrects the values. */
static PetscErrorCode correct(const FvpConductors *conductors, const FvpTerms *terms,
                              FvpNotes *notes, FvpAnswer *answer, PetscBool *met) {
  FVP_SCOPED PetscReal *lacks = NULL;
  const FvpProblem *problem = terms->problem;
  const PetscInt n = problem->n_conductors;
  PetscReal largest = 0;

  FVP_ALLOC(n + 1, &lacks);
  PetscCall(sum_inflows(problem, answer, lacks));
  for (PetscInt i = 0; i < n; i++) {
    lacks[i] = terms->interface_data * problem->conductors[i].inflow - lacks[i];
    if (!conductors->grounded[i]) largest = fmax(largest, fabs(lacks[i]));
  }
  *met = largest <= 2 * answer->convergence.precision * fmax(lacks[n], answer->least_flow);
  if (!*met) PetscCall(find_changes(conductors, n, lacks));
  if (*met) return check_grounds(conductors, problem, lacks, lacks[n], notes);
  /* A change within the rounding of a value is the best that there is. */
  *met = PETSC_TRUE;
  for (PetscInt i = 0; i < n; i++)
    if (fabs(lacks[i]) > 4 * PETSC_MACHINE_EPSILON * fabs(answer->conductors[i]))
      *met = PETSC_FALSE;
  if (!*met) fvp_dense_step(n, answer->conductors, 1, lacks);
  return 0;
}

PetscErrorCode fvp_conductors_solve(FvpConductors *conductors, FvpSystem *system, FvpTerms *terms,
                                    FvpSolveTask task, FvpAnswer *answer) {
  const FvpProblem *problem = terms->problem;
  PetscBool met = PETSC_FALSE;

  if (!problem->n_conductors) return fvp_solve_linear(system, terms, task, answer);
  if (!answer->conductors) FVP_CALLOC(problem->n_conductors, &answer->conductors);
  give_values(terms, answer->conductors);
  if (!conductors->factors) PetscCall(factorise(conductors, system, problem, answer));
  if (!conductors->factors) return 0;
  for (int pass = 0; pass < MOST_PASSES && !met; pass++) {
    PetscCall(fvp_solve_linear(system, terms, task, answer));
    if (!answer->convergence.converged) return 0;
    PetscCall(correct(conductors, terms, task.notes, answer, &met));
  }
  answer->convergence.converged = met;
  if (met) return 0;
  return fvp_text_format(&answer->convergence.failure,
                         "did not converge: the conductors' inflows could not be met to the "
                         "tolerance %.1e; loosen -tol, or give one of them a value",
                         answer->convergence.precision);
}

void fvp_conductors_clear(FvpConductors *conductors) {
  (void)MatDestroy(&conductors->factors);
  fvp_memory_release(&conductors->grounded);
}
