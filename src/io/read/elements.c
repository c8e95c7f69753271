#include "io/read/elements.h"

#include <string.h>

#include "mesh/polyhedron.h"
#include "mesh/regroup.h"
#include "mesh/tagging.h"

PetscErrorCode fvp_elements_start(const char *source, FvpElements *mesh) {
  for (int dim = 0; dim <= 3; dim++)
    PetscCall(fvp_cells_create(source, dim, &mesh->layers[dim].elements));
  mesh->nodes = mesh->layers[3].elements;
  return fvp_cells_create(source, 2, &mesh->outer);
}

void fvp_elements_clear(FvpElements *mesh) {
  for (int dim = 0; dim <= 3; dim++) {
    fvp_cells_destroy(&mesh->layers[dim].elements);
    free(mesh->layers[dim].curved);
    free(mesh->layers[dim].nodes);
  }
  fvp_groups_clear(&mesh->node_groups);
  free(mesh->node_labels);
  fvp_cells_destroy(&mesh->outer);
  *mesh = (FvpElements){0};
}

static PetscErrorCode add_corners(FvpCells *elements, const FvpElementType *type,
                                  const PetscInt *corners, PetscInt label) {
  static const FvpShape solids[] = {[FVP_ELEMENT_TETRAHEDRON] = FVP_TETRAHEDRON,
                                    [FVP_ELEMENT_PYRAMID] = FVP_PYRAMID,
                                    [FVP_ELEMENT_PRISM] = FVP_PRISM,
                                    [FVP_ELEMENT_HEXAHEDRON] = FVP_HEXAHEDRON};
  PetscInt tidy[4];

  if (type->dim == 3)
    return fvp_polyhedron_add_standard(elements, solids[type->element], corners, label);
  if (type->n_corners == 4 && fvp_polyhedron_tidy_loop(4, corners, tidy) == 3)
    return fvp_cells_add_cell(elements, FVP_POLYGON, 3, tidy, label);
  return fvp_cells_add_cell(elements, FVP_POLYGON, type->n_corners, corners, label);
}

static PetscErrorCode add_lattice(FvpElementLayer *layer, const FvpElementType *type,
                                  const PetscInt *nodes) {
  const int size = fvp_element_n_nodes(type->element, type->order);

  FVP_REQUIRE(layer->n_nodes < PETSC_MAX_INT - size,
              "%s: the curved elements have more nodes than this PETSc's indices can hold",
              layer->elements->source);
  FVP_RESERVE(layer->n_curved + 1, &layer->curved_capacity, &layer->curved);
  FVP_RESERVE(layer->n_nodes + size, &layer->node_capacity, &layer->nodes);
  layer->curved[layer->n_curved++] = (struct FvpCurvedElement){
      layer->elements->n_cells - 1, layer->n_nodes, (unsigned char)type->order, type->layout};
  PetscInt *lattice = layer->nodes + layer->n_nodes;
  for (int i = 0; i < size; i++) lattice[i] = nodes[0];
  for (int n = 0; n < type->n_placed; n++) lattice[type->places[n]] = nodes[n];
  layer->n_nodes += size;
  return 0;
}

PetscErrorCode fvp_elements_add(FvpElements *mesh, const FvpElementType *type,
                                const PetscInt *nodes, PetscInt label) {
  FvpElementLayer *layer = mesh->layers + type->dim;
  FvpCells *elements = layer->elements;
  PetscInt corners[8] = {0};

  for (int i = 0; i < type->n_corners; i++) corners[i] = nodes[type->corners[i]];
  PetscCall(add_corners(elements, type, corners, label));
  if (type->order == 1 || type->dim < 2) return 0;
  if (type->order > FVP_MOST_ORDER)
    layer->n_too_high++;
  else if (fvp_curves_element(elements, elements->n_cells - 1) != type->element)
    layer->n_shapeless++;
  else
    PetscCall(add_lattice(layer, type, nodes));
  return 0;
}

PetscErrorCode fvp_elements_join(FvpElements *mesh, int dim, PetscInt element, const char *name) {
  FvpCells *elements = mesh->layers[dim].elements;
  PetscInt label;

  PetscCall(fvp_groups_label_name(&elements->regions, name, FVP_GROUP_ORDINARY, &label));
  return fvp_regroup_unite(&elements->regions, label, elements->labels + element);
}

static FvpLists lists_of(const FvpCells *elements) {
  return (FvpLists){elements->n_cells, elements->node_start, elements->nodes};
}

PetscErrorCode fvp_elements_merge_repeats(FvpElementLayer *layer, PetscInt n_distinct) {
  FVP_OWNED(fvp_lists_clear_index) FvpListIndex index = {0};
  FvpCells *cells = layer->elements;
  PetscInt n_kept = 0, end = 0;

  if (!cells->n_cells) return 0;
  PetscCall(fvp_lists_index(lists_of(cells), &index));
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    PetscInt *label = cells->labels + index.first[c];
    const PetscInt before = *label;
    PetscCall(fvp_regroup_unite(&cells->regions, cells->labels[c], label));
    if (*label == before && c < n_distinct) index.first[c] = c;
  }
  PetscInt *moved = index.first;
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    moved[c] = index.first[c] == c ? n_kept : -1;
    if (moved[c] < 0) continue;
    const PetscInt start = cells->node_start[c], n_nodes = cells->node_start[c + 1] - start;
    memmove(cells->nodes + end, cells->nodes + start, n_nodes * sizeof *cells->nodes);
    cells->shapes[n_kept] = cells->shapes[c];
    cells->labels[n_kept] = cells->labels[c];
    cells->node_start[n_kept++] = end;
    end += n_nodes;
  }
  cells->node_start[n_kept] = end;
  cells->n_cells = n_kept;
  for (PetscInt i = 0; i < layer->n_curved; i++)
    layer->curved[i].element = moved[layer->curved[i].element];
  return 0;
}

static PetscErrorCode curve_cells(const FvpElementLayer *layer, FvpCells *cells) {
  FvpVector positions[FVP_MOST_LATTICE_NODES];

  for (PetscInt i = 0; i < layer->n_curved; i++) {
    const struct FvpCurvedElement *curved = layer->curved + i;
    const PetscInt end = i + 1 < layer->n_curved ? curved[1].start : layer->n_nodes;
    if (curved->element < 0) continue;
    for (PetscInt n = curved->start; n < end; n++)
      positions[n - curved->start] = cells->vertices[layer->nodes[n]];
    PetscCall(fvp_curves_add(cells, curved->element, curved->order, curved->layout, positions));
  }
  if (layer->n_too_high)
    PetscCall(fvp_notes_add(&cells->notes, FVP_WARNING,
                            "%s: elements of an order above %d are read by their corners, so their "
                            "edges become straight. Mesh with a lower order to keep the curvature",
                            cells->source, FVP_MOST_ORDER));
  if (layer->n_shapeless)
    PetscCall(fvp_notes_add(&cells->notes, FVP_WARNING,
                            "%s: %" PetscInt_FMT
                            " higher-order elements repeat a corner or are polygons, and are "
                            "read by their corners, so their edges become straight",
                            cells->source, layer->n_shapeless));
  return 0;
}

static PetscErrorCode drop_empty_regions(FvpCells *cells) {
  FVP_SCOPED PetscInt *targets = NULL;

  FVP_CALLOC(cells->regions.n_groups, &targets);
  fvp_regroup_count(&cells->regions, cells->n_cells, cells->labels, targets);
  for (PetscInt g = 0; g < cells->regions.n_groups; g++) targets[g] = targets[g] ? g : -1;
  return fvp_regroup_apply(&cells->regions, targets, cells->n_cells, cells->labels);
}

PetscErrorCode fvp_elements_assemble(FvpElements *mesh, FvpCells **result) {
  FvpElementLayer *layer = mesh->layers + fvp_elements_dim(mesh);
  FvpCells *cells = layer->elements, *faces = layer[-1].elements;

  FVP_REQUIRE(cells->n_cells,
              "%s: the mesh has no 2D or 3D elements that fvpoisson knows: the file is truncated, "
              "or has only lines",
              cells->source);
  PetscCall(fvp_elements_find_outer_faces(mesh));
  if (cells != mesh->nodes) {
    cells->n_vertices = mesh->nodes->n_vertices;
    cells->vertices = FVP_TAKE(&mesh->nodes->vertices);
  }
  PetscCall(curve_cells(layer, cells));
  PetscCall(drop_empty_regions(cells));
  cells->boundaries = faces->regions;
  faces->regions = (FvpGroups){0};
  PetscCall(fvp_tagging_apply(cells, lists_of(faces), faces->labels, NULL));
  *result = FVP_TAKE(&layer->elements);
  return 0;
}
