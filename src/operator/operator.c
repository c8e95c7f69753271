/* Each call goes to the family that made its object. */
#include "operator/family.h"

PetscErrorCode fvp_operator_create(const FvpTerms *terms, const FvpSettings *settings,
                                   FvpNotes *notes, FvpOperator **discrete) {
  const FvpFamily *family = settings->flux->hybrid ? &fvp_family_hybrid : &fvp_family_cell;

  return family->create(terms, settings, notes, discrete);
}

void fvp_operator_destroy(FvpOperator **discrete) {
  FvpOperator *old = FVP_TAKE(discrete);

  if (old) old->family->destroy(old);
}

PetscErrorCode fvp_operator_change_sinks(FvpOperator *discrete, const FvpTerms *terms,
                                         PetscBool *done) {
  *done = PETSC_FALSE;
  return discrete->family->change_sinks ? discrete->family->change_sinks(discrete, terms, done) : 0;
}

const FvpProblem *fvp_operator_problem(const FvpOperator *discrete) {
  return discrete->problem;
}

FvpUnknowns fvp_operator_unknowns(const FvpOperator *discrete) {
  return discrete->unknowns;
}

PetscInt fvp_operator_seat(const FvpOperator *discrete, PetscInt unknown) {
  return discrete->family->seat(discrete, unknown);
}

const PetscReal *fvp_operator_sinks(const FvpOperator *discrete) {
  return discrete->sinks;
}

FvpOperatorCosts fvp_operator_costs(const FvpOperator *discrete) {
  return (FvpOperatorCosts){discrete->n_reduced, discrete->bytes,
                            discrete->gradient_seconds ? *discrete->gradient_seconds : 0};
}

PetscErrorCode fvp_operator_load(const FvpOperator *discrete, const FvpTerms *terms,
                                 const PetscReal *extra, FvpLoad **load) {
  return discrete->family->load(discrete, terms, extra, load);
}

void fvp_load_destroy(FvpLoad **load) {
  FvpLoad *old = FVP_TAKE(load);

  if (old) old->discrete->family->destroy_load(old);
}

PetscErrorCode fvp_operator_residual(const FvpOperator *discrete, const FvpLoad *load,
                                     FvpState state, FvpFlows flows) {
  return discrete->family->residual(discrete, load, state, flows);
}

PetscErrorCode fvp_operator_multiply(const FvpOperator *discrete, const PetscReal *step,
                                     PetscReal *fall) {
  return discrete->family->multiply(discrete, step, fall);
}

PetscErrorCode fvp_operator_wall_response(const FvpOperator *discrete, const PetscReal *step,
                                          PetscReal *falls) {
  return discrete->family->wall_response(discrete, step, falls);
}

PetscErrorCode fvp_preconditioner_create(const FvpOperator *discrete,
                                         FvpPreconditionerRequest request,
                                         FvpPreconditioner **preconditioner) {
  return discrete->family->create_preconditioner(discrete, request, preconditioner);
}

void fvp_preconditioner_destroy(FvpPreconditioner **preconditioner) {
  FvpPreconditioner *old = FVP_TAKE(preconditioner);

  if (old) old->discrete->family->destroy_preconditioner(old);
}

PetscErrorCode fvp_preconditioner_apply(FvpPreconditioner *preconditioner, PetscReal fall,
                                        const PetscReal *rows, PetscReal *step) {
  return preconditioner->discrete->family->precondition(preconditioner, fall, rows, step);
}

PetscErrorCode fvp_phi_create(const FvpTerms *terms, const FvpLoad *load, FvpState state,
                              FvpPhi **field) {
  return load->discrete->family->create_phi(terms, load, state, field);
}

void fvp_phi_destroy(FvpPhi **field) {
  FvpPhi *old = FVP_TAKE(field);

  if (old) old->discrete->family->destroy_phi(old);
}

PetscErrorCode fvp_phi_sample(FvpPhi *field, FvpPhiKind kind, PetscInt c, PetscInt n_nodes,
                              const FvpNode *nodes, PetscReal *values, FvpVector *gradients) {
  return field->discrete->family->sample(field, kind, c, n_nodes, nodes, values, gradients);
}

PetscErrorCode fvp_phi_project(const FvpOperator *discrete, FvpPhiFunction *function, void *context,
                               PetscReal *unknowns) {
  return discrete->family->project(discrete, function, context, unknowns);
}
