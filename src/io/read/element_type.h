/* What a file's list of nodes means for one type of element. */
#pragma once

#include "mesh/curved/curves.h"

typedef struct {
  FvpElement element; /* FVP_ELEMENT_NONE for a point */
  int dim, n_corners, n_nodes;
  int n_placed; /* the nodes that are on the lattice, which come first */
  int order;    /* above FVP_MOST_ORDER only the corners count */
  FvpNodeLayout layout;
  unsigned char corners[8];                     /* the place in the list of each of ours */
  unsigned char places[FVP_MOST_LATTICE_NODES]; /* each node's index in the lattice */
} FvpElementType;

/* From the lattice point of each node that counts. */
FvpElementType fvp_element_type_of_points(FvpElement element, int order, int n_nodes,
                                          const FvpLatticePoint *points);

/* A type in words, one for each node, which lists the corners that it is the mean of. A triangle of
 * order 2 might be "0 01 1 12 2 20", and a segment of order 3 "0 001 011 1". Nodes beyond the words
 * are passed over. */
typedef struct {
  FvpElement element;
  int order, n_nodes;
  const char *words;
} FvpElementSpelling;

#define FVP_HEXAHEDRON_20 "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"

/* The elements of order 2 with their corners first, as MED has them, and Abaqus nearly. */
extern const FvpElementSpelling fvp_corners_first[];

/* Finds the type of a dimension with so many nodes: a linear one, or else one of the spellings,
 * which end with all zeros. */
PetscBool fvp_element_type_find(const FvpElementSpelling *spellings, int dim, int n_nodes,
                                FvpElementType *type);
