/* What a file's list of nodes means for one type of element. */
#pragma once

#include "mesh/curved/curves.h"

typedef struct {
  FvpElement element; /* FVP_ELEMENT_NONE for a point */
  int dim, n_corners, n_nodes;
  int order; /* above FVP_MOST_ORDER only the corners count */
  FvpNodeLayout layout;
  unsigned char corners[8];                     /* the place in the list of each of ours */
  unsigned char places[FVP_MOST_LATTICE_NODES]; /* each node's index in the lattice */
} FvpElementType;

/* From the lattice point of each node that counts. */
FvpElementType fvp_element_type_of_points(FvpElement element, int order, int n_nodes,
                                          const FvpLatticePoint *points);

/* From a word for each node, which lists the corners that it is the mean of, in our order. A
 * triangle of order 2 might be "0 01 1 12 2 20", and a segment of order 3 "0 001 011 1". */
FvpElementType fvp_element_type_of_words(FvpElement element, int order, const char *words);
