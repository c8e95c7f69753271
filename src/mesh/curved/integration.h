/* Quadrature of any degree over true cells and sides, in the mesh's frame. Not collective.
 *
 * A true side of four vertices is the bilinear patch between them, which bounds the same volume as
 * the fan in geometry.h and has the same area vector; one of more vertices is that fan. Both cells
 * of a face see the same surface, so Gauss's theorem holds on every cell.
 *
 * Without curvature a rule is exact for polynomials in x of its degree: with `weight` over a cell
 * or a plane side, and with `area` over any side. With curvature it is exact for that degree in
 * reference coordinates, times the Jacobian. Weights are negative only where a concave cell or side
 * doubles back. Simplices get symmetric rules, the other elements products, and all else cones. */
#pragma once

#include "mesh/curved/curves.h"
#include "mesh/geometry/quadrature.h"

enum { FVP_MOST_DEGREE = 14 };

typedef enum {
  FVP_SIDE_PLANE,
  FVP_SIDE_WARPED, /* with straight edges */
  FVP_SIDE_CURVED,
} FvpSideForm;

typedef struct FvpRuleTable FvpRuleTable;

/* Is reused from cell to cell, and keeps the tables that it has needed. All zeros is empty. */
typedef struct {
  FvpQuadrature rule;

  /* After a side: each node's place on the face, [rule.n_nodes], in x and y. It depends on the
   * vertices' ids alone, so both cells get the same nodes in the same order on any rank. It is an
   * affine function of the place on the flat face. An edge runs from x = 0 at its lower id to 1; a
   * triangle has 00, 10 and 01 at its ascending ids; a parallelogram is the unit square, and any
   * other face is about as large and as round.
   * After a cell that is an element: the nodes' reference coordinates. */
  FvpVector *parameters;
  FvpSideForm form; /* after a side */

  size_t capacity;
  FvpRuleTable *tables;
} FvpIntegration;

PetscErrorCode fvp_integration_cell(const FvpMesh *mesh, PetscInt c, int degree,
                                    FvpIntegration *integration);

/* Over side `index` of cell c. Each node's `area` points out of c. */
PetscErrorCode fvp_integration_side(const FvpMesh *mesh, PetscInt c, PetscInt index, int degree,
                                    FvpIntegration *integration);

/* Over a reference element: `point` has the reference coordinates, and the weights sum to its size.
 * A flat simplex and its sides get the images of just these nodes, in this order. */
PetscErrorCode fvp_integration_reference(FvpElement element, int degree,
                                         FvpIntegration *integration);

/* The form of a side, on which both of its cells agree. */
FvpSideForm fvp_integration_side_form(const FvpMesh *mesh, PetscInt c, PetscInt index);

/* Makes room for more nodes and their parameters. */
PetscErrorCode fvp_integration_reserve(FvpIntegration *integration, PetscInt n_more);

void fvp_integration_clear(FvpIntegration *integration);
