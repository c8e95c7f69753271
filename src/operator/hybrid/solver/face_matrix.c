#include "operator/hybrid/solver/face_matrix.h"

enum { MOST_ENTRIES = FVP_MOST_FACE_TERMS * FVP_MOST_FACE_TERMS };

static PetscErrorCode sum_diagonal(FvpFaceMatrix *matrix) {
  const PetscInt size = matrix->faces->size;
  PetscReal largest = 0;

  FVP_ALLOC((size_t)matrix->faces->n_free * size, &matrix->diagonal);
  for (PetscInt f = 0; f < matrix->faces->n_free; f++) {
    const PetscReal *block = matrix->parts.blocks + (size_t)matrix->parts.start[f] * size * size;
    for (PetscInt i = 0; i < size; i++) matrix->diagonal[f * size + i] = block[i * size + i];
  }
  PetscCall(fvp_hybrid_add_ghosts(matrix->faces, matrix->diagonal));
  for (PetscInt i = 0; i < matrix->faces->n_owned * size; i++)
    largest = PetscMax(largest, matrix->diagonal[i]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPIU_REAL, MPI_MAX, matrix->comm));
  matrix->unit = largest > 0 ? 1 / largest : 1;
  return 0;
}

/* One anchor makes a floating body's matrix definite, and changes no step whose rows sum to zero.
 * It goes to the stiffest face, where it is furthest above the rounding of the other rows. */
static PetscErrorCode anchor_bodies(FvpFaceMatrix *matrix, const PetscInt *floating) {
  typedef struct {
    double stiffness;
    int rank;
  } Bid;
  FVP_SCOPED Bid *bids = NULL;
  FVP_SCOPED PetscInt *best = NULL;
  const FvpHybridFaces *faces = matrix->faces;
  const FvpMesh *mesh = matrix->hybrid->mesh;
  PetscInt n_bodies = 0;
  PetscMPIInt rank;

  for (PetscInt c = 0; c < mesh->n_owned; c++) n_bodies = PetscMax(n_bodies, floating[c] + 1);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &n_bodies, 1, MPIU_INT, MPI_MAX, matrix->comm));
  PetscCallMPI(MPI_Comm_rank(matrix->comm, &rank));
  FVP_CALLOC(n_bodies, &bids);
  FVP_CALLOC(n_bodies, &best);
  for (PetscInt f = 0; f < faces->n_owned; f++) {
    const PetscInt body = floating[faces->list[f].cell];
    const PetscReal stiffness = matrix->diagonal[(size_t)f * faces->size];
    if (body < 0 || stiffness <= bids[body].stiffness) continue;
    bids[body] = (Bid){stiffness, rank};
    best[body] = f;
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, bids, (int)n_bodies, MPI_DOUBLE_INT, MPI_MAXLOC, matrix->comm));
  for (PetscInt body = 0; body < n_bodies; body++)
    if (bids[body].rank == rank && bids[body].stiffness > 0)
      matrix->anchors[best[body]] = bids[body].stiffness;
  return 0;
}

PetscErrorCode fvp_face_matrix_create(const FvpHybrid *hybrid, FvpPreconditionerRequest request,
                                      FvpFaceMatrix *matrix) {
  const FvpHybridFaces *faces = &hybrid->faces;

  *matrix = (FvpFaceMatrix){
      .comm = hybrid->mesh->comm, .hybrid = hybrid, .faces = faces, .parts = hybrid->matrix};
  if (request.scales)
    FVP_TOGETHER(matrix->comm, fvp_hybrid_assemble_scaled(hybrid, request.scales, &matrix->parts));
  if (faces->n_free > faces->n_owned) FVP_CALLOC((size_t)faces->n_free * faces->size, &matrix->in);
  FVP_ALLOC((size_t)faces->n_free * faces->size, &matrix->out);
  const double n_entries = (double)matrix->parts.start[faces->n_free] * faces->size * faces->size;
  PetscCallMPI(MPI_Allreduce(&n_entries, &matrix->n_entries, 1, MPI_DOUBLE, MPI_SUM, matrix->comm));
  PetscCall(sum_diagonal(matrix));
  if (request.anchored || request.floating) FVP_CALLOC(faces->n_owned, &matrix->anchors);
  for (PetscInt f = 0; request.anchored && f < faces->n_owned; f++)
    if (request.anchored[f]) matrix->anchors[f] = matrix->diagonal[(size_t)f * faces->size];
  return request.floating ? anchor_bodies(matrix, request.floating) : 0;
}

void fvp_face_matrix_clear(FvpFaceMatrix *matrix) {
  if (matrix->hybrid && matrix->parts.blocks != matrix->hybrid->matrix.blocks)
    free(matrix->parts.blocks);
  if (matrix->hybrid && matrix->parts.leaks != matrix->hybrid->matrix.leaks)
    free(matrix->parts.leaks);
  free(matrix->diagonal);
  free(matrix->anchors);
  free(matrix->in);
  free(matrix->out);
  *matrix = (FvpFaceMatrix){0};
}

FVP_KERNEL void multiply_rows(const size_t size, const FvpFaceMatrix *matrix, const PetscReal *in,
                              PetscReal *out) {
  const FvpHybridMatrix *parts = &matrix->parts;

  for (PetscInt f = 0; f < matrix->faces->n_free; f++) {
    PetscReal sums[FVP_MOST_FACE_TERMS] = {0};
    for (PetscInt e = parts->start[f]; e < parts->start[f + 1]; e++) {
      const PetscReal *block = parts->blocks + e * size * size;
      if (parts->columns[e] >= matrix->faces->n_free) continue;
      const PetscReal *x = in + parts->columns[e] * size;
      for (size_t i = 0; i < size; i++) {
        PetscReal sum = block[i * size] * x[0];
        for (size_t j = 1; j < size; j++) sum += block[i * size + j] * x[j];
        sums[i] += sum;
      }
    }
    for (size_t i = 0; i < size; i++) out[f * size + i] = matrix->unit * sums[i];
  }
}

static PetscErrorCode multiply(Mat wrapped, Vec from, Vec to) {
  const FvpFaceMatrix *matrix;
  const PetscReal *x;
  PetscReal *y;

  PetscCall(MatShellGetContext(wrapped, &matrix));
  const size_t size = matrix->faces->size, n_owned = matrix->faces->n_owned;
  PetscCall(VecGetArrayRead(from, &x));
  PetscCall(VecGetArrayWrite(to, &y));
  /* Without ghosts here, the update only reads. */
  PetscReal *in = matrix->in ? matrix->in : (PetscReal *)x, *out = matrix->in ? matrix->out : y;
  if (in != x) PetscCall(PetscArraycpy(in, x, n_owned * size));
  PetscCall(fvp_hybrid_update_ghosts(matrix->faces, in));
  FVP_BY_BLOCK_SIZE(size, multiply_rows, matrix, in, out);
  PetscCall(fvp_hybrid_add_ghosts(matrix->faces, out));
  for (size_t f = 0; matrix->anchors && f < n_owned; f++)
    out[f * size] += matrix->unit * matrix->anchors[f] * x[f * size];
  if (out != y) PetscCall(PetscArraycpy(y, out, n_owned * size));
  PetscCall(VecRestoreArrayRead(from, &x));
  return VecRestoreArrayWrite(to, &y);
}

PetscErrorCode fvp_face_matrix_wrap(const FvpFaceMatrix *matrix, Mat *wrapped) {
  const PetscInt n = matrix->faces->n_owned * matrix->faces->size;

  PetscCall(MatCreateShell(matrix->comm, n, n, PETSC_DETERMINE, PETSC_DETERMINE, (void *)matrix,
                           wrapped));
  PetscCall(MatShellSetOperation(*wrapped, MATOP_MULT, (void (*)(void))multiply));
  return MatSetOption(*wrapped, MAT_SPD, PETSC_TRUE);
}

/* Gives the chosen faces their global `numbers` [n_free], and the others -1. */
static PetscErrorCode number_faces(const FvpFaceMatrix *matrix, const unsigned char *chosen,
                                   PetscInt *numbers, PetscInt *n_chosen) {
  PetscInt end;

  *n_chosen = 0;
  for (PetscInt f = 0; f < matrix->faces->n_owned; f++) *n_chosen += !chosen || chosen[f];
  PetscCallMPI(MPI_Scan(n_chosen, &end, 1, MPIU_INT, MPI_SUM, matrix->comm));
  for (PetscInt f = 0, next = end - *n_chosen; f < matrix->faces->n_owned; f++)
    numbers[f] = !chosen || chosen[f] ? next++ : -1;
  return fvp_faces_share(matrix->faces, MPIU_INT, 1, MPI_REPLACE, numbers);
}

static PetscErrorCode make_room(const FvpFaceMatrix *matrix, const PetscInt *numbers,
                                PetscInt n_chosen, Mat assembled) {
  enum { HERE, ELSEWHERE };
  FVP_SCOPED PetscInt(*counts)[2] = NULL;
  FVP_SCOPED PetscInt *here = NULL, *elsewhere = NULL;
  const FvpHybridFaces *faces = matrix->faces;
  const FvpHybridMatrix *parts = &matrix->parts;
  PetscInt n_all;

  FVP_CALLOC(faces->n_free, &counts);
  FVP_ALLOC(n_chosen, &here);
  FVP_ALLOC(n_chosen, &elsewhere);
  for (PetscInt f = 0; f < faces->n_free; f++)
    for (PetscInt e = parts->start[f]; numbers[f] >= 0 && e < parts->start[f + 1]; e++) {
      const PetscInt far = parts->columns[e];
      if (far >= faces->n_free || numbers[far] < 0) continue;
      counts[f][HERE]++;
      counts[f][ELSEWHERE] += f >= faces->n_owned || far >= faces->n_owned;
    }
  PetscCall(fvp_faces_share(matrix->faces, MPIU_INT, 2, MPI_SUM, counts));
  PetscCallMPI(MPI_Allreduce(&n_chosen, &n_all, 1, MPIU_INT, MPI_SUM, matrix->comm));
  for (PetscInt f = 0, row = 0; f < faces->n_owned; f++) {
    if (numbers[f] < 0) continue;
    here[row] = PetscMin(counts[f][HERE], n_chosen);
    elsewhere[row++] = PetscMin(counts[f][ELSEWHERE], n_all - n_chosen);
  }
  return MatXAIJSetPreallocation(assembled, faces->size, here, elsewhere, NULL, NULL);
}

PetscErrorCode fvp_face_matrix_assemble(const FvpFaceMatrix *matrix, const unsigned char *chosen,
                                        Mat *assembled) {
  FVP_SCOPED PetscInt *numbers = NULL;
  const FvpHybridFaces *faces = matrix->faces;
  PetscReal block[MOST_ENTRIES];
  PetscInt n_chosen;

  FVP_ALLOC(faces->n_free, &numbers);
  PetscCall(number_faces(matrix, chosen, numbers, &n_chosen));
  PetscCall(MatCreate(matrix->comm, assembled));
  PetscCall(MatSetSizes(*assembled, n_chosen * faces->size, n_chosen * faces->size, PETSC_DETERMINE,
                        PETSC_DETERMINE));
  PetscCall(MatSetType(*assembled, MATAIJ));
  PetscCall(make_room(matrix, numbers, n_chosen, *assembled));
  for (PetscInt f = 0; f < faces->n_free; f++)
    for (PetscInt e = matrix->parts.start[f]; e < matrix->parts.start[f + 1]; e++) {
      const PetscInt far = matrix->parts.columns[e];
      if (numbers[f] < 0 || far >= faces->n_free || numbers[far] < 0) continue;
      fvp_face_matrix_block(matrix, f, e, block);
      PetscCall(
          MatSetValuesBlocked(*assembled, 1, numbers + f, 1, numbers + far, block, ADD_VALUES));
    }
  PetscCall(MatAssemblyBegin(*assembled, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*assembled, MAT_FINAL_ASSEMBLY));
  return MatSetOption(*assembled, MAT_SPD, PETSC_TRUE);
}
