/* Finding a case by its name or path. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "problem/case/sections.h"

enum { LARGEST_FILE = 16 << 20 };

static PetscErrorCode refuse_missing(const char *path) {
  FVP_SCOPED char *advice = NULL, *extended = NULL;
  FVP_SCOPED const char **names = NULL;
  PetscInt n_names = 0;

  PetscCall(fvp_text_format(&extended, "%s.yaml", path));
  while (fvp_builtin_cases[n_names].name) n_names++;
  FVP_ALLOC(n_names, &names);
  for (PetscInt i = 0; i < n_names; i++) names[i] = fvp_builtin_cases[i].name;
  const char *nearest = access(extended, F_OK) ? fvp_text_nearest(path, n_names, names) : extended;
  PetscCall(nearest ? fvp_text_format(&advice, "; did you mean \"%s\"?", nearest)
                    : fvp_text_format(&advice, "."));
  for (PetscInt i = 0; i < n_names; i++)
    PetscCall(fvp_text_append(&advice, "%s %s", i ? "," : " The built-in cases are:", names[i]));
  FVP_FAIL(FVP_ERR_INPUT, "case \"%s\" is neither a file nor a built-in case%s", path, advice);
}

/* `bytes` has room for LARGEST_FILE + 1. The file may be a pipe, so its size is not asked for. */
static PetscErrorCode read_file(const char *path, char *bytes, int *size) {
  FILE *file = fopen(path, "rb");
  if (!file && errno == ENOENT) return refuse_missing(path);
  FVP_REQUIRE(file, "cannot open the case %s: %s", path, strerror(errno));
  *size = (int)fread(bytes, 1, LARGEST_FILE + 1, file);
  const int cause = ferror(file) ? errno : 0;
  (void)fclose(file);
  FVP_REQUIRE(!cause, "cannot read the case %s: %s", path, strerror(cause));
  FVP_REQUIRE(*size < 11 || memcmp(bytes, "$MeshFormat", 11) != 0,
              "%s is a mesh, not a case; give it to -mesh", path);
  FVP_REQUIRE(*size <= LARGEST_FILE, "%s is larger than the limit of 16 MiB for a case file", path);
  return 0;
}

static PetscErrorCode parse_file(MPI_Comm comm, const char *path, const char *bytes, int size,
                                 FvpCase **spec) {
  FVP_SCOPED char *text = NULL;
  size_t guessed_line;

  PetscCall(fvp_text_decode_file(bytes, size, &text, &guessed_line));
  FVP_REQUIRE(text, "%s is not a text file; a case is written in YAML or JSON", path);
  PetscCall(fvp_case_parse_together(comm, path, text, spec));
  if (guessed_line)
    PetscCall(fvp_notes_add(&(*spec)->notes, FVP_WARNING,
                            "%s:%zu: this is not UTF-8, and is read as Windows-1252", path,
                            guessed_line));
  return fvp_text_format(&(*spec)->path, "%s", path);
}

PetscErrorCode fvp_case_load(MPI_Comm comm, const char *name_or_path, FvpCase **spec) {
  FVP_OWNED(fvp_case_destroy) FvpCase *made = NULL;
  FVP_SCOPED char *bytes = NULL;
  int rank, size = 0;

  for (const FvpBuiltinCase *builtin = fvp_builtin_cases; builtin->name; builtin++)
    if (!strcmp(builtin->name, name_or_path))
      return fvp_case_parse(builtin->name, builtin->text, spec);

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_ALLOC(LARGEST_FILE + 1, &bytes);
  FVP_TOGETHER(comm, rank == 0 ? read_file(name_or_path, bytes, &size) : 0);
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_INT, 0, comm));
  PetscCallMPI(MPI_Bcast(bytes, size, MPI_BYTE, 0, comm));
  PetscCall(parse_file(comm, name_or_path, bytes, size, &made));
  *spec = FVP_TAKE(&made);
  return 0;
}
