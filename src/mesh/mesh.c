#include "mesh/mesh.h"

#include "mesh/connect.h"
#include "mesh/curved/curves.h"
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
    PetscCall(fvp_cells_copy_groups(whole, *cells));
    PetscCall(fvp_notes_copy(&(*cells)->notes, &whole->notes));
  }
  PetscCall(fvp_groups_broadcast(comm, &(*cells)->boundaries));
  PetscCall(fvp_groups_broadcast(comm, &(*cells)->regions));
  PetscCall(fvp_groups_broadcast(comm, &(*cells)->inner_groups));
  arrivals.cells = *cells;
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

static PetscErrorCode copy_ids(PetscInt n, const PetscInt *from, PetscInt **to) {
  if (!from) return 0;
  FVP_ALLOC(n, to);
  for (PetscInt i = 0; i < n; i++) (*to)[i] = from[i];
  return 0;
}

PetscErrorCode fvp_mesh_copy_cells(const FvpMesh *mesh, FvpCells **cells) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *copy = NULL;
  const FvpCells *from = mesh->cells;

  PetscCall(fvp_cells_create(from->source, from->dim, &copy));
  PetscCall(fvp_cells_copy_groups(from, copy));
  copy->spread = PETSC_TRUE;
  copy->n_roots = from->n_roots;
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscInt *start = from->node_start + c;
    /* The ghosts' own vertices come after all of these. */
    for (FvpNodeWalk node = fvp_cells_walk_nodes(from, c); fvp_node_next(&node);)
      while (copy->n_vertices <= *node.vertex)
        PetscCall(fvp_cells_add_vertex(copy, from->vertices[copy->n_vertices]));
    PetscCall(fvp_cells_add_cell(copy, from->shapes[c], start[1] - start[0], from->nodes + start[0],
                                 from->labels[c]));
    PetscCall(fvp_curves_set(copy, c, fvp_curves_get(from, c)));
  }
  for (PetscInt t = 0; t < fvp_cells_n_all_tags(from); t++) {
    const FvpTag tag = *fvp_cells_tag(from, t);
    if (tag.cell >= mesh->n_owned) continue;
    PetscCall(t < from->n_tags ? fvp_cells_add_tag(copy, tag) : fvp_cells_add_inner_tag(copy, tag));
  }
  PetscCall(copy_ids(copy->n_vertices, from->vertex_ids, &copy->vertex_ids));
  PetscCall(copy_ids(copy->n_cells, from->cell_ids, &copy->cell_ids));
  PetscCall(copy_ids(copy->n_cells, from->original_ids, &copy->original_ids));
  PetscCall(copy_ids(copy->n_cells, from->root_ids, &copy->root_ids));
  *cells = FVP_TAKE(&copy);
  return 0;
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
