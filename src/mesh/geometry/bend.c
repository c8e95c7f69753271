#include "mesh/geometry/bend.h"

#include "mesh/geometry/geometry.h"
#include "mesh/parallel/share.h"

/* Faces that meet at a larger angle, in radians, make a corner. An octagon still counts as round.
 */
static const PetscReal corner_angle = 0.9;

/* One of a vertex's boundary faces. */
typedef struct {
  PetscInt face, next; /* next is an index plus one, and 0 at the end */
} Entry;

static PetscReal turn_between(FvpVector a, FvpVector b) {
  return atan2(fvp_norm(fvp_cross(a, b)), fvp_dot(a, b));
}

static PetscErrorCode list_faces(const FvpMesh *mesh, PetscInt *first, Entry **entries) {
  size_t capacity = 0;
  PetscInt n_entries = 0;

  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    FvpSideWalk side;
    fvp_mesh_boundary_side(mesh, b, &side);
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
      const PetscReal turn = turn_between(at->face.area, other);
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

/* Normals that differ by less, in radians, are those of one plane with rounded coordinates. */
static const PetscReal least_turn = 2e-3;

/* The faces of the boundary and between regions, as this rank's cells see them. */
typedef struct {
  PetscInt n_faces, n_entries;
  struct Facet {
    PetscInt cell, side;
    FvpFace face;
  } * faces;
  PetscInt *first; /* [n_vertices] */
  Entry *entries;
  size_t face_capacity, entry_capacity;
} Surfaces;

static void clear_surfaces(Surfaces *surfaces) {
  free(surfaces->faces);
  free(surfaces->first);
  free(surfaces->entries);
}

/* A ghost's side that leads beyond the halo is boundary if it has an owned cell's vertex, and no
 * other is asked about. */
static PetscBool is_surface(const FvpMesh *mesh, PetscInt c, PetscInt far) {
  return far < 0 || far >= mesh->n_cells || mesh->cells->labels[c] < mesh->cells->labels[far];
}

static PetscErrorCode list_surfaces(const FvpMesh *mesh, Surfaces *list) {
  FVP_CALLOC(mesh->cells->n_vertices, &list->first);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
      if (!is_surface(mesh, c, mesh->across[mesh->side_start[c] + side.index])) continue;
      FVP_RESERVE(list->n_faces + 1, &list->face_capacity, &list->faces);
      FVP_RESERVE(list->n_entries + side.n_vertices, &list->entry_capacity, &list->entries);
      for (PetscInt i = 0; i < side.n_vertices; i++) {
        list->entries[list->n_entries++] = (Entry){list->n_faces, list->first[side.vertices[i]]};
        list->first[side.vertices[i]] = list->n_entries;
      }
      list->faces[list->n_faces++] =
          (struct Facet){c, side.index, fvp_geometry_face(mesh->points, &side)};
    }
  }
  return 0;
}

/* About how far a face is from the surface; 0 if it is no facet. */
static PetscReal facet_gap(const FvpMesh *mesh, const Surfaces *list, const struct Facet *at) {
  PetscReal least = corner_angle, radius = 0;
  FvpSideWalk side;

  fvp_cells_side(mesh->cells, at->cell, at->side, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++) {
    PetscReal angle = 0;
    for (PetscInt e = list->first[side.vertices[i]]; e; e = list->entries[e - 1].next) {
      const PetscReal turn =
          turn_between(at->face.area, list->faces[list->entries[e - 1].face].face.area);
      if (turn < corner_angle) angle = fmax(angle, turn);
    }
    least = fmin(least, angle);
    radius =
        fmax(radius, fvp_norm(fvp_subtract(mesh->points[side.vertices[i]], at->face.centroid)));
  }
  return least > least_turn ? 0.25 * least * radius : 0;
}

static void add_facets(FvpFacets *sum, FvpFacets more) {
  sum->n_faces += more.n_faces;
  sum->area += more.area;
  sum->volume += more.volume;
  if (more.gap <= sum->gap) return;
  sum->gap = more.gap;
  sum->place = more.place;
}

PetscErrorCode fvp_bend_find_facets(const FvpMesh *mesh, FvpFacets *facets) {
  FVP_OWNED(clear_surfaces) Surfaces list = {0};
  FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};
  int curved = mesh->cells->curves.n_cells > 0;
  FvpFacets own = {0};

  *facets = own;
  if (mesh->whole) mesh = mesh->whole;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &curved, 1, MPI_INT, MPI_MAX, mesh->comm));
  if (curved) return 0;
  FVP_TOGETHER(mesh->comm, list_surfaces(mesh, &list));
  for (PetscInt f = 0; f < list.n_faces && list.faces[f].cell < mesh->n_owned; f++) {
    const FvpFace face = list.faces[f].face;
    const PetscReal gap = facet_gap(mesh, &list, list.faces + f), area = fvp_norm(face.area);
    if (gap > 0)
      add_facets(&own, (FvpFacets){1, area, 2 * gap * area / 3, gap,
                                   fvp_mesh_to_space(mesh, face.centroid)});
  }
  PetscCall(fvp_share_with_all(mesh->comm, 1, sizeof own, &own, &inbox));
  for (PetscInt r = 0; r < inbox.n_records; r++)
    add_facets(facets, ((const FvpFacets *)inbox.records)[r]);
  return 0;
}
