#include "mesh/refine/heritage.h"

static PetscErrorCode list_labels(FvpHeritage *heritage) {
  const FvpCells *coarse = heritage->coarse;
  const FvpTag *const tags[2] = {coarse->tags, coarse->inner_tags};
  const PetscInt n_tags[2] = {coarse->n_tags, coarse->n_inner_tags};

  FVP_CALLOC(coarse->n_cells + 1, &heritage->side_start);
  PetscInt *start = heritage->side_start;
  for (int kind = 0; kind < 2; kind++)
    for (PetscInt t = 0; t < n_tags[kind]; t++)
      start[tags[kind][t].cell + 1] = fvp_cells_walk(coarse, tags[kind][t].cell).n_sides;
  for (PetscInt c = 0; c < coarse->n_cells; c++) start[c + 1] += start[c];
  FVP_ALLOC(start[coarse->n_cells], &heritage->labels);
  for (int kind = 0; kind < 2; kind++) {
    for (PetscInt s = 0; s < start[coarse->n_cells]; s++) heritage->labels[s][kind] = FVP_NO_LABEL;
    for (PetscInt t = 0; t < n_tags[kind]; t++)
      heritage->labels[start[tags[kind][t].cell] + tags[kind][t].side][kind] = tags[kind][t].label;
  }
  return 0;
}

PetscErrorCode fvp_heritage_start(const FvpCells *coarse, FvpHeritage *heritage) {
  *heritage = (FvpHeritage){.coarse = coarse};
  PetscCall(fvp_cells_create(coarse->source, coarse->dim, &heritage->fine));
  FvpCells *fine = heritage->fine;
  PetscCall(fvp_cells_copy_groups(coarse, fine));
  for (PetscInt v = 0; v < coarse->n_vertices; v++)
    PetscCall(fvp_cells_add_vertex(fine, coarse->vertices[v]));
  return list_labels(heritage);
}

void fvp_heritage_clear(FvpHeritage *heritage) {
  fvp_cells_destroy(&heritage->fine);
  free(heritage->parents);
  free(heritage->side_start);
  free(heritage->labels);
  *heritage = (FvpHeritage){0};
}

PetscErrorCode fvp_heritage_add(FvpHeritage *heritage, PetscInt parent, FvpShape shape,
                                PetscInt n_nodes, const PetscInt *nodes) {
  FvpCells *fine = heritage->fine;

  FVP_RESERVE(fine->n_cells + 1, &heritage->capacity, &heritage->parents);
  heritage->parents[fine->n_cells] = parent;
  return fvp_cells_add_cell(fine, shape, n_nodes, nodes, heritage->coarse->labels[parent]);
}

PetscErrorCode fvp_heritage_keep(FvpHeritage *heritage, PetscInt c) {
  const FvpCells *coarse = heritage->coarse;
  const PetscInt *start = coarse->node_start + c;

  PetscCall(fvp_heritage_add(heritage, c, coarse->shapes[c], start[1] - start[0],
                             coarse->nodes + start[0]));
  for (PetscInt s = 0; s < heritage->side_start[c + 1] - heritage->side_start[c]; s++)
    PetscCall(fvp_heritage_tag(heritage, s, s));
  if (!fvp_curves_is_curved(coarse, c)) return 0;
  return fvp_curves_set(heritage->fine, heritage->fine->n_cells - 1, fvp_curves_get(coarse, c));
}

PetscErrorCode fvp_heritage_tag(FvpHeritage *heritage, PetscInt side, PetscInt parent_side) {
  FvpCells *fine = heritage->fine;
  const PetscInt c = fine->n_cells - 1, parent = heritage->parents[c];

  if (!fvp_heritage_has_tags(heritage, parent)) return 0;
  const PetscInt *labels = heritage->labels[heritage->side_start[parent] + parent_side];
  if (labels[0] != FVP_NO_LABEL) PetscCall(fvp_cells_add_tag(fine, (FvpTag){c, side, labels[0]}));
  if (labels[1] != FVP_NO_LABEL)
    PetscCall(fvp_cells_add_inner_tag(fine, (FvpTag){c, side, labels[1]}));
  return 0;
}

PetscErrorCode fvp_heritage_bend(FvpHeritage *heritage, const FvpMap *map, const FvpVector *places,
                                 PetscInt first_new) {
  FvpCells *fine = heritage->fine;
  const PetscInt c = fine->n_cells - 1, *corners = fine->nodes + fine->node_start[c];
  const FvpElement element = fvp_curves_element(fine, c);
  const int n_corners = fvp_element_n_corners(element);
  FvpLatticePoint lattice[FVP_MOST_LATTICE_NODES];
  FvpVector nodes[FVP_MOST_LATTICE_NODES];

  for (int i = 0; i < n_corners; i++)
    if (corners[i] >= first_new) fine->vertices[corners[i]] = fvp_map_apply(map, places[i]).point;
  const int n_nodes = fvp_element_lattice(element, map->order, lattice);
  for (int n = 0; n < n_nodes; n++) {
    FvpJet weights[8];
    FvpVector place = {0, 0, 0};
    fvp_element_corner_functions(element, fvp_lattice_coordinates(lattice[n], map->order), weights);
    for (int i = 0; i < n_corners; i++) place = fvp_step(place, weights[i].value, places[i]);
    nodes[n] = fvp_map_apply(map, place).point;
  }
  return fvp_curves_add(fine, c, map->order, FVP_NODES_ALL, nodes);
}

PetscErrorCode fvp_heritage_finish(FvpHeritage *heritage) {
  const FvpCells *coarse = heritage->coarse;
  const PetscInt *ids = coarse->n_roots        ? coarse->root_ids
                        : coarse->original_ids ? coarse->original_ids
                                               : coarse->cell_ids;
  FvpCells *fine = heritage->fine;

  fine->n_roots = coarse->n_roots ? coarse->n_roots : coarse->n_cells;
  FVP_ALLOC(fine->n_cells, &fine->root_ids);
  for (PetscInt c = 0; c < fine->n_cells; c++)
    fine->root_ids[c] = ids ? ids[heritage->parents[c]] : heritage->parents[c];
  return 0;
}
