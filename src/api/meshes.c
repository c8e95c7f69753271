/* Making meshes. */
#include "api/arrays.h"
#include "run/defaults.h"

enum { ANY_HALO = 64 }; /* one rank has no ghosts, so its mesh serves every scheme */

PetscErrorCode fvp_api_deepen(const FvpMesh *mesh, const FvpSettings *settings, FvpMesh **deeper) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  const PetscInt depth = fvp_settings_halo_depth(settings);

  if (depth <= mesh->halo_depth) {
    fvp_mesh_destroy(deeper);
    return 0;
  }
  if (*deeper && (*deeper)->halo_depth == depth) return 0;
  fvp_mesh_destroy(deeper);
  PetscCall(fvp_mesh_copy_cells(mesh, &cells));
  return fvp_mesh_create(mesh->comm, &cells, depth, deeper);
}

void fvpoisson_mesh_destroy(FvpoissonMesh **mesh) {
  if (!mesh || !*mesh) return;
  fvp_mesh_destroy(&(*mesh)->mesh);
  if ((*mesh)->comm != MPI_COMM_NULL) MPI_Comm_free(&(*mesh)->comm);
  fvp_memory_release(mesh);
}

/* From the request, or from `given` if that is NULL. */
static PetscErrorCode build(Fvpoisson *library, MPI_Comm comm, const FvpMeshRequest *request,
                            FvpoissonCells *given, FvpoissonMesh **mesh) {
  FVP_OWNED(fvpoisson_mesh_destroy) FvpoissonMesh *made = NULL;
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  PetscMPIInt n_ranks;

  FVP_API_REQUIRE(mesh);
  FVP_REQUIRE(comm != MPI_COMM_NULL, "the communicator is MPI_COMM_NULL");
  FVP_ALLOC(1, &made);
  *made = (FvpoissonMesh){.library = library, .comm = MPI_COMM_NULL};
  PetscCallMPI(MPI_Comm_dup(comm, &made->comm));
  PetscCall(request ? fvp_load_cells(made->comm, request, &cells)
                    : fvp_arrays_finish(made->comm, given, &cells));
  PetscCallMPI(MPI_Comm_size(made->comm, &n_ranks));
  PetscCall(fvp_mesh_create(made->comm, &cells, n_ranks > 1 ? 1 : ANY_HALO, &made->mesh));
  PetscCall(fvp_api_tell(library, &made->mesh->cells->notes));
  *mesh = FVP_TAKE(&made);
  return 0;
}

static PetscErrorCode load(Fvpoisson *library, MPI_Comm comm, const char *path, double scale,
                           FvpoissonMesh **mesh) {
  FVP_API_REQUIRE(path);
  FVP_REQUIRE(isfinite(scale) && scale > 0, "the scale is %g, not a positive number", scale);
  const FvpMeshRequest request = fvp_defaults_request(
      NULL, (FvpMeshRequest){.name = path, .generator = {-1, -1, -1}, .scale = scale});
  return build(library, comm, &request, NULL, mesh);
}

FvpoissonStatus fvpoisson_mesh_load(Fvpoisson *library, MPI_Comm comm, const char *path,
                                    double scale, FvpoissonMesh **mesh) {
  return FVP_API_CALL(library, load(library, comm, path, scale, mesh));
}

static PetscErrorCode generate(Fvpoisson *library, MPI_Comm comm, const char *generator,
                               FvpGeneratorOptions options, FvpoissonMesh **mesh) {
  FVP_API_REQUIRE(generator);
  FVP_REQUIRE(fvp_generator_find(generator), "there is no generator \"%s\"", generator);
  return build(library, comm,
               &(FvpMeshRequest){.name = generator, .generator = options, .scale = 1}, NULL, mesh);
}

FvpoissonStatus fvpoisson_mesh_generate(Fvpoisson *library, MPI_Comm comm, const char *generator,
                                        int dim, int n, int seed, FvpoissonMesh **mesh) {
  const FvpGeneratorOptions options = {.n = n, .dim = dim, .seed = seed};
  return FVP_API_CALL(library, generate(library, comm, generator, options, mesh));
}

FvpoissonStatus fvpoisson_mesh_create(Fvpoisson *library, MPI_Comm comm, FvpoissonCells **cells,
                                      FvpoissonMesh **mesh) {
  FVP_OWNED(fvpoisson_cells_destroy) FvpoissonCells *given = cells ? FVP_TAKE(cells) : NULL;
  return FVP_API_CALL(library, build(library, comm, NULL, given, mesh));
}

static PetscErrorCode load_for_case(const FvpoissonProblem *problem, MPI_Comm comm,
                                    FvpoissonMesh **mesh) {
  const FvpMeshRequest request =
      fvp_defaults_request(problem->spec, (FvpMeshRequest){.generator = {-1, -1, -1}});
  FVP_REQUIRE(request.name, "the problem names no mesh");
  return build(problem->library, comm, &request, NULL, mesh);
}

FvpoissonStatus fvpoisson_problem_mesh(const FvpoissonProblem *problem, MPI_Comm comm,
                                       FvpoissonMesh **mesh) {
  return FVP_API_METHOD(problem, load_for_case(problem, comm, mesh));
}
