/* The entities of version 4, which carry the physical groups and the partitions. */
#include "io/read/gmsh/model.h"

static PetscErrorCode store_entity(FvpGmshLayer *layer, int64_t tag, FvpGmshEntity entity) {
  PetscInt e = fvp_numbering_find(&layer->entity_tags, tag);

  if (e < 0) {
    e = layer->entity_tags.n_tags;
    FVP_RESERVE(e + 1, &layer->entity_capacity, &layer->entities);
    PetscCall(fvp_numbering_add(&layer->entity_tags, tag));
  }
  layer->entities[e] = entity;
  return 0;
}

static PetscErrorCode skip_list(FvpGmshModel *model, const char *things) {
  PetscInt count = 0;

  PetscCall(fvp_scanner_count(model->scanner, model->size_width, things, 1, &count));
  return fvp_scanner_skip(model->scanner, FVP_GMSH_INT, things, count);
}

static PetscErrorCode read_physicals(FvpGmshModel *model, int dim, PetscInt *label) {
  FVP_SCOPED PetscInt *groups = NULL;
  PetscInt n_tags = 0, n_groups = 0;

  PetscCall(fvp_scanner_count(model->scanner, model->size_width, "physical tags", 1, &n_tags));
  FVP_ALLOC(n_tags, &groups);
  for (PetscInt i = 0; i < n_tags; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(model->scanner, FVP_GMSH_INT, "a physical tag", &tag));
    if (tag) PetscCall(fvp_gmsh_find_physical(model, dim, tag, groups + n_groups++));
  }
  if (!n_groups) return 0;
  return fvp_groups_label(fvp_gmsh_groups(model, dim), n_groups, groups, label);
}

static PetscErrorCode read_parentage(FvpGmshModel *model, int64_t *parent_dim, int64_t *partition) {
  FvpScanner *scanner = model->scanner;
  PetscInt n_partitions = 0;

  PetscCall(fvp_scanner_integer(scanner, FVP_GMSH_INT, "a parent's dimension", parent_dim));
  PetscCall(fvp_scanner_skip(scanner, FVP_GMSH_INT, "a parent's tag", 1));
  PetscCall(fvp_scanner_count(scanner, model->size_width, "partitions", 1, &n_partitions));
  for (PetscInt i = 0; i < n_partitions; i++)
    PetscCall(fvp_scanner_integer(scanner, FVP_GMSH_INT, "a partition", partition));
  return 0;
}

static PetscErrorCode read_entity(FvpGmshModel *model, int dim, PetscBool partitioned) {
  const int n_bounds = dim == 0 && model->version == FVP_GMSH_4_1 ? 3 : 6;
  FvpGmshEntity entity = {.label = FVP_NO_LABEL};
  int64_t tag = 0, parent_dim = dim;

  PetscCall(fvp_scanner_integer(model->scanner, FVP_GMSH_INT, "an entity's tag", &tag));
  if (partitioned) PetscCall(read_parentage(model, &parent_dim, &entity.partition));
  PetscCall(fvp_scanner_skip(model->scanner, FVP_GMSH_DOUBLE, "an entity's bounds", n_bounds));
  /* A cut between partitions may repeat the tags of the higher entity that it runs through. */
  PetscCall(parent_dim > dim ? skip_list(model, "physical tags")
                             : read_physicals(model, dim, &entity.label));
  if (dim > 0) PetscCall(skip_list(model, "bounding entities"));
  return store_entity(model->layers + dim, tag, entity);
}

static PetscErrorCode read_entities(FvpGmshModel *model, PetscBool partitioned) {
  PetscInt counts[4] = {0};

  FVP_SCAN_REQUIRE(model->scanner, !model->has_elements,
                   "the entities must come before the elements that belong to them");
  for (int dim = 0; dim <= 3; dim++)
    PetscCall(fvp_scanner_count(model->scanner, model->size_width, "entities", 5, counts + dim));
  for (int dim = 0; dim <= 3; dim++)
    for (PetscInt e = 0; e < counts[dim]; e++) PetscCall(read_entity(model, dim, partitioned));
  return 0;
}

PetscErrorCode fvp_gmsh_read_entities(FvpGmshModel *model) {
  return read_entities(model, PETSC_FALSE);
}

/* Ghost entities have the dimension of the geometry. */
static PetscErrorCode read_ghosts(FvpGmshModel *model) {
  const FvpGmshEntity ghost = {.label = FVP_NO_LABEL, .ghost = PETSC_TRUE};
  FvpGmshLayer *layer = model->layers + (model->layers[3].entity_tags.n_tags ? 3 : 2);
  PetscInt n_ghosts = 0;

  PetscCall(fvp_scanner_count(model->scanner, model->size_width, "ghost entities", 2, &n_ghosts));
  for (PetscInt i = 0; i < n_ghosts; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(model->scanner, FVP_GMSH_INT, "a ghost entity's tag", &tag));
    PetscCall(fvp_scanner_skip(model->scanner, FVP_GMSH_INT, "a partition", 1));
    PetscCall(store_entity(layer, tag, ghost));
  }
  return 0;
}

PetscErrorCode fvp_gmsh_read_partitioned_entities(FvpGmshModel *model) {
  const int width = model->version == FVP_GMSH_4_0 ? FVP_GMSH_INT : model->size_width;

  PetscCall(
      fvp_scanner_integer(model->scanner, width, "the number of partitions", &model->n_partitions));
  model->partition_mark = model->scanner->mark;
  PetscCall(read_ghosts(model));
  return read_entities(model, PETSC_TRUE);
}
