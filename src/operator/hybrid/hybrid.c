#include "operator/hybrid/hybrid.h"

#include "operator/hybrid/ready.h"
#include "operator/hybrid/solver/preconditioner.h"
#include "operator/hybrid/steps.h"

static void destroy(FvpOperator *discrete) {
  FvpHybrid *old = (FvpHybrid *)discrete;

  for (PetscInt i = 0; old->kept && i < fvp_batch_count(old->mesh); i++) free(old->kept[i]);
  fvp_hybrid_faces_clear(&old->faces);
  free(old->base.sinks);
  free(old->matrix.start);
  free(old->matrix.columns);
  free(old->matrix.blocks);
  free(old->matrix.leaks);
  free(old->frames);
  free(old->tables);
  fvp_ready_rules_destroy(&old->ready);
  free(old->kept);
  free(old->drains);
  free(old->walls);
  free(old->films);
  free(old->scratch);
  free(old);
}

static void release(FvpHybrid **hybrid) {
  if (*hybrid) destroy(&(*hybrid)->base);
}

static PetscErrorCode build(FvpHybrid *hybrid, const FvpTerms *terms) {
  const FvpMesh *mesh = hybrid->mesh;
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt size = faces->size;

  FVP_ALLOC(mesh->n_owned, &hybrid->frames);
  for (PetscInt c = 0; c < mesh->n_owned; c++) hybrid->frames[c] = fvp_cell_frame(mesh, c);
  PetscCall(fvp_hybrid_tables_create(hybrid));
  PetscCall(fvp_ready_rules_create(hybrid));
  PetscCall(fvp_hybrid_list_walls(hybrid));
  PetscCall(fvp_hybrid_assemble(hybrid, terms));
  FVP_CALLOC((size_t)4 * faces->n_faces * size, &hybrid->scratch);
  hybrid->base.unknowns = (FvpUnknowns){faces->n_owned * size, faces->n_owned, size,
                                        faces->n_global * size, PETSC_TRUE};
  hybrid->base.bytes = (double)hybrid->matrix.start[faces->n_free] *
                           (size * size * sizeof(PetscReal) + sizeof size) +
                       3.0 * faces->n_free * size * sizeof(PetscReal);
  return 0;
}

static PetscErrorCode create(const FvpTerms *terms, const FvpSettings *settings, FvpNotes *notes,
                             FvpOperator **discrete) {
  FVP_OWNED(release) FvpHybrid *hybrid = NULL;
  const FvpMesh *mesh = terms->problem->mesh;
  const PetscInt degree = settings->flux->degree;

  FVP_ALLOC(1, &hybrid);
  *hybrid = (FvpHybrid){{&fvp_family_hybrid, terms->problem, .settings = *settings},
                        .mesh = mesh,
                        .degree = degree,
                        .n_terms = fvp_monomials_count(mesh->dim, degree + 1),
                        .monomials = fvp_monomials_list(mesh->dim)};
  PetscCall(fvp_hybrid_faces_create(terms->problem, degree, notes, &hybrid->faces));
  FVP_TOGETHER(mesh->comm, build(hybrid, terms));
  *discrete = FVP_TAKE(&hybrid);
  return 0;
}

static PetscInt seat(const FvpOperator *discrete, PetscInt unknown) {
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;
  const FvpHybridFace *face = &hybrid->faces.list[unknown / hybrid->faces.size];
  const FvpProblem *problem = discrete->problem;

  if (problem->uniform || face->across >= hybrid->mesh->n_cells) return face->cell;
  return fvp_hybrid_mean_k(problem, face->across) > fvp_hybrid_mean_k(problem, face->cell)
             ? face->across
             : face->cell;
}

const FvpFamily fvp_family_hybrid = {
    .create = create,
    .destroy = destroy,
    .seat = seat,
    .load = fvp_hybrid_load,
    .destroy_load = fvp_hybrid_destroy_load,
    .residual = fvp_hybrid_residual,
    .multiply = fvp_hybrid_multiply,
    .wall_response = fvp_hybrid_wall_response,
    .create_preconditioner = fvp_hybrid_preconditioner_create,
    .destroy_preconditioner = fvp_hybrid_preconditioner_destroy,
    .precondition = fvp_hybrid_precondition,
    .create_phi = fvp_hybrid_create_phi,
    .destroy_phi = fvp_hybrid_destroy_phi,
    .sample = fvp_hybrid_sample,
    .project = fvp_hybrid_project,
};
