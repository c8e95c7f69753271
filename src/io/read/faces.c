/* From the cells of each face to the faces of each cell. */
#include "io/read/faces.h"

#include "mesh/mirror.h"
#include "mesh/polyhedron.h"
#include "mesh/regroup.h"

typedef struct {
  FvpCells *cells;
  PetscInt (*edges)[2];    /* [n_vertices] in 2D: the current cell's faces at a vertex, plus one */
  size_t *start;           /* [n_cells + 2] into faces */
  PetscInt *faces;         /* [n_faces + n_interior] */
  PetscInt *nodes, *sides; /* of the current cell */
  size_t node_capacity, side_capacity;
} Assembly;

static void clear_assembly(Assembly *assembly) {
  free(assembly->edges);
  free(assembly->start);
  free(assembly->faces);
  free(assembly->nodes);
  free(assembly->sides);
}

/* Drops a face's repeated points, as left by collapsing an edge, and returns how many remain. */
static PetscInt copy_face(const FvpFaceMesh *model, PetscInt f, PetscInt *loop) {
  const PetscInt *start = model->faces.start + f;
  return fvp_polyhedron_tidy_loop(start[1] - start[0], model->faces.vertices + start[0], loop);
}

static PetscErrorCode sort_faces_by_cell(const FvpFaceMesh *model, Assembly *assembly) {
  const PetscInt *owners = model->owners, *neighbours = model->neighbours;

  FVP_CALLOC((size_t)model->n_cells + 2, &assembly->start);
  FVP_ALLOC((size_t)model->faces.n_lists + model->n_interior, &assembly->faces);
  size_t *next = assembly->start + 1;
  for (PetscInt f = 0; f < model->faces.n_lists; f++) next[owners[f] + 1]++;
  for (PetscInt f = 0; f < model->n_interior; f++) next[neighbours[f] + 1]++;
  for (PetscInt c = 0; c < model->n_cells; c++) next[c + 1] += next[c];
  for (PetscInt f = 0; f < model->faces.n_lists; f++) {
    assembly->faces[next[owners[f]]++] = f;
    if (f < model->n_interior) assembly->faces[next[neighbours[f]]++] = f;
  }
  return 0;
}

/* OpenFOAM's cyclicACMI patch and its nonOverlapPatch each hold a copy of the same faces. The first
 * copy that a cell has joins the groups of the others, and they lose their labels. */
static PetscErrorCode merge_copies(const FvpFaceMesh *model, const Assembly *assembly) {
  FVP_OWNED(fvp_lists_clear_index) FvpListIndex index = {0};
  FVP_SCOPED PetscInt *latest = NULL; /* by the first face with the same points */
  const PetscInt n = model->faces.n_lists - model->n_interior;
  const PetscInt *owners = model->owners + model->n_interior;
  PetscInt *labels = model->face_labels;

  if (!n) return 0;
  PetscCall(fvp_lists_index(
      (FvpLists){n, model->faces.start + model->n_interior, model->faces.vertices}, &index));
  FVP_ALLOC(n, &latest);
  for (PetscInt b = 0; b < n; b++) latest[b] = -1;
  for (size_t i = 0; i < assembly->start[model->n_cells]; i++) {
    const PetscInt b = assembly->faces[i] - model->n_interior;
    if (b < 0) continue;
    PetscInt *kept = latest + index.first[b];
    if (*kept < 0 || owners[*kept] != owners[b] || labels[*kept] == labels[b]) {
      *kept = b;
      continue;
    }
    PetscCall(fvp_regroup_unite(&assembly->cells->boundaries, labels[b], labels + *kept));
    labels[b] = FVP_NO_LABEL;
  }
  return 0;
}

/* Lists cell c's nodes, and leaves at the start of its faces those that have not collapsed. */
static PetscErrorCode list_nodes(const FvpFaceMesh *model, PetscInt c, Assembly *assembly,
                                 PetscInt *n_faces, PetscInt *n_nodes) {
  const PetscInt *face_start = model->faces.start;
  size_t end = 1;

  *n_faces = 0;
  for (size_t i = assembly->start[c]; i < assembly->start[c + 1]; i++) {
    const PetscInt f = assembly->faces[i];
    if (f >= model->n_interior && model->face_labels[f - model->n_interior] == FVP_NO_LABEL)
      continue;
    FVP_RESERVE(end + 1 + (face_start[f + 1] - face_start[f]), &assembly->node_capacity,
                &assembly->nodes);
    const PetscInt size = copy_face(model, f, assembly->nodes + end + 1);
    if (size < 3) continue;
    if (model->owners[f] != c) fvp_mirror_list(size - 1, assembly->nodes + end + 2);
    assembly->nodes[end] = size;
    end += 1 + (size_t)size;
    assembly->faces[assembly->start[c] + (*n_faces)++] = f;
  }
  FVP_REQUIRE(*n_faces >= 4,
              "%s: cell %" PetscInt_FMT " is open: the file gives it only %" PetscInt_FMT " faces",
              assembly->cells->source, c, *n_faces);
  assembly->nodes[0] = *n_faces;
  *n_nodes = (PetscInt)end;
  return 0;
}

static PetscErrorCode add_polyhedron(const FvpFaceMesh *model, PetscInt c, PetscInt label,
                                     Assembly *assembly, PetscInt *n_faces) {
  PetscInt n_nodes = 0;

  PetscCall(list_nodes(model, c, assembly, n_faces, &n_nodes));
  return fvp_polyhedron_add(assembly->cells, n_nodes, assembly->nodes, label, assembly->sides);
}

static const PetscInt *ends_of(const FvpFaceMesh *model, PetscInt f) {
  return model->faces.vertices + model->faces.start[f];
}

/* Follows the edges from vertex to vertex, whichever way each points. */
static PetscErrorCode add_polygon(const FvpFaceMesh *model, PetscInt c, PetscInt label,
                                  Assembly *assembly, PetscInt *n_faces) {
  const PetscInt *faces = assembly->faces + assembly->start[c];
  const PetscInt n = *n_faces = (PetscInt)(assembly->start[c + 1] - assembly->start[c]);
  PetscInt(*edges)[2] = assembly->edges, n_found = 0, edge = 0;

  FVP_RESERVE(n, &assembly->node_capacity, &assembly->nodes);
  for (PetscInt i = 0; i < 2 * n; i++) {
    PetscInt *at = edges[ends_of(model, faces[i / 2])[i % 2]];
    at[at[0] != 0] = i / 2 + 1;
  }
  for (PetscInt v = n ? ends_of(model, faces[0])[0] : 0; n_found < n && edges[v][1];) {
    edge = edges[v][edges[v][0] == edge + 1] - 1;
    edges[v][0] = edges[v][1] = 0;
    assembly->sides[edge] = n_found;
    assembly->nodes[n_found++] = v;
    const PetscInt *ends = ends_of(model, faces[edge]);
    v = ends[ends[0] == v];
  }
  FVP_REQUIRE(n >= 3 && n_found == n,
              "%s: cell %" PetscInt_FMT " is open: its %" PetscInt_FMT
              " edges do not make one loop",
              assembly->cells->source, c, n);
  return fvp_cells_add_cell(assembly->cells, FVP_POLYGON, n, assembly->nodes, label);
}

PetscErrorCode fvp_faces_assemble(const FvpFaceMesh *model, FvpCells *cells) {
  FVP_OWNED(clear_assembly) Assembly assembly = {.cells = cells};

  PetscCall(sort_faces_by_cell(model, &assembly));
  if (cells->dim == 2)
    FVP_CALLOC(cells->n_vertices, &assembly.edges);
  else
    PetscCall(merge_copies(model, &assembly));
  for (PetscInt c = 0, n_faces = 0; c < model->n_cells; c++) {
    const PetscInt label = model->cell_labels ? model->cell_labels[c] : FVP_NO_LABEL;
    FVP_RESERVE(assembly.start[c + 1] - assembly.start[c], &assembly.side_capacity,
                &assembly.sides);
    PetscCall(
        (cells->dim == 2 ? add_polygon : add_polyhedron)(model, c, label, &assembly, &n_faces));
    for (PetscInt i = 0; i < n_faces; i++) {
      const PetscInt f = assembly.faces[assembly.start[c] + i], b = f - model->n_interior;
      const PetscInt side = assembly.sides[i];
      if (b >= 0)
        PetscCall(fvp_cells_add_tag(cells, (FvpTag){c, side, model->face_labels[b]}));
      else if (model->inner_labels && model->inner_labels[f] != FVP_NO_LABEL)
        PetscCall(fvp_cells_add_inner_tag(cells, (FvpTag){c, side, model->inner_labels[f]}));
    }
  }
  return 0;
}
