/* Two faces touch if they face each other, and somewhere in their overlap have no gap. That finds a
 * curved contact too, however unlike its meshes: the vertices lie on the true surface, so those of
 * the convex body lie on the facets of the other, or a little behind them. */
#include "mesh/bodies/touching.h"

#include "mesh/curved/map.h"
#include "mesh/joints/overlap.h"

/* In units of the thinner cell's thickness: the gap, and the depth behind, of faces that touch. The
 * two sides of a thin wall are deeper behind each other. */
static const PetscReal widest_gap = 1e-3, deepest = 0.5;

/* Faces are opposed if the cosine between their normals is below this. */
static const PetscReal opposed_cosine = -0.8;

/* Of the smaller tile: less is a contact along an edge. */
static const PetscReal least_overlap = 1e-3;

/* A curved face misses its true surface by less than this share of its bulge. */
static const PetscReal curve_error = 0.03;

enum { UNJOINED = 1, PARTLY_JOINED = 2 };

typedef struct {
  const FvpMesh *mesh;
  FvpSheet sheets[2]; /* this rank's faces, and those of all ranks that are near them */
  FvpTiles tiles[2];
  PetscInt tile; /* the own one in hand */
  FvpMeetings *list;
} Search;

static void clear_search(Search *search) {
  for (int i = 0; i < 2; i++) {
    fvp_sheet_clear(search->sheets + i);
    fvp_tiles_clear(search->tiles + i);
  }
}

static PetscBool share_a_vertex(const Search *search, const FvpSheetFace *own,
                                const FvpSheetFace *far) {
  for (PetscInt i = 0; i < own->n_corners; i++)
    for (PetscInt j = 0; j < far->n_corners; j++)
      if (search->sheets[0].ids[own->start + i] == search->sheets[1].ids[far->start + j])
        return PETSC_TRUE;
  return PETSC_FALSE;
}

/* The facets of curved cells may cross where the cells themselves are apart. */
static PetscBool truly_touch(const Search *search, const FvpSheetFace *own, const FvpSheetFace *far,
                             PetscReal gap) {
  if (own->bulge == 0 && far->bulge == 0) return PETSC_TRUE;
  for (PetscInt j = far->start; j < far->start + far->n_corners; j++)
    if (fvp_map_distance(search->mesh, own->cell, search->sheets[1].points[j]) <=
        gap + curve_error * own->bulge)
      return PETSC_TRUE;
  return PETSC_FALSE;
}

static FvpParty party_of(const FvpSheetFace *face) {
  return (FvpParty){face->cell_id, face->side, face->label, face->region};
}

static PetscErrorCode try_tile(PetscInt item, void *context) {
  Search *search = context;
  const FvpTile *a = search->tiles[0].tiles + search->tile, *b = search->tiles[1].tiles + item;
  FvpOutline outlines[2];
  FvpOverlap overlap;

  if (fvp_dot(a->normal, b->normal) > opposed_cosine) return 0;
  const FvpSheetFace *own = search->sheets[0].faces + a->face,
                     *far = search->sheets[1].faces + b->face;
  if (own->cell_id == far->cell_id || (own->marks & far->marks & PARTLY_JOINED)) return 0;
  const PetscReal unit = PetscMin(own->thickness, far->thickness), gap = widest_gap * unit;
  fvp_tiles_outline(search->tiles, search->tile, outlines);
  fvp_tiles_outline(search->tiles + 1, item, outlines + 1);
  fvp_overlap_find(outlines, outlines + 1, &overlap);
  if (!(overlap.area > least_overlap * PetscMin(a->area, b->area)) || overlap.least_gap > gap ||
      overlap.most_gap < -deepest * unit)
    return 0;
  /* The two faces of a sharp notch or blade meet at its tip alone. */
  if (PetscMax(overlap.most_gap, -overlap.least_gap) > gap && share_a_vertex(search, own, far))
    return 0;
  if (!truly_touch(search, own, far, gap)) return 0;
  const FvpVector place = fvp_outline_measure(&overlap.outline).centroid;
  return fvp_meetings_add(search->list,
                          (FvpMeeting){{party_of(own), party_of(far)},
                                       a->area <= b->area ? own->flat.centroid : place});
}

static PetscErrorCode pair_tiles(Search *search) {
  FVP_OWNED(fvp_box_tree_clear) FvpBoxTree tree = {0};
  FVP_SCOPED FvpBounds *boxes = NULL;
  const FvpTiles *own = search->tiles, *far = search->tiles + 1;

  for (int i = 0; i < 2; i++) PetscCall(fvp_tiles_create(search->sheets + i, search->tiles + i));
  FVP_ALLOC(far->n_tiles, &boxes);
  for (PetscInt t = 0; t < far->n_tiles; t++) boxes[t] = fvp_tiles_bounds(far, t, 0);
  PetscCall(fvp_box_tree_build(far->n_tiles, boxes, &tree));
  for (search->tile = 0; search->tile < own->n_tiles; search->tile++) {
    const PetscReal thickness = search->sheets[0].faces[own->tiles[search->tile].face].thickness;
    const FvpBounds box = fvp_tiles_bounds(own, search->tile, deepest * thickness);
    PetscCall(fvp_box_tree_visit(&tree, &box, try_tile, search));
  }
  return 0;
}

PetscErrorCode fvp_touching_find(const FvpMesh *mesh, const FvpJoints *joints, FvpMeetings *list) {
  FVP_OWNED(clear_search) Search search = {.mesh = mesh, .list = list};
  FVP_SCOPED unsigned char *marks = NULL;
  FVP_SCOPED FvpBounds *boxes = NULL;
  FvpBounds reach = fvp_bounds_empty();
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  FVP_ALLOC(n_ranks, &boxes);
  FVP_CALLOC(mesh->n_owned_boundary, &marks);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    if (fvp_meetings_is_exposed(mesh, joints, b))
      marks[b] = fvp_joints_open(joints, b) < 1 ? PARTLY_JOINED : UNJOINED;
  FVP_TOGETHER(mesh->comm, fvp_sheet_list(mesh, marks, search.sheets));
  for (PetscInt f = 0; f < search.sheets[0].n_faces; f++) {
    const FvpBounds box =
        fvp_sheet_bounds(search.sheets, f, deepest * search.sheets[0].faces[f].thickness);
    fvp_bounds_unite(&reach, &box);
  }
  PetscCallMPI(MPI_Allgather(&reach, 6, MPIU_REAL, boxes, 6, MPIU_REAL, mesh->comm));
  PetscCall(fvp_sheet_send(mesh->comm, search.sheets, boxes, search.sheets + 1));
  return fvp_error_agree(mesh->comm, pair_tiles(&search));
}
