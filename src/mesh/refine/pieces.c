#include "mesh/refine/pieces.h"

#include "mesh/refine/refiner.h"
#include "mesh/refine/rules.h"

/* Each of n children keeps n^-1 of a wish; but at a focus, and beside one, the powers are these. */
static const float at_focus = 0.3F, beside_focus = 2;

/* Along a line or a sheet of foci the pieces multiply far beyond the wishes. So those lapse once
 * this many times the wished pieces are made. */
static const double most_excess = 16;

/* The edges that are split together, by their corners. */
typedef struct {
  int n_edges, edges[8][2];
} Direction;

typedef struct {
  FvpShape shape;
  int n_corners, n_directions;
  Direction directions[6];
} Ways;

/* clang-format off */
static const Ways ways[FVP_ELEMENT_NONE] = {
    [FVP_ELEMENT_TRIANGLE] = {FVP_POLYGON, 3, 3, {{1, {{0, 1}}}, {1, {{1, 2}}}, {1, {{2, 0}}}}},
    [FVP_ELEMENT_QUADRILATERAL] = {FVP_POLYGON, 4, 2,
        {{2, {{0, 1}, {3, 2}}}, {2, {{0, 3}, {1, 2}}}}},
    [FVP_ELEMENT_TETRAHEDRON] = {FVP_TETRAHEDRON, 4, 6,
        {{1, {{0, 1}}}, {1, {{0, 2}}}, {1, {{0, 3}}}, {1, {{1, 2}}}, {1, {{1, 3}}}, {1, {{2, 3}}}}},
    [FVP_ELEMENT_PYRAMID] = {FVP_PYRAMID, 5, 1,
        {{8, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}}}}},
    [FVP_ELEMENT_PRISM] = {FVP_PRISM, 6, 2,
        {{6, {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}}}, {3, {{0, 3}, {1, 4}, {2, 5}}}}},
    [FVP_ELEMENT_HEXAHEDRON] = {FVP_HEXAHEDRON, 8, 3,
        {{4, {{0, 1}, {3, 2}, {4, 5}, {7, 6}}}, {4, {{0, 3}, {1, 2}, {4, 7}, {5, 6}}},
         {4, {{0, 4}, {1, 5}, {2, 6}, {3, 7}}}}},
};
/* clang-format on */

static const PetscInt corner_numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};

typedef struct {
  FvpSplits *splits;
  FvpPieces *list;
  FvpRules rules;
  double most_pieces; /* past which only those are split that must be */
} Work;

/* The piece that is being split, copied out of the list. */
typedef struct {
  PetscInt index;
  FvpPiece piece;
  const Ways *ways;
  FvpCorner corners[8];
  PetscInt vertices[8];
} Subject;

FvpCorner fvp_corner_between(const FvpCorner *a, const FvpCorner *b, float part, PetscInt vertex) {
  FvpCorner corner = {vertex, {0}, a->sides & b->sides, a->focus && b->focus};

  for (int i = 0; i < 3; i++) corner.place[i] = a->place[i] + part * (b->place[i] - a->place[i]);
  return corner;
}

PetscErrorCode fvp_pieces_append(FvpPieces *list, FvpPiece piece, int n_corners,
                                 const FvpCorner *corners) {
  FVP_REQUIRE(list->n_pieces < PETSC_MAX_INT / 16,
              "the refined mesh is too large for this PETSc's indices");
  FVP_RESERVE(list->n_pieces + 1, &list->piece_capacity, &list->pieces);
  FVP_RESERVE(list->n_corners + n_corners, &list->corner_capacity, &list->corners);
  piece.start = list->n_corners;
  list->pieces[list->n_pieces++] = piece;
  for (int i = 0; i < n_corners; i++) list->corners[list->n_corners++] = corners[i];
  return 0;
}

static int count_foci(int n_corners, const FvpCorner *corners) {
  int count = 0;

  for (int i = 0; i < n_corners; i++) count += corners[i].focus != 0;
  return count;
}

/* The first child has its parent's shape, and takes its place. */
static PetscErrorCode add_child(Work *work, const Subject *subject, int child, int n_children,
                                FvpElement element, const FvpCorner *corners) {
  const int n_foci = count_foci(subject->ways->n_corners, subject->corners);
  FvpPiece piece = subject->piece;

  /* Wishes that peak at every corner peak nowhere. */
  const PetscBool even = n_foci == 0 || n_foci == subject->ways->n_corners;
  piece.wish *=
      powf((float)n_children, -(even                                           ? 1
                                : count_foci(ways[element].n_corners, corners) ? at_focus
                                                                               : beside_focus));
  piece.element = element;
  piece.whole = piece.checked = 0;
  if (child) return fvp_pieces_append(work->list, piece, ways[element].n_corners, corners);
  work->list->pieces[subject->index] = piece;
  memcpy(work->list->corners + piece.start, corners, ways[element].n_corners * sizeof *corners);
  return 0;
}

static PetscBool has_edge(const Direction *direction, PetscInt a, PetscInt b) {
  for (int e = 0; e < direction->n_edges; e++)
    if (((1 << direction->edges[e][0]) | (1 << direction->edges[e][1])) == ((1 << a) | (1 << b)))
      return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Records the cuts in a 3D piece's faces. With no direction, all edges are split. */
static PetscErrorCode cut_faces(Work *work, const Subject *subject, const Direction *direction) {
  const Ways *way = subject->ways;

  for (FvpSideWalk side = fvp_side_walk(way->shape, way->n_corners, corner_numbers);
       fvp_side_next(&side);) {
    const PetscInt *at = side.vertices;
    PetscInt v[5] = {0};
    for (PetscInt i = 0; i <= side.n_vertices; i++)
      v[i] = subject->vertices[at[i % side.n_vertices]];
    for (PetscInt i = 0; i < side.n_vertices - 2; i++) {
      if (direction && !has_edge(direction, at[i], at[i + 1])) continue;
      PetscCall(side.n_vertices == 3 ? fvp_splits_cut_triangle(work->splits, v)
                                     : fvp_splits_cut_quadrilateral(work->splits, v[i], v[i + 1],
                                                                    v[i + 2], v[i + 3]));
    }
  }
  return 0;
}

static PetscErrorCode halve(Work *work, const Subject *subject, const Direction *direction) {
  FvpCorner halves[2][8];

  if (direction->n_edges > 2) PetscCall(cut_faces(work, subject, direction));
  for (int h = 0; h < 2; h++) memcpy(halves[h], subject->corners, sizeof subject->corners);
  for (int e = 0; e < direction->n_edges; e++) {
    const int a = direction->edges[e][0], b = direction->edges[e][1];
    PetscInt middle;
    PetscCall(
        fvp_splits_split_edge(work->splits, subject->vertices[a], subject->vertices[b], &middle));
    halves[0][b] = halves[1][a] =
        fvp_corner_between(subject->corners + a, subject->corners + b, 0.5F, middle);
  }
  for (int h = 0; h < 2; h++)
    PetscCall(add_child(work, subject, h, 2, subject->piece.element, halves[h]));
  return 0;
}

/* A rule's point is a corner, the middle of an edge, or the centre of a pyramid's base. */
static FvpCorner find_point(const FvpSplits *splits, const Subject *subject, PetscInt point) {
  FvpCorner found[4] = {{0}};
  int n = 0;

  for (int i = 0; point >> i; i++)
    if ((point >> i) & 1) found[n++] = subject->corners[i];
  for (; n > 1; n /= 2) {
    for (int i = 0; i < n; i += 2) {
      const PetscInt middle = fvp_splits_middle(splits, found[i].vertex, found[i + 1].vertex);
      found[i / 2] = fvp_corner_between(found + i, found + i + 1, 0.5F, middle);
    }
  }
  return found[0];
}

static PetscErrorCode follow_rule(Work *work, const Subject *subject, const FvpRule *rule,
                                  const Direction *direction) {
  PetscCall(cut_faces(work, subject, direction));
  for (int i = 0; i < rule->n_children; i++) {
    const FvpChild *child = rule->children + i;
    FvpCorner corners[8];
    for (PetscInt j = 0; j < child->n_corners; j++)
      corners[j] = find_point(work->splits, subject, child->points[j]);
    const FvpElement element =
        child->shape == FVP_TETRAHEDRON ? FVP_ELEMENT_TETRAHEDRON : subject->piece.element;
    PetscCall(add_child(work, subject, i, (int)rule->n_children, element, corners));
  }
  return 0;
}

/* The mean square of a direction's edges. Every cell gets the same for an edge, to the last bit. */
static PetscReal measure(const Work *work, const Subject *subject, const Direction *direction) {
  const FvpVector *points = work->splits->cells->vertices;
  PetscReal sum = 0;

  for (int e = 0; e < direction->n_edges; e++) {
    const FvpVector along = fvp_subtract(points[subject->vertices[direction->edges[e][0]]],
                                         points[subject->vertices[direction->edges[e][1]]]);
    sum += fvp_dot(along, along);
  }
  return sum / direction->n_edges;
}

/* Edges of one length go by their vertices, so that two simplices bisect their face alike. */
static const Direction *longest(const Work *work, const Subject *subject, PetscReal *square) {
  const Direction *best = subject->ways->directions;
  PetscInt best_high = -1, best_low = -1;

  *square = -1;
  for (int d = 0; d < subject->ways->n_directions; d++) {
    const Direction *direction = subject->ways->directions + d;
    const PetscReal size = measure(work, subject, direction);
    const PetscInt a = subject->vertices[direction->edges[0][0]],
                   b = subject->vertices[direction->edges[0][1]];
    const PetscInt high = PetscMax(a, b), low = PetscMin(a, b);
    if (size < *square ||
        (size == *square && (high > best_high || (high == best_high && low > best_low))))
      continue;
    *square = size;
    best = direction;
    best_high = high;
    best_low = low;
  }
  return best;
}

static PetscBool is_bisected(const Work *work, FvpElement element) {
  return element == FVP_ELEMENT_TRIANGLE ||
         (element == FVP_ELEMENT_TETRAHEDRON && work->splits->only_tetrahedra);
}

/* A direction in which more vertices hang than may, or NULL. */
static const Direction *forced(const Work *work, const FvpPiece *piece) {
  const Ways *way = ways + piece->element;
  const FvpCorner *corners = work->list->corners + piece->start;
  const PetscBool bisected = is_bisected(work, piece->element);
  int n_fresh = 0;

  for (int i = 0; i < way->n_corners; i++)
    n_fresh += fvp_splits_is_fresh(work->splits, corners[i].vertex);
  if (piece->checked && n_fresh < (bisected ? 2 : 1)) return NULL;
  for (const Direction *along = way->directions; along < way->directions + way->n_directions;
       along++) {
    for (int e = 0; e < along->n_edges; e++) {
      const PetscInt a = corners[along->edges[e][0]].vertex, b = corners[along->edges[e][1]].vertex;
      if (bisected ? fvp_splits_middle(work->splits, a, b) >= 0
                   : fvp_splits_is_split_twice(work->splits, a, b))
        return along;
    }
  }
  return NULL;
}

/* The rule that splits a piece in a direction, or NULL if it is halved. */
static const FvpRule *choose_rule(const Work *work, const Subject *subject,
                                  const Direction *direction) {
  const FvpElement element = subject->piece.element;

  if (element == FVP_ELEMENT_PYRAMID) return &work->rules.pyramid;
  if (element == FVP_ELEMENT_PRISM && direction->n_edges == 6) return &work->rules.flat_prism;
  if (element != FVP_ELEMENT_TETRAHEDRON || work->splits->only_tetrahedra) return NULL;
  return fvp_rules_for_tetrahedron(&work->rules, work->splits->cells->vertices, subject->vertices);
}

static PetscErrorCode visit(Work *work, PetscInt p, PetscBool *split) {
  FvpPiece *piece = work->list->pieces + p;
  PetscReal square;

  *split = PETSC_FALSE;
  if (piece->element == FVP_ELEMENT_NONE) return 0;
  const Direction *must = forced(work, piece);
  piece->checked = 1;
  if (!must && (piece->wish * piece->wish <= 2 || work->list->n_pieces > work->most_pieces))
    return 0;

  Subject subject = {.index = p, .piece = *piece, .ways = ways + piece->element};
  for (int i = 0; i < subject.ways->n_corners; i++) {
    subject.corners[i] = work->list->corners[piece->start + i];
    subject.vertices[i] = subject.corners[i].vertex;
  }
  const Direction *direction = longest(work, &subject, &square);
  /* Halving a much shorter direction would make a needle. */
  if (must && !is_bisected(work, piece->element) && 5 * measure(work, &subject, must) > square)
    direction = must;
  const FvpRule *rule = choose_rule(work, &subject, direction);
  const FvpVector at = work->splits->cells->vertices[subject.vertices[0]];
  if (!must && ((rule && piece->wish * piece->wish <= (float)rule->n_children) ||
                square < FVP_LEAST_SPLIT_LENGTH * FVP_LEAST_SPLIT_LENGTH * fvp_dot(at, at))) {
    piece->wish = 0;
    return 0;
  }
  *split = PETSC_TRUE;
  if (!rule) return halve(work, &subject, direction);
  return follow_rule(work, &subject, rule, piece->element == FVP_ELEMENT_PRISM ? direction : NULL);
}

/* The corners of each whole element, but for their vertices. */
static void list_corners(FvpCorner corners[FVP_ELEMENT_NONE][8]) {
  for (FvpElement element = FVP_ELEMENT_TRIANGLE; element < FVP_ELEMENT_NONE; element++) {
    const Ways *way = ways + element;
    for (int i = 0; i < way->n_corners; i++) {
      const FvpLatticePoint at = fvp_element_corner(element, i);
      corners[element][i] = (FvpCorner){.place = {(float)at.i, (float)at.j, (float)at.k}};
    }
    for (FvpSideWalk side = fvp_side_walk(way->shape, way->n_corners, corner_numbers);
         fvp_side_next(&side);)
      for (PetscInt i = 0; i < side.n_vertices; i++)
        corners[element][side.vertices[i]].sides |= 1U << side.index;
  }
}

/* A vertex's heat is the mean cube of the wishes around it, which is much like their error. */
static PetscErrorCode find_foci(const FvpCells *cells, const float *wishes, unsigned char **foci) {
  FVP_SCOPED struct { float heat, n_cells, beside; } *vertices = NULL;

  FVP_CALLOC(cells->n_vertices, &vertices);
  FVP_ALLOC(cells->n_vertices, foci);
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);) {
      vertices[*node.vertex].heat += wishes[c] * wishes[c] * wishes[c];
      vertices[*node.vertex].n_cells++;
    }
  }
  for (PetscInt v = 0; v < cells->n_vertices; v++)
    vertices[v].heat /= fmaxf(vertices[v].n_cells, 1);
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    float most = 0;
    for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);)
      most = fmaxf(most, vertices[*node.vertex].heat);
    for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);)
      vertices[*node.vertex].beside = fmaxf(vertices[*node.vertex].beside, most);
  }
  for (PetscInt v = 0; v < cells->n_vertices; v++)
    (*foci)[v] = vertices[v].heat >= vertices[v].beside;
  return 0;
}

static PetscErrorCode start(Work *work, const float *wishes, const unsigned char *general) {
  const FvpCells *cells = work->splits->cells;
  FvpCorner corners[FVP_ELEMENT_NONE + 1][8] = {{{0}}};

  FVP_SCOPED unsigned char *foci = NULL;

  PetscCall(find_foci(cells, wishes, &foci));
  list_corners(corners);
  work->list->n_pieces = 0;
  work->list->n_corners = 0;
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    const FvpElement element = general[c] ? FVP_ELEMENT_NONE : fvp_curves_element(cells, c);
    const int n_corners = element == FVP_ELEMENT_NONE ? 0 : ways[element].n_corners;
    for (int i = 0; i < n_corners; i++) {
      corners[element][i].vertex = cells->nodes[cells->node_start[c] + i];
      corners[element][i].focus = foci[corners[element][i].vertex];
    }
    work->most_pieces += wishes[c] * wishes[c] > 2 ? most_excess * wishes[c] : 1;
    PetscCall(fvp_pieces_append(work->list, (FvpPiece){0, c, wishes[c], element, 1, 0}, n_corners,
                                corners[element]));
  }
  return 0;
}

PetscErrorCode fvp_pieces_split(FvpSplits *splits, const float *wishes,
                                const unsigned char *general, FvpPieces *pieces) {
  Work work = {.splits = splits, .list = pieces};

  fvp_rules_fill(&work.rules);
  PetscCall(start(&work, wishes, general));
  for (PetscBool any = PETSC_TRUE; any; splits->round++) {
    any = PETSC_FALSE;
    for (PetscInt p = 0; p < pieces->n_pieces; p++) {
      for (PetscBool split = PETSC_TRUE; split; any = any || split)
        PetscCall(visit(&work, p, &split));
    }
  }
  return 0;
}

static PetscErrorCode bequeath(const FvpPieces *pieces, const FvpPiece *piece, const FvpMap *map,
                               PetscInt first_new, FvpHeritage *heritage) {
  const Ways *way = ways + piece->element;
  const FvpCorner *corners = pieces->corners + piece->start;
  PetscInt nodes[8];
  FvpVector places[8];

  for (int i = 0; i < way->n_corners; i++) {
    nodes[i] = corners[i].vertex;
    places[i] = (FvpVector){corners[i].place[0], corners[i].place[1], corners[i].place[2]};
  }
  PetscCall(fvp_heritage_add(heritage, piece->parent, way->shape, way->n_corners, nodes));
  for (FvpSideWalk side = fvp_side_walk(way->shape, way->n_corners, corner_numbers);
       fvp_heritage_has_tags(heritage, piece->parent) && fvp_side_next(&side);) {
    unsigned common = ~0U;
    for (PetscInt i = 0; i < side.n_vertices; i++) common &= corners[side.vertices[i]].sides;
    if (common) PetscCall(fvp_heritage_tag(heritage, side.index, __builtin_ctz(common)));
  }
  return map ? fvp_heritage_bend(heritage, map, places, first_new) : 0;
}

PetscErrorCode fvp_pieces_bequeath(const FvpPieces *pieces, PetscInt first_new,
                                   FvpHeritage *heritage) {
  const FvpCells *coarse = heritage->coarse;
  FVP_SCOPED PetscInt *next = NULL; /* piece c is cell c's first; 0 ends the list */
  FvpMap map;

  FVP_CALLOC(pieces->n_pieces, &next);
  for (PetscInt p = pieces->n_pieces - 1; p >= coarse->n_cells; p--) {
    next[p] = next[pieces->pieces[p].parent];
    next[pieces->pieces[p].parent] = p;
  }
  for (PetscInt c = 0; c < coarse->n_cells; c++) {
    if (pieces->pieces[c].whole) {
      PetscCall(fvp_heritage_keep(heritage, c));
      continue;
    }
    const PetscBool curved = fvp_curves_is_curved(coarse, c) && fvp_map_in_space(coarse, c, &map);
    for (PetscInt p = c; p >= 0; p = next[p] ? next[p] : -1)
      PetscCall(bequeath(pieces, pieces->pieces + p, curved ? &map : NULL, first_new, heritage));
  }
  return 0;
}

void fvp_pieces_clear(FvpPieces *pieces) {
  free(pieces->pieces);
  free(pieces->corners);
  *pieces = (FvpPieces){0};
}
