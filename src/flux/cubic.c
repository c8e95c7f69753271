/* cubic: each cell has a cubic p through its value, and through an interior face
 *   flux = the mean over both cells of the integral of k grad p . dS  +  T (p_N(c) - p_P(c)),
 * with T = k |S| / |d|. At a jump each cell's part in the mean is its share of the
 * resistance. Through a wall,
 *   flux = fixity (the integral of k grad p . dS) + freedom (the condition's integral, with p).
 *
 * With q = p - phi(P), the jump at c is D + q_N(c) - q_P(c), so P's half flux (scheme.h) is
 *   m = T D / 2 + (the integral of k grad q . dS) / 2 - T q(c).
 * Between slivers c lies far from PN, and the jump there would magnify the error of q. They take
 * overrelaxed's half flux instead, with q in place of g . (x - P):
 *   m = T D / 2 + (1 - w) (the integral of k grad q . dS - T q(N)).
 *
 * Exact for cubics, and fourth order; it is not in Syrakos et al. (2017). Straight faces on a
 * curved boundary, a singular corner, or cells whose fit has a lower degree limit the order. */
#include "flux/forcing.h"
#include "flux/side.h"
#include "gradient/polynomial.h"
#include "mesh/geometry/geometry.h"

enum { ORDER = 4 };

/* A side is between slivers if the cosine of its non-orthogonality is below this. */
static const PetscReal sliver_cosine = 0.2;

/* The two-point conductance grows as 1 / cosine. Taking that out, down to this cosine, cuts the
 * error on Kershaw grids threefold; the limit keeps the matrix a good preconditioner. */
static const PetscReal least_cosine = 0.3;

static PetscErrorCode reconstruct(FvpPatch *patch) {
  return fvp_polynomial_fit(patch, 3);
}

static const FvpGradientScheme reconstruction = {
    .name = "cubic",
    .consistent = PETSC_TRUE,
    .halo_depth = FVP_CUBIC_LAYERS,
    .build = reconstruct,
};

/* A half flux: conductance D / 2 + part (the integral of k grad q . dS) - pull q(P + to_anchor). */
typedef struct {
  PetscReal conductance, part, pull;
  FvpVector to_anchor;
} Form;

/* Both cells of a side choose the same form, whatever their degrees. */
static Form choose_form(const FvpPatch *patch, const FvpLink *link) {
  if (link->kind == FVP_LINK_WALL)
    return (Form){link->conductance, patch->walls[link->slot - patch->mesh->n_cells].fixity, 0,
                  link->to_face};
  if (link->kind == FVP_LINK_JUMP)
    return (Form){link->conductance, link->share, link->conductance, link->to_face};

  const PetscReal whole = fvp_side_conductance(patch, link);
  const PetscReal cosine = fvp_dot(fvp_unit(link->area), fvp_unit(link->offset));
  if (cosine < sliver_cosine) {
    const PetscReal part = 1 - fvp_geometry_weight(link->to_face, link->offset);
    return (Form){whole, part, part * whole, link->offset};
  }
  const PetscReal conductance = fmax(least_cosine, cosine) * whole;
  return (Form){conductance, 0.5, conductance, link->to_face};
}

/* The condition's inflow at a node falls by this much for a unit rise of p there. */
static PetscErrorCode drain_at(const FvpPatch *patch, const FvpLink *link, const FvpNode *node,
                               PetscReal *drain) {
  const PetscInt b = link->slot - patch->mesh->n_cells;
  FvpCondition condition;

  *drain = 0;
  if (link->kind != FVP_LINK_WALL) return 0;
  PetscCall(fvp_problem_condition(patch->problem, b, node->point, &condition));
  *drain =
      node->weight * fvp_forcing_drain(patch->mesh->boundary + b, patch->walls + b, condition.h);
  return 0;
}

static PetscErrorCode build_side(const FvpPatch *patch, PetscInt s, const FvpQuadrature *rule,
                                 FvpSideFlux *flux) {
  const FvpProblem *problem = patch->problem;
  const FvpLink *link = patch->links + s;
  const Form form = choose_form(patch, link);
  const PetscReal mean_measure = fvp_problem_measure(problem, patch->faces[s].centroid);

  *flux = (FvpSideFlux){.conductance = mean_measure * form.conductance};
  for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
    const FvpTensor k = fvp_problem_conductivity(problem, patch->cell, node->point);
    const PetscReal measure = fvp_problem_measure(problem, node->point);
    PetscReal drain;
    PetscCall(drain_at(patch, link, node, &drain));
    fvp_polynomial_add(patch, fvp_subtract(node->point, patch->mesh->centroids[patch->cell]),
                       -measure * drain,
                       fvp_scale(measure * form.part, fvp_tensor_apply(&k, node->area)), flux->row);
  }
  if (form.pull > 0)
    fvp_polynomial_add(patch, form.to_anchor, -mean_measure * form.pull, (FvpVector){0, 0, 0},
                       flux->row);
  return 0;
}

static PetscErrorCode build(const FvpPatch *patch, FvpQuadrature *rule, FvpSideFlux *fluxes) {
  const PetscInt order = patch->n_terms > patch->mesh->dim ? ORDER : 2;

  for (PetscInt s = 0; s < patch->n_sides; s++) {
    PetscCall(fvp_quadrature_side(patch->mesh, patch->cell, s, order, rule));
    PetscCall(build_side(patch, s, rule, fluxes + s));
  }
  return 0;
}

const FvpFluxScheme fvp_flux_cubic = {
    .name = "cubic",
    .summary = "fourth order, from a cubic in each cell; takes no gradient scheme",
    .order = ORDER,
    .own_gradient = PETSC_TRUE,
    .reconstruction = &reconstruction,
    .build = build,
};
