/* The terms, integrated to the flux's order. */
#include "flux/forcing.h"
#include "operator/cell/joints/joints.h"

static PetscErrorCode integrate_sources(const FvpCellOperator *discrete, const FvpTerms *terms,
                                        const PetscReal *extra, PetscReal *sources) {
  FVP_OWNED(fvp_densities_clear) FvpDensities nodes = {0};
  const FvpMesh *mesh = discrete->mesh;

  if (discrete->order == 2 && terms->at_centroids) {
    PetscCall(terms->at_centroids(terms, sources));
    for (PetscInt c = 0; c < mesh->n_owned; c++)
      sources[c] =
          (extra ? extra[c] : 0) +
          sources[c] * (mesh->volumes[c] * fvp_problem_measure(terms->problem, mesh->centroids[c]));
    return 0;
  }
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscBool plain =
        discrete->order == 2 || (terms->is_uniform && terms->is_uniform(terms, c));
    PetscCall(fvp_quadrature_cell(mesh, c, plain ? 2 : discrete->order, &nodes.rule));
    PetscCall(fvp_terms_weigh(terms, c, FVP_SOURCES, &nodes));
    sources[c] = extra ? extra[c] : 0;
    for (PetscInt i = 0; i < nodes.rule.n_nodes; i++) sources[c] += nodes.values[i];
  }
  return 0;
}

/* A point source that is put into its cell alone acts at the centroid, which is an error of first
 * order. Sharing it out by the weights that interpolate phi to the point keeps its first moment.
 * Walls take no share, so beside one the moment is kept only along it. */
static PetscErrorCode share_points(const FvpCellOperator *discrete, const FvpTerms *terms,
                                   PetscReal *shares) {
  FVP_OWNED(fvp_patch_destroy) FvpPatch *patch = NULL;
  const FvpMesh *mesh = discrete->mesh;

  PetscCall(PetscArrayzero(shares, mesh->n_cells));
  PetscCall(fvp_patch_create(terms->problem, discrete->walls, &discrete->choice, &patch));
  for (const FvpPointSource *at = terms->points; at < terms->points + terms->n_points; at++) {
    const FvpVector offset = fvp_subtract(at->point, mesh->centroids[at->cell]);
    PetscCall(fvp_patch_build(patch, at->cell));
    shares[at->cell] += at->power;
    for (PetscInt j = 0; j < patch->n_slots; j++) {
      if (patch->slots[j] >= mesh->n_cells) continue;
      const PetscReal share = at->power * fvp_dot(fvp_patch_gradient_weight(patch, j), offset);
      shares[patch->slots[j]] += share;
      shares[at->cell] -= share;
    }
  }
  return 0;
}

static PetscErrorCode spread_points(const FvpCellOperator *discrete, const FvpTerms *terms,
                                    PetscReal *sources) {
  const FvpMesh *mesh = discrete->mesh;
  PetscReal *shares = discrete->work->inflows;
  int any = terms->n_points > 0;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
  if (!any) return 0;
  FVP_TOGETHER(mesh->comm, share_points(discrete, terms, shares));
  PetscCall(fvp_mesh_add_ghosts(mesh, shares));
  fvp_dense_step(mesh->n_owned, sources, 1, shares);
  return 0;
}

static PetscErrorCode integrate_wall(const FvpCellOperator *discrete, const FvpTerms *terms,
                                     PetscInt b, FvpQuadrature *rule, FvpWallLoad *load) {
  const FvpBoundaryFace *at = discrete->mesh->boundary + b;
  const FvpWall *wall = discrete->walls + b;
  FvpCondition condition;

  PetscCall(terms->condition(terms, b, at->face.centroid, &condition));
  *load = (FvpWallLoad){
      condition.value, wall->freedom * condition.flux * fvp_norm(at->face.area) / wall->conductance,
      0};
  if (b >= discrete->mesh->n_owned_boundary) return 0;
  PetscCall(fvp_quadrature_side(discrete->mesh, at->cell, at->side,
                                fvp_cell_wall_order(discrete, b), rule));
  for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
    if (rule->n_nodes > 1) PetscCall(terms->condition(terms, b, node->point, &condition));
    load->rest += node->weight * fvp_problem_measure(terms->problem, node->point) *
                  (fvp_forcing_drain(at, wall, condition.h) * (condition.value - load->value) +
                   wall->freedom * condition.flux);
  }
  return 0;
}

static PetscErrorCode integrate(const FvpCellOperator *discrete, const FvpTerms *terms,
                                const PetscReal *extra, FvpCellLoad *load) {
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature rule = {0};
  const FvpMesh *mesh = discrete->mesh;

  FVP_ALLOC(mesh->n_owned, &load->base.sources);
  FVP_ALLOC(mesh->n_boundary, &load->walls);
  PetscCall(integrate_sources(discrete, terms, extra, load->base.sources));
  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    PetscCall(integrate_wall(discrete, terms, b, &rule, load->walls + b));
  return 0;
}

PetscErrorCode fvp_cell_load(const FvpOperator *base, const FvpTerms *terms, const PetscReal *extra,
                             FvpLoad **load) {
  FVP_OWNED(fvp_load_destroy) FvpLoad *made = NULL;
  const FvpCellOperator *discrete = fvp_cell_operator(base);
  FvpCellLoad *own;

  FVP_CALLOC(1, &own);
  made = &own->base;
  made->discrete = base;
  FVP_TOGETHER(discrete->mesh->comm, integrate(discrete, terms, extra, own));
  PetscCall(fvp_cell_joints_load(terms, own));
  PetscCall(spread_points(discrete, terms, made->sources));
  *load = FVP_TAKE(&made);
  return 0;
}

void fvp_cell_destroy_load(FvpLoad *load) {
  free(load->sources);
  free(((FvpCellLoad *)load)->walls);
  free(((FvpCellLoad *)load)->ends);
  free(load);
}
