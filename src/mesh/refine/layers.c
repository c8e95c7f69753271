#include "mesh/refine/layers.h"

#include <math.h>

static const float cut_at = 0.3125F;

/* The wish at which a vertex gets a second layer in the same step. */
static const float second_heat = 2.5F;

/* The least volume between the corners of a curved piece, over its true volume. */
static const PetscReal least_straightness = 0.5;

typedef struct {
  FvpSplits *splits;
  const FvpRidges *ridges;
  FvpPieces *list;
  PetscInt n_old; /* vertices before the layers; later ones are on no ridge */
  float *heats;   /* [n_old] */

  /* A pass cuts the edges that leave vertices this hot. If it is 0, it halves the chords: the edges
   * that join two vertices of ridges and are none, which no layer could make shorter. */
  float least_heat;
  PetscInt n_before; /* vertices before the pass */
} Work;

static void clear_work(Work *work) {
  free(work->heats);
}

static float heat_of(const Work *work, PetscInt v) {
  return v < work->n_old ? work->heats[v] : 0;
}

/* Bisection has put new vertices on the ridges. */
static void spread_heats(Work *work) {
  const FvpCells *cells = work->splits->cells;

  for (const FvpPiece *piece = work->list->pieces;
       piece < work->list->pieces + work->list->n_pieces; piece++) {
    const FvpCorner *corner = work->list->corners + piece->start;
    const PetscInt *nodes = cells->nodes + cells->node_start[piece->parent];
    for (int i = 0; i < 4 && !piece->whole; i++, corner++) {
      if (!(work->ridges->edges[piece->parent] & fvp_ridges_bit(corner->sides))) continue;
      const float *at = corner->place, weights[] = {1 - at[0] - at[1] - at[2], at[0], at[1], at[2]};
      float heat = INFINITY;
      for (int j = 0; j < 4; j++)
        if (weights[j] > 1e-3F) heat = fminf(heat, work->ridges->heats[nodes[j]]);
      work->heats[corner->vertex] = heat;
    }
  }
}

static PetscBool is_due(const Work *work, const FvpPiece *piece, const FvpCorner *from,
                        const FvpCorner *to) {
  const float near = heat_of(work, from->vertex), far = heat_of(work, to->vertex);

  if (work->least_heat > 0)
    return near >= work->least_heat && far == 0 && to->vertex < work->n_before;
  return near > 0 && far > 0 && from->vertex < to->vertex &&
         !(work->ridges->edges[piece->parent] & fvp_ridges_bit(from->sides & to->sides));
}

/* The longest edge that is due, as two corners; ties go by the vertices. */
static PetscBool choose_edge(const Work *work, const FvpPiece *piece, int best[2]) {
  const FvpCorner *corners = work->list->corners + piece->start;
  const FvpVector *points = work->splits->cells->vertices;
  PetscReal most = 0;

  for (int a = 0; a < 4; a++)
    for (int b = 0; b < 4 && heat_of(work, corners[a].vertex) > 0; b++) {
      if (!is_due(work, piece, corners + a, corners + b)) continue;
      const PetscInt from = corners[a].vertex, to = corners[b].vertex;
      const PetscReal length = fvp_norm(fvp_subtract(points[from], points[to]));
      if (length < most ||
          (length == most && (from != corners[best[0]].vertex ? from < corners[best[0]].vertex
                                                              : to < corners[best[1]].vertex)))
        continue;
      most = length;
      best[0] = a;
      best[1] = b;
    }
  return most > 0;
}

static PetscErrorCode cut(Work *work, PetscInt p, const int ends[2]) {
  FvpPiece *piece = work->list->pieces + p;
  FvpCorner *kept = work->list->corners + piece->start, others[4];
  const float part = work->least_heat > 0 ? cut_at : 0.5F;
  PetscInt vertex;

  PetscCall(
      fvp_splits_cut_edge(work->splits, kept[ends[0]].vertex, kept[ends[1]].vertex, part, &vertex));
  memcpy(others, kept, sizeof others);
  kept[ends[1]] = others[ends[0]] =
      fvp_corner_between(kept + ends[0], kept + ends[1], part, vertex);
  piece->whole = 0;
  return fvp_pieces_append(work->list, *piece, 4, others);
}

static PetscErrorCode take_pass(Work *work, float least_heat) {
  int ends[2] = {0, 0};

  work->least_heat = least_heat;
  work->n_before = work->splits->cells->n_vertices;
  for (PetscInt p = 0; p < work->list->n_pieces; p++)
    while (choose_edge(work, work->list->pieces + p, ends)) PetscCall(cut(work, p, ends));
  return 0;
}

PetscErrorCode fvp_layers_cut(FvpSplits *splits, const FvpRidges *ridges, PetscInt n_vertices,
                              FvpPieces *pieces) {
  FVP_OWNED(clear_work) Work work = {splits, ridges, pieces, splits->cells->n_vertices, NULL, 0, 0};

  FVP_CALLOC(work.n_old, &work.heats);
  PetscCall(PetscArraycpy(work.heats, ridges->heats, n_vertices));
  spread_heats(&work);
  PetscCall(take_pass(&work, 0));
  PetscCall(take_pass(&work, 1));
  return take_pass(&work, second_heat);
}

static PetscReal volume_between(const FvpVector at[4]) {
  return fvp_dot(fvp_cross(fvp_subtract(at[1], at[0]), fvp_subtract(at[2], at[0])),
                 fvp_subtract(at[3], at[0]));
}

static PetscBool is_bent(const FvpMap *map, const FvpCorner *corners) {
  FvpVector places[4], points[4], middle = {0, 0, 0};

  for (int i = 0; i < 4; i++) {
    places[i] = (FvpVector){corners[i].place[0], corners[i].place[1], corners[i].place[2]};
    points[i] = fvp_map_apply(map, places[i]).point;
    middle = fvp_step(middle, 0.25, places[i]);
  }
  const FvpImage image = fvp_map_apply(map, middle);
  const PetscReal ratio =
      volume_between(points) / (volume_between(places) * fvp_image_determinant(&image));
  return !(ratio > least_straightness && ratio < 1 / least_straightness);
}

PetscBool fvp_layers_bar_bent(const FvpCells *cells, const FvpRidges *ridges,
                              const FvpPieces *pieces, unsigned char *barred) {
  PetscBool any = PETSC_FALSE;
  FvpMap map;

  for (const FvpPiece *piece = pieces->pieces; piece < pieces->pieces + pieces->n_pieces; piece++) {
    const PetscInt *nodes = cells->nodes + cells->node_start[piece->parent];
    PetscBool layered = PETSC_FALSE;
    for (int i = 0; i < 4; i++) layered = layered || ridges->heats[nodes[i]] > 0;
    if (!layered || piece->whole || !fvp_curves_is_curved(cells, piece->parent) ||
        !fvp_map_in_space(cells, piece->parent, &map) ||
        !is_bent(&map, pieces->corners + piece->start))
      continue;
    for (int i = 0; i < 4; i++) barred[nodes[i]] = 1;
    any = PETSC_TRUE;
  }
  return any;
}
