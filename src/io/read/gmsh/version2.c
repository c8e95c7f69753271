/* The nodes and elements of version 2. Counts are text even in a binary file. */
#include "io/read/gmsh/model.h"

static PetscErrorCode read_count(FvpGmshModel *model, const char *things, PetscInt *count) {
  FvpScanner *scanner = model->scanner;

  scanner->binary = PETSC_FALSE;
  PetscCall(fvp_scanner_count(scanner, 0, things, 4, count));
  if (model->binary) fvp_scanner_line(scanner);
  scanner->binary = model->binary;
  return 0;
}

static PetscErrorCode skip_parameters(FvpScanner *scanner) {
  PetscInt dim = 0;

  PetscCall(fvp_scanner_index(scanner, FVP_GMSH_INT, "a node's dimension", 0, 3, &dim));
  PetscCall(fvp_scanner_skip(scanner, FVP_GMSH_INT, "a node's entity", 1));
  return fvp_scanner_skip(scanner, FVP_GMSH_DOUBLE, "a parametric coordinate", dim < 3 ? dim : 0);
}

static PetscErrorCode read_nodes(FvpGmshModel *model, PetscBool parametric) {
  PetscInt n_nodes = 0;

  PetscCall(read_count(model, "nodes", &n_nodes));
  for (PetscInt i = 0; i < n_nodes; i++) {
    PetscInt node = 0;
    PetscCall(fvp_gmsh_read_node_tag(model, &node));
    PetscCall(fvp_gmsh_read_coordinates(model, node));
    if (parametric) PetscCall(skip_parameters(model->scanner));
  }
  return 0;
}

PetscErrorCode fvp_gmsh_read_nodes_2(FvpGmshModel *model) {
  return read_nodes(model, PETSC_FALSE);
}

PetscErrorCode fvp_gmsh_read_parametric_nodes_2(FvpGmshModel *model) {
  return read_nodes(model, PETSC_TRUE);
}

/* Each group is given a label of its own, in step, so that the two share an index. */
static PetscErrorCode find_label(FvpGmshModel *model, int dim, int64_t physical, PetscInt *label) {
  FvpGroups *groups = fvp_gmsh_groups(model, dim);

  PetscCall(fvp_gmsh_find_physical(model, dim, physical, label));
  for (PetscInt g = groups->n_labels, same; g <= *label; g++)
    PetscCall(fvp_groups_label(groups, 1, &g, &same));
  return 0;
}

/* The tags are the physical group, the entity, the number of partitions, the partition, and then
 * the negated partitions where the element is a ghost. Any may be missing from the end. */
static PetscErrorCode read_tags_and_nodes(FvpGmshModel *model, PetscInt n_tags) {
  FvpGmshEntity entity = {.label = FVP_NO_LABEL};
  int64_t n_partitions = 0;

  for (PetscInt i = 0; i < n_tags; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(model->scanner, FVP_GMSH_INT, "an element's tag", &tag));
    if (i == 0 && tag) PetscCall(find_label(model, model->type.dim, tag, &entity.label));
    if (i == 2 && tag == n_tags - 3) n_partitions = tag;
    if (i < 3 || !n_partitions) continue;
    if (i == 3) entity.partition = tag;
    if (!model->partition_mark) model->partition_mark = model->scanner->mark;
    model->n_partitions = PetscMax(model->n_partitions, tag < 0 ? -tag : tag);
  }
  return fvp_gmsh_read_element(model, &entity);
}

static PetscErrorCode read_tag_count(FvpScanner *scanner, PetscInt *n_tags) {
  return fvp_scanner_index(scanner, FVP_GMSH_INT, "an element's number of tags", 0, INT32_MAX,
                           n_tags);
}

static PetscErrorCode read_text_element(FvpGmshModel *model) {
  PetscInt n_tags = 0;
  int64_t number;

  PetscCall(fvp_scanner_integer(model->scanner, 0, "an element's number", &number));
  PetscCall(fvp_gmsh_read_type(model));
  PetscCall(read_tag_count(model->scanner, &n_tags));
  return read_tags_and_nodes(model, n_tags);
}

static PetscErrorCode read_binary_block(FvpGmshModel *model, PetscInt n_left, PetscInt *n_read) {
  FvpScanner *scanner = model->scanner;
  PetscInt n_tags = 0;

  PetscCall(fvp_gmsh_read_type(model));
  PetscCall(fvp_scanner_index(scanner, FVP_GMSH_INT, "the size of a block of elements", 0, n_left,
                              n_read));
  PetscCall(read_tag_count(scanner, &n_tags));
  for (PetscInt i = 0; i < *n_read; i++) {
    PetscCall(fvp_scanner_skip(scanner, FVP_GMSH_INT, "an element's number", 1));
    PetscCall(read_tags_and_nodes(model, n_tags));
  }
  return 0;
}

PetscErrorCode fvp_gmsh_read_elements_2(FvpGmshModel *model) {
  PetscInt n_left = 0;

  PetscCall(read_count(model, "elements", &n_left));
  for (PetscInt n_read = 1; n_left > 0; n_left -= n_read)
    PetscCall(model->binary ? read_binary_block(model, n_left, &n_read) : read_text_element(model));
  fvp_gmsh_end_elements(model);
  return 0;
}
