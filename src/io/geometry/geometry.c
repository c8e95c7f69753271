/* Gmsh is given a script of ours that takes in the geometry, whose name is the value of a variable.
 * So the name is never parsed, and Gmsh does not run a FILE.opt that lies beside the geometry. */
#include "io/geometry/geometry.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/journal.h"
#include "base/text.h"
#include "io/geometry/child.h"
#include "io/geometry/script.h"
#include "io/read/gmsh/gmsh.h"
#include "io/safe_file.h"

enum { SCRIPT, MESH, STEP_LINK, BREP_LINK, N_FILES };
static const char *const file_names[N_FILES] = {"script.geo", "mesh.msh", "part.step", "part.brep"};

/* A private folder. All zeros is safe to remove. */
typedef struct {
  char *folder, *files[N_FILES];
} Scratch;

static PetscErrorCode make_scratch(Scratch *scratch) {
  const char *base = getenv("TMPDIR");
  FVP_SCOPED char *folder = NULL;

  if (!base || base[0] != '/' || access(base, W_OK)) base = "/tmp";
  PetscCall(fvp_text_format(&folder, "%s/fvpoisson-XXXXXX", base));
  if (!mkdtemp(folder))
    FVP_FAIL(FVP_ERR_WRITE, "cannot make a folder for Gmsh in %s: %s", base, strerror(errno));
  scratch->folder = FVP_TAKE(&folder);
  for (int i = 0; i < N_FILES; i++)
    PetscCall(fvp_text_format(&scratch->files[i], "%s/%s", scratch->folder, file_names[i]));
  return 0;
}

/* A script may have saved files of its own there. */
static void remove_scratch(Scratch *scratch) {
  DIR *listing = scratch->folder ? opendir(scratch->folder) : NULL;

  if (listing) {
    for (const struct dirent *entry; (entry = readdir(listing));)
      unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(scratch->folder);
  }
  for (int i = 0; i < N_FILES; i++) free(scratch->files[i]);
  free(scratch->folder);
}

static PetscBool is_step(const char *path) {
  return fvp_text_has_extension(path, ".step") || fvp_text_has_extension(path, ".stp");
}

PetscBool fvp_geometry_named(const char *path) {
  return fvp_text_has_extension(path, ".geo") || fvp_text_has_extension(path, ".brep") ||
         is_step(path);
}

/* An inch is defined by way of a metric unit, so those come last. */
static const struct {
  const char *mark, *code, *name;
} units[] = {
    {"_UNIT('INCH'", "INCH", "inches (scale 0.0254 gives metres)"},
    {"_UNIT('FOOT'", "FT", "feet (scale 0.3048 gives metres)"},
    {".MILLI.,.METRE.", "MM", "millimetres (scale 0.001 gives metres)"},
    {".CENTI.,.METRE.", "CM", "centimetres (scale 0.01 gives metres)"},
    {".MICRO.,.METRE.", "UM", "micrometres (scale 1e-6 gives metres)"},
    {"$,.METRE.", "M", "metres"},
};
enum { MILLIMETRES = 2 };

/* OpenCASCADE would turn every STEP file into millimetres; this finds the unit to keep. */
static PetscErrorCode find_unit(const char *path, size_t *unit) {
  FVP_OWNED(fvp_scanner_close) FvpScanner scanner = {0};
  char *end;

  PetscCall(fvp_scanner_open(path, &scanner));
  end = scanner.data;
  for (const char *at = scanner.at; at < scanner.end; at++)
    if (*at && !fvp_scanner_is_blank(*at)) *end++ = *at;
  *end = 0;
  FVP_REQUIRE(strstr(scanner.data, "ISO-10303-21;"),
              "%s: this is not a STEP file, which begins with ISO-10303-21;", path);
  FVP_REQUIRE(strstr(scanner.data, "END-ISO-10303-21"), "%s: the STEP file is truncated", path);
  for (*unit = 0; *unit < PETSC_STATIC_ARRAY_LENGTH(units); ++*unit)
    if (strcasestr(scanner.data, units[*unit].mark)) return 0;
  *unit = MILLIMETRES;
  return 0;
}

/* The absolute name that Gmsh is given. A script keeps its folder, for the files that it includes.
 * A CAD file goes by a link, whose ending Gmsh is sure to know. */
static PetscErrorCode name_input(const char *path, PetscBool cad, const Scratch *scratch,
                                 char **input) {
  if (!cad && path[0] == '/') return fvp_text_format(input, "%s", path);
  if (!cad) {
    FVP_SCOPED char *folder = getcwd(NULL, 0);
    FVP_REQUIRE(folder, "%s: cannot name the current folder: %s", path, strerror(errno));
    return fvp_text_format(input, "%s/%s", folder, path);
  }
  FVP_SCOPED char *target = realpath(path, NULL);
  const char *link = scratch->files[is_step(path) ? STEP_LINK : BREP_LINK];
  if (!target || symlink(target, link))
    FVP_FAIL(FVP_ERR_WRITE, "cannot link to %s from %s: %s", path, link, strerror(errno));
  return fvp_text_format(input, "%s", link);
}

static PetscErrorCode run_gmsh(const char *path, const char *input, const FvpScriptPlan *plan,
                               const Scratch *scratch, double most_seconds, char **log) {
  char *const *files = scratch->files;
  const char *const arguments[] = {"-setstring", FVP_SCRIPT_VARIABLE, input, files[SCRIPT],
                                   "-3",         "-nopopup",          "-o",  files[MESH],
                                   NULL};
  FVP_SCOPED char *text = NULL;

  PetscCall(fvp_script_write(plan, &text));
  PetscCall(fvp_safe_file_save_text(files[SCRIPT], text));
  PetscCall(fvp_child_run_gmsh(path, scratch->folder, arguments, most_seconds, log));
  FVP_REQUIRE(!access(files[MESH], R_OK),
              "%s: Gmsh ended without saving a mesh; if the script has Exit, take that out", path);
  return 0;
}

static PetscBool is_tangled(const char *log) {
  return strstr(log, "with jac. < 0") != NULL;
}

/* Meshes again, until no curved cell is inside out. Gmsh's optimiser may run for hours, above all
 * at high orders, which get finer cells first. After a failure the last mesh is still there. */
static void untangle(const char *path, const char *input, FvpScriptPlan plan,
                     const Scratch *scratch, double first_seconds) {
  static const PetscInt per_turn[] = {18, 28};
  const int n_finer = plan.options.order > 2 ? 2 : 0;

  for (int i = 0; i <= n_finer; i++) {
    FVP_SCOPED char *log = NULL;
    plan.untangle = i == n_finer;
    if (i < n_finer) plan.options.per_turn = per_turn[i];
    const double most_seconds = plan.untangle ? 5 + 10 * first_seconds : 0;
    if (run_gmsh(path, input, &plan, scratch, most_seconds, &log) || !is_tangled(log)) return;
  }
}

static PetscErrorCode read_mesh(const char *path, const Scratch *scratch, FvpCells **cells) {
  FVP_OWNED(fvp_scanner_close) FvpScanner scanner = {0};

  PetscCall(fvp_scanner_open(scratch->files[MESH], &scanner));
  PetscCall(fvp_text_format(&scanner.path, "%s", path));
  FVP_REQUIRE(memmem(scanner.data, (size_t)(scanner.end - scanner.data), "$Elements", 9),
              "%s: Gmsh found nothing in it to mesh", path);
  return fvp_gmsh_read(&scanner, cells);
}

/* Gmsh's warnings of the cells' shapes are left to our own checks. */
static PetscErrorCode pass_on_warning(const char *path, const char *log, FvpNotes *notes) {
  static const char *const of_shapes[] = {"ill-shaped", "distortion", "minJ",
                                          "ScaledJac",  "ptimiz",     "quality"};

  for (const char *text = log; (text = fvp_child_find_line(text, "Warning"));) {
    const size_t length = strcspn(text, "\n");
    PetscBool known = PETSC_FALSE;
    for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(of_shapes); i++)
      if (memmem(text, length, of_shapes[i], strlen(of_shapes[i]))) known = PETSC_TRUE;
    if (!known)
      return fvp_notes_add(notes, FVP_WARNING, "%s: Gmsh warns: %.*s", path, (int)length, text);
  }
  return 0;
}

static PetscErrorCode check_request(const char *path, const FvpGeometryOptions *options) {
  struct stat status;

  FVP_REQUIRE(options->size >= 0 && isfinite(options->size),
              "the mesh size is %.6g, but must be a positive number", (double)options->size);
  FVP_REQUIRE(!stat(path, &status) && !access(path, R_OK), "%s: cannot open the geometry: %s", path,
              strerror(errno));
  FVP_REQUIRE(S_ISREG(status.st_mode), "%s: this is not a regular file", path);
  FVP_REQUIRE(status.st_size, "%s: the file is empty", path);
  return 0;
}

PetscErrorCode fvp_geometry_read(const char *path, const FvpGeometryOptions *options,
                                 FvpCells **cells) {
  FVP_OWNED(remove_scratch) Scratch scratch = {0};
  FVP_OWNED(fvp_cells_destroy) FvpCells *made = NULL;
  FVP_SCOPED char *input = NULL;
  FVP_SCOPED char *log = NULL;

  FvpScriptPlan plan = {.options = *options, .cad = !fvp_text_has_extension(path, ".geo")};
  size_t unit = 0;

  PetscCall(check_request(path, options));
  if (is_step(path)) {
    PetscCall(find_unit(path, &unit));
    plan.unit = units[unit].code;
  }
  PetscCall(make_scratch(&scratch));
  PetscCall(name_input(path, plan.cad, &scratch, &input));
  const double start = fvp_clock();
  PetscCall(run_gmsh(path, input, &plan, &scratch, 0, &log));
  if (is_tangled(log)) untangle(path, input, plan, &scratch, fvp_clock() - start);
  PetscCall(read_mesh(path, &scratch, &made));
  PetscCall(pass_on_warning(path, log, &made->notes));
  if (plan.unit)
    PetscCall(
        fvp_notes_add(&made->notes, FVP_NOTICE, "%s: lengths are in %s", path, units[unit].name));
  *cells = FVP_TAKE(&made);
  return 0;
}
