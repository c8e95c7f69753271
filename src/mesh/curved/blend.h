/* Spreading the bulges of an element's edges over its faces and its inside. */
#pragma once

#include "mesh/curved/element.h"

/* The corners of the vertex, edge, face or whole element that a point lies within, as bits. */
unsigned fvp_blend_support(FvpElement element, FvpVector at);

/* Overwrites the bulges of the nodes that are on no edge. Those on a face depend on its own edges
 * alone, so neighbours agree. At order 2 this is the serendipity element. */
void fvp_blend_from_edges(FvpElement element, int order, FvpVector *bulges);
