/* Finding a polyMesh's files, or saying why a folder has none. */
#include <dirent.h>
#include <math.h>
#include <unistd.h>

#include "base/text.h"
#include "io/read/foam/foam.h"

static const char *const part_names[FVP_FOAM_N_PARTS] = {
    "points", "faces", "owner", "neighbour", "boundary", "cellZones", "faceZones"};

/* Sets `*path` to the file or its gzipped form, or to NULL if there is neither. */
static PetscErrorCode find_file(const char *folder, const char *name, char **path) {
  PetscCall(fvp_text_format(path, "%s/%s", folder, name));
  if (access(*path, F_OK)) PetscCall(fvp_text_append(path, ".gz"));
  if (access(*path, F_OK)) fvp_memory_release(path);
  return 0;
}

static void close_folder(DIR **folder) {
  if (*folder) closedir(*folder);
}

/* Sets `*found` to the polyMesh in the first subfolder that has one, in alphabetical order. */
static PetscErrorCode find_inner_mesh(const char *parent, char **found) {
  FVP_OWNED(close_folder) DIR *folder = opendir(parent);
  FVP_SCOPED char *candidate = NULL, *faces = NULL;

  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    if (entry->d_name[0] == '.') continue;
    PetscCall(fvp_text_format(&candidate, "%s/%s/polyMesh", parent, entry->d_name));
    PetscCall(find_file(candidate, "faces", &faces));
    if (faces && (!*found || strcmp(candidate, *found) < 0))
      PetscCall(fvp_text_format(found, "%s", candidate));
  }
  return 0;
}

/* The time that a folder's name stands for, or NaN. */
static double time_of(const char *name) {
  char *end;
  const double time = fvp_text_to_real(name, &end);

  return end > name && !*end && isfinite(time) ? time : NAN;
}

/* Sets `*found` to the polyMesh of the latest time, up to `limit`, that has the file `part`. */
static PetscErrorCode find_latest(const char *parent, double limit, const char *part,
                                  char **found) {
  FVP_OWNED(close_folder) DIR *folder = opendir(parent);
  FVP_SCOPED char *candidate = NULL, *path = NULL;
  double latest = -INFINITY;

  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    const double time = time_of(entry->d_name);
    if (!(time > latest && time <= limit)) continue;
    PetscCall(fvp_text_format(&candidate, "%s/%s/polyMesh", parent, entry->d_name));
    PetscCall(find_file(candidate, part, &path));
    if (!path) continue;
    latest = time;
    PetscCall(fvp_text_format(found, "%s", candidate));
  }
  return 0;
}

/* A mesh that moves saves only its points in CASE/TIME/polyMesh. The rest is in the latest earlier
 * time that has faces, or else in constant. Any other mesh is its own `*topology`. */
static PetscErrorCode find_topology(const char *mesh, char **topology) {
  FVP_SCOPED char *faces = NULL, *parent = realpath(mesh, NULL);
  char *slash = parent ? strrchr(parent, '/') : NULL;

  PetscCall(fvp_text_format(topology, "%s", mesh));
  PetscCall(find_file(mesh, "faces", &faces));
  if (faces || !slash || strcmp(slash, "/polyMesh") != 0) return 0;
  *slash = 0;
  slash = strrchr(parent, '/');
  if (!slash || isnan(time_of(slash + 1))) return 0;
  *slash = 0;
  PetscCall(fvp_text_format(topology, "%s/constant/polyMesh", parent));
  return find_latest(parent, time_of(slash + 1), "faces", topology);
}

static PetscErrorCode refuse_folder(const char *folder) {
  static const struct {
    const char *sign, *meaning;
  } states[] = {
      {"processor0", "has only the pieces of a split mesh. Join them with reconstructParMesh"},
      {"system/blockMeshDict", "has not been meshed yet. Run blockMesh in it"},
  };
  FVP_SCOPED char *path = NULL;
  FVP_SCOPED char *inner = NULL;

  PetscCall(fvp_text_format(&path, "%s/constant", folder));
  PetscCall(find_inner_mesh(path, &inner));
  if (!inner) PetscCall(find_inner_mesh(folder, &inner));
  FVP_REQUIRE(!inner, "%s: there is no constant/polyMesh. Give one mesh's folder, such as %s",
              folder, inner);
  for (size_t s = 0; s < PETSC_STATIC_ARRAY_LENGTH(states); s++) {
    PetscCall(find_file(folder, states[s].sign, &path));
    FVP_REQUIRE(!path, "%s: this OpenFOAM case %s", folder, states[s].meaning);
  }
  FVP_FAIL(FVP_ERR_INPUT,
           "%s: this folder holds no OpenFOAM mesh: there is no file \"points\" or \"faces\" in "
           "it, in polyMesh or in constant/polyMesh",
           folder);
}

static PetscErrorCode find_mesh(const char *folder, char **mesh) {
  static const char *const places[] = {"/constant/polyMesh", "/polyMesh", ""};
  FVP_SCOPED char *path = NULL;

  for (size_t p = 0; p < PETSC_STATIC_ARRAY_LENGTH(places); p++) {
    PetscCall(fvp_text_format(mesh, "%s%s", folder, places[p]));
    for (FvpFoamPart part = FVP_FOAM_POINTS; part <= FVP_FOAM_FACES; part++) {
      PetscCall(find_file(*mesh, part_names[part], &path));
      if (path) return 0;
    }
  }
  return refuse_folder(folder);
}

static PetscErrorCode open_files(const char *mesh, FvpFoamFiles *files) {
  FVP_SCOPED char *path = NULL, *topology = NULL;

  PetscCall(find_topology(mesh, &topology));
  for (FvpFoamPart part = 0; part < FVP_FOAM_N_PARTS; part++) {
    PetscCall(find_file(mesh, part_names[part], &path));
    if (!path) PetscCall(find_file(topology, part_names[part], &path));
    FVP_REQUIRE(path || part >= FVP_FOAM_ZONES, "%s: the file \"%s\" is missing", mesh,
                part_names[part]);
    if (path) PetscCall(fvp_scanner_open(path, files->parts + part));
  }
  return 0;
}

PetscErrorCode fvp_foam_read_folder(const char *name, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_OWNED(fvp_foam_close) FvpFoamFiles files = {0};
  FVP_SCOPED char *folder = NULL;
  FVP_SCOPED char *mesh = NULL;
  FVP_SCOPED char *later = NULL;
  int length = (int)strlen(name);

  while (length > 1 && name[length - 1] == '/') length--;
  PetscCall(fvp_text_format(&folder, "%.*s", length, name));
  PetscCall(find_mesh(folder, &mesh));
  PetscCall(open_files(mesh, &files));
  PetscCall(fvp_foam_parse(name, &files, &cells));
  /* Without -overwrite, snappyHexMesh leaves its background mesh in constant. */
  PetscCall(find_latest(folder, INFINITY, "points", &later));
  if (later)
    PetscCall(fvp_notes_add(&cells->notes, FVP_WARNING,
                            "the mesh is read from %s, but the case has a later one; to use that, "
                            "give %s",
                            mesh, later));
  *result = FVP_TAKE(&cells);
  return 0;
}

PetscBool fvp_foam_recognise(const FvpScanner *scanner) {
  const char *extension = strrchr(scanner->path, '.');
  FvpScanner ahead = *scanner;

  ahead.comments = PETSC_TRUE;
  if (fvp_scanner_peek(&ahead) != EOF) return fvp_scanner_accept(&ahead, "FoamFile");
  return extension && (!strcmp(extension, ".foam") || !strcmp(extension, ".OpenFOAM"));
}

PetscErrorCode fvp_foam_read(FvpScanner *scanner, FvpCells **cells) {
  FVP_SCOPED char *folder = NULL;
  const char *slash = strrchr(scanner->path, '/');

  if (!slash) return fvp_foam_read_folder(".", cells);
  PetscCall(fvp_text_format(&folder, "%.*s", (int)(slash + 1 - scanner->path), scanner->path));
  PetscCall(fvp_foam_read_folder(folder, cells));
  return fvp_text_format(&(*cells)->source, "%s", scanner->path);
}
