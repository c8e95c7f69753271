/* Quadrature over faces and cells. */
#pragma once

#include "mesh/layout.h"

typedef struct {
  FvpVector point;
  PetscReal weight; /* its share of the area or volume; negative where a concave fan doubles back */
  FvpVector area;   /* on a face: its share of the area vector */
} FvpNode;

/* A rule that is reused from cell to cell. All zeros is empty. */
typedef struct {
  PetscInt n_nodes;
  FvpNode *nodes;
  size_t capacity;
} FvpQuadrature;

/* Over side `index` of cell c, and over the cell. With order 2 each is the centroid rule; with
 * order 4 it is exact for cubics. */
PetscErrorCode fvp_quadrature_side(const FvpMesh *mesh, PetscInt c, PetscInt index, PetscInt order,
                                   FvpQuadrature *rule);
PetscErrorCode fvp_quadrature_cell(const FvpMesh *mesh, PetscInt c, PetscInt order,
                                   FvpQuadrature *rule);
void fvp_quadrature_clear(FvpQuadrature *rule);
