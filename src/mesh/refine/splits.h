/* How edges and faces have been split, which is all that a cell learns of its neighbours.
 *
 * An edge is split at its *middle*. A triangle is split into four, and a quadrilateral into two,
 * by *cuts* between the middles of its edges. Any other face is split into a fan about a *hub*. */
#pragma once

#include "mesh/cells.h"

/* All zeros is empty. */
typedef struct {
  FvpCells *cells;           /* borrowed: new vertices are added here */
  PetscBool only_tetrahedra; /* which are bisected, and leave no cuts */

  PetscInt n_records;
  struct FvpSplit {
    PetscInt key[3]; /* the highest vertex first */
    PetscInt vertex;
    PetscInt next; /* the record before it that has the same highest vertex, or -1 */
  } * records;

  PetscInt n_heads;
  struct FvpSplitHead {
    PetscInt record;
    int round; /* in which an edge that ends here was last split */
  } * heads;   /* [n_heads] by vertex */
  int round;   /* the caller's to advance */
  size_t record_capacity, head_capacity;
} FvpSplits;

void fvp_splits_clear(FvpSplits *splits);

/* Forgets all but the first records. */
void fvp_splits_truncate(FvpSplits *splits, PetscInt n_records);

/* Whether an edge that ends at v was split in this round or the one before. */
static inline PetscBool fvp_splits_is_fresh(const FvpSplits *splits, PetscInt v) {
  return v < splits->n_heads && splits->heads[v].round >= splits->round - 1;
}

/* The middle of an edge, or -1. */
PetscInt fvp_splits_middle(const FvpSplits *splits, PetscInt a, PetscInt b);

/* Whether a half of the edge is split too. */
PetscBool fvp_splits_is_split_twice(const FvpSplits *splits, PetscInt a, PetscInt b);

/* Finds the middle of an edge, or adds one at `part` of the straight line from a to b. */
PetscErrorCode fvp_splits_cut_edge(FvpSplits *splits, PetscInt a, PetscInt b, PetscReal part,
                                   PetscInt *middle);

static inline PetscErrorCode fvp_splits_split_edge(FvpSplits *splits, PetscInt a, PetscInt b,
                                                   PetscInt *middle) {
  return fvp_splits_cut_edge(splits, a, b, 0.5, middle);
}

/* Whether a face has a cut from the middle of edge ab to that of edge cd, which `middles` gets. */
PetscBool fvp_splits_find_cut(const FvpSplits *splits, PetscInt a, PetscInt b, PetscInt c,
                              PetscInt d, PetscInt middles[2]);

/* Splits the edges of a triangle, and cuts it into four. */
PetscErrorCode fvp_splits_cut_triangle(FvpSplits *splits, const PetscInt corners[3]);

/* Cuts the quadrilateral abcd from the middle of ab to that of cd. If its other cell has cut it the
 * other way, each cut is carried through the other's parts, so that both cells find the same. */
PetscErrorCode fvp_splits_cut_quadrilateral(FvpSplits *splits, PetscInt a, PetscInt b, PetscInt c,
                                            PetscInt d);

/* The hub of a face, or -1. */
PetscInt fvp_splits_hub(const FvpSplits *splits, const FvpSideWalk *side);
PetscErrorCode fvp_splits_add_hub(FvpSplits *splits, const FvpSideWalk *side, FvpVector point);
