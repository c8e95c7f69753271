/* The matrix on the faces, as the sum of the cells' condensed matrices and the films of walls and
 * joints. */
#include "operator/hybrid/steps.h"

/* Lists the columns of row f, and returns their number. There is room for one more. `marks` has,
 * for each face, one more than the last row that met it. */
static PetscInt list_row(const FvpHybrid *hybrid, PetscInt f, PetscInt *marks, PetscInt *columns) {
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt cells[2] = {faces->list[f].cell, faces->list[f].across};
  PetscInt n = 0;

  columns[n++] = f;
  if (fvp_hybrid_is_image(faces, f)) {
    columns[n++] = faces->list[f].image;
    return n;
  }
  for (int k = 0; k < 2 && cells[k] < hybrid->mesh->n_owned; k++) {
    for (PetscInt i = faces->start[cells[k]]; i < faces->start[cells[k] + 1]; i++) {
      const PetscInt g = columns[n] = faces->of_cell[i];
      n += (g < f) & (marks[g] != f + 1);
      marks[g] = f + 1;
    }
  }
  return n;
}

static PetscErrorCode make_pattern(const FvpHybrid *hybrid, FvpHybridMatrix *matrix) {
  FVP_SCOPED PetscInt *marks = NULL;
  const FvpHybridFaces *faces = &hybrid->faces;
  size_t most = (size_t)faces->n_faces + hybrid->n_walls + 1;

  for (PetscInt c = 0; c < hybrid->mesh->n_owned; c++) {
    const size_t n = faces->start[c + 1] - faces->start[c];
    most += n * (n - 1) / 2;
  }
  FVP_REQUIRE(most < PETSC_MAX_INT,
              "%s: the matrix of one rank is larger than this PETSc's indices hold; use more ranks",
              hybrid->mesh->cells->source);
  FVP_CALLOC(faces->n_faces, &marks);
  FVP_CALLOC(faces->n_faces + 1, &matrix->start);
  FVP_ALLOC(most, &matrix->columns);
  for (PetscInt f = 0, *start = matrix->start; f < faces->n_faces; f++)
    start[f + 1] = start[f] + list_row(hybrid, f, marks, matrix->columns + start[f]);
  return 0;
}

/* g is not after f. */
static PetscReal *block_at(const FvpHybridMatrix *matrix, int size, PetscInt f, PetscInt g) {
  PetscInt i = matrix->start[f];
  while (matrix->columns[i] != g) i++;
  return matrix->blocks + (size_t)i * size * size;
}

/* Adds one lane of the block of faces f and g. */
FVP_INLINE void add_block(int size, const FvpLanes *block, int lane, PetscInt f, PetscInt g,
                          FvpHybridMatrix *matrix) {
  PetscReal *sum = block_at(matrix, size, PetscMax(f, g), PetscMin(f, g));
  const int down = f >= g ? size : 1, along = f >= g ? 1 : size;

  for (int i = 0; i < size; i++)
    for (int j = 0; j < size; j++) sum[i * size + j] += block[i * down + j * along][lane];
}

FVP_INLINE void add_blocks(int size, const FvpHybridFaces *faces, const FvpBatch *batch,
                           const FvpLanes *room, FvpHybridMatrix *matrix) {
  FvpLanes block[FVP_MOST_FACE_TERMS * FVP_MOST_FACE_TERMS];

  for (PetscInt a = 0; a < batch->n_faces; a++) {
    for (PetscInt b = 0; b <= a; b++) {
      fvp_batch_block(batch, room, a, b, block);
      for (int lane = 0; lane < batch->n_cells; lane++) {
        if (batch->entries[a][lane] < 0) continue;
        const PetscInt f = faces->of_cell[batch->entries[a][lane]];
        const PetscInt g = faces->of_cell[batch->entries[b][lane]];
        add_block(size, block, lane, f, g, matrix);
      }
    }
  }
}

/* A uniform field of 1 loses to the sink what a source equal to the sink would pass on. */
static void add_drains(const FvpHybridFaces *faces, const FvpBatch *batch, FvpLanes *room,
                       PetscReal *leaks, PetscReal *drains) {
  FvpLanes sink[FVP_MOST_CELL_TERMS];
  const int size = batch->size;

  for (int t = 0; t < batch->n_terms; t++) sink[t] = batch->mass[fvp_packed(t, 0)];
  fvp_batch_pass_on(batch, sink, room);
  for (PetscInt a = 0; a < batch->n_faces; a++) {
    for (int lane = 0; lane < batch->n_cells; lane++) {
      const PetscInt entry = batch->entries[a][lane];
      for (int j = 0; entry >= 0 && j < size; j++) {
        leaks[faces->of_cell[entry] * size + j] += room[a * size + j][lane];
        if (drains) drains[entry * size + j] = room[a * size + j][lane];
      }
    }
  }
}

static void add_batch(const FvpHybridFaces *faces, const FvpBatch *batch, FvpLanes *room,
                      FvpHybridMatrix *matrix, PetscReal *drains) {
  fvp_batch_eliminate(batch, room);
  FVP_BY_BLOCK_SIZE(batch->size, add_blocks, faces, batch, room, matrix);
  if (batch->mass) add_drains(faces, batch, room, matrix->leaks, drains);
}

/* Starts the blocks and leaks with what does not come from the cells. */
static PetscErrorCode start_matrix(const FvpHybrid *hybrid, FvpHybridMatrix *matrix) {
  const PetscInt n_faces = hybrid->faces.n_faces, size = hybrid->faces.size;
  const size_t block = size * size;

  FVP_CALLOC(matrix->start[n_faces] * block, &matrix->blocks);
  FVP_CALLOC((size_t)n_faces * size, &matrix->leaks);
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    const PetscInt f = hybrid->walls[w].face, image = hybrid->faces.list[f].image;
    const PetscReal *film = hybrid->films + w * block;
    fvp_dense_step(size * size, block_at(matrix, (int)size, f, f), 1, film);
    if (image < 0) {
      fvp_dense_step(size, matrix->leaks + f * size, 1, film);
      continue;
    }
    fvp_dense_step(size * size, block_at(matrix, (int)size, image, image), 1, film);
    fvp_dense_step(size * size, block_at(matrix, (int)size, image, f), -1, film);
  }
  return 0;
}

PetscErrorCode fvp_hybrid_assemble(FvpHybrid *hybrid, const FvpTerms *terms) {
  FVP_OWNED(fvp_local_work_clear) FvpLocalWork work = {0};
  const FvpMesh *mesh = hybrid->mesh;
  const FvpHybridFaces *faces = &hybrid->faces;

  PetscCall(make_pattern(hybrid, &hybrid->matrix));
  PetscCall(start_matrix(hybrid, &hybrid->matrix));
  FVP_CALLOC(fvp_batch_count(mesh), &hybrid->kept);
  if (terms->has_sinks) {
    FVP_ALLOC(mesh->n_owned, &hybrid->base.sinks);
    FVP_ALLOC((size_t)faces->start[mesh->n_owned] * faces->size, &hybrid->drains);
  }
  for (PetscInt i = 0; i < fvp_batch_count(mesh); i++) {
    PetscCall(fvp_batch_create(hybrid, terms, i, &work));
    add_batch(faces, work.batch, work.room, &hybrid->matrix, hybrid->drains);
    for (int lane = 0; terms->has_sinks && lane < work.batch->n_cells; lane++)
      hybrid->base.sinks[work.batch->first + lane] = work.batch->mass[0][lane];
  }
  return 0;
}

PetscErrorCode fvp_hybrid_assemble_scaled(const FvpHybrid *hybrid, const PetscReal *scales,
                                          FvpHybridMatrix *matrix) {
  FVP_OWNED(fvp_local_work_clear) FvpLocalWork work = {0};
  const FvpBatch *batch;

  *matrix = (FvpHybridMatrix){hybrid->matrix.start, hybrid->matrix.columns, NULL, NULL};
  PetscCall(start_matrix(hybrid, matrix));
  for (PetscInt i = 0; i < fvp_batch_count(hybrid->mesh); i++) {
    PetscCall(fvp_batch_get_scaled(hybrid, i, scales, &work, &batch));
    add_batch(&hybrid->faces, batch, work.room, matrix, NULL);
  }
  return 0;
}
