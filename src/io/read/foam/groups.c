/* Patches and zones: each file is a list of a name and a dictionary. Those with no faces or
 * cells make no group. */
#include "io/read/foam/model.h"
#include "io/read/names.h"
#include "mesh/regroup.h"

typedef struct {
  FvpWord type;
  PetscInt start, n_faces; /* -1 until they are read */
} Patch;

typedef struct {
  const char *key;
  FvpFoamLabelKind kind;
  char *name;
  FvpFoamLabels members;
  PetscBool listed;
} Zone;

/* A name may have brackets in it, which end other words. */
static PetscErrorCode read_name(FvpScanner *scanner, char **name) {
  FvpWord word = fvp_foam_token(scanner);

  if (fvp_scanner_ends_word(word.text[0])) return fvp_scanner_refuse(scanner, "a name");
  while (*scanner->at == '(' || *scanner->at == ')' || !fvp_scanner_ends_word(*scanner->at)) {
    if (*scanner->at == '/') break;
    scanner->at++;
  }
  word.length = (size_t)(scanner->at - word.text);
  PetscCall(fvp_names_decode(word, name));
  return (*name)[0] ? 0 : fvp_scanner_refuse(scanner, "a name");
}

static PetscErrorCode read_patch_entry(FvpFoamFile *file, FvpWord key, void *context) {
  FvpScanner *scanner = file->scanner;
  Patch *patch = context;

  if (fvp_word_is(key, "type"))
    patch->type = fvp_foam_token(scanner);
  else if (fvp_word_is(key, "nFaces"))
    PetscCall(fvp_scanner_index(scanner, 0, "nFaces", 0, PETSC_MAX_INT, &patch->n_faces));
  else if (fvp_word_is(key, "startFace"))
    PetscCall(fvp_scanner_index(scanner, 0, "startFace", 0, PETSC_MAX_INT, &patch->start));
  else
    return fvp_foam_skip_value(file);
  return fvp_scanner_expect(scanner, ";");
}

static FvpGroupKind kind_of(FvpWord type) {
  static const char *const insulated[] = {"empty", "wedge", "symmetry", "symmetryPlane"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(insulated); i++)
    if (fvp_word_is(type, insulated[i])) return FVP_GROUP_INSULATED;
  if (fvp_word_has(type, "cyclic") || fvp_word_has(type, "Cyclic")) return FVP_GROUP_PERIODIC;
  return FVP_GROUP_ORDINARY;
}

static PetscErrorCode check_patch(const FvpScanner *scanner, const FvpFoamModel *model,
                                  const char *name, const Patch *patch, PetscInt next_face) {
  FVP_SCAN_REQUIRE(scanner, patch->n_faces >= 0 && patch->start >= 0, "patch \"%s\" has no %s",
                   name, patch->n_faces < 0 ? "nFaces" : "startFace");
  if (!patch->n_faces) return 0;
  FVP_SCAN_REQUIRE(scanner, !fvp_word_has(patch->type, "processor"),
                   "this is one piece of a split mesh: patch \"%s\" joins it to another. Give the "
                   "whole case's folder, after reconstructParMesh if that has no mesh",
                   name);
  FVP_SCAN_REQUIRE(scanner, patch->start == next_face,
                   "patch \"%s\" starts at face %" PetscInt_FMT
                   ", but the faces before it end at %" PetscInt_FMT,
                   name, patch->start, next_face);
  FVP_SCAN_REQUIRE(scanner, patch->n_faces <= model->n_faces - next_face,
                   "patch \"%s\" has %" PetscInt_FMT " faces, but only %" PetscInt_FMT " are left",
                   name, patch->n_faces, model->n_faces - next_face);
  FVP_SCAN_REQUIRE(scanner, fvp_groups_find(&model->cells->boundaries, name) < 0,
                   "two patches are named \"%s\"", name);
  return 0;
}

static PetscErrorCode read_patch(FvpFoamFile *file, FvpFoamModel *model, PetscInt next_face,
                                 Patch *patch) {
  FVP_SCOPED char *name = NULL;
  PetscInt label = FVP_NO_LABEL;

  PetscCall(read_name(file->scanner, &name));
  const char *place = file->scanner->mark;
  PetscCall(fvp_foam_read_dictionary(file, read_patch_entry, patch));
  file->scanner->mark = place;
  PetscCall(check_patch(file->scanner, model, name, patch, next_face));
  if (!patch->n_faces) return 0;
  PetscCall(fvp_groups_label_name(&model->cells->boundaries, name, kind_of(patch->type), &label));
  for (PetscInt i = 0; i < patch->n_faces; i++)
    model->face_labels[next_face - model->n_interior + i] = label;
  return 0;
}

PetscErrorCode fvp_foam_read_boundary(FvpFoamFile *file, FvpFoamModel *model) {
  FvpGroups *groups = &model->cells->boundaries;
  PetscInt next_face = model->n_interior;
  PetscBool all_empty = PETSC_TRUE;
  FvpFoamList list;

  FVP_ALLOC(model->n_faces - model->n_interior, &model->face_labels);
  PetscCall(fvp_foam_list_open(file, "patches", 1, &list));
  /* People edit this file and forget the count. A lost patch still shows, by its faces. */
  if (!list.bare) list.length = -1;
  while (fvp_foam_list_next(file, &list)) {
    Patch patch = {{"", 0}, -1, -1};
    PetscCall(read_patch(file, model, next_face, &patch));
    next_face += patch.n_faces;
    if (patch.n_faces && !fvp_word_is(patch.type, "empty")) all_empty = PETSC_FALSE;
  }
  PetscCall(fvp_foam_list_close(file, &list));
  FVP_SCAN_REQUIRE(file->scanner, next_face == model->n_faces,
                   "the patches end at face %" PetscInt_FMT ", but there are %" PetscInt_FMT
                   " faces",
                   next_face, model->n_faces);
  /* blockMesh calls "empty" whatever it was not told of; all round, that cannot mean 2D. */
  for (PetscInt g = 0; all_empty && g < groups->n_groups; g++)
    groups->groups[g].kind = FVP_GROUP_ORDINARY;
  return 0;
}

static PetscErrorCode read_zone_entry(FvpFoamFile *file, FvpWord key, void *context) {
  Zone *zone = context;

  if (!fvp_word_is(key, zone->key) || zone->listed) return fvp_foam_skip_value(file);
  zone->listed = PETSC_TRUE;
  fvp_scanner_accept(file->scanner, "List<label>");
  PetscCall(fvp_foam_read_labels(file, &zone->kind, &zone->members));
  return fvp_scanner_expect(file->scanner, ";");
}

static void clear_zone(Zone *zone) {
  free(zone->name);
  fvp_foam_clear_labels(&zone->members);
}

static PetscErrorCode read_zone(FvpFoamFile *file, Zone *zone) {
  PetscCall(read_name(file->scanner, &zone->name));
  PetscCall(fvp_foam_read_dictionary(file, read_zone_entry, zone));
  FVP_SCAN_REQUIRE(file->scanner, zone->listed, "zone \"%s\" has no %s", zone->name, zone->key);
  return 0;
}

/* Puts the members from `first` up to `end` in the zone's group; `labels` begins at `first`. */
static PetscErrorCode join_zone(const Zone *zone, PetscInt first, PetscInt end, FvpGroups *groups,
                                PetscInt *labels) {
  PetscInt label = FVP_NO_LABEL;

  for (PetscInt i = 0; i < zone->members.n_labels; i++) {
    const PetscInt member = zone->members.labels[i];
    if (member < first || member >= end) continue;
    if (label == FVP_NO_LABEL)
      PetscCall(fvp_groups_label_name(groups, zone->name, FVP_GROUP_ORDINARY, &label));
    PetscCall(fvp_regroup_unite(groups, label, labels + member - first));
  }
  return 0;
}

static PetscErrorCode start_labels(PetscInt n, PetscInt **labels) {
  FVP_ALLOC(n, labels);
  for (PetscInt i = 0; i < n; i++) (*labels)[i] = FVP_NO_LABEL;
  return 0;
}

PetscErrorCode fvp_foam_read_zones(FvpFoamFile *file, FvpFoamModel *model) {
  const PetscInt n = model->n_cells;
  FvpFoamList list;

  PetscCall(start_labels(n, &model->cell_labels));
  PetscCall(fvp_foam_list_open(file, "zones", 1, &list));
  while (fvp_foam_list_next(file, &list)) {
    FVP_OWNED(clear_zone)
    Zone zone = {.key = "cellLabels", .kind = {"cells", "a zone's cell", 0, n - 1, n}};
    PetscCall(read_zone(file, &zone));
    PetscCall(join_zone(&zone, 0, n, &model->cells->regions, model->cell_labels));
  }
  return fvp_foam_list_close(file, &list);
}

/* A zone that lies wholly on the boundary is passed over, since patches name those faces. */
PetscErrorCode fvp_foam_read_face_zones(FvpFoamFile *file, FvpFoamModel *model) {
  const PetscInt n = model->n_faces, n_interior = model->n_interior;
  FvpCells *cells = model->cells;
  FvpFoamList list;

  PetscCall(start_labels(n_interior, &model->inner_labels));
  PetscCall(fvp_foam_list_open(file, "zones", 1, &list));
  while (fvp_foam_list_next(file, &list)) {
    FVP_OWNED(clear_zone)
    Zone zone = {.key = "faceLabels", .kind = {"faces", "a zone's face", 0, n - 1, n}};
    PetscCall(read_zone(file, &zone));
    PetscCall(join_zone(&zone, 0, n_interior, &cells->inner_groups, model->inner_labels));
    if (fvp_groups_find(&cells->inner_groups, zone.name) >= 0)
      PetscCall(join_zone(&zone, n_interior, n, &cells->boundaries, model->face_labels));
  }
  return fvp_foam_list_close(file, &list);
}
