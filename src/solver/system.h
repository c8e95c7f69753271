/* An operator with all that solves need of it: its bodies and its preconditioners. A system is made
 * once, and serves any terms with the same sinks and h. All calls are collective.
 *
 * Most systems have one *stage*. With islands (bodies/islands.h) the first stage takes each as
 * uniform, and finds its level; the next holds it there by its anchor, and finds how phi varies
 * within it. Each stage is then well conditioned in double precision, at any contrast. */
#pragma once

#include "operator/preconditioner.h"
#include "solver/bodies/bodies.h"

typedef struct {
  FvpPreconditioner *preconditioner;
  FvpSets islands;
  PetscReal *scales;       /* as the preconditioner's request has them; may be NULL */
  unsigned char *anchored; /* likewise */
} FvpStage;

/* What was spent on this rank. */
typedef struct {
  double stencils, preconditioner; /* seconds of set-up */
  double products, steps;          /* seconds in the operator and in the inner solver */
  PetscInt n_products, n_outer, n_inner;
} FvpCosts;

typedef struct {
  const FvpMesh *mesh;
  FvpSettings settings;
  FvpOperator *discrete;
  FvpUnknowns unknowns;
  FvpBodies bodies;
  PetscInt n_stages;
  FvpStage *stages; /* [n_stages] */
  PetscBool factorised;
  PetscReal uniform_fall; /* of the net inflow, for a uniform step of 1; 0 until it is needed */
  FvpCosts costs;         /* since it was made; the owner may reset them */
} FvpSystem;

/* Borrows the terms' problem. Adds to `notes`, unless NULL, how the schemes suit the mesh. */
PetscErrorCode fvp_system_create(const FvpTerms *terms, const FvpSettings *settings,
                                 FvpNotes *notes, FvpSystem **system);
void fvp_system_destroy(FvpSystem **system);

/* As fvp_operator_change_sinks(), with all that follows from them. After a failure the system can
 * only be destroyed. */
PetscErrorCode fvp_system_change_sinks(FvpSystem *system, const FvpTerms *terms, PetscBool *done);

/* Whether fvp_system_factorise() would help, and the user has chosen no other solver. */
PetscErrorCode fvp_system_may_factorise(const FvpSystem *system, PetscBool *may);

/* Replaces the preconditioners with direct solvers of the whole operator. */
PetscErrorCode fvp_system_factorise(FvpSystem *system);

/* Keeps of `rows` what a stage can reduce. */
PetscErrorCode fvp_system_restrict(const FvpSystem *system, const FvpStage *stage, PetscReal *rows);

/* The stage's step for restricted rows, as fvp_preconditioner_apply() gives it. */
PetscErrorCode fvp_system_step(FvpSystem *system, const FvpStage *stage, PetscReal fall,
                               const PetscReal *rows, PetscReal *step);

/* How much the stage's rows fall when one of its steps is added to the unknowns. */
PetscErrorCode fvp_system_multiply(FvpSystem *system, const FvpStage *stage, const PetscReal *step,
                                   PetscReal *fall);
