/* Reading meshes from tests/data/meshes and from text, for the tests of the readers. */
#pragma once

#include "grids.h"

#include "base/text.h"
#include "io/load.h"
#include "io/read/foreign.h"
#include "mesh/bodies/unmerged.h"

#define MESHES FVP_SOURCE_DIR "/tests/data/meshes/"
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define OWNED_MESH FVP_OWNED(fvp_mesh_destroy) FvpMesh

static inline PetscErrorCode finish_mesh(FvpCells **cells, FvpMesh **mesh) {
  PetscCall(fvp_mesh_create(PETSC_COMM_SELF, cells, 1, mesh));
  return fvp_unmerged_warn(*mesh);
}

static inline PetscErrorCode load_mesh(const char *path, FvpMesh **mesh) {
  FvpCells *cells = NULL;

  PetscCall(fvp_load_cells(PETSC_COMM_SELF, &(FvpMeshRequest){.name = path, .scale = 1}, &cells));
  return finish_mesh(&cells, mesh);
}

/* Messages call the file "m". */
static inline PetscErrorCode read_bytes(size_t size, const char *bytes, FvpMesh **mesh) {
  FVP_OWNED(fvp_scanner_close) FvpScanner scanner = {0};
  FvpCells *cells = NULL;

  PetscCall(fvp_scanner_open_bytes("m", size, bytes, &scanner));
  PetscCall(fvp_foreign_read(&scanner, &cells));
  return finish_mesh(&cells, mesh);
}

static inline FvpMesh *mesh_of_text(const char *text) {
  FvpMesh *mesh = NULL;

  assert_ok(read_bytes(strlen(text), text, &mesh));
  return mesh;
}

static inline void assert_text_refused(const char *text, const char *message) {
  OWNED_MESH *mesh = NULL;
  const PetscErrorCode code = read_bytes(strlen(text), text, &mesh);

  if (!code) fail_msg("a mesh was read where \"%s\" was due", message);
  assert_refused(code, message);
}

/* A copy of the text, with the first `old` replaced. The caller frees it. */
static inline char *edited(const char *text, const char *old, const char *replacement) {
  const char *at = strstr(text, old);
  char *copy = NULL;

  if (!at) fail_msg("the text has no \"%s\"", old);
  assert_ok(
      fvp_text_format(&copy, "%.*s%s%s", (int)(at - text), text, replacement, at + strlen(old)));
  return copy;
}

typedef struct {
  const char *old, *replacement, *message;
} Damage;

static inline void assert_damage_refused(const char *text, size_t count, const Damage *damages) {
  for (size_t i = 0; i < count; i++) {
    FVP_SCOPED char *damaged = edited(text, damages[i].old, damages[i].replacement);
    assert_text_refused(damaged, damages[i].message);
  }
}

static inline PetscReal region_volume(const FvpMesh *mesh, const char *name) {
  const FvpGroups *groups = &mesh->cells->regions;
  const PetscInt group = fvp_groups_find(groups, name);
  PetscReal volume = 0;

  for (PetscInt c = 0; c < mesh->n_cells; c++)
    if (fvp_groups_contain(groups, mesh->cells->labels[c], group)) volume += mesh->volumes[c];
  return volume;
}

static inline const FvpGroup *boundary_named(const FvpMesh *mesh, const char *name) {
  const PetscInt group = fvp_groups_find(&mesh->cells->boundaries, name);

  if (group < 0) fail_msg("%s has no boundary \"%s\"", mesh->cells->source, name);
  return mesh->cells->boundaries.groups + group;
}

static inline PetscBool has_note(const FvpMesh *mesh, FvpSeverity severity, const char *text) {
  const FvpNotes *notes = &mesh->cells->notes;

  for (PetscInt i = 0; i < notes->n_notes; i++)
    if (notes->notes[i].severity == severity && strstr(notes->notes[i].text, text))
      return PETSC_TRUE;
  return PETSC_FALSE;
}

static inline void assert_size(const FvpMesh *mesh, PetscInt n_cells, PetscReal volume) {
  assert_int_equal(mesh->n_cells, n_cells);
  assert_near(mesh->volume, volume, 1e-12 * volume);
}
