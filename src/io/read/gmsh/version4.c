/* The nodes and elements of versions 4.0 and 4.1, which come in a block for each entity. */
#include "io/read/gmsh/model.h"

typedef struct {
  PetscInt dim;
  int64_t tag;
} EntityName;

typedef PetscErrorCode BlockReader(FvpGmshModel *model, EntityName entity, PetscInt *n_read);

static PetscErrorCode read_entity_name(FvpGmshModel *model, EntityName *entity) {
  FvpScanner *scanner = model->scanner;

  if (model->version == FVP_GMSH_4_0)
    PetscCall(fvp_scanner_integer(scanner, FVP_GMSH_INT, "a block's entity", &entity->tag));
  PetscCall(fvp_scanner_index(scanner, FVP_GMSH_INT, "a block's dimension", 0, 3, &entity->dim));
  if (model->version == FVP_GMSH_4_1)
    PetscCall(fvp_scanner_integer(scanner, FVP_GMSH_INT, "a block's entity", &entity->tag));
  return 0;
}

static PetscErrorCode read_blocks(FvpGmshModel *model, const char *things, BlockReader *read) {
  FvpScanner *scanner = model->scanner;
  PetscInt n_blocks = 0, n_announced = 0;
  int64_t n_found = 0;

  PetscCall(fvp_scanner_count(scanner, model->size_width, "blocks", 4, &n_blocks));
  PetscCall(fvp_scanner_count(scanner, model->size_width, things, 2, &n_announced));
  const char *announcement = scanner->mark;
  if (model->version == FVP_GMSH_4_1)
    PetscCall(fvp_scanner_skip(scanner, model->size_width, "the range of the tags", 2));
  for (PetscInt b = 0; b < n_blocks; b++) {
    EntityName entity = {0};
    PetscInt n_read = 0;
    PetscCall(read_entity_name(model, &entity));
    PetscCall(read(model, entity, &n_read));
    n_found += n_read;
  }
  scanner->mark = announcement;
  FVP_SCAN_REQUIRE(scanner, n_found == n_announced,
                   "%" PetscInt_FMT " %s are announced, but the blocks hold %" PRId64, n_announced,
                   things, n_found);
  return 0;
}

/* Version 4.1 lists a block's tags before its coordinates, and 4.0 mixes them. */
static PetscErrorCode read_node_block(FvpGmshModel *model, EntityName entity, PetscInt *n_nodes) {
  FvpScanner *scanner = model->scanner;
  FVP_SCOPED PetscInt *nodes = NULL;
  PetscInt parametric = 0;

  PetscCall(fvp_scanner_index(scanner, FVP_GMSH_INT, "the parametric flag", 0, 1, &parametric));
  PetscCall(fvp_scanner_count(scanner, model->size_width, "nodes", 4, n_nodes));
  FVP_CALLOC(*n_nodes, &nodes);
  if (model->version == FVP_GMSH_4_1)
    for (PetscInt i = 0; i < *n_nodes; i++) PetscCall(fvp_gmsh_read_node_tag(model, nodes + i));
  for (PetscInt i = 0; i < *n_nodes; i++) {
    if (model->version == FVP_GMSH_4_0) PetscCall(fvp_gmsh_read_node_tag(model, nodes + i));
    PetscCall(fvp_gmsh_read_coordinates(model, nodes[i]));
    if (parametric)
      PetscCall(fvp_scanner_skip(scanner, FVP_GMSH_DOUBLE, "a parametric coordinate", entity.dim));
  }
  return 0;
}

static PetscErrorCode read_element_block(FvpGmshModel *model, EntityName name,
                                         PetscInt *n_elements) {
  FvpScanner *scanner = model->scanner;
  FvpGmshEntity entity = {.label = FVP_NO_LABEL};
  const FvpElementType *type = &model->type;

  PetscCall(fvp_gmsh_read_type(model));
  const FvpGmshLayer *layer = model->layers + type->dim;
  const PetscInt e = fvp_numbering_find(&layer->entity_tags, name.tag);
  if (e >= 0 && name.dim == type->dim) entity = layer->entities[e];
  PetscCall(
      fvp_scanner_count(scanner, model->size_width, "elements", 1 + type->n_nodes, n_elements));
  for (PetscInt i = 0; i < *n_elements; i++) {
    int64_t tag;
    PetscCall(fvp_scanner_integer(scanner, model->tag_width, "an element's tag", &tag));
    PetscCall(fvp_gmsh_read_element(model, &entity));
  }
  return 0;
}

PetscErrorCode fvp_gmsh_read_nodes_4(FvpGmshModel *model) {
  return read_blocks(model, "nodes", read_node_block);
}

PetscErrorCode fvp_gmsh_read_elements_4(FvpGmshModel *model) {
  PetscCall(read_blocks(model, "elements", read_element_block));
  fvp_gmsh_end_elements(model);
  return 0;
}
