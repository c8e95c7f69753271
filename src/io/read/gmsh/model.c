#include "io/read/gmsh/model.h"

enum { MOST_NODES = 1000 }; /* of a hexahedron of order 9 */

/* Of a node's distance from the origin: text keeps 16 digits of what a binary file repeats. */
#define REPEAT_TOLERANCE 1e-14

PetscErrorCode fvp_gmsh_start(FvpScanner *scanner, FvpGmshModel *model) {
  model->scanner = scanner;
  return fvp_elements_start(scanner->path, &model->mesh);
}

void fvp_gmsh_clear(FvpGmshModel *model) {
  for (int dim = 0; dim <= 3; dim++) {
    FvpGmshLayer *layer = model->layers + dim;
    for (PetscInt g = 0; g < layer->physicals.n_tags; g++) free(layer->names[g]);
    free(layer->names);
    fvp_numbering_clear(&layer->physicals);
    fvp_numbering_clear(&layer->entity_tags);
    free(layer->entities);
    free(layer->periodic);
  }
  fvp_elements_clear(&model->mesh);
  fvp_numbering_clear(&model->node_tags);
  *model = (FvpGmshModel){0};
}

PetscErrorCode fvp_gmsh_read_node_tag(FvpGmshModel *model, PetscInt *node) {
  FvpNumbering *tags = &model->node_tags;
  int64_t tag = 0;

  PetscCall(fvp_scanner_integer(model->scanner, model->tag_width, "a node's tag", &tag));
  *node = fvp_numbering_find(tags, tag);
  FVP_SCAN_REQUIRE(model->scanner, *node < model->n_earlier_nodes,
                   "node %" PRId64 " is defined twice", tag);
  if (*node >= 0) return 0;
  *node = tags->n_tags;
  PetscCall(fvp_cells_add_vertex(model->mesh.nodes, (FvpVector){0, 0, 0}));
  return fvp_numbering_add(tags, tag);
}

PetscErrorCode fvp_gmsh_read_coordinates(FvpGmshModel *model, PetscInt node) {
  FvpVector *vertex = model->mesh.nodes->vertices + node, again = {0, 0, 0};

  if (node >= model->n_earlier_nodes)
    return fvp_scanner_point(model->scanner, FVP_GMSH_DOUBLE, 3, vertex);
  PetscCall(fvp_scanner_point(model->scanner, FVP_GMSH_DOUBLE, 3, &again));
  FVP_SCAN_REQUIRE(model->scanner,
                   fvp_norm(fvp_subtract(again, *vertex)) <= REPEAT_TOLERANCE * fvp_norm(again),
                   "node %" PRId64 " is defined twice, in different places: the file holds more "
                   "than one mesh",
                   model->node_tags.tags[node]);
  return 0;
}

PetscErrorCode fvp_gmsh_find_physical(FvpGmshModel *model, int dim, int64_t tag, PetscInt *group) {
  FvpGmshLayer *layer = model->layers + dim;
  char name[16];

  FVP_SCAN_REQUIRE(model->scanner, tag >= -INT32_MAX && tag <= INT32_MAX,
                   "the physical tag %" PRId64 " is too large", tag);
  /* A negative tag only reverses the elements. */
  const PetscInt number = (PetscInt)(tag < 0 ? -tag : tag);
  *group = fvp_numbering_find(&layer->physicals, number);
  if (*group >= 0) return 0;
  FVP_RESERVE(layer->physicals.n_tags + 1, &layer->name_capacity, &layer->names);
  layer->names[layer->physicals.n_tags] = NULL;
  PetscCall(fvp_numbering_add(&layer->physicals, number));
  snprintf(name, sizeof name, "%" PetscInt_FMT, number);
  return fvp_groups_add(fvp_gmsh_groups(model, dim), (FvpGroup){.name = name, .number = number},
                        group);
}

PetscErrorCode fvp_gmsh_read_element(FvpGmshModel *model, const FvpGmshEntity *entity) {
  FvpGmshLayer *layer = model->layers + model->type.dim;
  PetscInt nodes[MOST_NODES];

  for (int i = 0; i < model->type.n_nodes; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(model->scanner, model->tag_width, "an element's node", &tag));
    nodes[i] = fvp_numbering_find(&model->node_tags, tag);
    FVP_SCAN_REQUIRE(model->scanner, nodes[i] >= 0,
                     "an element names node %" PRId64 ", which is not among the %" PetscInt_FMT
                     " in $Nodes",
                     tag, model->node_tags.n_tags);
  }
  if (entity->ghost) return 0;
  if (!layer->partition) layer->partition = entity->partition;
  if (entity->partition != layer->partition) layer->partitions_differ = PETSC_TRUE;
  return fvp_elements_add(&model->mesh, &model->type, nodes, entity->label);
}

void fvp_gmsh_end_elements(FvpGmshModel *model) {
  model->has_elements = PETSC_TRUE;
  model->n_element_sections++;
  for (int dim = 0; dim <= 3; dim++)
    if (!model->layers[dim].n_distinct)
      model->layers[dim].n_distinct = model->mesh.layers[dim].elements->n_cells;
}
