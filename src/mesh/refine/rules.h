/* How each standard shape is cut. A point of a cell is a set of its corners, one bit each, and lies
 * at their mean. */
#pragma once

#include "mesh/cells.h"

enum { FVP_MOST_CHILDREN = 10 };

typedef struct {
  FvpShape shape;
  PetscInt n_corners;
  PetscInt points[8];
} FvpChild;

typedef struct {
  PetscInt sides[6]; /* the corners of each of the parent's sides */
  PetscInt n_children;
  FvpChild children[FVP_MOST_CHILDREN]; /* turned as the parent is */
} FvpRule;

typedef struct {
  FvpRule triangle, quadrilateral, pyramid, prism, hexahedron;
  FvpRule flat_prism;    /* into four, each of the whole height */
  FvpRule tetrahedra[3]; /* by the inner diagonal, which starts between corners 0 and 1, 2 or 3 */
} FvpRules;

void fvp_rules_fill(FvpRules *rules);

const FvpRule *fvp_rules_for_tetrahedron(const FvpRules *rules, const FvpVector *vertices,
                                         const PetscInt *corners);

/* The rule for a cell, or NULL if it has no standard shape. */
const FvpRule *fvp_rules_choose(const FvpRules *rules, const FvpCells *cells, PetscInt c);

/* The union of the points of a side. */
PetscInt fvp_rules_span(const FvpSideWalk *side);
