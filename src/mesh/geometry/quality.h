/* The measures of Syrakos et al. (2017), section 2, over interior faces. With d = N - P, c the
 * face's centroid, c' its closest point on the segment PN and m that segment's midpoint:
 *   non-orthogonality  the angle between d and the normal, in degrees
 *   skewness           |c - c'| / |d|
 *   unevenness         |c' - m| / |d|
 */
#pragma once

#include "mesh/layout.h"

typedef enum { FVP_NON_ORTHOGONALITY, FVP_SKEWNESS, FVP_UNEVENNESS, FVP_N_MEASURES } FvpMeasure;

/* "non_orthogonality", "skewness" and "unevenness". */
extern const char *const fvp_measure_names[FVP_N_MEASURES];

typedef struct {
  PetscReal mean, max;
  PetscInt worst_cell;   /* the id of a cell beside the worst face; -1 if no face is interior */
  FvpVector worst_place; /* its centroid, in space */
} FvpStatistic;

typedef struct {
  FvpStatistic measures[FVP_N_MEASURES];
  PetscInt64 n_interior_faces, n_boundary_faces; /* of the whole mesh */
} FvpQuality;

/* `fields` is NULL, or [FVP_N_MEASURES][n_owned] and gets each cell's worst face. Collective. */
PetscErrorCode fvp_quality_measure(const FvpMesh *mesh, FvpQuality *quality, PetscReal *fields);

/* Beyond these the correction terms of a flux outweigh its two-point part several times. */
enum { FVP_POOR_ANGLE = 75, FVP_POOR_SKEWNESS = 2 };

/* A quick test that no poor face passes, and few others fail. */
static inline PetscBool fvp_quality_is_surely_fair(FvpVector area, FvpVector to_face, FvpVector d) {
  const PetscReal least_cosine = cos(FVP_POOR_ANGLE * PETSC_PI / 180);
  const PetscReal along = fvp_dot(area, d), squared = fvp_dot(d, d);

  return along * fabs(along) > least_cosine * least_cosine * squared * fvp_dot(area, area) &&
         fvp_dot(to_face, to_face) < FVP_POOR_SKEWNESS * FVP_POOR_SKEWNESS * squared;
}

/* Adds a warning if the mesh is poor enough to cost accuracy or convergence. */
PetscErrorCode fvp_quality_warn(const FvpQuality *quality, FvpNotes *notes);
