/* The points, the faces, and the cells on either side of each. */
#include "io/read/faces.h"
#include "io/read/foam/foam.h"
#include "io/read/foam/model.h"

static void clear_model(FvpFoamModel *model) {
  fvp_cells_destroy(&model->cells);
  fvp_foam_clear_labels(&model->face_start);
  fvp_foam_clear_labels(&model->face_vertices);
  fvp_foam_clear_labels(&model->owners);
  fvp_foam_clear_labels(&model->neighbours);
  free(model->face_labels);
  free(model->inner_labels);
  free(model->cell_labels);
}

static PetscErrorCode read_points(FvpFoamFile *file, FvpFoamModel *model) {
  return fvp_foam_read_points(file, &model->cells->n_vertices, &model->cells->vertices);
}

/* By the content, since the header may lack the class: whether the first item is not a list. */
static PetscBool is_compact(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;

  if (!fvp_scanner_accept(&ahead, "(")) {
    fvp_scanner_word(&ahead);
    if (!fvp_scanner_accept(&ahead, "(")) return PETSC_FALSE;
  }
  if (fvp_scanner_accept(&ahead, "(") || fvp_scanner_accept(&ahead, ")")) return PETSC_FALSE;
  fvp_scanner_word(&ahead);
  return fvp_scanner_peek(&ahead) != '(';
}

static PetscErrorCode read_compact_faces(FvpFoamFile *file, const FvpFoamLabelKind *vertex_kind,
                                         FvpFoamModel *model) {
  static const FvpFoamLabelKind offset_kind = {"offsets", "a face's offset", 0, PETSC_MAX_INT, 0};

  fvp_scanner_peek(file->scanner);
  const char *place = file->scanner->mark;
  PetscCall(fvp_foam_read_labels(file, &offset_kind, &model->face_start));
  PetscCall(fvp_foam_read_labels(file, vertex_kind, &model->face_vertices));
  file->scanner->mark = place;
  const PetscInt *start = model->face_start.labels, n_faces = model->face_start.n_labels - 1;
  FVP_SCAN_REQUIRE(file->scanner,
                   n_faces >= 0 && !start[0] && start[n_faces] == model->face_vertices.n_labels,
                   "the faces' offsets do not run from 0 to %" PetscInt_FMT
                   ", the length of the list that follows them",
                   model->face_vertices.n_labels);
  for (PetscInt f = 0; f < n_faces; f++)
    FVP_SCAN_REQUIRE(file->scanner, start[f + 1] - start[f] >= 3,
                     "these offsets give face %" PetscInt_FMT " fewer than three points", f);
  model->n_faces = n_faces;
  return 0;
}

static PetscErrorCode read_faces(FvpFoamFile *file, FvpFoamModel *model) {
  const FvpFoamLabelKind kind = {"points", "a face's point", 0, model->cells->n_vertices - 1, 0};
  FvpFoamLabels *vertices = &model->face_vertices;
  FvpFoamList list;

  if (is_compact(file->scanner)) return read_compact_faces(file, &kind, model);
  PetscCall(fvp_foam_list_open(file, "faces", 3, &list));
  PetscCall(fvp_foam_append_label(&model->face_start, 0));
  while (fvp_foam_list_next(file, &list)) {
    const PetscInt start = vertices->n_labels;
    PetscCall(fvp_foam_read_labels(file, &kind, vertices));
    FVP_SCAN_REQUIRE(file->scanner, vertices->n_labels - start >= 3,
                     "face %" PetscInt_FMT " has fewer than three points", list.n_read - 1);
    PetscCall(fvp_foam_append_label(&model->face_start, vertices->n_labels));
  }
  model->n_faces = list.n_read;
  return fvp_foam_list_close(file, &list);
}

/* There are fewer cells than faces, which bounds the labels before the cells are counted. */
static PetscErrorCode read_owners(FvpFoamFile *file, FvpFoamModel *model) {
  const PetscInt n_faces = model->n_faces;
  const FvpFoamLabelKind kind = {"owners", "a face's owner", 0, n_faces - 1, n_faces};

  PetscCall(fvp_foam_read_labels(file, &kind, &model->owners));
  FVP_SCAN_REQUIRE(file->scanner, model->owners.n_labels == n_faces,
                   "there are %" PetscInt_FMT " owners for %" PetscInt_FMT " faces",
                   model->owners.n_labels, n_faces);
  for (PetscInt f = 0; f < n_faces; f++)
    model->n_cells = PetscMax(model->n_cells, model->owners.labels[f] + 1);
  return 0;
}

/* Early versions pad the list to the number of faces with -1. */
static PetscErrorCode read_neighbours(FvpFoamFile *file, FvpFoamModel *model) {
  const PetscInt n_faces = model->n_faces;
  const FvpFoamLabelKind kind = {"neighbours", "a face's neighbour", -1, n_faces - 1, n_faces};

  PetscCall(fvp_foam_read_labels(file, &kind, &model->neighbours));
  const PetscInt *neighbours = model->neighbours.labels;
  PetscInt n_interior = model->neighbours.n_labels;
  FVP_SCAN_REQUIRE(file->scanner, n_interior <= n_faces,
                   "there are %" PetscInt_FMT " neighbours for %" PetscInt_FMT " faces", n_interior,
                   n_faces);
  while (n_interior && neighbours[n_interior - 1] < 0) n_interior--;
  for (PetscInt f = 0; f < n_interior; f++) {
    FVP_SCAN_REQUIRE(file->scanner, neighbours[f] >= 0 && neighbours[f] != model->owners.labels[f],
                     "in the list that ends here, internal face %" PetscInt_FMT " has %s", f,
                     neighbours[f] < 0 ? "no neighbour" : "its owner for a neighbour");
    model->n_cells = PetscMax(model->n_cells, neighbours[f] + 1);
  }
  model->n_interior = n_interior;
  return 0;
}

PetscErrorCode fvp_foam_parse(const char *source, FvpFoamFiles *files, FvpCells **cells) {
  static PetscErrorCode (*const readers[FVP_FOAM_N_PARTS])(FvpFoamFile *, FvpFoamModel *) = {
      read_points,
      read_faces,
      read_owners,
      read_neighbours,
      fvp_foam_read_boundary,
      fvp_foam_read_zones,
      fvp_foam_read_face_zones};
  FVP_OWNED(clear_model) FvpFoamModel model = {0};

  PetscCall(fvp_cells_create(source, 3, &model.cells));
  for (FvpFoamPart part = 0; part < FVP_FOAM_N_PARTS; part++) {
    FvpScanner *scanner = files->parts + part;
    FvpFoamFile file;
    if (part >= FVP_FOAM_ZONES && !scanner->data) continue;
    PetscCall(fvp_foam_start(scanner, &file));
    PetscCall(readers[part](&file, &model));
    PetscCall(fvp_foam_finish(&file));
    fvp_scanner_close(scanner);
  }
  const FvpFaceMesh faces = {
      .faces = {model.n_faces, model.face_start.labels, model.face_vertices.labels},
      .n_interior = model.n_interior,
      .n_cells = model.n_cells,
      .owners = model.owners.labels,
      .neighbours = model.neighbours.labels,
      .inner_labels = model.inner_labels,
      .face_labels = model.face_labels,
      .cell_labels = model.cell_labels};
  PetscCall(fvp_faces_assemble(&faces, model.cells));
  *cells = FVP_TAKE(&model.cells);
  return 0;
}

void fvp_foam_close(FvpFoamFiles *files) {
  for (FvpFoamPart part = 0; part < FVP_FOAM_N_PARTS; part++)
    fvp_scanner_close(files->parts + part);
}
