#include "mesh/cells.h"

#include "base/text.h"

PetscErrorCode fvp_cells_create(const char *source, PetscInt dim, FvpCells **cells) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *made = NULL;

  FVP_CALLOC(1, &made);
  made->dim = dim;
  PetscCall(fvp_text_format(&made->source, "%s", source));
  FVP_CALLOC(1, &made->node_start);
  *cells = FVP_TAKE(&made);
  return 0;
}

void fvp_cells_destroy(FvpCells **cells) {
  FvpCells *old = FVP_TAKE(cells);

  if (!old) return;
  free(old->source);
  free(old->vertices);
  free(old->vertex_ids);
  free(old->shapes);
  free(old->node_start);
  free(old->nodes);
  free(old->labels);
  free(old->cell_ids);
  free(old->original_ids);
  free(old->root_ids);
  free(old->tags);
  free(old->inner_tags);
  free(old->curves.entries);
  free(old->curves.bulges);
  fvp_groups_clear(&old->inner_groups);
  fvp_groups_clear(&old->boundaries);
  fvp_groups_clear(&old->regions);
  fvp_notes_clear(&old->notes);
  free(old);
}

static PetscErrorCode check_count(const FvpCells *cells, PetscInt64 count) {
  FVP_REQUIRE(count < PETSC_MAX_INT,
              "%s: the mesh is too large for this PETSc's %d-bit indices on one rank",
              cells->source, (int)(8 * sizeof(PetscInt)));
  return 0;
}

PetscErrorCode fvp_cells_add_vertex(FvpCells *cells, FvpVector vertex) {
  PetscCall(check_count(cells, (PetscInt64)cells->n_vertices + 1));
  FVP_RESERVE(cells->n_vertices + 1, &cells->capacity.vertices, &cells->vertices);
  cells->vertices[cells->n_vertices++] = vertex;
  return 0;
}

PetscErrorCode fvp_cells_add_cell(FvpCells *cells, FvpShape shape, PetscInt n_nodes,
                                  const PetscInt *nodes, PetscInt label) {
  const PetscInt c = cells->n_cells, start = cells->node_start[c];

  PetscCall(check_count(cells, (PetscInt64)start + n_nodes));
  if ((size_t)c >= cells->capacity.cells) {
    FVP_RESERVE(c + 1, &cells->capacity.cells, &cells->shapes);
    FVP_RESIZE(cells->capacity.cells, &cells->labels);
    FVP_RESIZE(cells->capacity.cells + 1, &cells->node_start);
  }
  FVP_RESERVE(start + n_nodes, &cells->capacity.nodes, &cells->nodes);
  for (PetscInt i = 0; i < n_nodes; i++) cells->nodes[start + i] = nodes[i];
  cells->shapes[c] = (unsigned char)shape;
  cells->labels[c] = label;
  cells->node_start[++cells->n_cells] = start + n_nodes;
  return 0;
}

PetscErrorCode fvp_cells_add_tag(FvpCells *cells, FvpTag tag) {
  FVP_RESERVE(cells->n_tags + 1, &cells->capacity.tags, &cells->tags);
  cells->tags[cells->n_tags++] = tag;
  return 0;
}

PetscErrorCode fvp_cells_add_inner_tag(FvpCells *cells, FvpTag tag) {
  FVP_RESERVE(cells->n_inner_tags + 1, &cells->capacity.inner_tags, &cells->inner_tags);
  cells->inner_tags[cells->n_inner_tags++] = tag;
  return 0;
}

PetscErrorCode fvp_cells_copy_groups(const FvpCells *from, FvpCells *to) {
  PetscCall(fvp_groups_copy(&from->boundaries, &to->boundaries));
  PetscCall(fvp_groups_copy(&from->regions, &to->regions));
  return fvp_groups_copy(&from->inner_groups, &to->inner_groups);
}

void fvp_cells_scale(FvpCells *cells, PetscReal factor) {
  for (PetscInt v = 0; v < cells->n_vertices; v++)
    cells->vertices[v] = fvp_scale(factor, cells->vertices[v]);
  for (PetscInt i = 0; i < cells->curves.n_bulges; i++)
    cells->curves.bulges[i] = fvp_scale(factor, cells->curves.bulges[i]);
}

static PetscBool polyhedron_is_well_formed(PetscInt n_nodes, const PetscInt *nodes) {
  PetscInt at = 1;

  if (n_nodes < 1 || nodes[0] < 4) return PETSC_FALSE;
  for (PetscInt f = 0; f < nodes[0]; f++) {
    if (at >= n_nodes || nodes[at] < 3 || nodes[at] >= n_nodes - at) return PETSC_FALSE;
    at += 1 + nodes[at];
  }
  return at == n_nodes;
}

static PetscBool cell_is_well_formed(const FvpCells *cells, PetscInt c) {
  const PetscInt *start = cells->node_start + c, shape = cells->shapes[c];

  if (start[0] < 0 || start[1] < start[0] || start[1] > cells->node_start[cells->n_cells])
    return PETSC_FALSE;
  const PetscInt n_nodes = start[1] - start[0];
  if (shape > FVP_POLYHEDRON || (shape == FVP_POLYGON) != (cells->dim == 2)) return PETSC_FALSE;
  if (shape == FVP_POLYGON) return n_nodes >= 3;
  if (shape == FVP_POLYHEDRON) return polyhedron_is_well_formed(n_nodes, cells->nodes + start[0]);
  return n_nodes == fvp_shape_tables[shape].n_corners;
}

static long long id_of(const FvpCells *cells, PetscInt c) {
  return cells->cell_ids ? cells->cell_ids[c] : c;
}

PetscErrorCode fvp_cells_validate_cell(const FvpCells *cells, PetscInt c) {
  FVP_REQUIRE(cell_is_well_formed(cells, c),
              "%s: cell %lld has a list of nodes that does not fit its shape in %dD", cells->source,
              id_of(cells, c), (int)cells->dim);
  for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);)
    FVP_REQUIRE(*node.vertex >= 0 && *node.vertex < cells->n_vertices,
                "%s: cell %lld names vertex %" PetscInt_FMT ", but there are %" PetscInt_FMT,
                cells->source, id_of(cells, c), *node.vertex, cells->n_vertices);
  return 0;
}

static PetscErrorCode validate_tags(const FvpCells *cells, PetscInt n_tags, const FvpTag *tags,
                                    const FvpGroups *groups, const char *kind) {
  for (PetscInt t = 0; t < n_tags; t++) {
    const FvpTag tag = tags[t];
    FVP_REQUIRE(tag.cell >= 0 && tag.cell < cells->n_cells && tag.side >= 0 &&
                    tag.side < fvp_cells_walk(cells, tag.cell).n_sides && tag.label >= 0 &&
                    tag.label < groups->n_labels,
                "%s: %s face %" PetscInt_FMT " names a cell, side or label that does not exist",
                cells->source, kind, t);
  }
  return 0;
}

PetscErrorCode fvp_cells_validate(const FvpCells *cells) {
  for (PetscInt v = 0; v < cells->n_vertices; v++) {
    const FvpVector p = cells->vertices[v];
    FVP_REQUIRE(isfinite(p.x) && isfinite(p.y) && isfinite(p.z),
                "%s: vertex %" PetscInt_FMT " is at " FVP_POINT_FORMAT ", which is not finite",
                cells->source, cells->vertex_ids ? cells->vertex_ids[v] : v, FVP_POINT(p));
  }
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    PetscCall(fvp_cells_validate_cell(cells, c));
    FVP_REQUIRE(cells->labels[c] >= FVP_NO_LABEL && cells->labels[c] < cells->regions.n_labels,
                "%s: cell %" PetscInt_FMT " has the region label %" PetscInt_FMT
                ", which is not defined",
                cells->source, cells->cell_ids ? cells->cell_ids[c] : c, cells->labels[c]);
  }
  PetscCall(validate_tags(cells, cells->n_tags, cells->tags, &cells->boundaries, "boundary"));
  return validate_tags(cells, cells->n_inner_tags, cells->inner_tags, &cells->inner_groups,
                       "named interior");
}
