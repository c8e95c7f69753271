#include "mesh/refine/splits.h"

#include "mesh/lists.h"

/* The third number of a key, unless it is a face's. */
enum { EDGE = -1, CUT = -2 };

typedef struct {
  PetscInt high, low, kind;
} Key;

static inline Key pair(PetscInt a, PetscInt b, PetscInt kind) {
  return (Key){PetscMax(a, b), PetscMin(a, b), kind};
}

/* A face is known by its highest and lowest vertices, and a hash of all. */
static Key face_key(const FvpSideWalk *side) {
  Key key = {side->vertices[0], side->vertices[0], 0};
  uint64_t hash = 0;

  for (PetscInt i = 0; i < side->n_vertices; i++) {
    key.high = PetscMax(key.high, side->vertices[i]);
    key.low = PetscMin(key.low, side->vertices[i]);
    hash += fvp_lists_scramble(side->vertices[i]);
  }
  key.kind = (PetscInt)(hash % PETSC_MAX_INT);
  return key;
}

static inline PetscInt find(const FvpSplits *splits, Key key) {
  if (key.high >= splits->n_heads) return -1;
  for (PetscInt r = splits->heads[key.high].record; r >= 0; r = splits->records[r].next) {
    const struct FvpSplit *record = splits->records + r;
    if (record->key[1] == key.low && record->key[2] == key.kind) return record->vertex;
  }
  return -1;
}

static PetscErrorCode add(FvpSplits *splits, Key key, PetscInt vertex) {
  FVP_REQUIRE(splits->n_records < PETSC_MAX_INT,
              "%s: the refined mesh is too large for this PETSc's indices", splits->cells->source);
  FVP_RESERVE(key.high + 1, &splits->head_capacity, &splits->heads);
  while (splits->n_heads <= key.high)
    splits->heads[splits->n_heads++] = (struct FvpSplitHead){.record = -1, .round = -2};
  FVP_RESERVE(splits->n_records + 1, &splits->record_capacity, &splits->records);
  splits->records[splits->n_records] =
      (struct FvpSplit){{key.high, key.low, key.kind}, vertex, splits->heads[key.high].record};
  splits->heads[key.high].record = splits->n_records++;
  if (key.kind == EDGE)
    splits->heads[key.high].round = splits->heads[key.low].round = splits->round;
  return 0;
}

void fvp_splits_clear(FvpSplits *splits) {
  free(splits->records);
  free(splits->heads);
  *splits = (FvpSplits){0};
}

void fvp_splits_truncate(FvpSplits *splits, PetscInt n_records) {
  while (splits->n_records > n_records) {
    const struct FvpSplit *record = splits->records + --splits->n_records;
    splits->heads[record->key[0]].record = record->next;
  }
}

PetscInt fvp_splits_middle(const FvpSplits *splits, PetscInt a, PetscInt b) {
  return find(splits, pair(a, b, EDGE));
}

PetscBool fvp_splits_is_split_twice(const FvpSplits *splits, PetscInt a, PetscInt b) {
  const PetscInt middle = fvp_splits_middle(splits, a, b);
  return middle >= 0 &&
         (fvp_splits_middle(splits, a, middle) >= 0 || fvp_splits_middle(splits, middle, b) >= 0);
}

PetscErrorCode fvp_splits_cut_edge(FvpSplits *splits, PetscInt a, PetscInt b, PetscReal part,
                                   PetscInt *middle) {
  FvpCells *cells = splits->cells;

  *middle = fvp_splits_middle(splits, a, b);
  if (*middle >= 0) return 0;
  *middle = cells->n_vertices;
  PetscCall(fvp_cells_add_vertex(
      cells, fvp_step(fvp_scale(1 - part, cells->vertices[a]), part, cells->vertices[b])));
  return add(splits, pair(a, b, EDGE), *middle);
}

PetscBool fvp_splits_find_cut(const FvpSplits *splits, PetscInt a, PetscInt b, PetscInt c,
                              PetscInt d, PetscInt middles[2]) {
  middles[0] = fvp_splits_middle(splits, a, b);
  middles[1] = middles[0] < 0 ? -1 : fvp_splits_middle(splits, c, d);
  return middles[1] >= 0 && find(splits, pair(middles[0], middles[1], CUT)) >= 0;
}

PetscErrorCode fvp_splits_cut_triangle(FvpSplits *splits, const PetscInt corners[3]) {
  PetscInt middles[3];

  for (int i = 0; i < 3; i++)
    PetscCall(fvp_splits_split_edge(splits, corners[i], corners[(i + 1) % 3], middles + i));
  if (find(splits, pair(middles[0], middles[1], CUT)) >= 0) return 0;
  for (int i = 0; i < 3; i++)
    PetscCall(add(splits, pair(middles[i], middles[(i + 1) % 3], CUT), 0));
  return 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the two cells' levels differ */
PetscErrorCode fvp_splits_cut_quadrilateral(FvpSplits *splits, PetscInt a, PetscInt b, PetscInt c,
                                            PetscInt d) {
  PetscInt ab, cd, other[2];

  PetscCall(fvp_splits_split_edge(splits, a, b, &ab));
  PetscCall(fvp_splits_split_edge(splits, c, d, &cd));
  if (find(splits, pair(ab, cd, CUT)) >= 0) return 0;
  PetscCall(add(splits, pair(ab, cd, CUT), 0));
  if (!fvp_splits_find_cut(splits, b, c, d, a, other)) return 0;

  /* The two cuts have one middle. */
  const PetscInt bc = other[0], da = other[1];
  PetscInt centre = fvp_splits_middle(splits, ab, cd);
  if (centre < 0) {
    PetscCall(fvp_splits_split_edge(splits, bc, da, &centre));
    PetscCall(add(splits, pair(ab, cd, EDGE), centre));
  } else if (fvp_splits_middle(splits, bc, da) < 0) {
    PetscCall(add(splits, pair(bc, da, EDGE), centre));
  }
  PetscCall(fvp_splits_cut_quadrilateral(splits, a, b, bc, da));
  PetscCall(fvp_splits_cut_quadrilateral(splits, da, bc, c, d));
  PetscCall(fvp_splits_cut_quadrilateral(splits, ab, cd, d, a));
  return fvp_splits_cut_quadrilateral(splits, b, c, cd, ab);
}

PetscInt fvp_splits_hub(const FvpSplits *splits, const FvpSideWalk *side) {
  return find(splits, face_key(side));
}

PetscErrorCode fvp_splits_add_hub(FvpSplits *splits, const FvpSideWalk *side, FvpVector point) {
  PetscCall(fvp_cells_add_vertex(splits->cells, point));
  return add(splits, face_key(side), splits->cells->n_vertices - 1);
}
