/* A mesh's cells and vertices in the order of a file, and its cells as the lists of numbers that
 * formats want. All functions but the encoders are collective. */
#pragma once

#include "io/output/order.h"
#include "mesh/mesh.h"

/* All zeros is empty. */
typedef struct {
  const FvpMesh *mesh;                   /* borrowed, as are the ids */
  const PetscInt *cell_ids, *vertex_ids; /* positions in the file */
  PetscMPIInt n_ranks;
  FvpOrder cells, vertices;
  PetscInt least_nodes, most_nodes; /* of any cell in the whole mesh */

  /* Where cells move: those that arrived, with vertex ids for nodes. Else NULL. */
  PetscInt *node_start, *nodes;
} FvpLayout;

PetscErrorCode fvp_layout_create(const FvpMesh *mesh, const PetscInt *cell_ids,
                                 const PetscInt *vertex_ids, PetscInt n_vertices,
                                 FvpLayout *layout);
void fvp_layout_clear(FvpLayout *layout);

/* The vertices' coordinates, for layout->vertices. */
FvpOutputField fvp_layout_points(const FvpLayout *layout);

/* Rewrites a cell's nodes in place as a format's list, and returns its length. There is room for
 * a polygon's type and size, or for a standard shape's faces. */
typedef PetscInt FvpEncoder(FvpShape shape, PetscInt n_nodes, PetscInt *nodes);

/* VTK 9.7 reversed the order of a wedge's corners, so no wedge has a positive volume both in it and
 * in earlier releases. This makes a prism a hexahedron with two collapsed edges, which has. */
FvpEncoder fvp_layout_widen_prism;

/* One list a cell, end to end. */
typedef struct {
  FvpEncoder *encode;      /* NULL for the nodes as they are */
  PetscInt64 first, total; /* of this rank's numbers, and all ranks' */
} FvpCellLists;

PetscErrorCode fvp_layout_measure(const FvpLayout *layout, FvpEncoder *encode, FvpCellLists *lists);

/* Writes the lists, as FVP_INDEX. A piece holds whole lists. */
PetscErrorCode fvp_layout_write_lists(const FvpLayout *layout, const FvpCellLists *lists,
                                      const FvpSink *sink);

/* Writes where each list ends, as FVP_OFFSET. */
PetscErrorCode fvp_layout_write_ends(const FvpLayout *layout, const FvpCellLists *lists,
                                     const FvpSink *sink);
