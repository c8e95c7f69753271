/* Structured grids: n cells a side, with the nodes wherever a function puts them. Each rank makes
 * only its own box. Cells and vertices are numbered with x running fastest. */
#pragma once

#include "mesh/generators/box.h"
#include "mesh/generators/generator.h"

enum { FVP_MOST_PIECES = 6 };

/* How a lattice cell is cut. Bit a of a corner says that it lies at the upper end of axis a. */
typedef struct {
  FvpShape shape;
  int n_pieces, n_corners;
  PetscInt corners[FVP_MOST_PIECES][8];
} FvpLatticeCut;

/* Indexed by dimension: the cell left whole. */
extern const FvpLatticeCut fvp_lattice_whole[4];

typedef struct FvpLattice FvpLattice;
struct FvpLattice {
  const FvpGeneratorOptions *options;
  const FvpLatticeCut *cut;                                    /* NULL leaves cells whole */
  FvpVector (*place)(const FvpLattice *lattice, FvpSite node); /* NULL for the unit lattice */
  const void *context;
};

/* Fills empty cells that already have their boundaries. Does not communicate. */
PetscErrorCode fvp_lattice_fill(MPI_Comm comm, const FvpLattice *lattice, FvpCells *cells);

/* Refuses a mesh with `count` items of some kind, if PetscInt cannot number them. */
PetscErrorCode fvp_lattice_check_count(const FvpCells *cells, PetscInt n, double count);

/* Where a node lies in the unit square or cube. */
static inline FvpVector fvp_lattice_unit_place(const FvpLattice *lattice, FvpSite node) {
  const PetscReal n = lattice->options->n;
  return (FvpVector){node.at[0] / n, node.at[1] / n, node.at[2] / n};
}

static inline FvpSite fvp_lattice_corner(FvpSite cell, PetscInt corner) {
  for (int axis = 0; axis < 3; axis++) cell.at[axis] += (corner >> axis) & 1;
  return cell;
}

/* The label of xmin, xmax, ymin and so on. */
static inline PetscInt fvp_lattice_label(PetscInt axis, PetscInt end) {
  return 2 * axis + end;
}

/* The label of the wall that a side of a lattice cell lies on, or FVP_NO_LABEL. The side's vertices
 * are corners, as in FvpLatticeCut. */
PetscInt fvp_lattice_wall(PetscInt dim, PetscInt n, FvpSite cell, const FvpSideWalk *side);
