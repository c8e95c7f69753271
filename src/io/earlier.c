#include "io/earlier.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "io/hdf5/reader.h"
#include "io/output/xdmf_file.h"
#include "io/read/foreign.h"
#include "io/safe_file.h"

static const struct {
  const char *name, *extension;
  const char *opening, *nearby; /* what such a file begins with, and has near its start */
} formats[] = {[FVP_FILE_HDF5] = {"HDF5", NULL, NULL, NULL},
               [FVP_FILE_XDMF] = {"XDMF", ".xdmf", "<", "<Xdmf"},
               [FVP_FILE_VTU] = {"VTU", ".vtu", "<", "<VTKFile"},
               [FVP_FILE_JSON] = {"JSON", ".json", "{", "\""},
               [FVP_FILE_CSV] = {"CSV", ".csv", NULL, NULL}};

/* Like ours: a header of several names, none of them empty, and as many commas in the next row. */
static PetscBool looks_like_table(FvpScanner head) {
  size_t n_commas[2] = {0, 0};

  for (int row = 0; row < 2; row++) {
    const FvpWord line = fvp_scanner_line(&head);
    PetscBool quoted = PETSC_FALSE;
    for (size_t i = 0; i < line.length; i++) {
      if (line.text[i] == '"') quoted = !quoted;
      n_commas[row] += !quoted && line.text[i] == ',';
      if (!row && !quoted && strchr("#:;{=", line.text[i])) return PETSC_FALSE;
    }
  }
  return n_commas[0] >= 2 && n_commas[0] == n_commas[1];
}

/* Sets `*found` to what the file is, unless an output of that format may replace it. A file that we
 * cannot tell goes by its name. */
static PetscErrorCode find_obstacle(const char *path, FvpFileFormat format, const char **found) {
  FVP_OWNED(fvp_scanner_close) FvpScanner head = {0};
  const char *opening = formats[format].opening, *extension = formats[format].extension;

  if (access(path, R_OK)) return 0;
  if (fvp_hdf5_has_signature(path)) {
    if (format != FVP_FILE_HDF5) *found = "an HDF5 file";
    return 0;
  }
  PetscCall(fvp_scanner_open_head(path, &head));
  *found = fvp_foreign_name(&head);
  if (fvp_scanner_peek(&head) == EOF) return 0;
  if (opening && *head.at == *opening && strstr(head.at, formats[format].nearby))
    *found = NULL;
  else if (!*found && extension && !fvp_text_has_extension(path, extension) &&
           !(format == FVP_FILE_CSV && looks_like_table(head)))
    *found = "a file of another kind";
  return 0;
}

PetscErrorCode fvp_earlier_check(const char *path, FvpFileFormat format, PetscInt n_inputs,
                                 const char *const *inputs) {
  const char *found = NULL;

  PetscCall(fvp_safe_file_check(path, n_inputs, inputs));
  PetscCall(find_obstacle(path, format, &found));
  FVP_REQUIRE(!found,
              "%s is %s, and will not be replaced by %s output; choose another name, or "
              "remove it first",
              path, found, formats[format].name);
  return 0;
}

static PetscErrorCode read_kind(const char *path, char **kind) {
  FVP_OWNED(fvp_hdf5_reader_clear) FvpHdf5Reader reader = {0};

  PetscCall(fvp_hdf5_open(path, &reader));
  PetscCall(fvp_hdf5_get_text(&reader, "/", "content", kind));
  if (*kind) return 0;
  if (fvp_hdf5_exists(reader.id, "/solution/phi")) return fvp_text_format(kind, "solve");
  return fvp_hdf5_exists(reader.id, "/mesh/points") ? fvp_text_format(kind, "mesh") : 0;
}

static PetscBool is_taken(const char *path) {
  struct stat status;
  return !lstat(path, &status);
}

PetscErrorCode fvp_earlier_free_name(const char *path, const char *tag, char **name) {
  FVP_SCOPED char *xdmf = NULL;
  const char *dot = strrchr(path, '.');
  const int length = (int)(dot - path);

  PetscCall(fvp_text_format(name, "%.*s.%s%s", length, path, tag, dot));
  for (int number = 2;; number++) {
    PetscCall(fvp_xdmf_path(*name, &xdmf));
    if (!is_taken(*name) && !is_taken(xdmf)) return 0;
    PetscCall(fvp_text_format(name, "%.*s.%s-%d%s", length, path, tag, number, dot));
  }
}

PetscErrorCode fvp_earlier_keep(const char *path, const char *kind, FvpNotes *notes) {
  FVP_SCOPED char *found = NULL, *name = NULL;

  if (!fvp_hdf5_has_signature(path) || !strrchr(path, '.')) return 0;
  const PetscErrorCode code = read_kind(path, &found);
  if (code != FVP_ERR_INPUT) PetscCall(code);
  if (found && !strcmp(found, kind)) return 0;
  const size_t n_letters = found ? strspn(found, "abcdefghijklmnopqrstuvwxyz") : 0;
  const PetscBool ours = n_letters > 0 && n_letters < 16 && !found[n_letters];
  PetscCall(fvp_earlier_free_name(path, ours ? found : "other", &name));
  PetscCall(fvp_xdmf_rename(path, name));
  return fvp_notes_add(notes, FVP_NOTICE, "%s held an earlier %s, which is kept as %s", path,
                       ours ? found : "file of another kind", name);
}
