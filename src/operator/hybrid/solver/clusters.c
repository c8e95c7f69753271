#include "operator/hybrid/solver/clusters.h"

#include "base/exchange.h"
#include "operator/hybrid/solver/forest.h"

enum { MOST = FVP_MOST_FACE_TERMS };

/* An entry on its way home. */
typedef struct {
  PetscInt row, column;
  PetscReal weight, block[MOST * MOST];
} Parcel;

typedef struct {
  const FvpFaceMatrix *matrix;
  const unsigned char *chosen;
  PetscMPIInt rank;
  PetscSFNode *homes; /* [n_free] a chosen face's rank, and its row there */
  PetscInt n_rows, n_entries, n_parcels;
  FvpBlockEntry *entries;
  Parcel *parcels;
  PetscMPIInt *destinations; /* [n_parcels] */
  size_t capacities[3];
  FvpInbox inbox;
} Move;

static void clear_move(Move *move) {
  free(move->homes);
  free(move->entries);
  free(move->parcels);
  free(move->destinations);
  fvp_inbox_clear(&move->inbox);
}

/* Gives each face the first of this rank's part of its cluster. */
static void join_faces(const Move *move, PetscInt *firsts) {
  const FvpHybridMatrix *parts = &move->matrix->parts;
  const PetscInt n_free = move->matrix->faces->n_free;

  for (PetscInt f = 0; f < n_free; f++) {
    firsts[f] = f;
    for (PetscInt e = parts->start[f] + 1; move->chosen[f] && e < parts->start[f + 1]; e++)
      if (move->chosen[parts->columns[e]]) fvp_forest_join(firsts, f, parts->columns[e]);
  }
  for (PetscInt f = 0; f < n_free; f++) firsts[f] = firsts[firsts[f]];
}

/* A cluster's home is the last rank that has a part of it. */
static PetscErrorCode find_ranks(Move *move) {
  FVP_SCOPED PetscInt *firsts = NULL, *ranks = NULL;
  const FvpHybridFaces *faces = move->matrix->faces;

  FVP_ALLOC(faces->n_free, &firsts);
  FVP_ALLOC(faces->n_free, &ranks);
  join_faces(move, firsts);
  for (PetscInt f = 0; f < faces->n_free; f++) move->homes[f] = (PetscSFNode){move->rank, -1};
  for (int changed = 1; changed;) {
    changed = 0;
    for (PetscInt f = 0; f < faces->n_free; f++)
      ranks[f] = move->homes[f].rank = move->homes[firsts[f]].rank;
    PetscCall(fvp_faces_share(faces, MPIU_INT, 1, MPI_MAX, ranks));
    for (PetscInt f = 0; f < faces->n_free; f++) {
      if (ranks[f] <= move->homes[firsts[f]].rank) continue;
      move->homes[firsts[f]].rank = ranks[f];
      changed = 1;
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, move->matrix->comm));
  }
  return 0;
}

/* Each face's owner asks its home for a row. */
static PetscErrorCode find_rows(Move *move) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox queries = {0}, answers = {0};
  FVP_SCOPED PetscInt(*asked)[2] = NULL; /* the face, and then its row */
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  const FvpHybridFaces *faces = move->matrix->faces;
  MPI_Comm comm = move->matrix->comm;
  PetscInt n = 0;

  FVP_CALLOC(faces->n_owned, &asked);
  FVP_ALLOC(faces->n_owned, &ranks);
  for (PetscInt f = 0; f < faces->n_owned; f++) {
    if (!move->chosen[f]) continue;
    asked[n][0] = f;
    ranks[n++] = (PetscMPIInt)move->homes[f].rank;
  }
  PetscCall(fvp_exchange(comm, n, sizeof *asked, asked, ranks, &queries));
  PetscInt(*records)[2] = queries.records;
  move->n_rows = queries.n_records;
  for (PetscInt i = 0; i < queries.n_records; i++) records[i][1] = i;
  PetscCall(fvp_exchange_grouped(comm, queries.start, sizeof *asked, records, &answers));
  records = answers.records;
  for (PetscInt i = 0; i < answers.n_records; i++) move->homes[records[i][0]].index = records[i][1];
  return fvp_faces_share(faces, MPIU_INT, 2, MPI_REPLACE, move->homes);
}

static PetscErrorCode keep_entry(Move *move, FvpBlockEntry entry) {
  FVP_RESERVE(move->n_entries + 1, &move->capacities[0], &move->entries);
  move->entries[move->n_entries++] = entry;
  return 0;
}

static PetscErrorCode post_entry(Move *move, PetscInt home, FvpBlockEntry entry) {
  const size_t size = move->matrix->faces->size;

  entry.weight *= move->matrix->unit;
  if (home == move->rank) return keep_entry(move, entry);
  FVP_RESERVE(move->n_parcels + 1, &move->capacities[1], &move->parcels);
  FVP_RESERVE(move->n_parcels + 1, &move->capacities[2], &move->destinations);
  Parcel *parcel = move->parcels + move->n_parcels;
  *parcel = (Parcel){entry.row, entry.column, entry.weight, {0}};
  memcpy(parcel->block, entry.block, size * size * sizeof *entry.block);
  move->destinations[move->n_parcels++] = (PetscMPIInt)home;
  return 0;
}

static PetscErrorCode post_entries(Move *move) {
  static const PetscReal level[MOST * MOST] = {1};
  const FvpFaceMatrix *matrix = move->matrix;
  const FvpHybridMatrix *parts = &matrix->parts;
  const size_t area = (size_t)matrix->faces->size * matrix->faces->size;

  for (PetscInt f = 0; f < matrix->faces->n_free; f++) {
    const PetscSFNode home = move->homes[f];
    if (!move->chosen[f]) continue;
    const PetscReal anchor = fvp_face_matrix_anchor(matrix, f);
    if (anchor != 0)
      PetscCall(
          post_entry(move, home.rank, (FvpBlockEntry){home.index, home.index, anchor / 2, level}));
    for (PetscInt e = parts->start[f]; e < parts->start[f + 1]; e++) {
      const PetscInt g = parts->columns[e];
      if (!move->chosen[g]) continue;
      PetscCall(post_entry(move, home.rank,
                           (FvpBlockEntry){home.index, move->homes[g].index, g == f ? 0.5 : 1,
                                           parts->blocks + e * area}));
    }
  }
  return 0;
}

static PetscErrorCode analyse(Move *move, double most_blocks, FvpCholesky *factor,
                              PetscBool *fits) {
  const Parcel *parcels = move->inbox.records;

  for (const Parcel *p = parcels; p < parcels + move->inbox.n_records; p++)
    PetscCall(keep_entry(move, (FvpBlockEntry){p->row, p->column, p->weight, p->block}));
  return fvp_cholesky_analyse(move->n_rows, move->n_entries, move->entries, most_blocks, factor,
                              fits);
}

static PetscErrorCode link_copies(Move *move, FvpClusters *clusters) {
  PetscInt n = 0;

  for (PetscInt f = 0; f < move->matrix->faces->n_free; f++)
    if (move->chosen[f]) move->homes[n++] = move->homes[f];
  FVP_ALLOC((size_t)move->n_rows * move->matrix->faces->size, &clusters->values);
  PetscCall(PetscSFCreate(move->matrix->comm, &clusters->copies));
  return PetscSFSetGraph(clusters->copies, move->n_rows, n, NULL, PETSC_COPY_VALUES, move->homes,
                         PETSC_COPY_VALUES);
}

PetscErrorCode fvp_clusters_create(const FvpFaceMatrix *matrix, const unsigned char *chosen,
                                   double most_entries, FvpClusters *clusters) {
  FVP_OWNED(clear_move) Move move = {.matrix = matrix, .chosen = chosen};
  const PetscInt size = matrix->faces->size;
  MPI_Comm comm = matrix->comm;
  PetscBool fits = PETSC_FALSE;

  PetscCallMPI(MPI_Comm_rank(comm, &move.rank));
  FVP_ALLOC(matrix->faces->n_free, &move.homes);
  PetscCall(find_ranks(&move));
  PetscCall(find_rows(&move));
  FVP_TOGETHER(comm, post_entries(&move));
  PetscCall(fvp_exchange(comm, move.n_parcels, sizeof(Parcel), move.parcels, move.destinations,
                         &move.inbox));
  FVP_TOGETHER(comm, analyse(&move, most_entries / PetscSqr(size), &clusters->factor, &fits));
  int all_fit = fits;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &all_fit, 1, MPI_INT, MPI_MIN, comm));
  if (!all_fit) {
    fvp_clusters_clear(clusters);
    return 0;
  }
  clusters->matrix = matrix;
  FVP_TOGETHER(comm, fvp_cholesky_factorise(size, move.n_entries, move.entries, &clusters->factor));
  return link_copies(&move, clusters);
}

void fvp_clusters_clear(FvpClusters *clusters) {
  fvp_cholesky_clear(&clusters->factor);
  (void)PetscSFDestroy(&clusters->copies);
  free(clusters->values);
  *clusters = (FvpClusters){0};
}

PetscErrorCode fvp_clusters_solve(const FvpClusters *clusters, PetscReal *values) {
  const FvpHybridFaces *faces = clusters->matrix->faces;
  const PetscInt n = clusters->factor.n * faces->size;
  PetscReal *rows = clusters->values;

  PetscCall(PetscArrayzero(rows, n));
  PetscCall(PetscSFReduceBegin(clusters->copies, faces->unit, values, rows, MPI_SUM));
  PetscCall(PetscSFReduceEnd(clusters->copies, faces->unit, values, rows, MPI_SUM));
  fvp_cholesky_solve(&clusters->factor, rows);
  PetscCall(PetscSFBcastBegin(clusters->copies, faces->unit, rows, values, MPI_REPLACE));
  return PetscSFBcastEnd(clusters->copies, faces->unit, rows, values, MPI_REPLACE);
}
