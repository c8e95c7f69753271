#include "operator/cell/precondition.h"

#include <string.h>

#include "linear/reals.h"
#include "operator/cell/joints/joints.h"
#include "operator/cell/matrix.h"
#include "operator/cell/two_point.h"

/* Multigrid is faster than ILU from about 2,000 cells in 2D, and from 5,000 to 15,000 in 3D. Near
 * this many the two differ by milliseconds. */
enum { BREAK_EVEN = 5000 };

/* The reductions asked of a rough solve, under each outer iteration. One that goes beyond the last
 * is not rough. */
static const PetscReal rough_rtol[] = {[FVP_OUTER_KRYLOV] = 5e-2, [FVP_OUTER_PLAIN] = 1e-2};
static const PetscReal thorough_rtol = 1e-5;

static PetscErrorCode precondition(PC pc, Vec from, Vec to) {
  const FvpLevel *multigrid;
  const PetscReal *b;
  PetscReal *x;

  PetscCall(PCShellGetContext(pc, &multigrid));
  PetscCall(VecGetArrayRead(from, &b));
  PetscCall(VecGetArrayWrite(to, &x));
  PetscCall(fvp_multigrid_cycle(multigrid, b, x));
  PetscCall(VecRestoreArrayWrite(to, &x));
  return VecRestoreArrayRead(from, &b);
}

/* Reads back what PETSc's options made of the method. */
static PetscErrorCode describe(FvpCellPreconditioner *inner, const FvpMethod *ours) {
  KSPType ksp_type;
  PCType pc_type;
  PC pc;

  PetscCall(KSPGetPC(inner->library.ksp, &pc));
  PetscCall(KSPGetType(inner->library.ksp, &ksp_type));
  PetscCall(PCGetType(pc, &pc_type));
  PetscCall(KSPGetTolerances(inner->library.ksp, &inner->rtol, NULL, NULL, NULL));
  inner->iterates = strcmp(ksp_type, KSPPREONLY) != 0;
  inner->base.rough = inner->iterates && inner->rtol > thorough_rtol;
  const PetscBool our_pc = !strcmp(pc_type, ours->pc_type);
  if (our_pc) pc_type = fvp_linear_names[inner->multigrid ? FVP_LINEAR_AMG : FVP_LINEAR_ILU];
  if (our_pc && !strcmp(ksp_type, ours->ksp_type))
    snprintf(inner->base.name, sizeof inner->base.name, "%s", pc_type);
  else
    snprintf(inner->base.name, sizeof inner->base.name, "%s + %s", ksp_type, pc_type);
  return 0;
}

static PetscErrorCode create_iterative(const FvpCellOperator *discrete, FvpGraph *graph,
                                       FvpCellPreconditioner *inner) {
  const FvpSettings *settings = &discrete->base.settings;
  FvpMethod method = {.prefix = "",
                      .ksp_type = KSPCG,
                      .pc_type = graph->halo ? PCBJACOBI : PCILU,
                      .rtol = rough_rtol[settings->outer]};
  const PetscBool large = discrete->mesh->n_global_cells > BREAK_EVEN;
  PetscBool users_own;

  PetscCall(PetscOptionsHasName(NULL, NULL, "-pc_type", &users_own));
  if (!users_own &&
      (settings->linear == FVP_LINEAR_AUTO ? large : settings->linear == FVP_LINEAR_AMG)) {
    PetscCall(fvp_multigrid_create(graph, &inner->multigrid));
    graph = &inner->multigrid->graph;
    /* One cycle is all that a Krylov outer loop needs. */
    method.ksp_type = settings->outer == FVP_OUTER_KRYLOV ? KSPPREONLY : KSPFCG;
    method.pc_type = PCSHELL;
    method.precondition = precondition;
    method.context = inner->multigrid;
    inner->base.cycle_bytes = fvp_multigrid_bytes(inner->multigrid);
  }
  PetscCall(fvp_library_solver_create(graph, method, &inner->library));
  PetscCall(fvp_cell_matrix_fits(discrete, &inner->base.can_factorise));
  return describe(inner, &method);
}

static PetscErrorCode create_direct(const FvpCellOperator *discrete,
                                    FvpPreconditionerRequest request, const FvpGraph *graph,
                                    FvpCellPreconditioner *inner) {
  FVP_OWNED(MatDestroy) Mat matrix = NULL;

  PetscCall(fvp_cell_matrix_assemble(discrete, request.scales, graph->excess, &matrix));
  snprintf(inner->base.name, sizeof inner->base.name, "lu");

  return fvp_library_solver_factorise(matrix, &inner->library);
}

/* A gradient's or a joined face's row is in the units of phi, so it takes the root of the diagonal
 * itself. */
static PetscErrorCode weigh(const FvpCellOperator *discrete, const FvpGraph *graph,
                            PetscReal **weights) {
  const PetscInt n = graph->n_rows, n_unknowns = discrete->base.unknowns.n_unknowns;
  const PetscReal root = sqrt(discrete->unit);

  FVP_ALLOC(n_unknowns, weights);
  fvp_graph_diagonal(graph, *weights);
  for (PetscInt c = 0; c < n; c++) (*weights)[c] = 1 / (root * sqrt((*weights)[c]));
  for (PetscInt i = n; i < n_unknowns; i++)
    (*weights)[i] = 1 / (*weights)[fvp_operator_seat(&discrete->base, i)];
  return 0;
}

PetscErrorCode fvp_cell_create_preconditioner(const FvpOperator *base,
                                              FvpPreconditionerRequest request,
                                              FvpPreconditioner **preconditioner) {
  FVP_OWNED(fvp_preconditioner_destroy) FvpPreconditioner *made = NULL;
  FVP_OWNED(fvp_graph_clear) FvpGraph graph = {0};
  const FvpCellOperator *discrete = fvp_cell_operator(base);
  FvpCellPreconditioner *inner;

  FVP_CALLOC(1, &inner);
  made = &inner->base;
  made->discrete = base;
  PetscCall(fvp_two_point_create(discrete, request, &graph));
  PetscCall(weigh(discrete, &graph, &made->weights));
  PetscCall(request.factorised ? create_direct(discrete, request, &graph, inner)
                               : create_iterative(discrete, &graph, inner));
  *preconditioner = FVP_TAKE(&made);
  return 0;
}

void fvp_cell_destroy_preconditioner(FvpPreconditioner *base) {
  FvpCellPreconditioner *inner = (FvpCellPreconditioner *)base;

  fvp_library_solver_clear(&inner->library);
  fvp_multigrid_destroy(&inner->multigrid);
  free(base->weights);
  free(inner);
}

/* The matrix is in its own unit, and the right side is scaled to a size of one, so that no absolute
 * tolerance among PETSc's options depends on the problem's units. */
PetscErrorCode fvp_cell_precondition(FvpPreconditioner *base, PetscReal fall, const PetscReal *rows,
                                     PetscReal *step) {
  FvpCellPreconditioner *inner = (FvpCellPreconditioner *)base;
  const FvpCellOperator *discrete = fvp_cell_operator(base->discrete);
  const PetscInt n = discrete->mesh->n_owned;
  const PetscReal *right_side = rows;
  PetscReal size = 1;
  PetscInt n_iterations;

  if (inner->iterates) {
    PetscCall(fvp_reals_largest(discrete->mesh->comm, n, rows, &size));
    if (size == 0) size = 1;
    for (PetscInt c = 0; c < n; c++) discrete->work->field[c] = rows[c] / size;
    right_side = discrete->work->field;
    PetscCall(KSPSetTolerances(inner->library.ksp, fall > 0 ? fall : inner->rtol, PETSC_DEFAULT,
                               PETSC_DEFAULT, PETSC_DEFAULT));
  }
  PetscCall(fvp_library_solver_apply(&inner->library, right_side, step));
  fvp_dense_scale(n, size / discrete->unit, step);
  PetscCall(PetscArraycpy(step + n, rows + n, base->discrete->unknowns.n_unknowns - n));
  if (discrete->joints) PetscCall(fvp_cell_joints_follow(discrete, step));
  PetscCall(KSPGetIterationNumber(inner->library.ksp, &n_iterations));
  base->n_iterations += n_iterations;
  return 0;
}
