#include "io/read/gmsh/model.h"

#include "mesh/polyhedron.h"

PetscErrorCode fvp_gmsh_start(FvpScanner *scanner, FvpGmshModel *model) {
  model->scanner = scanner;
  for (int dim = 0; dim <= 3; dim++)
    PetscCall(fvp_cells_create(scanner->path, dim, &model->layers[dim].elements));
  return 0;
}

void fvp_gmsh_clear(FvpGmshModel *model) {
  for (int dim = 0; dim <= 3; dim++) {
    FvpGmshLayer *layer = model->layers + dim;
    fvp_cells_destroy(&layer->elements);
    fvp_numbering_clear(&layer->physicals);
    fvp_numbering_clear(&layer->entity_tags);
    free(layer->entities);
    free(layer->periodic);
  }
  fvp_numbering_clear(&model->node_tags);
  *model = (FvpGmshModel){0};
}

PetscErrorCode fvp_gmsh_read_node_tag(FvpGmshModel *model) {
  FvpNumbering *tags = &model->node_tags;
  int64_t tag = 0;

  PetscCall(fvp_scanner_integer(model->scanner, model->tag_width, "a node's tag", &tag));
  FVP_SCAN_REQUIRE(model->scanner, fvp_numbering_find(tags, tag) < 0,
                   "node %" PRId64 " is defined twice", tag);
  PetscCall(fvp_cells_add_vertex(model->layers[3].elements, (FvpVector){0, 0, 0}));
  return fvp_numbering_add(tags, tag);
}

PetscErrorCode fvp_gmsh_read_coordinates(FvpGmshModel *model, PetscInt node) {
  FvpVector *vertices = model->layers[3].elements->vertices;
  return fvp_scanner_point(model->scanner, FVP_GMSH_DOUBLE, 3, vertices + node);
}

PetscErrorCode fvp_gmsh_find_physical(FvpGmshModel *model, int dim, int64_t tag, PetscInt *group) {
  FvpGmshLayer *layer = model->layers + dim;

  FVP_SCAN_REQUIRE(model->scanner, tag >= -INT32_MAX && tag <= INT32_MAX,
                   "the physical tag %" PRId64 " is too large", tag);
  /* A negative tag only reverses the elements. */
  const PetscInt number = (PetscInt)(tag < 0 ? -tag : tag);
  *group = fvp_numbering_find(&layer->physicals, number);
  if (*group >= 0) return 0;
  PetscCall(fvp_numbering_add(&layer->physicals, number));
  return fvp_groups_add(&layer->elements->regions, (FvpGroup){.name = "", .number = number}, group);
}

static PetscErrorCode add_element(FvpGmshModel *model, const FvpGmshType *type, PetscInt *corners,
                                  PetscInt label) {
  FvpCells *elements = model->layers[type->dim].elements;
  PetscInt n_corners = type->n_corners, tidy[4];

  if (type->dim == 3) return fvp_polyhedron_add_standard(elements, type->shape, corners, label);
  if (n_corners == 4 && fvp_polyhedron_tidy_loop(4, corners, tidy) == 3)
    return fvp_cells_add_cell(elements, FVP_POLYGON, 3, tidy, label);
  return fvp_cells_add_cell(elements, FVP_POLYGON, n_corners, corners, label);
}

PetscErrorCode fvp_gmsh_read_element(FvpGmshModel *model, const FvpGmshType *type,
                                     const FvpGmshEntity *entity) {
  FvpGmshLayer *layer = model->layers + type->dim;
  PetscInt corners[8] = {0};

  for (int i = 0; i < type->n_nodes; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(model->scanner, model->tag_width, "an element's node", &tag));
    const PetscInt node = fvp_numbering_find(&model->node_tags, tag);
    FVP_SCAN_REQUIRE(model->scanner, node >= 0,
                     "an element names node %" PRId64 ", which is not among the %" PetscInt_FMT
                     " in $Nodes",
                     tag, model->node_tags.n_tags);
    if (i < type->n_corners) corners[i] = node;
  }
  if (entity->ghost) return 0;
  if (!layer->partition) layer->partition = entity->partition;
  if (entity->partition != layer->partition) layer->partitions_differ = PETSC_TRUE;
  layer->n_curved += type->n_nodes > type->n_corners;
  return add_element(model, type, corners, entity->label);
}
