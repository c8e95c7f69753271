/* The divergence theorem on the cell itself:  volume g = sum of S phi(c),  with
 *   phi(c) = phi(P) + w D + (own . g(P) + w skew . g(N)).
 * On a smooth side w interpolates to c', and the bracket is the interpolated gradient times c - c'.
 *
 * That is equation (16) of Syrakos et al. (2017), with its interpolation (9) written out.
 *
 * da     takes w = 1/2 and no bracket: zeroth order on uneven or skewed meshes.
 * d<n>   starts without the bracket (10) and corrects n times (17): zeroth order on skewed meshes
 *        for any n.
 * dinf   is the fixed point (19), which the outer loop nears by one step (22) an iteration: exact
 *        for linear fields, so first order on any mesh.
 */
#include "gradient/least_squares.h"
#include "mesh/geometry/geometry.h"

typedef struct {
  PetscReal weight;
  FvpVector own, skew;
} Interpolation;

static inline Interpolation interpolate(const FvpLink *link) {
  if (link->kind == FVP_LINK_WALL)
    return (Interpolation){1, fvp_subtract(link->to_face, link->offset), {0, 0, 0}};
  if (link->kind == FVP_LINK_JUMP)
    return (Interpolation){link->share, fvp_scale(1 - link->share, link->shift), link->far_shift};

  const PetscReal w = fvp_geometry_weight(link->to_face, link->offset);
  const FvpVector skew = fvp_step(link->to_face, -w, link->offset);
  return (Interpolation){w, fvp_scale(1 - w, skew), skew};
}

/* Fills the vectors and skews, and returns the sum of S own^T. */
static FvpMatrix gather(FvpPatch *patch) {
  FvpMatrix own = {0};

  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const Interpolation face = interpolate(patch->links + s);
    patch->vectors[s] = fvp_scale(face.weight, patch->links[s].area);
    patch->skews[s] = face.skew;
    fvp_matrix_add_outer(&own, patch->links[s].area, face.own);
  }
  return own;
}

static FvpMatrix product(const FvpMatrix *a, const FvpMatrix *b) {
  return (FvpMatrix){fvp_matrix_apply_transposed(b, a->x), fvp_matrix_apply_transposed(b, a->y),
                     fvp_matrix_apply_transposed(b, a->z)};
}

static FvpMatrix per_volume(const FvpPatch *patch) {
  const PetscReal s = 1 / patch->mesh->volumes[patch->cell];
  return (FvpMatrix){{s, 0, 0}, {0, s, 0}, {0, 0, s}};
}

static PetscErrorCode build_corrected(FvpPatch *patch) {
  const FvpMatrix own = gather(patch), inverse = per_volume(patch);

  fvp_patch_set_gradient(patch, &inverse);
  patch->own = product(&inverse, &own);
  return 0;
}

static PetscErrorCode build_arithmetic(FvpPatch *patch) {
  const FvpMatrix inverse = per_volume(patch);

  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const FvpLink *link = patch->links + s;
    patch->vectors[s] = fvp_scale(link->kind == FVP_LINK_SMOOTH ? 0.5 : link->share, link->area);
  }
  fvp_patch_set_gradient(patch, &inverse);
  return 0;
}

/* The volume is taken as the sum of S (c - P)^T, which it is unless faces are warped. Lagging the
 * cell's own gradient, as the paper does, diverges on ordinary tetrahedra; moving it to the left
 * side keeps the fixed point and converges. */
static PetscErrorCode build_converged(FvpPatch *patch) {
  const FvpMatrix own = gather(patch);
  FvpMatrix volume = {0}, inverse;
  PetscBool solved;

  for (PetscInt s = 0; s < patch->n_sides; s++)
    fvp_matrix_add_outer(&volume, patch->links[s].area, patch->links[s].to_face);
  if (patch->choice.literal) {
    (void)fvp_matrix_invert(patch->mesh->dim, &volume, &inverse);
    fvp_patch_set_gradient(patch, &inverse);
    patch->own = product(&inverse, &own);
    return 0;
  }
  const FvpMatrix block = {fvp_subtract(volume.x, own.x), fvp_subtract(volume.y, own.y),
                           fvp_subtract(volume.z, own.z)};
  PetscCall(fvp_least_squares_or_solve(patch, &block, &solved));
  for (PetscInt s = 0; s < patch->n_sides && !solved; s++) patch->skews[s] = (FvpVector){0, 0, 0};
  return 0;
}

const FvpGradientScheme fvp_gradient_corrected = {
    .name = "d<n>",
    .summary = "Green-Gauss with n corrector steps: d0, d1, ...; stalls on skewed meshes",
    .halo_depth = 1,
    .sweeps = FVP_SWEEPS_COUNTED,
    .build = build_corrected,
};

const FvpGradientScheme fvp_gradient_converged = {
    .name = "dinf",
    .summary = "Green-Gauss, corrected once an outer iteration until it is exact",
    .consistent = PETSC_TRUE,
    .halo_depth = 1,
    .sweeps = FVP_SWEEPS_ENDLESS,
    .build = build_converged,
};

const FvpGradientScheme fvp_gradient_arithmetic = {
    .name = "da",
    .summary = "Green-Gauss with arithmetic means; stalls on uneven meshes too",
    .halo_depth = 1,
    .build = build_arithmetic,
};
