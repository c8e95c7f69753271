/* An approximate inverse of an operator, or of the operator of a milder problem. Collective. */
#pragma once

#include "operator/operator.h"

/* All zeros asks for the plain preconditioner of the operator as it is. The arrays are borrowed
 * during creation only. */
typedef struct {
  const PetscReal *scales;       /* [n_cells] multiplies each cell's k; NULL for ones */
  const unsigned char *anchored; /* [n_levels] the diagonal of these levels is doubled; or NULL */

  /* [n_cells] not negative in bodies that nothing holds, or NULL. Their rows will sum to zero, and
   * any constant may be added to their step. */
  const PetscInt *floating;

  PetscBool factorised; /* the whole operator by a direct method; see `can_factorise` */
} FvpPreconditionerRequest;

/* A family's own preconditioner begins with this. */
typedef struct {
  const FvpOperator *discrete;
  char name[32];           /* of the inner solver, for reports */
  PetscReal *weights;      /* [n_unknowns] take rows to the root of an energy: 1 / sqrt(diagonal) */
  PetscBool rough;         /* at a fall of 0 it may miss a smooth part of the step */
  PetscBool can_factorise; /* a request with `factorised` would fit in memory, and be stronger */
  PetscInt n_iterations;   /* of the inner solver, so far */
  double cycle_bytes;      /* that one multigrid cycle moves on this rank, or 0 */
} FvpPreconditioner;

PetscErrorCode fvp_preconditioner_create(const FvpOperator *discrete,
                                         FvpPreconditionerRequest request,
                                         FvpPreconditioner **preconditioner);
void fvp_preconditioner_destroy(FvpPreconditioner **preconditioner);

/* The step that `rows` call for, whose weighted size is about one. An iterative inner solver
 * reduces its residual by the factor `fall`; 0 leaves that to it, for the cheapest step that helps.
 * If it breaks down, the step is not finite. */
PetscErrorCode fvp_preconditioner_apply(FvpPreconditioner *preconditioner, PetscReal fall,
                                        const PetscReal *rows, PetscReal *step);
