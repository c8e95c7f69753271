/* A finite-element mesh as Gmsh, MED, UNV and Abaqus files give it: nodes, and elements of several
 * dimensions in groups. Which elements are cells and which are faces is known only at the end, so
 * each dimension is gathered on its own. */
#pragma once

#include "io/read/element_type.h"

/* The elements of one dimension. */
typedef struct {
  FvpCells *elements; /* by their corners; its regions are their groups */
  PetscInt n_curved, n_nodes;
  struct FvpCurvedElement {
    PetscInt element; /* or -1 once it is dropped */
    PetscInt start;   /* in nodes */
    unsigned char order, layout;
  } * curved;      /* [n_curved] the elements with more nodes than corners */
  PetscInt *nodes; /* [n_nodes] their lattices */
  size_t curved_capacity, node_capacity;
  PetscInt n_too_high, n_shapeless; /* elements whose further nodes are of no use */
} FvpElementLayer;

/* All zeros is safe to clear. */
typedef struct {
  FvpElementLayer layers[4]; /* by dimension */
  FvpCells *nodes;           /* the last layer's elements, which hold the vertices of all */

  FvpGroups node_groups;
  PetscInt n_node_labels; /* the vertices from this one on are in no group */
  PetscInt *node_labels;
  size_t node_label_capacity;
  FvpCells *outer; /* faces that are in their group only if they are on the surface */
} FvpElements;

PetscErrorCode fvp_elements_start(const char *source, FvpElements *mesh);
void fvp_elements_clear(FvpElements *mesh);

/* Adds an element to the end of its layer. `nodes` are vertices, in the file's order. */
PetscErrorCode fvp_elements_add(FvpElements *mesh, const FvpElementType *type,
                                const PetscInt *nodes, PetscInt label);

/* Puts an element of a layer in the group of that name, which is added if it is new. */
PetscErrorCode fvp_elements_join(FvpElements *mesh, int dim, PetscInt element, const char *name);

/* The same for a node. A group of nodes names the faces on the surface that have all their corners
 * in it, unless it has every node, or a group of cells or faces has its name. */
PetscErrorCode fvp_elements_join_node(FvpElements *mesh, PetscInt vertex, const char *name);

/* Puts a cell's side in a group if it turns out to be on the surface. All cells must have been
 * added. */
PetscErrorCode fvp_elements_add_if_outer(FvpElements *mesh, const FvpSideWalk *side,
                                         const char *name);

/* For fvp_elements_assemble(): adds the faces that the last two stand for. */
PetscErrorCode fvp_elements_find_outer_faces(FvpElements *mesh);

/* Takes elements with the same corners as one, which is in the groups of all. A repeat that comes
 * before element `n_distinct` and adds no group is a fault, and stays for fvp_mesh_create() to
 * refuse. */
PetscErrorCode fvp_elements_merge_repeats(FvpElementLayer *layer, PetscInt n_distinct);

/* 3 if there is a solid, else 2. */
static inline int fvp_elements_dim(const FvpElements *mesh) {
  return mesh->layers[3].elements->n_cells ? 3 : 2;
}

/* Those of the cells to be, once all elements have been added. */
static inline FvpNotes *fvp_elements_notes(const FvpElements *mesh) {
  return &mesh->layers[fvp_elements_dim(mesh)].elements->notes;
}

/* Hands over the elements of the highest dimension as cells, curved where their nodes say so. Their
 * groups are the regions, and the groups one dimension lower name the faces. Empty groups go. */
PetscErrorCode fvp_elements_assemble(FvpElements *mesh, FvpCells **result);
