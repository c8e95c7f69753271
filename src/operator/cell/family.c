/* The family's table, and its small entries. */
#include "operator/cell/advice.h"
#include "operator/cell/joints/joints.h"
#include "operator/cell/precondition.h"

static void destroy(FvpOperator *base) {
  FvpCellOperator *discrete = (FvpCellOperator *)base;

  if (discrete->work) {
    free(discrete->work->field);
    free(discrete->work->gradient);
    free(discrete->work->inflows);
    free(discrete->work->weights);
  }
  free(discrete->work);
  free(base->sinks);
  fvp_cell_joints_destroy(&discrete->joints);
  free(discrete->walls);
  free(discrete->drains);
  fvp_stencil_clear(&discrete->stencil);
  fvp_shortfall_clear(&discrete->shortfall);
  free(discrete->conductances);
  free(discrete->corrections);
  free(discrete->blocks);
  free(discrete->couplings);
  free(discrete->sink_weights);
  free(discrete);
}

static PetscErrorCode create(const FvpTerms *terms, const FvpSettings *settings, FvpNotes *notes,
                             FvpOperator **discrete) {
  FVP_OWNED(fvp_operator_destroy) FvpOperator *made = NULL;
  FvpCellOperator *own;

  FVP_CALLOC(1, &own);
  made = &own->base;
  *made =
      (FvpOperator){.family = &fvp_family_cell, .problem = terms->problem, .settings = *settings};
  PetscCall(fvp_cell_assemble(terms, own));
  if (notes) PetscCall(fvp_advice_give(own, notes));
  *discrete = FVP_TAKE(&made);
  return 0;
}

static PetscErrorCode integrate_sinks(FvpOperator *base, const FvpTerms *terms) {
  FVP_OWNED(fvp_densities_clear) FvpDensities nodes = {0};
  const FvpMesh *mesh = base->problem->mesh;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscCall(fvp_quadrature_cell(mesh, c, 2, &nodes.rule));
    PetscCall(fvp_terms_weigh(terms, c, FVP_SINKS, &nodes));
    base->sinks[c] = nodes.values[0];
  }
  return 0;
}

/* At second order a sink acts at the centroid, and is no part of any stencil. */
static PetscErrorCode change_sinks(FvpOperator *base, const FvpTerms *terms, PetscBool *done) {
  *done = fvp_cell_operator(base)->order == 2 && base->sinks && terms->has_sinks;
  return *done ? fvp_error_agree(base->problem->mesh->comm, integrate_sinks(base, terms)) : 0;
}

static PetscInt seat(const FvpOperator *base, PetscInt unknown) {
  const FvpMesh *mesh = base->problem->mesh;
  const FvpCellJoints *joints = fvp_cell_operator(base)->joints;

  if (joints && unknown >= joints->first_unknown)
    return mesh->boundary[joints->faces[unknown - joints->first_unknown].face].cell;
  return unknown < mesh->n_owned ? unknown : (unknown - mesh->n_owned) / mesh->dim;
}

static PetscErrorCode wall_response(const FvpOperator *base, const PetscReal *step,
                                    PetscReal *falls) {
  const FvpCellOperator *discrete = fvp_cell_operator(base);

  for (PetscInt b = 0; b < discrete->mesh->n_owned_boundary; b++)
    falls[b] = discrete->drains[b] * step[discrete->mesh->boundary[b].cell];
  return 0;
}

static PetscErrorCode take_centroids(const FvpOperator *base, FvpPhiFunction *function,
                                     void *context, PetscReal *unknowns) {
  const FvpMesh *mesh = base->problem->mesh;

  PetscCall(PetscArrayzero(unknowns, base->unknowns.n_unknowns));
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    PetscCall(function(context, c, mesh->centroids[c], unknowns + c));
  return 0;
}

static PetscErrorCode project(const FvpOperator *base, FvpPhiFunction *function, void *context,
                              PetscReal *unknowns) {
  return fvp_error_agree(base->problem->mesh->comm,
                         take_centroids(base, function, context, unknowns));
}

const FvpFamily fvp_family_cell = {
    .create = create,
    .destroy = destroy,
    .change_sinks = change_sinks,
    .seat = seat,
    .load = fvp_cell_load,
    .destroy_load = fvp_cell_destroy_load,
    .residual = fvp_cell_residual,
    .multiply = fvp_cell_multiply,
    .wall_response = wall_response,
    .create_preconditioner = fvp_cell_create_preconditioner,
    .destroy_preconditioner = fvp_cell_destroy_preconditioner,
    .precondition = fvp_cell_precondition,
    .create_phi = fvp_cell_create_phi,
    .destroy_phi = fvp_cell_destroy_phi,
    .sample = fvp_cell_sample,
    .project = project,
};
