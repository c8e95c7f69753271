/* Making, finding and freeing cases. */
#include "problem/case/case.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "problem/case/conductivity.h"
#include "problem/case/encoding.h"

enum { LARGEST_FILE = 1 << 20 };

PetscErrorCode fvp_case_create(const char *name, FvpCase **spec) {
  FVP_OWNED(fvp_case_destroy) FvpCase *made = NULL;

  FVP_ALLOC(1, &made);
  *made = (FvpCase){.n = -1, .dim = -1, .seed = -1, .scale = 1, .conductivity.size = 1};
  PetscCall(fvp_text_format(&made->name, "%s", name));
  PetscCall(fvp_function_create_constant("conductivity", 1, &made->conductivity.entries[0]));
  PetscCall(fvp_function_create_constant("source", 0, &made->source));
  *spec = FVP_TAKE(&made);
  return 0;
}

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
  FVP_REQUIRE(*size <= LARGEST_FILE, "%s is larger than the limit of 1 MiB for a case file", path);
  return 0;
}

static PetscErrorCode parse_file(const char *path, const char *bytes, int size, FvpCase **spec) {
  FVP_OWNED(fvp_notes_clear) FvpNotes notes = {0};
  FVP_SCOPED char *text = NULL;

  PetscCall(fvp_encoding_decode(path, bytes, size, &notes, &text));
  PetscCall(fvp_case_parse(path, text, spec));
  PetscCall(fvp_notes_copy(&(*spec)->notes, &notes));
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
  FVP_TOGETHER(comm, parse_file(name_or_path, bytes, size, &made));
  *spec = FVP_TAKE(&made);
  return 0;
}

static void clear_region(FvpCaseRegion *region) {
  free(region->name);
  free(region->place);
  fvp_function_destroy(&region->where);
  fvp_conductivity_clear(&region->conductivity);
  fvp_function_destroy(&region->source);
}

static void clear_boundary(FvpCaseBoundary *boundary) {
  free(boundary->name);
  free(boundary->place);
  fvp_function_destroy(&boundary->where);
  fvp_function_destroy(&boundary->datum);
  fvp_function_destroy(&boundary->h);
}

static void clear_word(FvpCaseWord *word) {
  free(word->text);
  free(word->place);
}

void fvp_case_destroy(FvpCase **spec) {
  FVP_SCOPED FvpCase *old = FVP_TAKE(spec);
  if (!old) return;
  for (PetscInt i = 0; i < old->n_regions; i++) clear_region(&old->regions[i]);
  for (PetscInt i = 0; i < old->n_boundaries; i++) clear_boundary(&old->boundaries[i]);
  for (PetscInt i = 0; i < old->n_probes; i++) {
    free(old->probes[i].name);
    free(old->probes[i].place);
  }
  free(old->regions);
  free(old->boundaries);
  free(old->probes);
  free(old->name);
  free(old->path);
  free(old->text);
  free(old->mesh);
  fvp_conductivity_clear(&old->conductivity);
  fvp_function_destroy(&old->source);
  fvp_function_destroy(&old->exact);
  for (int i = 0; i < 3; i++) fvp_function_destroy(&old->exact_gradient[i]);
  clear_word(&old->grad);
  clear_word(&old->flux);
  clear_word(&old->ls_weights);
  fvp_notes_clear(&old->notes);
}
