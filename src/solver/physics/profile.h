/* A profile is phi as a polynomial in each cell, ghosts too, that needs no operator. It is the
 * guess that k and the terms are evaluated for, and the past of a time step. */
#pragma once

#include "base/dense.h"
#include "operator/phi.h"

/* All zeros is empty. */
typedef struct {
  const FvpMesh *mesh;
  int degree;
  PetscInt n_terms;

  /* Each cell's coefficients, of which the first is phi at the centroid; then each boundary face's
   * mean. Profiles of one degree on one mesh may be combined number by number. */
  size_t n_numbers;
  PetscReal *numbers;

  PetscReal least, most; /* of the centroids and faces, over all ranks */
  PetscBool blurs;       /* its moment takes the mean of k over each cell's range of phi */
  FvpMatrix *frames;     /* [n_cells] above degree 1: take x - centroid to the variables */
} FvpProfile;

/* A profile of zeros, of the degree that a scheme's unknowns have. Not collective. */
PetscErrorCode fvp_profile_create(const FvpMesh *mesh, const FvpFluxScheme *flux,
                                  FvpProfile *profile);
void fvp_profile_clear(FvpProfile *profile);

/* Each fills a profile, and is collective: from a field, as a sink sees it; from the values of a
 * function at the centroids alone; or from the coefficients of each owned cell. */
PetscErrorCode fvp_profile_take(FvpProfile *profile, FvpPhi *field);
PetscErrorCode fvp_profile_take_function(FvpProfile *profile, FvpPhiFunction *function,
                                         void *context);
PetscErrorCode fvp_profile_take_coefficients(FvpProfile *profile, const PetscReal *coefficients);

/* The same from phi and its gradient, in the mesh's frame, at the centroids of owned cells. */
PetscErrorCode fvp_profile_take_linear(FvpProfile *profile, const PetscReal *phi,
                                       const FvpVector *gradient);

/* Fills the ghosts' numbers from their owners', and measures. Collective. */
PetscErrorCode fvp_profile_complete(FvpProfile *profile);

/* Finds `least` and `most` again, after the numbers have changed. Collective. */
PetscErrorCode fvp_profile_measure(FvpProfile *profile);

/* profile = a first + b second. Any of the three may be the same. Collective. */
PetscErrorCode fvp_profile_combine(FvpProfile *profile, PetscReal a, const FvpProfile *first,
                                   PetscReal b, const FvpProfile *second);

/* For two of one degree on one mesh. Neither is collective. */
PetscErrorCode fvp_profile_copy(FvpProfile *profile, const FvpProfile *other);
void fvp_profile_swap(FvpProfile *first, FvpProfile *second);

/* The largest difference at any centroid or face. Collective. */
PetscErrorCode fvp_profile_distance(const FvpProfile *first, const FvpProfile *second,
                                    PetscReal *distance);

PetscReal fvp_profile_polynomial(const FvpProfile *profile, PetscInt c, FvpVector x);

static inline PetscReal *fvp_profile_cell(const FvpProfile *profile, PetscInt c) {
  return profile->numbers + (size_t)c * profile->n_terms;
}

static inline PetscReal *fvp_profile_walls(const FvpProfile *profile) {
  return fvp_profile_cell(profile, profile->mesh->n_cells);
}

static inline PetscReal fvp_profile_at(const FvpProfile *profile, PetscInt c, FvpVector x) {
  if (profile->degree > 1) return fvp_profile_polynomial(profile, c, x);
  const PetscReal *terms = fvp_profile_cell(profile, c);
  const FvpVector r = fvp_subtract(x, profile->mesh->centroids[c]);
  return terms[0] + terms[1] * r.x + terms[2] * r.y + (profile->n_terms > 3 ? terms[3] * r.z : 0);
}

/* At the centroid, in the mesh's frame. */
FvpVector fvp_profile_gradient(const FvpProfile *profile, PetscInt c);

/* The root mean square of the jumps between neighbours, at their faces: a measure of the scheme's
 * error. Collective. */
PetscErrorCode fvp_profile_roughness(const FvpProfile *profile, PetscReal *roughness);

/* About how far phi in cell c strays from its value at the centroid. */
PetscReal fvp_profile_reach(const FvpProfile *profile, PetscInt c);

/* An FvpPhiFunction whose context is a profile. */
PetscErrorCode fvp_profile_function(void *profile, PetscInt c, FvpVector x, PetscReal *value);

/* The moment at which the problem's guess is this profile, which it borrows. */
FvpMoment fvp_profile_moment(const FvpProfile *profile, PetscReal t);
