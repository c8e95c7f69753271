/* What the estimator's files share. Until the end, the first two factors are summed as squares. */
#pragma once

#include "operator/hybrid/estimate/estimate.h"
#include "operator/hybrid/estimate/stars.h"
#include "operator/hybrid/solver/hats.h"

/* A face as one of its owned cells has it. */
typedef struct {
  PetscInt cell;  /* -1 for none */
  PetscInt entry; /* in faces.of_cell */
} FvpFaceUse;

struct FvpEstimator {
  const FvpHybrid *hybrid;
  FvpFaceUse (*uses)[2]; /* [n_faces] */
  unsigned char *shared; /* [n_faces] it has, or is, a ghost */
  PetscInt most_nodes;   /* of a shared face's rule, on any rank; 0 if there is none */
  FvpHats hats;          /* empty if k is uniform */
  FvpStars stars;
};

/* Each adds its terms to `factors`. Collective. */
PetscErrorCode fvp_estimate_jumps(const FvpEstimator *estimator, FvpSolved solved,
                                  FvpFactors *factors);
PetscErrorCode fvp_estimate_corners(const FvpEstimator *estimator, FvpSolved solved,
                                    FvpFactors *factors);

/* Likewise, but not collective. */
PetscErrorCode fvp_estimate_walls(const FvpEstimator *estimator, FvpSolved solved,
                                  FvpFactors *factors);
PetscErrorCode fvp_estimate_interiors(const FvpEstimator *estimator, FvpSolved solved,
                                      FvpFactors *factors);
PetscErrorCode fvp_estimate_films(const FvpEstimator *estimator, FvpSolved solved,
                                  FvpFactors *factors);
PetscErrorCode fvp_estimate_overhangs(const FvpEstimator *estimator, FvpSolved solved,
                                      FvpFactors *factors);
void fvp_estimate_staircases(FvpSolved solved, FvpFactors *factors);

/* The integral of  grad phi . k grad phi  over cell c, by its centroid. */
PetscReal fvp_estimate_energy(FvpSolved solved, PetscInt c);

/* Gives r - u_F at the nodes of a rule over face f, for its cell c. Not collective. */
PetscErrorCode fvp_estimate_gaps(FvpPhi *field, PetscInt f, PetscInt c, const FvpFaceRule *rule,
                                 PetscReal *gaps);

/* A scalar for k: the geometric mean of its diagonal. */
static inline PetscReal fvp_estimate_conductivity(const FvpProblem *problem, PetscInt c,
                                                  FvpVector x) {
  const FvpTensor k = fvp_problem_conductivity(problem, c, x);
  return problem->mesh->dim == 2 ? sqrt(k.xx) * sqrt(k.yy) : cbrt(k.xx) * cbrt(k.yy) * cbrt(k.zz);
}
