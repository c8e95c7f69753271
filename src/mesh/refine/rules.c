#include "mesh/refine/rules.h"

enum { A = 1, B = 2, C = 4, D = 8, E = 16, F = 32 };

/* The children that touch none of the parent's corners. */
static const FvpChild inner_triangle = {FVP_POLYGON, 3, {A | B, B | C, C | A}};

static const FvpChild inner_prisms[] = {
    {FVP_PRISM, 6, {A | B, B | C, C | A, A | B | D | E, B | C | E | F, C | A | F | D}},
    {FVP_PRISM, 6, {A | B | D | E, B | C | E | F, C | A | F | D, D | E, E | F, F | D}},
};

static const FvpChild columns[] = {
    {FVP_PRISM, 6, {A, A | B, C | A, D, D | E, F | D}},
    {FVP_PRISM, 6, {A | B, B, B | C, D | E, E, E | F}},
    {FVP_PRISM, 6, {C | A, B | C, C, F | D, E | F, F}},
    {FVP_PRISM, 6, {A | B, B | C, C | A, D | E, E | F, F | D}},
};

static const FvpChild inside_pyramid[] = {
    {FVP_PYRAMID, 5, {A | E, D | E, C | E, B | E, A | B | C | D}},
    {FVP_TETRAHEDRON, 4, {A | B, A | B | C | D, A | E, B | E}},
    {FVP_TETRAHEDRON, 4, {B | C, A | B | C | D, B | E, C | E}},
    {FVP_TETRAHEDRON, 4, {C | D, A | B | C | D, C | E, D | E}},
    {FVP_TETRAHEDRON, 4, {D | A, A | B | C | D, D | E, A | E}},
};

/* A tetrahedron's inner octahedron: a diagonal, then the ring around it. */
static const PetscInt octahedra[3][6] = {
    {A | B, C | D, A | C, A | D, B | D, B | C},
    {A | C, D | B, A | D, A | B, C | B, C | D},
    {A | D, B | C, A | B, A | C, D | C, D | B},
};

PetscInt fvp_rules_span(const FvpSideWalk *side) {
  PetscInt span = 0;
  for (PetscInt i = 0; i < side->n_vertices; i++) span |= side->vertices[i];
  return span;
}

/* Each corner i keeps a child of the parent's shape, whose corner j is the centre of the smallest
 * edge, side or cell that holds both i and j. */
static FvpRule cut_corners(FvpShape shape, PetscInt n_corners) {
  const PetscInt corners[8] = {1, 2, 4, 8, 16, 32, 64, 128};
  FvpRule rule = {.n_children = n_corners};
  FvpSideWalk side = fvp_side_walk(shape, n_corners, corners);

  while (fvp_side_next(&side)) rule.sides[side.index] = fvp_rules_span(&side);
  for (PetscInt i = 0; i < n_corners; i++) {
    rule.children[i] = (FvpChild){.shape = shape, .n_corners = n_corners};
    for (PetscInt j = 0; j < n_corners; j++) {
      const PetscInt pair = corners[i] | corners[j];
      PetscInt point = (1 << n_corners) - 1;
      for (PetscInt s = 0; s < side.n_sides; s++)
        if ((rule.sides[s] & pair) == pair) point &= rule.sides[s];
      rule.children[i].points[j] = point;
    }
  }
  return rule;
}

static FvpRule with_children(FvpRule rule, int n_children, const FvpChild *children) {
  for (int i = 0; i < n_children; i++) rule.children[rule.n_children++] = children[i];
  return rule;
}

void fvp_rules_fill(FvpRules *rules) {
  rules->triangle = with_children(cut_corners(FVP_POLYGON, 3), 1, &inner_triangle);
  rules->quadrilateral = cut_corners(FVP_POLYGON, 4);
  rules->pyramid = with_children(cut_corners(FVP_PYRAMID, 5), 5, inside_pyramid);
  rules->prism = with_children(cut_corners(FVP_PRISM, 6), 2, inner_prisms);
  rules->flat_prism = with_children((FvpRule){0}, 4, columns);
  rules->hexahedron = cut_corners(FVP_HEXAHEDRON, 8);
  for (int diagonal = 0; diagonal < 3; diagonal++) {
    const PetscInt *ends = octahedra[diagonal], *ring = ends + 2;
    FvpChild inner[4];
    for (int i = 0; i < 4; i++)
      inner[i] = (FvpChild){FVP_TETRAHEDRON, 4, {ends[0], ends[1], ring[i], ring[(i + 1) % 4]}};
    rules->tetrahedra[diagonal] = with_children(cut_corners(FVP_TETRAHEDRON, 4), 4, inner);
  }
}

/* Cutting along the shortest diagonal keeps tetrahedra from flattening level after level. */
const FvpRule *fvp_rules_for_tetrahedron(const FvpRules *rules, const FvpVector *vertices,
                                         const PetscInt *corners) {
  PetscReal least = INFINITY;
  FvpVector edges[3];
  int shortest = 0;

  for (int i = 0; i < 3; i++)
    edges[i] = fvp_subtract(vertices[corners[i + 1]], vertices[corners[0]]);
  for (int i = 0; i < 3; i++) {
    const FvpVector far = fvp_add(edges[(i + 1) % 3], edges[(i + 2) % 3]);
    const PetscReal length = fvp_norm(fvp_subtract(far, edges[i]));
    if (length < least) {
      least = length;
      shortest = i;
    }
  }
  return &rules->tetrahedra[shortest];
}

const FvpRule *fvp_rules_choose(const FvpRules *rules, const FvpCells *cells, PetscInt c) {
  const PetscInt *start = cells->node_start + c, n_nodes = start[1] - start[0];

  switch (cells->shapes[c]) {
  case FVP_POLYGON:
    if (n_nodes == 3) return &rules->triangle;
    return n_nodes == 4 ? &rules->quadrilateral : NULL;
  case FVP_TETRAHEDRON:
    return fvp_rules_for_tetrahedron(rules, cells->vertices, cells->nodes + start[0]);
  case FVP_PYRAMID:
    return &rules->pyramid;
  case FVP_PRISM:
    return &rules->prism;
  case FVP_HEXAHEDRON:
    return &rules->hexahedron;
  default:
    return NULL;
  }
}
