/* A directory, spread over the ranks by vertex id, knows which ranks own cells at each vertex. For
 * each layer a rank names its newest vertices, the directory tells their holders, and they send
 * their cells there. No rank holds anything of the whole mesh's size. */
#include "mesh/parallel/halo.h"

#include "base/exchange.h"
#include "mesh/parallel/migrate.h"

/* A rank's vertex. To the directory `vertex` is its id; back from it, the holder's index. */
typedef struct {
  PetscInt vertex, index, rank;
} Claim;

/* Claims, linked into a list for each vertex. Positions count from 1, and 0 ends a list. */
typedef struct {
  FvpInbox inbox;
  PetscInt lowest; /* the vertex of first[0] */
  PetscInt *first, *next;
} Claims;

typedef struct {
  FvpMesh *mesh;
  PetscMPIInt rank, n_ranks;
  PetscInt n_own_vertices;
  Claims directory;
  FvpIndexMap sent; /* its keys are cell * n_ranks + rank */
  FvpArrivals arrivals;
} Growth;

static void clear_claims(Claims *claims) {
  fvp_inbox_clear(&claims->inbox);
  free(claims->first);
  free(claims->next);
}

static void clear_growth(Growth *growth) {
  clear_claims(&growth->directory);
  fvp_index_map_clear(&growth->sent);
  fvp_arrivals_clear(&growth->arrivals);
}

static const Claim *claim_at(const FvpInbox *inbox, PetscInt position) {
  return (const Claim *)inbox->records + position - 1;
}

static PetscErrorCode link_claims(Claims *claims, PetscInt n_vertices) {
  FVP_CALLOC(n_vertices, &claims->first);
  FVP_ALLOC(claims->inbox.n_records + 1, &claims->next);
  for (PetscInt i = claims->inbox.n_records; i > 0; i--) {
    PetscInt *first = claims->first + (claim_at(&claims->inbox, i)->vertex - claims->lowest);
    claims->next[i] = *first;
    *first = i;
  }
  return 0;
}

/* Names this rank's vertices from `first` on to the directory. */
static PetscErrorCode claim_vertices(const Growth *growth, PetscInt first, FvpInbox *inbox) {
  FVP_SCOPED Claim *claims = NULL;
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  const FvpMesh *mesh = growth->mesh;
  const PetscInt n = mesh->cells->n_vertices - first;

  FVP_ALLOC(n, &claims);
  FVP_ALLOC(n, &ranks);
  for (PetscInt i = 0; i < n; i++) {
    claims[i] = (Claim){mesh->cells->vertex_ids[first + i], first + i, growth->rank};
    ranks[i] = fvp_block_rank(mesh->n_global_vertices, growth->n_ranks, claims[i].vertex);
  }
  return fvp_exchange(mesh->comm, n, sizeof *claims, claims, ranks, inbox);
}

/* As the directory, passes each claim on to the vertex's other holders. */
static PetscErrorCode tell_holders(const Growth *growth, const FvpInbox *claims, FvpInbox *inbox) {
  FVP_SCOPED Claim *wishes = NULL;
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  const Claims *directory = &growth->directory;
  size_t wish_capacity = 0, rank_capacity = 0;
  PetscInt n = 0;

  for (PetscInt i = 1; i <= claims->n_records; i++) {
    const Claim *claim = claim_at(claims, i);
    for (PetscInt j = directory->first[claim->vertex - directory->lowest]; j;
         j = directory->next[j]) {
      const Claim *holder = claim_at(&directory->inbox, j);
      if (holder->rank == claim->rank) continue;
      FVP_RESERVE(n + 1, &wish_capacity, &wishes);
      FVP_RESERVE(n + 1, &rank_capacity, &ranks);
      wishes[n] = (Claim){holder->index, claim->index, claim->rank};
      ranks[n++] = (PetscMPIInt)holder->rank;
    }
  }
  return fvp_exchange(growth->mesh->comm, n, sizeof *wishes, wishes, ranks, inbox);
}

static PetscErrorCode route_cells(Growth *growth, const Claims *wishes, FvpRoutes *routes) {
  size_t cell_capacity = 0, rank_capacity = 0;

  for (PetscInt c = 0; c < growth->mesh->n_owned; c++) {
    for (FvpNodeWalk node = fvp_cells_walk_nodes(growth->mesh->cells, c); fvp_node_next(&node);) {
      for (PetscInt i = wishes->first[*node.vertex]; i; i = wishes->next[i]) {
        const PetscInt rank = claim_at(&wishes->inbox, i)->rank;
        const uint64_t route = (uint64_t)c * growth->n_ranks + rank;
        if (fvp_index_map_find(&growth->sent, route) >= 0) continue;
        PetscCall(fvp_index_map_set(&growth->sent, route, 0));
        FVP_RESERVE(routes->n_copies + 1, &cell_capacity, &routes->cells);
        FVP_RESERVE(routes->n_copies + 1, &rank_capacity, &routes->ranks);
        routes->cells[routes->n_copies] = c;
        routes->ranks[routes->n_copies++] = (PetscMPIInt)rank;
      }
    }
  }
  return 0;
}

static PetscErrorCode add_layer(Growth *growth, const FvpInbox *claims) {
  FVP_OWNED(clear_claims) Claims wishes = {0};
  FVP_OWNED(fvp_routes_clear) FvpRoutes routes = {0};
  FvpCells *cells = growth->mesh->cells;

  PetscCall(tell_holders(growth, claims, &wishes.inbox));
  PetscCall(link_claims(&wishes, growth->n_own_vertices));
  /* The own vertices that a ghost can have are those that another rank holds, and so wishes for. */
  for (PetscInt i = 1; i <= wishes.inbox.n_records; i++) {
    const PetscInt v = claim_at(&wishes.inbox, i)->vertex;
    PetscCall(fvp_index_map_set(&growth->arrivals.vertices, cells->vertex_ids[v], v));
  }
  PetscCall(route_cells(growth, &wishes, &routes));
  return fvp_migrate_cells(growth->mesh->comm, cells, &routes, &growth->arrivals);
}

static PetscErrorCode add_layers(Growth *growth, PetscInt *n_complete) {
  const FvpMesh *mesh = growth->mesh;
  Claims *directory = &growth->directory;
  PetscInt n_claimed = growth->n_own_vertices;

  PetscCall(claim_vertices(growth, 0, &directory->inbox));
  directory->lowest = fvp_block_start(mesh->n_global_vertices, growth->n_ranks, growth->rank);
  const PetscInt end = fvp_block_start(mesh->n_global_vertices, growth->n_ranks, growth->rank + 1);
  PetscCall(link_claims(directory, end - directory->lowest));
  PetscCall(add_layer(growth, &directory->inbox));

  for (PetscInt layer = 1; layer < mesh->halo_depth; layer++) {
    FVP_OWNED(fvp_inbox_clear) FvpInbox claims = {0};
    PetscCall(claim_vertices(growth, n_claimed, &claims));
    n_claimed = mesh->cells->n_vertices;
    *n_complete = mesh->cells->n_cells;
    PetscCall(add_layer(growth, &claims));
  }
  return 0;
}

PetscErrorCode fvp_halo_create(FvpMesh *mesh, PetscInt *n_complete) {
  FVP_OWNED(clear_growth)
  Growth growth = {mesh, .n_own_vertices = mesh->cells->n_vertices, .arrivals.cells = mesh->cells};

  PetscCallMPI(MPI_Comm_rank(mesh->comm, &growth.rank));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &growth.n_ranks));
  *n_complete = mesh->n_owned;
  if (growth.n_ranks > 1) PetscCall(add_layers(&growth, n_complete));
  mesh->n_cells = mesh->cells->n_cells;

  PetscCall(PetscSFCreate(mesh->comm, &mesh->halo));
  PetscCall(PetscSFSetGraph(mesh->halo, mesh->n_owned, mesh->n_cells - mesh->n_owned, NULL,
                            PETSC_COPY_VALUES, growth.arrivals.origins, PETSC_COPY_VALUES));
  for (int i = 0; i < 3; i++) {
    PetscCallMPI(MPI_Type_contiguous(i + 1, MPIU_REAL, &mesh->units[i]));
    PetscCallMPI(MPI_Type_commit(&mesh->units[i]));
  }
  return 0;
}

PetscErrorCode fvp_mesh_update_ghosts(const FvpMesh *mesh, PetscInt width, PetscReal *field) {
  PetscReal *ghosts = field + (size_t)width * mesh->n_owned;
  MPI_Datatype unit = width == 1 ? MPIU_REAL : mesh->units[width - 1];

  PetscCall(PetscSFBcastBegin(mesh->halo, unit, field, ghosts, MPI_REPLACE));
  return PetscSFBcastEnd(mesh->halo, unit, field, ghosts, MPI_REPLACE);
}

PetscErrorCode fvp_mesh_add_ghosts(const FvpMesh *mesh, PetscReal *field) {
  PetscCall(PetscSFReduceBegin(mesh->halo, MPIU_REAL, field + mesh->n_owned, field, MPI_SUM));
  return PetscSFReduceEnd(mesh->halo, MPIU_REAL, field + mesh->n_owned, field, MPI_SUM);
}
