/* What two faces have in common. Faces are split into *tiles*, which are plane and convex, and a
 * tile is clipped in its own plane by the shadow of another. In 2D a tile is a segment. */
#pragma once

#include "mesh/joints/sheet.h"

/* Clipping adds at most a corner for each edge of the other tile. */
enum { FVP_MOST_TILE_CORNERS = 12, FVP_MOST_CLIPPED_CORNERS = 2 * FVP_MOST_TILE_CORNERS + 2 };

/* A convex polygon that turns anticlockwise about its normal, or a segment. */
typedef struct {
  PetscInt n_corners;
  FvpVector normal;
  FvpVector corners[FVP_MOST_CLIPPED_CORNERS];
} FvpOutline;

typedef struct {
  PetscInt face; /* in the sheet */
  PetscInt start, n_corners;
  FvpVector normal;
  PetscReal area;
} FvpTile;

/* All zeros is empty. */
typedef struct {
  PetscInt n_tiles, n_corners;
  FvpTile *tiles; /* by face */
  FvpVector *corners;
  size_t tile_capacity, corner_capacity;
} FvpTiles;

/* A warped face becomes the triangles of its fan. */
PetscErrorCode fvp_tiles_create(const FvpSheet *sheet, FvpTiles *tiles);
PetscErrorCode fvp_tiles_add(FvpTiles *tiles, PetscInt face, const FvpOutline *outline);
void fvp_tiles_clear(FvpTiles *tiles);
void fvp_tiles_outline(const FvpTiles *tiles, PetscInt t, FvpOutline *outline);
FvpBounds fvp_tiles_bounds(const FvpTiles *tiles, PetscInt t, PetscReal margin);

FvpFace fvp_outline_measure(const FvpOutline *outline);

/* The part of a tile on which another lies, seen along its normal. */
typedef struct {
  FvpOutline outline;
  PetscReal area;                /* 0 if there is none */
  PetscReal least_gap, most_gap; /* from its corners to the other; negative behind the tile */
} FvpOverlap;

/* The two may face either way, but not at right angles. */
void fvp_overlap_find(const FvpOutline *own, const FvpOutline *other, FvpOverlap *overlap);

/* Adds to `left` what remains of each tile of `tiles` without the shadow of `other`. */
PetscErrorCode fvp_overlap_subtract(const FvpTiles *tiles, const FvpOutline *other, FvpTiles *left);
