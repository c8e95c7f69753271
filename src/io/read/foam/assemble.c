/* From the cells of each face to the faces of each cell. */
#include "io/read/foam/model.h"
#include "mesh/lists.h"
#include "mesh/mirror.h"
#include "mesh/polyhedron.h"
#include "mesh/regroup.h"

typedef struct {
  size_t *start;           /* [n_cells + 2] into faces */
  PetscInt *faces;         /* [n_faces + n_interior] */
  PetscInt *nodes, *sides; /* of the current cell */
  size_t node_capacity, side_capacity;
} Assembly;

static void clear_assembly(Assembly *assembly) {
  free(assembly->start);
  free(assembly->faces);
  free(assembly->nodes);
  free(assembly->sides);
}

/* Drops a face's repeated points, as left by collapsing an edge, and returns how many remain. */
static PetscInt copy_face(const FvpFoamModel *model, PetscInt f, PetscInt *loop) {
  const PetscInt *start = model->face_start.labels + f;
  return fvp_polyhedron_tidy_loop(start[1] - start[0], model->face_vertices.labels + start[0],
                                  loop);
}

static PetscErrorCode sort_faces_by_cell(const FvpFoamModel *model, Assembly *assembly) {
  const PetscInt *owners = model->owners.labels, *neighbours = model->neighbours.labels;

  FVP_CALLOC((size_t)model->n_cells + 2, &assembly->start);
  FVP_ALLOC((size_t)model->n_faces + model->n_interior, &assembly->faces);
  size_t *next = assembly->start + 1;
  for (PetscInt f = 0; f < model->n_faces; f++) next[owners[f] + 1]++;
  for (PetscInt f = 0; f < model->n_interior; f++) next[neighbours[f] + 1]++;
  for (PetscInt c = 0; c < model->n_cells; c++) next[c + 1] += next[c];
  for (PetscInt f = 0; f < model->n_faces; f++) {
    assembly->faces[next[owners[f]]++] = f;
    if (f < model->n_interior) assembly->faces[next[neighbours[f]]++] = f;
  }
  return 0;
}

/* A cyclicACMI patch and its nonOverlapPatch each hold a copy of the same faces. The first copy
 * that a cell has joins the groups of the others, and they lose their labels. */
static PetscErrorCode merge_copies(FvpFoamModel *model, const Assembly *assembly) {
  FVP_OWNED(fvp_lists_clear_index) FvpListIndex index = {0};
  FVP_SCOPED PetscInt *latest = NULL; /* by the first face with the same points */
  const PetscInt n = model->n_faces - model->n_interior;
  const PetscInt *owners = model->owners.labels + model->n_interior;
  PetscInt *labels = model->face_labels;

  if (!n) return 0;
  PetscCall(fvp_lists_index(
      (FvpLists){n, model->face_start.labels + model->n_interior, model->face_vertices.labels},
      &index));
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
    PetscCall(fvp_regroup_unite(&model->cells->boundaries, labels[b], labels + *kept));
    labels[b] = FVP_NO_LABEL;
  }
  return 0;
}

/* Lists cell c's nodes, and leaves at the start of its faces those that have not collapsed. */
static PetscErrorCode list_nodes(const FvpFoamModel *model, PetscInt c, Assembly *assembly,
                                 PetscInt *n_faces, PetscInt *n_nodes) {
  const PetscInt *face_start = model->face_start.labels;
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
    if (model->owners.labels[f] != c) fvp_mirror_list(size - 1, assembly->nodes + end + 2);
    assembly->nodes[end] = size;
    end += 1 + (size_t)size;
    assembly->faces[assembly->start[c] + (*n_faces)++] = f;
  }
  FVP_REQUIRE(*n_faces >= 4,
              "%s: cell %" PetscInt_FMT " is open: owner and neighbour give it only %" PetscInt_FMT
              " faces",
              model->cells->source, c, *n_faces);
  assembly->nodes[0] = *n_faces;
  *n_nodes = (PetscInt)end;
  return 0;
}

PetscErrorCode fvp_foam_assemble(FvpFoamModel *model) {
  FVP_OWNED(clear_assembly) Assembly assembly = {0};

  PetscCall(sort_faces_by_cell(model, &assembly));
  PetscCall(merge_copies(model, &assembly));
  for (PetscInt c = 0, n_faces = 0, n_nodes = 0; c < model->n_cells; c++) {
    const PetscInt label = model->cell_labels ? model->cell_labels[c] : FVP_NO_LABEL;
    PetscCall(list_nodes(model, c, &assembly, &n_faces, &n_nodes));
    FVP_RESERVE(n_faces, &assembly.side_capacity, &assembly.sides);
    PetscCall(fvp_polyhedron_add(model->cells, n_nodes, assembly.nodes, label, assembly.sides));
    for (PetscInt i = 0; i < n_faces; i++) {
      const PetscInt f = assembly.faces[assembly.start[c] + i], b = f - model->n_interior;
      const PetscInt side = assembly.sides[i];
      if (b >= 0)
        PetscCall(fvp_cells_add_tag(model->cells, (FvpTag){c, side, model->face_labels[b]}));
      else if (model->inner_labels && model->inner_labels[f] != FVP_NO_LABEL)
        PetscCall(fvp_cells_add_inner_tag(model->cells, (FvpTag){c, side, model->inner_labels[f]}));
    }
  }
  return 0;
}
