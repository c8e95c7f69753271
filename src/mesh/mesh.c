#include "mesh/mesh.h"

#include "mesh/connect.h"
#include "mesh/curved/untangle.h"
#include "mesh/geometry/frame.h"
#include "mesh/geometry/geometry.h"
#include "mesh/parallel/halo.h"
#include "mesh/parallel/migrate.h"
#include "mesh/parallel/partition.h"
#include "mesh/parallel/renumber.h"

static PetscErrorCode count_globally(FvpMesh *mesh) {
  const FvpCells *cells = mesh->cells;
  PetscInt64 n_cells = cells->n_cells;
  PetscInt n_vertices = 0;

  for (PetscInt v = 0; v < cells->n_vertices; v++)
    n_vertices = PetscMax(n_vertices, cells->vertex_ids[v] + 1);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &n_cells, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &n_vertices, 1, MPIU_INT, MPI_MAX, mesh->comm));
  FVP_REQUIRE(n_cells > 0, "%s: the mesh has no cells", cells->source);
  FVP_REQUIRE(n_cells < PETSC_MAX_INT, "%s: %lld cells are more than this PETSc's indices hold",
              cells->source, (long long)n_cells);
  mesh->n_global_cells = (PetscInt)n_cells;
  mesh->n_global_vertices = n_vertices;
  return 0;
}

static PetscErrorCode name_untagged(FvpMesh *mesh) {
  PetscInt label;
  int any = 0;

  for (PetscInt b = 0; b < mesh->n_boundary; b++) any |= mesh->boundary[b].label == FVP_NO_LABEL;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
  if (!any) return 0;
  PetscCall(
      fvp_groups_label_name(&mesh->cells->boundaries, "untagged", FVP_GROUP_ORDINARY, &label));
  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    if (mesh->boundary[b].label == FVP_NO_LABEL) mesh->boundary[b].label = label;
  return 0;
}

static PetscErrorCode sum_volume(FvpMesh *mesh) {
  long double volume = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++) volume += mesh->volumes[c];
  mesh->volume = (PetscReal)volume;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &mesh->volume, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  return 0;
}

/* Builds a mesh from valid cells that are where they belong. */
static PetscErrorCode build(MPI_Comm comm, FvpCells **cells, PetscInt halo_depth,
                            FvpMesh **result) {
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = NULL;
  PetscInt n_complete;

  FVP_ALLOC(1, &mesh);
  *mesh = (FvpMesh){.comm = comm,
                    .dim = (*cells)->dim,
                    .n_owned = (*cells)->n_cells,
                    .halo_depth = PetscMax(halo_depth, 1),
                    .units = {MPI_DATATYPE_NULL, MPI_DATATYPE_NULL, MPI_DATATYPE_NULL}};
  mesh->cells = FVP_TAKE(cells);
  mesh->cells->spread = PETSC_TRUE;
  PetscCall(count_globally(mesh));
  PetscCall(fvp_halo_create(mesh, &n_complete));
  PetscCall(fvp_frame_compute(mesh));
  FVP_TOGETHER(comm, fvp_geometry_compute(mesh));
  FVP_TOGETHER(comm, fvp_connect_cells(mesh, n_complete));
  PetscCall(fvp_untangle_cells(mesh));
  PetscCall(name_untagged(mesh));
  PetscCall(sum_volume(mesh));
  *result = FVP_TAKE(&mesh);
  return 0;
}

/* On rank 0: routes each of the whole mesh's cells to its part. */
static PetscErrorCode plan_parts(FvpCells **whole, PetscMPIInt n_ranks, FvpRoutes *routes) {
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = NULL;

  PetscCall(build(PETSC_COMM_SELF, whole, 1, &mesh));
  FVP_ALLOC(mesh->n_cells, &routes->cells);
  FVP_ALLOC(mesh->n_cells, &routes->ranks);
  PetscCall(fvp_partition_mesh(mesh, n_ranks, routes->cells));
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    routes->ranks[c] = (PetscMPIInt)routes->cells[c];
    routes->cells[c] = c;
  }
  routes->n_copies = mesh->n_cells;
  if (mesh->points == mesh->cells->vertices) mesh->points = NULL;
  *whole = FVP_TAKE(&mesh->cells);
  return 0;
}

/* Replaces cells that lie whole on rank 0 with each rank's part. */
static PetscErrorCode spread(MPI_Comm comm, FvpCells **cells) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *whole = FVP_TAKE(cells);
  FVP_OWNED(fvp_routes_clear) FvpRoutes routes = {0};
  FVP_OWNED(fvp_arrivals_clear) FvpArrivals arrivals = {0};
  PetscMPIInt rank, n_ranks;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_TOGETHER(comm, rank == 0 ? plan_parts(&whole, n_ranks, &routes) : 0);
  PetscCallMPI(MPI_Bcast(&whole->dim, 1, MPIU_INT, 0, comm));
  PetscCall(fvp_cells_create(whole->source, whole->dim, cells));
  if (rank == 0) {
    PetscCall(fvp_groups_copy(&whole->boundaries, &(*cells)->boundaries));
    PetscCall(fvp_groups_copy(&whole->regions, &(*cells)->regions));
    PetscCall(fvp_groups_copy(&whole->inner_groups, &(*cells)->inner_groups));
    PetscCall(fvp_notes_copy(&(*cells)->notes, &whole->notes));
  }
  PetscCall(fvp_groups_broadcast(comm, &(*cells)->boundaries));
  PetscCall(fvp_groups_broadcast(comm, &(*cells)->regions));
  PetscCall(fvp_groups_broadcast(comm, &(*cells)->inner_groups));
  arrivals.cells = *cells;
  PetscCall(PetscHMapICreate(&arrivals.vertices));
  return fvp_migrate_cells(comm, whole, &routes, &arrivals);
}

PetscErrorCode fvp_mesh_create(MPI_Comm comm, FvpCells **cells, PetscInt halo_depth,
                               FvpMesh **mesh) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *taken = FVP_TAKE(cells);
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_TOGETHER(comm, fvp_cells_validate(taken));
  if (!taken->spread) {
    FVP_TOGETHER(comm, fvp_renumber_cells(taken));
    if (n_ranks > 1) PetscCall(spread(comm, &taken));
  }
  return build(comm, &taken, halo_depth, mesh);
}

void fvp_mesh_destroy(FvpMesh **mesh) {
  FvpMesh *old = FVP_TAKE(mesh);

  if (!old) return;
  if (!old->cells || old->points != old->cells->vertices) free(old->points);
  fvp_cells_destroy(&old->cells);
  (void)PetscSFDestroy(&old->halo);
  for (int i = 0; i < 3; i++)
    if (old->units[i] != MPI_DATATYPE_NULL) (void)MPI_Type_free(&old->units[i]);
  free(old->side_start);
  free(old->across);
  free(old->boundary);
  free(old->centroids);
  free(old->volumes);
  free(old->thicknesses);
  free(old);
}
