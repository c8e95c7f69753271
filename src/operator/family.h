/* What a family of schemes implements. Only operator/ includes this. Each entry has the contract of
 * its namesake in operator.h, preconditioner.h or phi.h. A family's objects begin with the common
 * ones; it allocates them, fills the common arrays, and frees all of it in its own destroy. */
#pragma once

#include "operator/phi.h"
#include "operator/preconditioner.h"

typedef struct FvpFamily FvpFamily;

struct FvpOperator {
  const FvpFamily *family;
  const FvpProblem *problem;
  FvpSettings settings;
  FvpUnknowns unknowns;
  PetscReal *sinks;               /* [n_owned], or NULL */
  PetscInt n_reduced;             /* owned cells whose polynomial lost terms */
  double bytes;                   /* that one product moves on this rank */
  const double *gradient_seconds; /* spent so far on gradients that are taken apart; or NULL */
};

struct FvpFamily {
  PetscErrorCode (*create)(const FvpTerms *terms, const FvpSettings *settings, FvpNotes *notes,
                           FvpOperator **discrete);
  void (*destroy)(FvpOperator *discrete);
  /* May be NULL. */
  PetscErrorCode (*change_sinks)(FvpOperator *discrete, const FvpTerms *terms, PetscBool *done);
  PetscInt (*seat)(const FvpOperator *discrete, PetscInt unknown);

  PetscErrorCode (*load)(const FvpOperator *discrete, const FvpTerms *terms, const PetscReal *extra,
                         FvpLoad **load);
  void (*destroy_load)(FvpLoad *load);
  PetscErrorCode (*residual)(const FvpOperator *discrete, const FvpLoad *load, FvpState state,
                             FvpFlows flows);
  PetscErrorCode (*multiply)(const FvpOperator *discrete, const PetscReal *step, PetscReal *fall);
  PetscErrorCode (*wall_response)(const FvpOperator *discrete, const PetscReal *step,
                                  PetscReal *falls);

  PetscErrorCode (*create_preconditioner)(const FvpOperator *discrete,
                                          FvpPreconditionerRequest request,
                                          FvpPreconditioner **preconditioner);
  void (*destroy_preconditioner)(FvpPreconditioner *preconditioner);
  PetscErrorCode (*precondition)(FvpPreconditioner *preconditioner, PetscReal fall,
                                 const PetscReal *rows, PetscReal *step);

  PetscErrorCode (*create_phi)(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                               FvpPhi **field);
  void (*destroy_phi)(FvpPhi *field);
  PetscErrorCode (*sample)(FvpPhi *field, FvpPhiKind kind, PetscInt c, PetscInt n_nodes,
                           const FvpNode *nodes, PetscReal *values, FvpVector *gradients);
  PetscErrorCode (*project)(const FvpOperator *discrete, FvpPhiFunction *function, void *context,
                            PetscReal *unknowns);
};

extern const FvpFamily fvp_family_cell, fvp_family_hybrid;
