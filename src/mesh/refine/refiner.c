#include "mesh/refine/refiner.h"

#include "mesh/parallel/migrate.h"
#include "mesh/refine/cones.h"
#include "mesh/refine/hanging.h"
#include "mesh/refine/layers.h"

/* All but the first three are empty on ranks other than 0. */
struct FvpRefiner {
  MPI_Comm comm;
  PetscMPIInt rank;
  FvpCells *leaves;       /* in the order of the present mesh's ids */
  unsigned char *general; /* [leaves->n_cells] */
  PetscInt n_before;      /* cells in the mesh before */
  PetscInt *parents;      /* [leaves->n_cells] their ids there */
  PetscInt (*sides)[4];   /* [leaves->n_cells] as described, or NULL */
  FvpSplits splits;

  /* The plan, and what to go back to for another. */
  FvpHeritage coned; /* the leaves after step 1; empty if that changed nothing */
  unsigned char *coned_general;
  FvpPieces pieces;
  PetscInt n_vertices, n_records;
};

/* Links cells, by their ids, with an array on rank 0 that is in the order of the ids. */
static PetscErrorCode link_ids(MPI_Comm comm, PetscInt n_ids, PetscInt n_cells, const PetscInt *ids,
                               PetscSF *forest) {
  FVP_SCOPED PetscSFNode *roots = NULL;

  FVP_TOGETHER(comm, fvp_memory_allocate(n_cells, sizeof *roots, &roots));
  for (PetscInt c = 0; c < n_cells; c++) roots[c] = (PetscSFNode){0, ids[c]};
  PetscCall(PetscSFCreate(comm, forest));
  return PetscSFSetGraph(*forest, n_ids, n_cells, NULL, PETSC_COPY_VALUES, roots,
                         PETSC_COPY_VALUES);
}

/* Fills `all` [n_ids] on rank 0. */
static PetscErrorCode gather(MPI_Comm comm, PetscInt n_ids, PetscInt n_cells, const PetscInt *ids,
                             MPI_Datatype unit, const void *mine, void *all) {
  FVP_OWNED(PetscSFDestroy) PetscSF forest = NULL;

  PetscCall(link_ids(comm, n_ids, n_cells, ids, &forest));
  PetscCall(PetscSFReduceBegin(forest, unit, mine, all, MPI_REPLACE));
  return PetscSFReduceEnd(forest, unit, mine, all, MPI_REPLACE);
}

static PetscErrorCode route_to_first(const FvpMesh *mesh, FvpRoutes *routes,
                                     FvpArrivals *arrivals) {
  routes->n_copies = mesh->n_owned;
  FVP_ALLOC(mesh->n_owned, &routes->cells);
  FVP_CALLOC(mesh->n_owned, &routes->ranks);
  for (PetscInt c = 0; c < mesh->n_owned; c++) routes->cells[c] = c;
  return fvp_cells_copy_groups(mesh->cells, arrivals->cells);
}

/* Ties between edges go by the vertices' numbers, which must not depend on the partition. */
static PetscErrorCode sort_vertices(FvpCells *cells) {
  FVP_SCOPED PetscInt *order = NULL, *numbers = NULL;
  FVP_SCOPED FvpVector *old = NULL;

  FVP_ALLOC(cells->n_vertices, &order);
  FVP_ALLOC(cells->n_vertices, &numbers);
  FVP_ALLOC(cells->n_vertices, &old);
  for (PetscInt v = 0; v < cells->n_vertices; v++) old[order[v] = v] = cells->vertices[v];
  PetscCall(PetscSortIntWithArray(cells->n_vertices, cells->vertex_ids, order));
  for (PetscInt v = 0; v < cells->n_vertices; v++)
    cells->vertices[numbers[order[v]] = v] = old[order[v]];
  for (PetscInt c = 0; c < cells->n_cells; c++)
    for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);)
      *node.vertex = numbers[*node.vertex];
  return 0;
}

static PetscErrorCode take_leaves(FvpRefiner *refiner, FvpCells *arrived) {
  FVP_OWNED(fvp_heritage_clear) FvpHeritage sorted = {0};
  FVP_SCOPED PetscInt *order = NULL;
  const PetscInt n = arrived->n_cells;

  PetscCall(sort_vertices(arrived));
  FVP_CALLOC(n, &order);
  FVP_ALLOC(n, &refiner->general);
  for (PetscInt c = 0; c < n; c++) order[arrived->cell_ids[c]] = c;
  PetscCall(fvp_heritage_start(arrived, &sorted));
  refiner->splits.only_tetrahedra = PETSC_TRUE;
  for (PetscInt id = 0; id < n; id++) {
    PetscCall(fvp_heritage_keep(&sorted, order[id]));
    refiner->general[id] = fvp_cones_is_general(arrived, order[id]);
    if (arrived->shapes[id] != FVP_TETRAHEDRON) refiner->splits.only_tetrahedra = PETSC_FALSE;
  }
  PetscCall(fvp_heritage_finish(&sorted));
  refiner->leaves = FVP_TAKE(&sorted.fine);
  refiner->n_vertices = refiner->leaves->n_vertices;
  return 0;
}

PetscErrorCode fvp_refiner_create(const FvpMesh *mesh, FvpRefiner **result) {
  FVP_OWNED(fvp_refiner_destroy) FvpRefiner *refiner = NULL;
  FVP_OWNED(fvp_cells_destroy) FvpCells *arrived = NULL;
  FVP_OWNED(fvp_routes_clear) FvpRoutes routes = {0};
  FVP_OWNED(fvp_arrivals_clear) FvpArrivals arrivals = {0};
  const FvpCells *own = mesh->cells;

  FVP_CALLOC(1, &refiner);
  refiner->comm = mesh->comm;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &refiner->rank));
  PetscCall(fvp_cells_create(own->source, own->dim, &arrived));
  arrivals.cells = arrived;
  FVP_TOGETHER(mesh->comm, route_to_first(mesh, &routes, &arrivals));
  PetscCall(fvp_migrate_cells(mesh->comm, own, &routes, &arrivals));
  FVP_TOGETHER(mesh->comm, take_leaves(refiner, arrived));
  if (own->original_ids && !own->n_roots)
    PetscCall(gather(mesh->comm, arrived->n_cells, mesh->n_owned, own->cell_ids, MPIU_INT,
                     own->original_ids, refiner->leaves->root_ids));
  *result = FVP_TAKE(&refiner);
  return 0;
}

void fvp_refiner_destroy(FvpRefiner **refiner) {
  FvpRefiner *old = FVP_TAKE(refiner);

  if (!old) return;
  fvp_cells_destroy(&old->leaves);
  fvp_splits_clear(&old->splits);
  fvp_heritage_clear(&old->coned);
  fvp_pieces_clear(&old->pieces);
  free(old->general);
  free(old->coned_general);
  free(old->parents);
  free(old->sides);
  free(old);
}

static void free_type(MPI_Datatype *type) {
  if (*type != MPI_DATATYPE_NULL) (void)MPI_Type_free(type);
}

PetscErrorCode fvp_refiner_describe(FvpRefiner *refiner, const FvpMesh *mesh,
                                    const PetscInt *sides) {
  FVP_OWNED(free_type) MPI_Datatype unit = MPI_DATATYPE_NULL;
  const PetscInt n = refiner->leaves->n_cells;
  int wanted = refiner->splits.only_tetrahedra && mesh->most_sides <= 4;

  for (PetscInt c = 0; c < n; c++) wanted = wanted && !refiner->general[c];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &wanted, 1, MPI_INT, MPI_MIN, refiner->comm));
  if (!wanted) return 0;
  PetscCallMPI(MPI_Type_contiguous(4, MPIU_INT, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  FVP_TOGETHER(refiner->comm, fvp_memory_resize(n, sizeof *refiner->sides, &refiner->sides));
  return gather(refiner->comm, n, mesh->n_owned, mesh->cells->cell_ids, unit, sides,
                refiner->sides);
}

/* A curved general cell is split at once, since no vertex can be hung in it. */
static PetscBool needs_cones(const FvpRefiner *refiner, PetscInt c, PetscReal wish) {
  if (!refiner->general[c]) return PETSC_FALSE;
  if (wish >= 2 || fvp_curves_is_curved(refiner->leaves, c)) return PETSC_TRUE;
  for (FvpSideWalk side = fvp_cells_walk(refiner->leaves, c); fvp_side_next(&side);)
    for (PetscInt i = 1; i < side.n_vertices; i++)
      if (fvp_splits_is_split_twice(&refiner->splits, side.vertices[i - 1], side.vertices[i]))
        return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Step 1, which also shares each cell's wish among its cones. */
static PetscErrorCode split_general(FvpRefiner *refiner, const PetscReal *wishes, float **shared) {
  FVP_OWNED(fvp_kernel_clear) FvpKernel kernel = {0};
  FvpHeritage *coned = &refiner->coned;
  size_t capacities[2] = {0, 0};

  PetscCall(fvp_heritage_start(refiner->leaves, coned));
  refiner->splits.cells = coned->fine;
  for (PetscInt c = 0; c < refiner->leaves->n_cells; c++) {
    const PetscInt first = coned->fine->n_cells;
    PetscCall(needs_cones(refiner, c, wishes[c])
                  ? fvp_cones_split(&refiner->splits, coned, c, &kernel)
                  : fvp_heritage_keep(coned, c));
    const PetscInt end = coned->fine->n_cells;
    FVP_RESERVE(end, capacities, shared);
    FVP_RESERVE(end, capacities + 1, &refiner->coned_general);
    for (PetscInt child = first; child < end; child++) {
      (*shared)[child] = (float)(wishes[c] / (end - first));
      refiner->coned_general[child] = refiner->general[c] && end - first == 1;
    }
  }
  return fvp_heritage_finish(coned);
}

/* Makes layers unless `barred` is NULL. If some are too bent, it bars them, and the plan is void.
 */
static PetscErrorCode try_plan(FvpRefiner *refiner, const PetscReal *wishes, unsigned char *barred,
                               PetscBool *sound) {
  FVP_OWNED(fvp_ridges_clear) FvpRidges ridges = {0};
  FVP_SCOPED float *shared = NULL;
  FvpCells *leaves = refiner->leaves;
  PetscBool any = PETSC_FALSE;

  *sound = PETSC_TRUE;
  fvp_heritage_clear(&refiner->coned);
  fvp_splits_truncate(&refiner->splits, refiner->n_records);
  leaves->n_vertices = refiner->n_vertices;
  refiner->splits.cells = leaves;
  for (PetscInt c = 0; c < leaves->n_cells && !any; c++) any = needs_cones(refiner, c, wishes[c]);
  if (any) {
    PetscCall(split_general(refiner, wishes, &shared));
    return fvp_pieces_split(&refiner->splits, shared, refiner->coned_general, &refiner->pieces);
  }
  FVP_ALLOC(leaves->n_cells, &shared);
  for (PetscInt c = 0; c < leaves->n_cells; c++) shared[c] = (float)wishes[c];
  if (barred) PetscCall(fvp_ridges_find(leaves, refiner->sides[0], barred, shared, &ridges));
  PetscCall(fvp_pieces_split(&refiner->splits, shared, refiner->general, &refiner->pieces));
  if (!barred) return 0;
  PetscCall(fvp_layers_cut(&refiner->splits, &ridges, refiner->n_vertices, &refiner->pieces));
  *sound = !fvp_layers_bar_bent(leaves, &ridges, &refiner->pieces, barred);
  return 0;
}

static PetscErrorCode plan(FvpRefiner *refiner, const PetscReal *wishes) {
  enum { MOST_TRIES = 4 };
  FVP_SCOPED unsigned char *barred = NULL;
  PetscBool sound = PETSC_FALSE;

  if (refiner->sides && refiner->leaves->n_cells) FVP_CALLOC(refiner->n_vertices, &barred);
  for (int i = 0; !sound; i++)
    PetscCall(try_plan(refiner, wishes, i < MOST_TRIES ? barred : NULL, &sound));
  return 0;
}

PetscErrorCode fvp_refiner_plan(FvpRefiner *refiner, const FvpMesh *mesh, const PetscReal *wishes,
                                PetscInt *n_cells) {
  const PetscInt n = refiner->leaves->n_cells;
  FVP_SCOPED PetscReal *all = NULL;

  FVP_TOGETHER(refiner->comm, fvp_memory_allocate(n, sizeof *all, &all));
  PetscCall(gather(refiner->comm, n, mesh->n_owned, mesh->cells->cell_ids, MPIU_REAL, wishes, all));
  FVP_TOGETHER(refiner->comm, plan(refiner, all));
  *n_cells = refiner->pieces.n_pieces;
  PetscCallMPI(MPI_Bcast(n_cells, 1, MPIU_INT, 0, refiner->comm));
  return 0;
}

/* Makes the pieces the leaves. */
static PetscErrorCode renew_leaves(FvpRefiner *refiner) {
  FVP_OWNED(fvp_heritage_clear) FvpHeritage split = {0};
  FVP_SCOPED unsigned char *general = NULL;
  const FvpHeritage *coned = &refiner->coned;

  PetscCall(fvp_heritage_start(refiner->splits.cells, &split));
  PetscCall(fvp_pieces_bequeath(&refiner->pieces, refiner->n_vertices, &split));
  PetscCall(fvp_heritage_finish(&split));
  FVP_ALLOC(split.fine->n_cells, &general);
  for (PetscInt c = 0; c < split.fine->n_cells; c++) {
    general[c] = (coned->fine ? refiner->coned_general : refiner->general)[split.parents[c]];
    if (coned->fine) split.parents[c] = coned->parents[split.parents[c]];
  }
  refiner->n_before = refiner->leaves->n_cells;
  fvp_cells_destroy(&refiner->leaves);
  fvp_heritage_clear(&refiner->coned);
  fvp_pieces_clear(&refiner->pieces);
  free(refiner->general);
  free(refiner->parents);
  free(FVP_TAKE(&refiner->sides));
  refiner->splits.cells = refiner->leaves = FVP_TAKE(&split.fine);
  refiner->general = FVP_TAKE(&general);
  refiner->parents = FVP_TAKE(&split.parents);
  return 0;
}

static PetscErrorCode apply(FvpRefiner *refiner, FvpCells **cells) {
  FVP_OWNED(fvp_heritage_clear) FvpHeritage joined = {0};

  PetscCall(renew_leaves(refiner));
  FvpCells *leaves = refiner->leaves;
  PetscCall(fvp_heritage_start(leaves, &joined));
  PetscCall(fvp_hanging_insert(&refiner->splits, refiner->n_vertices, &joined));
  PetscCall(fvp_heritage_finish(&joined));
  for (PetscInt v = refiner->n_vertices; v < leaves->n_vertices; v++)
    leaves->vertices[v] = joined.fine->vertices[v];
  refiner->n_vertices = leaves->n_vertices;
  refiner->n_records = refiner->splits.n_records;
  *cells = FVP_TAKE(&joined.fine);
  return 0;
}

PetscErrorCode fvp_refiner_apply(FvpRefiner *refiner, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  const FvpCells *leaves = refiner->leaves;

  FVP_TOGETHER(refiner->comm, refiner->rank ? fvp_cells_create(leaves->source, leaves->dim, &cells)
                                            : apply(refiner, &cells));
  *result = FVP_TAKE(&cells);
  return 0;
}

PetscErrorCode fvp_refiner_inherit(const FvpRefiner *refiner, const FvpMesh *coarse, int width,
                                   const PetscReal *from, const FvpMesh *mesh, PetscReal *to) {
  FVP_OWNED(free_type) MPI_Datatype unit = MPI_DATATYPE_NULL;
  FVP_OWNED(PetscSFDestroy) PetscSF forest = NULL;
  FVP_SCOPED PetscReal *old = NULL, *fine = NULL;
  const PetscInt n_fine = refiner->leaves->n_cells;
  const size_t size = width * sizeof *from;

  PetscCallMPI(MPI_Type_contiguous(width, MPIU_REAL, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  FVP_TOGETHER(refiner->comm, fvp_memory_allocate(refiner->n_before, size, &old));
  FVP_TOGETHER(refiner->comm, fvp_memory_allocate(n_fine, size, &fine));
  PetscCall(gather(refiner->comm, refiner->n_before, coarse->n_owned, coarse->cells->cell_ids, unit,
                   from, old));
  for (PetscInt c = 0; c < n_fine; c++)
    memcpy(fine + (size_t)width * c, old + (size_t)width * refiner->parents[c], size);
  PetscCall(link_ids(refiner->comm, n_fine, mesh->n_owned, mesh->cells->cell_ids, &forest));
  PetscCall(PetscSFBcastBegin(forest, unit, fine, to, MPI_REPLACE));
  return PetscSFBcastEnd(forest, unit, fine, to, MPI_REPLACE);
}
