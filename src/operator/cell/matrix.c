#include "operator/cell/matrix.h"

#include "linear/reals.h"
#include "operator/cell/joints/joints.h"
#include "operator/cell/two_point.h"

/* By dimension: the coefficients of an operator whose factors take a few gigabytes at worst. That
 * is about a million quadrilaterals or 300,000 tetrahedra with the default schemes. */
static const PetscReal most_coefficients[] = {[2] = 1.7e7, [3] = 5e6};

PetscErrorCode fvp_cell_matrix_fits(const FvpCellOperator *discrete, PetscBool *fits) {
  PetscReal n_coefficients = (PetscReal)discrete->n_block_entries;

  PetscCall(fvp_reals_sum(discrete->mesh->comm, 1, &n_coefficients));
  *fits = discrete->blocks && n_coefficients <= most_coefficients[discrete->mesh->dim];
  return 0;
}

/* Entries in any order; those of one place add up. */
typedef struct {
  size_t n_entries;
  PetscInt *rows, *columns;
  PetscReal *values;
  PetscReal *numbers; /* [n_cells] each cell's row in the whole matrix */
} Entries;

static void clear_entries(Entries *entries) {
  free(entries->rows);
  free(entries->columns);
  free(entries->values);
  free(entries->numbers);
}

static void put(Entries *entries, PetscInt c, PetscInt far, PetscReal value) {
  entries->rows[entries->n_entries] = (PetscInt)entries->numbers[c];
  entries->columns[entries->n_entries] = (PetscInt)entries->numbers[far];
  entries->values[entries->n_entries++] = value;
}

/* Adds to row `row` the sum over cell c's slots of  factor weights[j stride] (slot j - phi(c)).  A
 * wall's slot holds its freedom times phi in its own cell. */
static void put_differences(const FvpCellOperator *discrete, PetscInt row, PetscInt c,
                            PetscReal factor, const PetscReal *weights, size_t stride,
                            Entries *entries) {
  const FvpMesh *mesh = discrete->mesh;
  const FvpStencil *stencil = &discrete->stencil;
  PetscReal own = 0;

  for (size_t j = stencil->start[c]; j < stencil->start[c + 1]; j++, weights += stride) {
    const PetscInt slot = stencil->slots[j], b = slot - mesh->n_cells;
    const PetscReal weight = factor * *weights;
    if (b >= 0 && mesh->boundary[b].cell == c) {
      own -= weight * discrete->walls[b].fixity;
      continue;
    }
    own -= weight;
    if (b < 0)
      put(entries, row, slot, weight);
    else
      put(entries, row, mesh->boundary[b].cell, weight * discrete->walls[b].freedom);
  }
  put(entries, row, c, own);
}

static PetscErrorCode list_entries(const FvpCellOperator *discrete, const PetscReal *scales,
                                   const PetscReal *excess, Entries *entries) {
  const FvpMesh *mesh = discrete->mesh;
  const size_t *start = discrete->stencil.start;
  const size_t most = 2 * (discrete->n_block_entries + mesh->side_start[mesh->n_owned]) +
                      start[mesh->n_owned] + 2 * (size_t)mesh->n_owned +
                      2 * (size_t)(discrete->joints ? discrete->joints->geometry->n_ends : 0);
  const PetscReal *block = discrete->blocks, inverse = 1 / discrete->unit;

  FVP_ALLOC(most, &entries->rows);
  FVP_ALLOC(most, &entries->columns);
  FVP_ALLOC(most, &entries->values);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const size_t n_sides = fvp_mesh_n_sides(mesh, c);
    for (size_t s = 0; s < n_sides; s++) {
      const PetscInt far = mesh->across[mesh->side_start[c] + s];
      const PetscBool inner = far < mesh->n_cells;
      const PetscReal factor = inverse * (inner ? fvp_two_point_scale(scales, c, far) : 1);
      put_differences(discrete, c, c, -factor, block + s, n_sides, entries);
      if (inner) put_differences(discrete, far, c, factor, block + s, n_sides, entries);
    }
    if (discrete->sink_weights)
      put_differences(discrete, c, c, inverse, discrete->sink_weights + start[c], 1, entries);
    put(entries, c, c, excess[c]);
    block += n_sides * (start[c + 1] - start[c]);
  }
  return 0;
}

/* Only their two-point part: the rest lies on few faces, and is left to the outer loop. */
static PetscErrorCode list_pieces(const FvpCellOperator *discrete, const PetscReal *scales,
                                  Entries *entries) {
  FVP_SCOPED PetscReal *weights = NULL, *far = NULL;
  const FvpJoints *joints = discrete->joints->geometry;

  FVP_ALLOC(joints->n_ends, &far);
  PetscCall(fvp_joints_fetch(joints, entries->numbers, far));
  PetscCall(fvp_cell_joints_weigh(discrete, scales, &weights));
  for (PetscInt e = 0; e < joints->n_ends; e++) {
    const PetscInt c = discrete->mesh->boundary[joints->ends[e].face].cell;
    put(entries, c, c, weights[e]);
    put(entries, c, c, -weights[e]);
    entries->columns[entries->n_entries - 1] = (PetscInt)far[e];
  }
  return 0;
}

PetscErrorCode fvp_cell_matrix_assemble(const FvpCellOperator *discrete, const PetscReal *scales,
                                        const PetscReal *excess, Mat *matrix) {
  FVP_OWNED(clear_entries) Entries entries = {0};
  const FvpMesh *mesh = discrete->mesh;
  PetscInt end;

  PetscCallMPI(MPI_Scan(&mesh->n_owned, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  FVP_ALLOC(mesh->n_cells, &entries.numbers);
  for (PetscInt c = 0; c < mesh->n_owned; c++) entries.numbers[c] = end - mesh->n_owned + c;
  PetscCall(fvp_mesh_update_ghosts(mesh, 1, entries.numbers));
  FVP_TOGETHER(mesh->comm, list_entries(discrete, scales, excess, &entries));
  if (discrete->joints) PetscCall(list_pieces(discrete, scales, &entries));
  PetscCall(MatCreate(mesh->comm, matrix));
  PetscCall(MatSetSizes(*matrix, mesh->n_owned, mesh->n_owned, PETSC_DECIDE, PETSC_DECIDE));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatSetPreallocationCOO(*matrix, (PetscCount)entries.n_entries, entries.rows,
                                   entries.columns));
  return MatSetValuesCOO(*matrix, entries.values, INSERT_VALUES);
}
