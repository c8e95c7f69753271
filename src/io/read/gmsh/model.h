/* What the parts of the Gmsh reader share: the file's content so far. */
#pragma once

#include <inttypes.h>

#include "io/read/elements.h"
#include "io/read/gmsh/gmsh.h"
#include "io/read/numbering.h"
#include "io/read/scanner.h"

enum { FVP_GMSH_INT = 4, FVP_GMSH_DOUBLE = 8 }; /* widths in binary */

typedef enum { FVP_GMSH_2, FVP_GMSH_4_0, FVP_GMSH_4_1 } FvpGmshVersion;

/* A point, curve, surface or volume of the geometry, which the elements in it take after. */
typedef struct {
  PetscInt label;    /* in its layer's regions */
  int64_t partition; /* 0 if it has none */
  PetscBool ghost;   /* its elements are copies of another partition's */
} FvpGmshEntity;

/* All that has one dimension. */
typedef struct {
  FvpNumbering physicals; /* gives the index of a physical group in the elements' regions */
  char **names;           /* by physicals; they may be NULL or empty, and may repeat */
  size_t name_capacity;
  PetscInt n_distinct; /* elements of the first $Elements, which later ones may repeat */
  FvpNumbering entity_tags;
  FvpGmshEntity *entities; /* by entity_tags */
  size_t entity_capacity;
  int64_t partition; /* of the first element that has one */
  PetscBool partitions_differ;
  uint64_t *periodic; /* [n_periodic] by node: a bit for each periodic entity that has it */
  PetscInt n_periodic;
} FvpGmshLayer;

typedef struct {
  FvpScanner *scanner;
  FvpGmshVersion version;
  PetscBool binary;
  int size_width, tag_width; /* in binary, of counts and of node and element tags */
  FvpNumbering node_tags;    /* gives the index of a vertex */
  PetscInt n_earlier_nodes;  /* of earlier sections, which this one may repeat */
  FvpElements mesh;
  FvpGmshLayer layers[4]; /* by dimension */
  int64_t type_number;    /* of the type that was read last */
  FvpElementType type;
  PetscInt n_element_sections;
  PetscBool has_elements;     /* since the last $MeshFormat */
  int64_t n_partitions;       /* at least; 0 if the mesh is not partitioned */
  const char *partition_mark; /* where the file says so */
} FvpGmshModel;

static inline FvpGroups *fvp_gmsh_groups(const FvpGmshModel *model, int dim) {
  return &model->mesh.layers[dim].elements->regions;
}

/* model.c */
PetscErrorCode fvp_gmsh_start(FvpScanner *scanner, FvpGmshModel *model);
void fvp_gmsh_clear(FvpGmshModel *model);

/* Reads a node's tag and makes room for it; its coordinates may come later. */
PetscErrorCode fvp_gmsh_read_node_tag(FvpGmshModel *model, PetscInt *node);
PetscErrorCode fvp_gmsh_read_coordinates(FvpGmshModel *model, PetscInt node);

/* Finds or adds the physical group of a tag just read. */
PetscErrorCode fvp_gmsh_find_physical(FvpGmshModel *model, int dim, int64_t tag, PetscInt *group);

/* Reads an element's nodes and adds it, with the type that was read last. */
PetscErrorCode fvp_gmsh_read_element(FvpGmshModel *model, const FvpGmshEntity *entity);

/* Notes the end of an $Elements section. */
void fvp_gmsh_end_elements(FvpGmshModel *model);

/* types.c: reads an element type's number. */
PetscErrorCode fvp_gmsh_read_type(FvpGmshModel *model);

/* Each reads what stands between a section's opening and closing lines. */
PetscErrorCode fvp_gmsh_read_nodes_2(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_parametric_nodes_2(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_elements_2(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_entities(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_partitioned_entities(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_nodes_4(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_elements_4(FvpGmshModel *model);
PetscErrorCode fvp_gmsh_read_periodic(FvpGmshModel *model);

/* periodic.c: makes periodic the boundaries with a face on a periodic entity of `facets`, and
 * gathers such faces that have no group in a new boundary. The tags must be in order. */
PetscErrorCode fvp_gmsh_mark_periodic(const FvpGmshLayer *facets, FvpCells *cells);

/* assemble.c: takes the cells out of a model that has been read to its end. */
PetscErrorCode fvp_gmsh_assemble(FvpGmshModel *model, FvpCells **result);
