#include "io/load.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "io/hdf5/library.h"
#include "io/hdf5/read_mesh.h"
#include "io/read/foam/foam.h"
#include "io/read/foreign.h"

/* What rank 0 finds, for the others to follow. */
typedef struct {
  PetscBool is_hdf5;
  PetscInt dim;
} Finding;

static PetscErrorCode refuse_name(const char *name) {
  FVP_SCOPED char *list = NULL;
  FVP_SCOPED const char **names = NULL;
  PetscInt n_names = 0;

  for (; fvp_generators[n_names]; n_names++) {
    FVP_RESIZE(n_names + 1, &names);
    names[n_names] = fvp_generators[n_names]->name;
    PetscCall(fvp_text_append(&list, "%s%s", n_names ? ", " : "", names[n_names]));
  }
  const char *nearest = fvp_text_nearest(name, n_names, names);
  FVP_REQUIRE(!nearest, "mesh \"%s\" is neither a file nor a generator; did you mean %s?", name,
              nearest);
  FVP_FAIL(FVP_ERR_INPUT, "mesh \"%s\" is neither a file nor one of the generators: %s", name,
           list);
}

static PetscErrorCode refuse_missing(const char *path, int cause) {
  FVP_SCOPED char *other = NULL;
  FVP_SCOPED char *quoted = NULL;
  const char *extension = strrchr(path, '.');

  if (cause == ENOENT && !strpbrk(path, "/.")) return refuse_name(path);
  if (cause == ENOENT && extension && !strcmp(extension, ".msh")) {
    PetscCall(fvp_text_format(&other, "%.*s.geo", (int)(extension - path), path));
    PetscCall(fvp_text_append_quoted(&quoted, other));
    FVP_REQUIRE(access(other, F_OK),
                "%s does not exist; give -mesh %s, or make it with: gmsh -3 %s", path, quoted,
                quoted);
  }
  PetscCall(fvp_text_format(&other, "%s.gz", path));
  FVP_REQUIRE(cause != ENOENT || access(other, F_OK),
              "%s does not exist, but %s does, and can be given as it is", path, other);
  FVP_FAIL(FVP_ERR_INPUT, "%s: cannot open the mesh: %s", path, strerror(cause));
}

/* A mesh that only has a geometry's name is still a mesh. */
static PetscErrorCode is_geometry(const char *path, PetscBool *geometry) {
  FVP_OWNED(fvp_scanner_close) FvpScanner head = {0};

  *geometry = fvp_geometry_named(path);
  if (!*geometry) return 0;
  PetscCall(fvp_scanner_open_head(path, &head));
  *geometry = !fvp_scanner_is_gzip((size_t)(head.end - head.data), head.data) &&
              !fvp_scanner_accept(&head, "$MeshFormat");
  return 0;
}

static PetscErrorCode read_on_first_rank(const FvpMeshRequest *request, Finding *finding,
                                         FvpCells **cells) {
  FVP_OWNED(fvp_scanner_close) FvpScanner scanner = {0};
  const char *path = request->name;
  PetscBool geometry = PETSC_FALSE;
  struct stat status;

  if (stat(path, &status)) return refuse_missing(path, errno);
  finding->is_hdf5 = fvp_hdf5_has_signature(path);
  if (finding->is_hdf5) return 0;
  if (S_ISREG(status.st_mode)) PetscCall(is_geometry(path, &geometry));
  if (S_ISDIR(status.st_mode)) {
    PetscCall(fvp_foam_read_folder(path, cells));
  } else if (geometry) {
    PetscCall(fvp_geometry_read(path, &request->geometry, cells));
  } else {
    PetscCall(fvp_scanner_open(path, &scanner));
    finding->is_hdf5 = !strncmp(scanner.data, FVP_HDF5_SIGNATURE, strlen(FVP_HDF5_SIGNATURE));
    if (finding->is_hdf5) return 0;
    PetscCall(fvp_foreign_read(&scanner, cells));
  }
  finding->dim = (*cells)->dim;
  return 0;
}

static PetscErrorCode read_file(MPI_Comm comm, const FvpMeshRequest *request, PetscReal *scale,
                                FvpCells **cells) {
  const char *path = request->name;
  Finding finding = {0};
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, rank == 0 ? read_on_first_rank(request, &finding, cells) : 0);
  PetscCallMPI(MPI_Bcast(&finding, sizeof finding, MPI_BYTE, 0, comm));
  if (finding.is_hdf5) {
    PetscCall(fvp_hdf5_read_cells(comm, path, cells));
    return fvp_hdf5_adjust_scale(comm, path, scale, &(*cells)->notes);
  }
  FVP_TOGETHER(comm, rank == 0 ? 0 : fvp_cells_create(path, finding.dim, cells));
  return 0;
}

PetscErrorCode fvp_load_cells(MPI_Comm comm, const FvpMeshRequest *request, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  PetscReal scale = request->scale;

  FVP_REQUIRE(request->name && request->name[0], "no mesh is named");
  FVP_REQUIRE(request->scale > 0 && isfinite(request->scale),
              "the scale is %.6g, but must be a positive number", (double)request->scale);
  const FvpGenerator *generator = fvp_generator_find(request->name);
  if (generator)
    PetscCall(fvp_generator_run(comm, generator, &request->generator, &cells));
  else
    PetscCall(read_file(comm, request, &scale, &cells));
  if (scale != 1) fvp_cells_scale(cells, scale);
  *result = FVP_TAKE(&cells);
  return 0;
}
