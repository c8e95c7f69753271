/* From a Fluent file's runs of nodes, faces and cells to the faces of the cells that are in use. */
#include "io/read/faces.h"
#include "io/read/fluent/model.h"

typedef struct {
  const FvpFluentModel *model;
  FvpCells *cells;
  PetscInt *cell_index; /* [cells + 1] by the file's number; -1 for none */
  PetscInt *start, *vertices, *owners, *neighbours, *labels, *cell_labels;
  PetscInt n_faces, n_cells;
} Lists;

static void clear_lists(Lists *lists) {
  fvp_cells_destroy(&lists->cells);
  free(lists->cell_index);
  free(lists->start);
  free(lists->vertices);
  free(lists->owners);
  free(lists->neighbours);
  free(lists->labels);
  free(lists->cell_labels);
}

static PetscErrorCode check_model(const FvpFluentModel *model) {
  const FvpFluentNode *nodes = model->nodes.items;
  const FvpFluentFace *faces = model->faces.items;
  const PetscInt *vertices = model->face_vertices.items;
  const char *path = model->scanner->path;

  FVP_REQUIRE(model->faces.length && (model->dim == 2 || model->dim == 3),
              "%s: this Fluent file holds no mesh: it is truncated, or has only data", path);
  FVP_REQUIRE(model->cells.length, "%s: this Fluent mesh has no cells: it is only a surface mesh",
              path);
  for (PetscInt f = 0; f < model->faces.length; f++) {
    const FvpFluentFace *face = faces + f;
    FVP_REQUIRE(face->n_vertices,
                "%s: face 0x%llx is declared but not given: the file is truncated", path, f + 1LL);
    FVP_REQUIRE((face->n_vertices == 2) == (model->dim == 2),
                "%s: face 0x%llx has %" PetscInt_FMT " nodes, in a %dD mesh", path, f + 1LL,
                face->n_vertices, (int)model->dim);
    FVP_REQUIRE(PetscMax(face->cells[0], face->cells[1]) <= model->cells.length &&
                    (face->cells[0] != face->cells[1] || !face->cells[0]),
                "%s: face 0x%llx names a cell twice, or one that does not exist", path, f + 1LL);
    for (PetscInt i = face->start; i < face->start + face->n_vertices; i++)
      FVP_REQUIRE(vertices[i] < model->nodes.length && nodes[vertices[i]].given,
                  "%s: face 0x%llx names node 0x%llx, which is not given", path, f + 1LL,
                  vertices[i] + 1LL);
  }
  return 0;
}

/* A zone with no name is named by its number. */
static PetscErrorCode find_label(const FvpFluentModel *model, PetscInt z, FvpGroups *groups,
                                 PetscInt *label) {
  const FvpFluentZone *zone = (const FvpFluentZone *)model->zones.items + z;
  FvpGroup group = {zone->name, (PetscInt)model->zone_ids.tags[z],
                    zone->periodic ? FVP_GROUP_PERIODIC : FVP_GROUP_ORDINARY};
  char number[24];

  if (!group.name || !group.name[0]) {
    snprintf(number, sizeof number, "%" PetscInt_FMT, group.number);
    group.name = number;
  }
  PetscInt g = fvp_groups_find(groups, group.name);
  if (g < 0) PetscCall(fvp_groups_add(groups, group, &g));
  return fvp_groups_label(groups, 1, &g, label);
}

static PetscErrorCode list_cells(Lists *lists) {
  const FvpFluentModel *model = lists->model;
  const FvpFluentCell *cells = model->cells.items;
  PetscInt zone = 0, label = FVP_NO_LABEL;

  FVP_ALLOC(model->cells.length + 1, &lists->cell_index);
  FVP_ALLOC(model->cells.length, &lists->cell_labels);
  lists->cell_index[0] = -1;
  for (PetscInt c = 0; c < model->cells.length; c++) {
    lists->cell_index[c + 1] = cells[c].replaced ? -1 : lists->n_cells;
    if (cells[c].replaced) continue;
    if (cells[c].zone && cells[c].zone != zone)
      PetscCall(find_label(model, cells[c].zone - 1, &lists->cells->regions, &label));
    if (cells[c].zone) zone = cells[c].zone;
    lists->cell_labels[lists->n_cells++] = cells[c].zone ? label : FVP_NO_LABEL;
  }
  return 0;
}

static void add_face(Lists *lists, const FvpFluentFace *face, const PetscInt sides[2],
                     PetscInt label) {
  const PetscInt *from = (const PetscInt *)lists->model->face_vertices.items + face->start;
  const PetscInt f = lists->n_faces++, n = face->n_vertices;
  const PetscBool outward = sides[1] >= 0;

  for (PetscInt i = 0; i < n; i++)
    lists->vertices[lists->start[f] + i] = from[outward ? i : n - 1 - i];
  lists->start[f + 1] = lists->start[f] + n;
  lists->owners[f] = sides[outward];
  lists->neighbours[f] = sides[!outward];
  lists->labels[f] = label;
}

/* A periodic face may name the cell beyond its shadow too. */
static PetscErrorCode list_faces(Lists *lists, PetscBool interior) {
  const FvpFluentModel *model = lists->model;
  const FvpFluentZone *zones = model->zones.items;
  FvpGroups *groups = interior ? &lists->cells->inner_groups : &lists->cells->boundaries;

  for (PetscInt f = 0, zone = -1, label = FVP_NO_LABEL; f < model->faces.length; f++) {
    const FvpFluentFace *face = (const FvpFluentFace *)model->faces.items + f;
    PetscInt sides[2] = {lists->cell_index[face->cells[0]], lists->cell_index[face->cells[1]]};
    if (zones[face->zone].periodic && sides[0] >= 0) sides[1] = -1;
    if (face->replaced || (sides[0] >= 0) + (sides[1] >= 0) != (interior ? 2 : 1)) continue;
    if (face->zone != zone) PetscCall(find_label(model, face->zone, groups, &label));
    zone = face->zone;
    add_face(lists, face, sides, label);
  }
  return 0;
}

PetscErrorCode fvp_fluent_assemble(const FvpFluentModel *model, FvpCells **result) {
  FVP_OWNED(clear_lists) Lists lists = {.model = model};
  const PetscInt n = model->faces.length;

  PetscCall(check_model(model));
  PetscCall(fvp_cells_create(model->scanner->path, model->dim, &lists.cells));
  for (PetscInt v = 0; v < model->nodes.length; v++)
    PetscCall(
        fvp_cells_add_vertex(lists.cells, ((const FvpFluentNode *)model->nodes.items)[v].point));
  PetscCall(list_cells(&lists));
  FVP_CALLOC(n + 1, &lists.start);
  FVP_ALLOC(model->face_vertices.length, &lists.vertices);
  FVP_ALLOC(n, &lists.owners);
  FVP_ALLOC(n, &lists.neighbours);
  FVP_ALLOC(n, &lists.labels);
  PetscCall(list_faces(&lists, PETSC_TRUE));
  const PetscInt n_interior = lists.n_faces;
  PetscCall(list_faces(&lists, PETSC_FALSE));
  const FvpFaceMesh faces = {.faces = {lists.n_faces, lists.start, lists.vertices},
                             .n_interior = n_interior,
                             .n_cells = lists.n_cells,
                             .owners = lists.owners,
                             .neighbours = lists.neighbours,
                             .inner_labels = lists.labels,
                             .face_labels = lists.labels + n_interior,
                             .cell_labels = lists.cell_labels};
  PetscCall(fvp_faces_assemble(&faces, lists.cells));
  *result = FVP_TAKE(&lists.cells);
  return 0;
}
