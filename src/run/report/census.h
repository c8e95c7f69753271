/* How large a mesh's named groups are and where they lie, and how many cells it has of each shape.
 */
#pragma once

#include "mesh/mesh.h"

enum { FVP_N_SHAPES = FVP_POLYHEDRON + 1 };

typedef enum {
  FVP_CENSUS_BOUNDARIES,
  FVP_CENSUS_INNER,
  FVP_CENSUS_REGIONS,
  FVP_N_CENSUS_LISTS
} FvpCensusList;

/* Points are in space, and mean nothing for an empty group. */
typedef struct {
  PetscReal count, size; /* faces and their area, or cells and their volume */
  FvpVector centroid;
} FvpExtent;

typedef struct {
  FvpVector lower, upper;
} FvpBounds;

/* All zeros is empty. */
typedef struct {
  struct FvpTally {
    const FvpGroups *groups;
    FvpExtent *extents; /* [groups->n_groups] */
    FvpBounds *bounds;  /* [groups->n_groups] */
  } lists[FVP_N_CENSUS_LISTS];
  PetscReal shapes[FVP_N_SHAPES];
} FvpCensus;

/* Every rank gets the census of the whole mesh. Collective. */
PetscErrorCode fvp_census_take(const FvpMesh *mesh, FvpCensus *census);
void fvp_census_clear(FvpCensus *census);
