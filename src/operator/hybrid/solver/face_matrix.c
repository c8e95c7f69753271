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
  if (matrix->in) FVP_ALLOC((size_t)faces->n_free * faces->size, &matrix->out);
  const double n_entries =
      (2.0 * matrix->parts.start[faces->n_free] - faces->n_free) * faces->size * faces->size;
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
  fvp_hybrid_matrix_multiply(matrix->faces, &matrix->parts, in, matrix->unit, out);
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

static PetscErrorCode make_room(const FvpFaceMatrix *matrix, Mat assembled) {
  enum { HERE, ELSEWHERE };
  FVP_SCOPED PetscInt(*counts)[2] = NULL;
  FVP_SCOPED PetscInt *here = NULL, *elsewhere = NULL;
  const FvpHybridFaces *faces = matrix->faces;
  const FvpHybridMatrix *parts = &matrix->parts;

  FVP_CALLOC(faces->n_free, &counts);
  FVP_ALLOC(faces->n_owned, &here);
  FVP_ALLOC(faces->n_owned, &elsewhere);
  for (PetscInt f = 0; f < faces->n_free; f++)
    for (PetscInt e = parts->start[f]; e < parts->start[f + 1]; e++) {
      const PetscInt ends[2] = {f, parts->columns[e]};
      for (int i = 0; i <= (ends[1] != f); i++) {
        counts[ends[i]][HERE]++;
        counts[ends[i]][ELSEWHERE] += f >= faces->n_owned;
      }
    }
  PetscCall(fvp_faces_share(faces, MPIU_INT, 2, MPI_SUM, counts));
  for (PetscInt f = 0; f < faces->n_owned; f++) {
    here[f] = PetscMin(counts[f][HERE], faces->n_owned);
    elsewhere[f] = PetscMin(counts[f][ELSEWHERE], faces->n_global - faces->n_owned);
  }
  return MatXAIJSetPreallocation(assembled, faces->size, here, elsewhere, NULL, NULL);
}

static PetscInt global_of(const FvpHybridFaces *faces, PetscInt f) {
  return f < faces->n_owned ? faces->first + f : faces->globals[f - faces->n_owned];
}

PetscErrorCode fvp_face_matrix_assemble(const FvpFaceMatrix *matrix, Mat *assembled) {
  const FvpHybridFaces *faces = matrix->faces;
  const PetscInt size = faces->size, n = faces->n_owned * size;
  PetscReal block[MOST_ENTRIES] = {0}, transposed[MOST_ENTRIES];

  PetscCall(MatCreate(matrix->comm, assembled));
  PetscCall(MatSetSizes(*assembled, n, n, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(*assembled, MATAIJ));
  PetscCall(make_room(matrix, *assembled));
  for (PetscInt f = 0; f < faces->n_free; f++)
    for (PetscInt e = matrix->parts.start[f]; e < matrix->parts.start[f + 1]; e++) {
      const PetscInt row = global_of(faces, f), column = global_of(faces, matrix->parts.columns[e]);
      fvp_face_matrix_block(matrix, size, f, e, block);
      PetscCall(MatSetValuesBlocked(*assembled, 1, &row, 1, &column, block, ADD_VALUES));
      if (e == matrix->parts.start[f]) continue;
      for (PetscInt i = 0; i < size; i++)
        for (PetscInt j = 0; j < size; j++) transposed[i * size + j] = block[j * size + i];
      PetscCall(MatSetValuesBlocked(*assembled, 1, &column, 1, &row, transposed, ADD_VALUES));
    }
  PetscCall(MatAssemblyBegin(*assembled, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*assembled, MAT_FINAL_ASSEMBLY));
  return MatSetOption(*assembled, MAT_SPD, PETSC_TRUE);
}
