/* $Periodic pairs the nodes of two entities. A face lies on such an entity if all its nodes do,
 * which finds it even where the file has no element for it. */
#include "base/text.h"
#include "io/read/gmsh/model.h"
#include "mesh/tagging.h"

enum { N_AFFINE = 16 };

static PetscErrorCode skip_transform(FvpGmshModel *model) {
  FvpScanner *scanner = model->scanner;
  PetscInt n_values = 0;

  if (model->version == FVP_GMSH_4_1) {
    PetscCall(fvp_scanner_count(scanner, model->size_width, "affine values", 1, &n_values));
  } else if (scanner->binary) {
    /* In version 4.0, -1 stands where the number of nodes is due. */
    int64_t flag = 0;
    PetscCall(fvp_scanner_integer(scanner, model->size_width, "the number of nodes", &flag));
    if (flag == -1) n_values = N_AFFINE;
    if (flag != -1) scanner->at = scanner->mark;
  } else if (fvp_scanner_accept(scanner, "Affine")) {
    n_values = N_AFFINE;
  }
  return fvp_scanner_skip(scanner, FVP_GMSH_DOUBLE, "an affine value", n_values);
}

static PetscErrorCode read_link(FvpGmshModel *model, PetscInt link) {
  FvpScanner *scanner = model->scanner;
  PetscInt dim = 0, n_pairs = 0;

  PetscCall(fvp_scanner_index(scanner, FVP_GMSH_INT, "a periodic link's dimension", 0, 3, &dim));
  PetscCall(fvp_scanner_skip(scanner, FVP_GMSH_INT, "a periodic entity", 2));
  PetscCall(skip_transform(model));
  PetscCall(fvp_scanner_count(scanner, model->size_width, "periodic nodes", 2, &n_pairs));
  FvpGmshLayer *layer = model->layers + dim;
  if (!layer->periodic) {
    FVP_CALLOC(model->node_tags.n_tags, &layer->periodic);
    layer->n_periodic = model->node_tags.n_tags;
  }
  for (int64_t i = 0; i < 2 * (int64_t)n_pairs; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(scanner, model->tag_width, "a periodic node", &tag));
    /* Gmsh also lists nodes that it has not saved. */
    const PetscInt node = fvp_numbering_find(&model->node_tags, tag);
    if (node >= 0 && node < layer->n_periodic)
      layer->periodic[node] |= (uint64_t)1 << (link % 32 * 2 + i % 2);
  }
  return 0;
}

PetscErrorCode fvp_gmsh_read_periodic(FvpGmshModel *model) {
  PetscInt n_links = 0;

  if (model->version == FVP_GMSH_2) model->scanner->binary = PETSC_FALSE;
  PetscCall(fvp_scanner_count(model->scanner, model->tag_width, "periodic links", 4, &n_links));
  for (PetscInt link = 0; link < n_links; link++) PetscCall(read_link(model, link));
  return 0;
}

static PetscBool is_periodic(const FvpGmshLayer *facets, const FvpSideWalk *side) {
  uint64_t shared = UINT64_MAX;

  for (PetscInt i = 0; i < side->n_vertices && shared; i++)
    shared &= side->vertices[i] < facets->n_periodic ? facets->periodic[side->vertices[i]] : 0;
  return shared != 0;
}

static void mark_groups(FvpGroups *groups, PetscInt label) {
  for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++)
    groups->groups[groups->members[m]].kind = FVP_GROUP_PERIODIC;
}

static PetscErrorCode add_boundary(FvpCells *faces, FvpCells *cells) {
  FVP_SCOPED char *name = NULL;
  PetscInt label;

  PetscCall(fvp_text_format(&name, "periodic"));
  while (fvp_groups_find(&cells->boundaries, name) >= 0) PetscCall(fvp_text_append(&name, "_"));
  PetscCall(fvp_groups_label_name(&cells->boundaries, name, FVP_GROUP_PERIODIC, &label));
  for (PetscInt f = 0; f < faces->n_cells; f++) faces->labels[f] = label;
  return fvp_tagging_apply(cells, (FvpLists){faces->n_cells, faces->node_start, faces->nodes},
                           faces->labels, NULL);
}

PetscErrorCode fvp_gmsh_mark_periodic(const FvpGmshLayer *facets, FvpCells *cells) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *untagged = NULL;
  PetscInt t = 0;

  if (!facets->periodic) return 0;
  PetscCall(fvp_cells_create(cells->source, cells->dim - 1, &untagged));
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    for (FvpSideWalk side = fvp_cells_walk(cells, c); fvp_side_next(&side);) {
      PetscInt label = FVP_NO_LABEL;
      if (t < cells->n_tags && cells->tags[t].cell == c && cells->tags[t].side == side.index)
        label = cells->tags[t++].label;
      if (!is_periodic(facets, &side)) continue;
      if (label != FVP_NO_LABEL)
        mark_groups(&cells->boundaries, label);
      else
        PetscCall(fvp_cells_add_cell(untagged, FVP_POLYGON, side.n_vertices, side.vertices, label));
    }
  }
  return untagged->n_cells ? add_boundary(untagged, cells) : 0;
}
