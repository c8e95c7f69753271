/* Groups of nodes, and other groups that stand for faces only where those are on the surface. */
#include <string.h>

#include "io/read/elements.h"
#include "mesh/lists.h"
#include "mesh/regroup.h"

PetscErrorCode fvp_elements_join_node(FvpElements *mesh, PetscInt vertex, const char *name) {
  PetscInt label;

  FVP_RESERVE(vertex + 1, &mesh->node_label_capacity, &mesh->node_labels);
  while (mesh->n_node_labels <= vertex) mesh->node_labels[mesh->n_node_labels++] = FVP_NO_LABEL;
  PetscCall(fvp_groups_label_name(&mesh->node_groups, name, FVP_GROUP_ORDINARY, &label));
  return fvp_regroup_unite(&mesh->node_groups, label, mesh->node_labels + vertex);
}

static FvpGroups *face_groups(const FvpElements *mesh) {
  return &mesh->layers[fvp_elements_dim(mesh) - 1].elements->regions;
}

PetscErrorCode fvp_elements_add_if_outer(FvpElements *mesh, const FvpSideWalk *side,
                                         const char *name) {
  PetscInt label;

  PetscCall(fvp_groups_label_name(face_groups(mesh), name, FVP_GROUP_ORDINARY, &label));
  return fvp_cells_add_cell(mesh->outer, FVP_POLYGON, side->n_vertices, side->vertices, label);
}

static PetscInt label_of(const FvpElements *mesh, PetscInt vertex) {
  return vertex < mesh->n_node_labels ? mesh->node_labels[vertex] : FVP_NO_LABEL;
}

static PetscErrorCode offer_side(FvpElements *mesh, const FvpSideWalk *side,
                                 const PetscInt *wanted) {
  const FvpGroups *groups = &mesh->node_groups;
  const PetscInt label = label_of(mesh, side->vertices[0]);

  if (label == FVP_NO_LABEL) return 0;
  for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++) {
    const PetscInt g = groups->members[m];
    PetscBool has_all = wanted[g] != 0;
    for (PetscInt i = 1; has_all && i < side->n_vertices; i++)
      has_all = fvp_groups_contain(groups, label_of(mesh, side->vertices[i]), g);
    if (has_all) PetscCall(fvp_elements_add_if_outer(mesh, side, groups->groups[g].name));
  }
  return 0;
}

/* Meshers often save the nodes of each group of elements under its name, and one set of all. */
static PetscErrorCode offer_sides(FvpElements *mesh, const FvpCells *cells) {
  const FvpGroups *groups = &mesh->node_groups;
  FVP_SCOPED PetscInt *wanted = NULL;

  if (!groups->n_groups) return 0;
  FVP_CALLOC(groups->n_groups, &wanted);
  fvp_regroup_count(groups, mesh->n_node_labels, mesh->node_labels, wanted);
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    const char *name = groups->groups[g].name;
    wanted[g] = wanted[g] < mesh->nodes->n_vertices && fvp_groups_find(&cells->regions, name) < 0 &&
                fvp_groups_find(face_groups(mesh), name) < 0;
  }
  for (PetscInt c = 0; c < cells->n_cells; c++)
    for (FvpSideWalk side = fvp_cells_walk(cells, c); fvp_side_next(&side);)
      PetscCall(offer_side(mesh, &side, wanted));
  return 0;
}

PetscErrorCode fvp_elements_find_outer_faces(FvpElements *mesh) {
  FVP_OWNED(fvp_lists_clear_index) FvpListIndex index = {0};
  FVP_SCOPED PetscInt *n_cells = NULL; /* that have each face */
  const FvpElementLayer *layer = mesh->layers + fvp_elements_dim(mesh);
  const FvpCells *cells = layer->elements, *outer = mesh->outer;

  PetscCall(offer_sides(mesh, cells));
  if (!outer->n_cells) return 0;
  PetscCall(fvp_lists_index((FvpLists){outer->n_cells, outer->node_start, outer->nodes}, &index));
  FVP_CALLOC(outer->n_cells, &n_cells);
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    for (FvpSideWalk side = fvp_cells_walk(cells, c); fvp_side_next(&side);) {
      const PetscInt f = fvp_lists_find(&index, side.n_vertices, side.vertices);
      if (f >= 0) n_cells[f]++;
    }
  }
  for (PetscInt f = 0; f < outer->n_cells; f++) {
    const PetscInt *start = outer->node_start + f;
    if (n_cells[index.first[f]] == 1)
      PetscCall(fvp_cells_add_cell(layer[-1].elements, FVP_POLYGON, start[1] - start[0],
                                   outer->nodes + start[0], outer->labels[f]));
  }
  return 0;
}
