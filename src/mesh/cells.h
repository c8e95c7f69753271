/* Cells as a file or a generator describes them: vertices, shapes, and named groups. Every source
 * of meshes makes one of these, and fvp_mesh_create() derives faces and geometry from it. */
#pragma once

#include "base/notes.h"
#include "base/vector.h"
#include "mesh/groups.h"
#include "mesh/shape.h"

/* A side on a named boundary. It is never joined to another cell, so two tagged sides with the
 * same vertices make a baffle. Unjoined sides with no tag form the boundary "untagged". */
typedef struct {
  PetscInt cell, side; /* side counts within the cell */
  PetscInt label;      /* in the boundaries */
} FvpTag;

/* The curvature of cells, which curved/curves.h reads and writes. All zeros is flat. */
typedef struct {
  PetscInt n_cells; /* the cells from this one on are flat */
  struct FvpCurveEntry {
    PetscInt start;      /* in bulges */
    unsigned char order; /* below 2 if the cell is flat */
    unsigned char by_sides;
  } * entries; /* [n_cells] */
  PetscInt n_bulges;
  FvpVector *bulges;
  size_t entry_capacity, bulge_capacity;
} FvpCurves;

typedef struct {
  char *source; /* the file or generator, for messages; the same on every rank */
  PetscInt dim; /* 2 for polygons, in any one plane; else 3 */

  /* If false, rank 0 holds the whole mesh and the others hold nothing, and the ids may be NULL.
   * If true, each rank holds its share in a good order, with the vertices of those cells alone,
   * both kinds of id, and the same dim and groups as the others. */
  PetscBool spread;

  PetscInt n_vertices;
  FvpVector *vertices;  /* [n_vertices] */
  PetscInt *vertex_ids; /* [n_vertices] position in the input; equal on all ranks that hold it */

  PetscInt n_cells;
  unsigned char *shapes;  /* [n_cells] FvpShape; either orientation */
  PetscInt *node_start;   /* [n_cells + 1] into nodes */
  PetscInt *nodes;        /* as shape.h describes, with indices into vertices */
  PetscInt *labels;       /* [n_cells] in the regions, or FVP_NO_LABEL */
  PetscInt *cell_ids;     /* [n_cells] position in the input, which is the order of all output */
  PetscInt *original_ids; /* [n_cells] or NULL: position in the mesh that a partitioned file was
                             made from; only in spread cells, and not kept for ghosts */

  /* Refined cells know their ancestors in the mesh that was loaded, which had n_roots cells. It is
   * 0 if these are that mesh. */
  PetscInt n_roots;
  PetscInt *root_ids; /* [n_cells] if n_roots: the ancestor's position in that input */

  PetscInt n_tags;
  FvpTag *tags; /* [n_tags] in any order; at most one a side */

  /* Named faces between two cells, which stay joined: a tag on each of the two sides, with its
   * label in inner_groups. A group that is partly inside has its name in the boundaries too. */
  PetscInt n_inner_tags;
  FvpTag *inner_tags; /* [n_inner_tags] in any order; at most one a side */

  FvpCurves curves;
  FvpGroups boundaries, regions, inner_groups;
  FvpNotes notes;

  struct {
    size_t vertices, cells, nodes, tags, inner_tags;
  } capacity; /* for the _add functions; leave at 0 when filling the arrays directly */
} FvpCells;

/* Makes an empty list. Arrays put into it must come from FVP_ALLOC. */
PetscErrorCode fvp_cells_create(const char *source, PetscInt dim, FvpCells **cells);
void fvp_cells_destroy(FvpCells **cells);

PetscErrorCode fvp_cells_add_vertex(FvpCells *cells, FvpVector vertex);
PetscErrorCode fvp_cells_add_cell(FvpCells *cells, FvpShape shape, PetscInt n_nodes,
                                  const PetscInt *nodes, PetscInt label);
PetscErrorCode fvp_cells_add_tag(FvpCells *cells, FvpTag tag);
PetscErrorCode fvp_cells_add_inner_tag(FvpCells *cells, FvpTag tag);

/* Adds the three kinds of groups of `from` to the empty ones of `to`. */
PetscErrorCode fvp_cells_copy_groups(const FvpCells *from, FvpCells *to);

/* Multiplies all coordinates, those of curved cells too. */
void fvp_cells_scale(FvpCells *cells, PetscReal factor);

/* Refuses cells that are not safe to walk: bad shapes, offsets, indices, labels or tags, and
 * coordinates that are not finite. Not collective. */
PetscErrorCode fvp_cells_validate(const FvpCells *cells);

/* The same for the shape and the nodes of one cell. */
PetscErrorCode fvp_cells_validate_cell(const FvpCells *cells, PetscInt c);

static inline FvpSideWalk fvp_cells_walk(const FvpCells *cells, PetscInt c) {
  const PetscInt *start = cells->node_start + c;
  return fvp_side_walk(cells->shapes[c], start[1] - start[0], cells->nodes + start[0]);
}

static inline FvpNodeWalk fvp_cells_walk_nodes(const FvpCells *cells, PetscInt c) {
  const PetscInt *start = cells->node_start + c;
  return fvp_node_walk(cells->shapes[c], start[1] - start[0], cells->nodes + start[0]);
}

/* Starts a walk and takes it to one side. */
static inline void fvp_cells_side(const FvpCells *cells, PetscInt c, PetscInt index,
                                  FvpSideWalk *side) {
  *side = fvp_cells_walk(cells, c);
  if (side->shape != FVP_POLYHEDRON) side->index = index - 1;
  while (fvp_side_next(side) && side->index < index) continue;
}

/* The tags and then the inner tags, as one list. */
static inline PetscInt fvp_cells_n_all_tags(const FvpCells *cells) {
  return cells->n_tags + cells->n_inner_tags;
}

static inline FvpTag *fvp_cells_tag(const FvpCells *cells, PetscInt t) {
  return t < cells->n_tags ? cells->tags + t : cells->inner_tags + (t - cells->n_tags);
}
