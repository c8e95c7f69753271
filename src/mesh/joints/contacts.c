/* Each of two tiles is clipped in its own plane. On a flat contact that gives one polygon twice. On
 * a curved one the two differ a little, but each face is still tiled exactly by its own ends. */
#include "mesh/joints/contacts.h"

#include "mesh/curved/chart.h"
#include "mesh/joints/motion.h"
#include "mesh/joints/sag.h"

static const PetscReal opposed_cosine = -0.4;

/* Of the smaller tile: a lesser piece is round-off. */
static const PetscReal least_piece = 1e-11;

/* A motion that covers this share of both sides is not bettered. */
static const PetscReal full_cover = 1 - 1e-6;

typedef struct {
  const FvpSheet *sheet;
  FvpJointDraft *draft;
  PetscInt joint;
  FvpTiles tiles;
  FvpSlack *slacks;
  PetscInt *seconds; /* the tiles in the tree */
  FvpBoxTree tree;

  const FvpMotion *motion; /* of the first side, or NULL */
  FvpMotion back;
  PetscInt tile; /* of the first side, in hand */
  FvpOutline moved;
  PetscReal covered[2];
} Search;

static void clear_search(Search *search) {
  fvp_tiles_clear(&search->tiles);
  free(search->slacks);
  free(search->seconds);
  fvp_box_tree_clear(&search->tree);
}

static PetscReal reach_of(const Search *search, const FvpTile *tile) {
  return search->slacks[tile->face].play + search->slacks[tile->face].sag;
}

static PetscBool is_on_side(const Search *search, PetscInt t, PetscInt mark) {
  const FvpSheetFace *face = search->sheet->faces + search->tiles.tiles[t].face;
  return !face->is_cut && (face->marks & mark);
}

static PetscErrorCode start_search(Search *search) {
  FVP_SCOPED FvpBounds *boxes = NULL;
  const FvpTiles *tiles = &search->tiles;
  PetscInt n = 0;

  PetscCall(fvp_tiles_create(search->sheet, &search->tiles));
  FVP_ALLOC(search->sheet->n_faces, &search->slacks);
  PetscCall(fvp_sag_estimate(search->sheet, search->slacks));
  FVP_ALLOC(tiles->n_tiles, &boxes);
  FVP_ALLOC(tiles->n_tiles, &search->seconds);
  for (PetscInt t = 0; t < tiles->n_tiles; t++) {
    if (!is_on_side(search, t, FVP_SECOND_SIDE)) continue;
    boxes[n] = fvp_tiles_bounds(tiles, t, reach_of(search, tiles->tiles + t));
    search->seconds[n++] = t;
  }
  return fvp_box_tree_build(n, boxes, &search->tree);
}

static void move_outline(const FvpMotion *motion, FvpOutline *outline) {
  if (!motion) return;
  outline->normal = fvp_motion_turn(motion, outline->normal);
  for (PetscInt i = 0; i < outline->n_corners; i++)
    outline->corners[i] = fvp_motion_move(motion, outline->corners[i]);
}

/* Gives both ends of the last piece the parameters of the second's polygon. */
static void chart_piece(const Search *search, const FvpOutline *second) {
  FvpDraftEnd *ends = search->draft->ends + search->draft->n_ends - 2;

  fvp_chart_fit(search->sheet->dim, second->n_corners, second->corners, ends[1].end.origin,
                second->normal, ends[1].end.duals);
  for (int i = 0; i < 2; i++)
    ends[0].end.duals[i] = search->motion ? fvp_motion_turn(&search->back, ends[1].end.duals[i])
                                          : ends[1].end.duals[i];
}

/* The gaps, negative behind, across which two tiles touch. */
static void allowed_gaps(const Search *search, const FvpTile *a, const FvpTile *b,
                         PetscReal *gaps) {
  const FvpSheetFace *own = search->sheet->faces + a->face, *far = search->sheet->faces + b->face;
  const FvpSlack first = search->slacks[a->face], second = search->slacks[b->face];

  gaps[1] = fmin(first.play, second.play);
  if (first.sag > 0 && second.sag > 0) gaps[1] += first.sag + second.sag;
  gaps[0] = -gaps[1];
  /* Within one set, these may be the two sides of a thin wall. */
  if (own->marks == far->marks)
    gaps[0] = fmax(gaps[0], -1.5 * fmax(own->thickness, far->thickness));
}

static PetscErrorCode try_tile(PetscInt item, void *context) {
  Search *search = context;
  const FvpTile *a = search->tiles.tiles + search->tile,
                *b = search->tiles.tiles + search->seconds[item];
  const FvpSheetFace *faces[2] = {search->sheet->faces + a->face, search->sheet->faces + b->face};
  FvpOverlap overlaps[2];
  FvpOutline second;
  PetscReal gaps[2];
  int n_ends = 0;

  if (fvp_dot(search->moved.normal, b->normal) > opposed_cosine ||
      (!search->motion && faces[0]->cell_id == faces[1]->cell_id) ||
      (faces[0]->marks == faces[1]->marks &&
       fvp_draft_heading(a->normal) < fvp_draft_heading(b->normal)))
    return 0;
  fvp_tiles_outline(&search->tiles, search->seconds[item], &second);
  fvp_overlap_find(&search->moved, &second, overlaps);
  fvp_overlap_find(&second, &search->moved, overlaps + 1);
  allowed_gaps(search, a, b, gaps);
  for (int i = 0; i < 2; i++) {
    if (!(overlaps[i].area > least_piece * fmin(a->area, b->area)) ||
        overlaps[i].least_gap < gaps[0] || overlaps[i].most_gap > gaps[1])
      continue;
    if (i == 0 && search->motion) move_outline(&search->back, &overlaps[0].outline);
    PetscCall(fvp_draft_add(search->draft, search->joint, i, faces[i], &overlaps[i].outline));
    FvpDraftEnd *added = search->draft->ends + search->draft->n_ends - 1;
    added->closes = search->motion != NULL;
    added->gap = fmax(overlaps[i].most_gap, -overlaps[i].least_gap);
    if (!search->motion)
      search->draft->deepest = fmax(search->draft->deepest, -overlaps[i].least_gap);
    search->covered[i] += overlaps[i].area;
    n_ends++;
  }
  if (n_ends < 2) return 0;
  fvp_draft_pair(search->draft);
  chart_piece(search, &overlaps[1].outline);
  return 0;
}

static PetscErrorCode pair_tiles(Search *search, const FvpMotion *motion) {
  search->motion = motion;
  if (motion) search->back = fvp_motion_invert(motion);
  search->covered[0] = search->covered[1] = 0;
  for (search->tile = 0; search->tile < search->tiles.n_tiles; search->tile++) {
    FvpBounds box = fvp_bounds_empty();
    if (!is_on_side(search, search->tile, FVP_FIRST_SIDE)) continue;
    fvp_tiles_outline(&search->tiles, search->tile, &search->moved);
    move_outline(motion, &search->moved);
    for (PetscInt i = 0; i < search->moved.n_corners; i++)
      fvp_bounds_include(&box, search->moved.corners[i],
                         reach_of(search, search->tiles.tiles + search->tile));
    PetscCall(fvp_box_tree_visit(&search->tree, &box, try_tile, search));
  }
  return 0;
}

PetscErrorCode fvp_contacts_pair(const FvpSheet *sheet, PetscInt joint, FvpJointDraft *draft) {
  FVP_OWNED(clear_search) Search search = {.sheet = sheet, .draft = draft, .joint = joint};

  PetscCall(start_search(&search));
  return pair_tiles(&search, NULL);
}

PetscErrorCode fvp_contacts_pair_periodic(const FvpSheet *sheet, PetscInt joint,
                                          FvpJointDraft *draft, FvpFit *fit) {
  FVP_OWNED(clear_search) Search search = {.sheet = sheet, .draft = draft, .joint = joint};
  const PetscInt n_ends = draft->n_ends, n_corners = draft->n_corners;
  FvpMotion motions[FVP_MOST_MOTIONS];
  int best = -1;

  *fit = (FvpFit){0};
  PetscCall(start_search(&search));
  for (const FvpTile *tile = search.tiles.tiles; tile < search.tiles.tiles + search.tiles.n_tiles;
       tile++)
    fit->areas[sheet->faces[tile->face].marks == FVP_SECOND_SIDE] += tile->area;
  if (fit->areas[0] == 0 || fit->areas[1] == 0) return 0;
  for (int m = 0, n = fvp_motion_propose(sheet, &search.tiles, motions); m < n; m++) {
    PetscCall(pair_tiles(&search, motions + m));
    const PetscReal covered =
        fmin(search.covered[0] / fit->areas[0], search.covered[1] / fit->areas[1]);
    if (covered > fit->covered) {
      fit->covered = covered;
      best = m;
    }
    if (covered > full_cover) return 0;
    draft->n_ends = n_ends;
    draft->n_corners = n_corners;
  }
  return best < 0 ? 0 : pair_tiles(&search, motions + best);
}
