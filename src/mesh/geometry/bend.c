#include "mesh/geometry/bend.h"

/* Faces that meet at a larger angle, in radians, make a corner. An octagon still counts as round.
 */
static const PetscReal corner_angle = 0.9;

/* One of a vertex's boundary faces. */
typedef struct {
  PetscInt face, next; /* next is an index plus one, and 0 at the end */
} Entry;

static PetscErrorCode list_faces(const FvpMesh *mesh, PetscInt *first, Entry **entries) {
  size_t capacity = 0;
  PetscInt n_entries = 0;

  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    FvpSideWalk side;
    fvp_cells_side(mesh->cells, mesh->boundary[b].cell, mesh->boundary[b].side, &side);
    FVP_RESERVE(n_entries + side.n_vertices, &capacity, entries);
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      (*entries)[n_entries++] = (Entry){b, first[side.vertices[i]]};
      first[side.vertices[i]] = n_entries;
    }
  }
  return 0;
}

/* An arc that turns by an angle rises an eighth of that times its chord; the bound is twice this.
 */
static FvpBend bend_of(const FvpMesh *mesh, PetscInt b, const PetscInt *first,
                       const Entry *entries) {
  const FvpBoundaryFace *at = mesh->boundary + b;
  PetscReal angle = 0, radius = 0;
  FvpSideWalk side;

  fvp_cells_side(mesh->cells, at->cell, at->side, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++) {
    const PetscInt v = side.vertices[i];
    radius = fmax(radius, fvp_norm(fvp_subtract(mesh->points[v], at->face.centroid)));
    for (PetscInt e = first[v]; e; e = entries[e - 1].next) {
      const FvpVector other = mesh->boundary[entries[e - 1].face].face.area;
      const PetscReal turn =
          atan2(fvp_norm(fvp_cross(at->face.area, other)), fvp_dot(at->face.area, other));
      if (turn < corner_angle) angle = fmax(angle, turn);
    }
  }
  return (FvpBend){angle, 0.5 * angle * radius};
}

PetscErrorCode fvp_bend_measure(const FvpMesh *mesh, FvpBend **bends) {
  FVP_SCOPED PetscInt *first = NULL;
  FVP_SCOPED Entry *entries = NULL;

  FVP_CALLOC(mesh->cells->n_vertices, &first);
  PetscCall(list_faces(mesh, first, &entries));
  FVP_ALLOC(mesh->n_owned_boundary, bends);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    (*bends)[b] = bend_of(mesh, b, first, entries);
  return 0;
}
