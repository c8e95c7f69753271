#include "mesh/refine/hanging.h"

/* The cell that is being listed. */
typedef struct {
  const FvpSplits *splits;
  FvpVector *places; /* [n_vertices] reference coordinates in the cell; NULL if no cell is curved */
  PetscInt n_nodes, n_sides;
  PetscInt *nodes;
  PetscInt *origins; /* [n_sides] the plain cell's side that each lies in */
  PetscInt origin;
  FvpVector *lattice;
  size_t node_capacity, side_capacity, lattice_capacity;
} Listing;

static void clear_listing(Listing *listing) {
  free(listing->places);
  free(listing->nodes);
  free(listing->origins);
  free(listing->lattice);
}

static PetscErrorCode add_node(Listing *listing, PetscInt node) {
  FVP_RESERVE(listing->n_nodes + 1, &listing->node_capacity, &listing->nodes);
  listing->nodes[listing->n_nodes++] = node;
  return 0;
}

static PetscErrorCode add_side(Listing *listing) {
  FVP_RESERVE(listing->n_sides + 1, &listing->side_capacity, &listing->origins);
  listing->origins[listing->n_sides++] = listing->origin;
  return 0;
}

static PetscInt middle_of(const Listing *listing, PetscInt a, PetscInt b) {
  const PetscInt middle = fvp_splits_middle(listing->splits, a, b);
  FvpVector *places = listing->places;

  if (middle >= 0 && places) places[middle] = fvp_scale(0.5, fvp_add(places[a], places[b]));
  return middle;
}

/* Lists a, and the vertices that hang between a and b. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the levels of neighbours differ */
static PetscErrorCode list_edge(Listing *listing, PetscInt a, PetscInt b) {
  const PetscInt middle = middle_of(listing, a, b);

  if (middle < 0) return add_node(listing, a);
  PetscCall(list_edge(listing, a, middle));
  return list_edge(listing, middle, b);
}

/* NOLINTNEXTLINE(misc-no-recursion): as above */
static PetscErrorCode list_face(Listing *listing, PetscInt n, const PetscInt *v) {
  PetscInt m[3];

  if (n == 3 && fvp_splits_find_cut(listing->splits, v[0], v[1], v[1], v[2], m)) {
    for (int i = 0; i < 3; i++) m[i] = middle_of(listing, v[i], v[(i + 1) % 3]);
    for (int i = 0; i < 3; i++)
      PetscCall(list_face(listing, 3, (PetscInt[]){v[i], m[i], m[(i + 2) % 3]}));
    return list_face(listing, 3, m);
  }
  for (int turn = 0; n == 4 && turn < 2; turn++) {
    const PetscInt a = v[turn], b = v[turn + 1], c = v[turn + 2], d = v[(turn + 3) % 4];
    if (!fvp_splits_find_cut(listing->splits, a, b, c, d, m)) continue;
    const PetscInt ab = middle_of(listing, a, b), cd = middle_of(listing, c, d);
    PetscCall(list_face(listing, 4, (PetscInt[]){a, ab, cd, d}));
    return list_face(listing, 4, (PetscInt[]){ab, b, c, cd});
  }
  const PetscInt head = listing->n_nodes;
  PetscCall(add_node(listing, 0));
  for (PetscInt i = 0; i < n; i++) PetscCall(list_edge(listing, v[i], v[(i + 1) % n]));
  listing->nodes[head] = listing->n_nodes - head - 1;
  if (n > 3 || listing->nodes[head] != 4) return add_side(listing);

  /* As a quadrilateral, a triangle with one vertex that hangs would have no Jacobian there. */
  int e = 0;
  while (listing->nodes[head + 2 + e] == v[(e + 1) % 3]) e++;
  const PetscInt middle = listing->nodes[head + 2 + e];
  const PetscInt halves[] = {3, v[e],   middle,         v[(e + 2) % 3],
                             3, middle, v[(e + 1) % 3], v[(e + 2) % 3]};
  listing->n_nodes = head;
  for (int i = 0; i < 8; i++) PetscCall(add_node(listing, halves[i]));
  PetscCall(add_side(listing));
  return add_side(listing);
}

/* Returns in `n_plain` how many nodes the list would have if nothing hung. */
static PetscErrorCode list_cell(Listing *listing, FvpSideWalk side, PetscInt *n_plain) {
  const PetscBool solid = side.shape != FVP_POLYGON;

  listing->n_nodes = listing->n_sides = 0;
  *n_plain = solid;
  if (solid) PetscCall(add_node(listing, 0));
  while (fvp_side_next(&side)) {
    const PetscInt *v = side.vertices, n = side.n_vertices;
    const PetscInt hub = n > 3 ? fvp_splits_hub(listing->splits, &side) : -1;
    listing->origin = side.index;
    *n_plain += solid ? 1 + n : 1;
    if (!solid) {
      PetscCall(list_edge(listing, v[0], v[1]));
      while (listing->n_sides < listing->n_nodes) PetscCall(add_side(listing));
    } else if (hub < 0) {
      PetscCall(list_face(listing, n, v));
    } else {
      if (listing->places) {
        listing->places[hub] = (FvpVector){0, 0, 0};
        for (PetscInt i = 0; i < n; i++)
          listing->places[hub] = fvp_step(listing->places[hub], 1.0 / n, listing->places[v[i]]);
      }
      for (PetscInt i = 0; i < n; i++)
        PetscCall(list_face(listing, 3, (PetscInt[]){hub, v[i], v[(i + 1) % n]}));
    }
  }
  if (solid) listing->nodes[0] = listing->n_sides;
  return 0;
}

static PetscErrorCode bend_last(Listing *listing, const FvpMap *map, PetscInt first_new,
                                FvpCells *fine) {
  const PetscInt c = fine->n_cells - 1, n = fvp_curves_count(fine, c, map->order, PETSC_TRUE);

  for (FvpNodeWalk node = fvp_cells_walk_nodes(fine, c); fvp_node_next(&node);)
    if (*node.vertex >= first_new)
      fine->vertices[*node.vertex] = fvp_map_apply(map, listing->places[*node.vertex]).point;
  FVP_RESERVE(n, &listing->lattice_capacity, &listing->lattice);
  fvp_curves_flat_nodes(fine, listing->places, c, map->order, PETSC_TRUE, listing->lattice);
  for (PetscInt i = 0; i < n; i++)
    listing->lattice[i] = fvp_map_apply(map, listing->lattice[i]).point;
  return fvp_curves_add(fine, c, map->order, FVP_NODES_BY_SIDES, listing->lattice);
}

static PetscErrorCode insert(Listing *listing, PetscInt c, PetscInt first_new,
                             FvpHeritage *heritage) {
  const FvpCells *cells = heritage->coarse;
  FvpMap map;
  const PetscBool curved = fvp_curves_is_curved(cells, c) && fvp_map_in_space(cells, c, &map);
  PetscInt n_plain;

  for (int i = 0; curved && i < fvp_element_n_corners(map.element); i++)
    listing->places[cells->nodes[cells->node_start[c] + i]] =
        fvp_lattice_coordinates(fvp_element_corner(map.element, i), 1);
  PetscCall(list_cell(listing, fvp_cells_walk(cells, c), &n_plain));
  if (listing->n_nodes == n_plain) return fvp_heritage_keep(heritage, c);
  PetscCall(fvp_heritage_add(heritage, c, cells->dim == 2 ? FVP_POLYGON : FVP_POLYHEDRON,
                             listing->n_nodes, listing->nodes));
  for (PetscInt s = 0; s < listing->n_sides; s++)
    PetscCall(fvp_heritage_tag(heritage, s, listing->origins[s]));
  return curved ? bend_last(listing, &map, first_new, heritage->fine) : 0;
}

PetscErrorCode fvp_hanging_insert(const FvpSplits *splits, PetscInt first_new,
                                  FvpHeritage *heritage) {
  FVP_OWNED(clear_listing) Listing listing = {.splits = splits};
  const FvpCells *cells = heritage->coarse;

  if (cells->curves.n_cells) FVP_CALLOC(cells->n_vertices, &listing.places);
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    const PetscBool bisected =
        splits->only_tetrahedra || fvp_curves_element(cells, c) == FVP_ELEMENT_TRIANGLE;
    PetscCall(bisected ? fvp_heritage_keep(heritage, c) : insert(&listing, c, first_new, heritage));
  }
  return 0;
}
