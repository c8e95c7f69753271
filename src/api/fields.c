/* Cell arrays in the caller's layouts: a mesh's own, and the gradient of the caller's. */
#include "api/handles.h"
#include "operator/cell/differentiate.h"

static size_t cell_id(const FvpMesh *mesh, PetscInt c) {
  return (mesh->cells->original_ids ? mesh->cells->original_ids : mesh->cells->cell_ids)[c];
}

static PetscErrorCode check_array(const FvpMesh *mesh, FvpoissonLayout layout, const void *array) {
  FVP_REQUIRE(layout == FVPOISSON_WHOLE || layout == FVPOISSON_OWNED, "%d is no layout",
              (int)layout);
  FVP_REQUIRE(array || (layout == FVPOISSON_OWNED && !mesh->n_owned), "an array is NULL");
  return 0;
}

PetscErrorCode fvp_api_export(const FvpMesh *mesh, FvpoissonLayout layout, int width,
                              const void *field, double *values) {
  const size_t size = width * sizeof *values;
  const PetscReal *owned = field;

  FVP_TOGETHER(mesh->comm, check_array(mesh, layout, values));
  if (layout == FVPOISSON_OWNED) return PetscMemcpy(values, owned, mesh->n_owned * size);
  memset(values, 0, mesh->n_global_cells * size);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    memcpy(values + width * cell_id(mesh, c), owned + (size_t)width * c, size);
  /* In `width` pieces, so that each count fits an int. */
  for (size_t piece = 0; piece < (size_t)width; piece++)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values + piece * mesh->n_global_cells,
                               (int)mesh->n_global_cells, MPI_DOUBLE, MPI_SUM, mesh->comm));
  return 0;
}

int fvpoisson_mesh_dim(const FvpoissonMesh *mesh) {
  return mesh ? (int)mesh->mesh->dim : 0;
}

int64_t fvpoisson_mesh_count(const FvpoissonMesh *mesh, FvpoissonLayout layout) {
  if (!mesh) return 0;
  return layout == FVPOISSON_OWNED ? mesh->mesh->n_owned : mesh->mesh->n_global_cells;
}

static PetscErrorCode copy_ids(const FvpMesh *mesh, int64_t *ids) {
  PetscCall(check_array(mesh, FVPOISSON_OWNED, ids));
  for (PetscInt c = 0; c < mesh->n_owned; c++) ids[c] = (int64_t)cell_id(mesh, c);
  return 0;
}

FvpoissonStatus fvpoisson_mesh_ids(const FvpoissonMesh *mesh, int64_t *ids) {
  return FVP_API_METHOD(mesh, copy_ids(mesh->mesh, ids));
}

static PetscErrorCode copy_field(const FvpMesh *mesh, const char *name, FvpoissonLayout layout,
                                 double *values) {
  FVP_SCOPED FvpVector *centroids = NULL;

  FVP_API_REQUIRE(name);
  if (!strcmp(name, "volume")) return fvp_api_export(mesh, layout, 1, mesh->volumes, values);
  FVP_REQUIRE(!strcmp(name, "centroid"), "a mesh has the fields volume and centroid, not \"%s\"",
              name);
  FVP_ALLOC(mesh->n_owned, &centroids);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    centroids[c] = fvp_mesh_to_space(mesh, mesh->centroids[c]);
  return fvp_api_export(mesh, layout, 3, centroids, values);
}

FvpoissonStatus fvpoisson_mesh_field(const FvpoissonMesh *mesh, const char *name,
                                     FvpoissonLayout layout, double *values) {
  return FVP_API_METHOD(mesh, copy_field(mesh->mesh, name, layout, values));
}

static PetscErrorCode import(const FvpMesh *mesh, FvpoissonLayout layout, const double *values,
                             PetscReal **field) {
  PetscCall(check_array(mesh, layout, values));
  FVP_ALLOC(mesh->n_owned, field);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    (*field)[c] = values[layout == FVPOISSON_OWNED ? (size_t)c : cell_id(mesh, c)];
    FVP_REQUIRE(isfinite((*field)[c]), "the field is not finite in cell %zu", cell_id(mesh, c));
  }
  return 0;
}

static PetscErrorCode sample_boundary(const FvpMesh *mesh, FvpoissonFunction given,
                                      PetscReal **values) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *function = NULL;

  PetscCall(fvp_api_function("the field on the boundary", given, NULL, &function));
  PetscCall(fvp_function_restrict(function, FVP_ON_X));
  FVP_ALLOC(mesh->n_owned_boundary, values);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    PetscCall(fvp_function_evaluate(
        function, fvp_mesh_to_space(mesh, mesh->boundary[b].face.centroid), *values + b));
  return 0;
}

static PetscErrorCode differentiate(const FvpMesh *mesh, const char *scheme, const char *weights,
                                    const FvpoissonFunction *boundary, FvpoissonLayout layout,
                                    const double *field, double *gradient) {
  FVP_SCOPED PetscReal *phi = NULL, *on_boundary = NULL;
  FVP_SCOPED FvpVector *owned = NULL;
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *deeper = NULL;
  FvpSettings settings = fvp_settings_default();

  FVP_API_REQUIRE(scheme);
  PetscCall(fvp_settings_set(&settings, "grad", scheme, "scheme"));
  if (weights) PetscCall(fvp_settings_set(&settings, "ls_weights", weights, "weights"));
  PetscCall(fvp_api_deepen(mesh, &settings, &deeper));
  if (deeper) mesh = deeper;
  FVP_TOGETHER(mesh->comm, import(mesh, layout, field, &phi));
  if (boundary) FVP_TOGETHER(mesh->comm, sample_boundary(mesh, *boundary, &on_boundary));
  FVP_ALLOC(mesh->n_owned, &owned);
  PetscCall(fvp_differentiate_field(mesh, &settings.gradient, phi, on_boundary, owned));
  return fvp_api_export(mesh, layout, 3, owned, gradient);
}

FvpoissonStatus fvpoisson_mesh_gradient(const FvpoissonMesh *mesh, const char *scheme,
                                        const char *weights, const FvpoissonFunction *boundary,
                                        FvpoissonLayout layout, const double *field,
                                        double *gradient) {
  return FVP_API_METHOD(
      mesh, differentiate(mesh->mesh, scheme, weights, boundary, layout, field, gradient));
}
