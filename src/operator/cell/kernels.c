/* The hot loops. Each half flux is added to its own cell and taken from the slot across, so what
 * leaves one cell enters the next to the last bit. */
#include "operator/cell/kernels.h"

#include "gradient/sweep.h"

enum {
  LANES = 4,   /* sides whose half fluxes are summed together */
  AHEAD = 256, /* coefficients, or slots, that are fetched before their turn */
};

/* One cell's part of the operator. */
typedef struct {
  size_t n_sides, n_slots;
  const PetscInt *slots;
  const PetscInt *last_fetch; /* until here, the values of slots ahead are fetched early */
  const PetscReal *block;
  PetscReal own; /* its value */
} Cell;

/* Takes the half fluxes of `n_lanes` sides from `first` on from the slots across, and sums them. */
FVP_INLINE PetscReal pass_lanes(const size_t n_lanes, size_t first, Cell cell,
                                const PetscReal *field, PetscReal *inflows) {
  PetscReal halves[LANES] = {0}, sum = 0;

  for (size_t j = 0; j < cell.n_slots; j++) {
    const PetscReal difference = field[cell.slots[j]] - cell.own;
    const PetscReal *weights = cell.block + j * cell.n_sides + first;
    if (j % 2 == 0) __builtin_prefetch(weights + AHEAD);
#pragma omp simd
    for (size_t s = 0; s < n_lanes; s++) halves[s] += weights[s] * difference;
  }
  for (size_t s = 0; s < n_lanes; s++) {
    inflows[cell.slots[first + s]] -= halves[s];
    sum += halves[s];
  }
  return sum;
}

FVP_INLINE PetscReal pass_sides(Cell cell, const PetscReal *field, PetscReal *inflows) {
  PetscReal sum = 0;
  size_t s = 0;

  for (; s + LANES <= cell.n_sides; s += LANES) sum += pass_lanes(LANES, s, cell, field, inflows);
  if (cell.n_sides - s == 3) sum += pass_lanes(3, s, cell, field, inflows);
  if (cell.n_sides - s == 2) sum += pass_lanes(2, s, cell, field, inflows);
  if (cell.n_sides - s == 1) sum += pass_lanes(1, s, cell, field, inflows);
  return sum;
}

/* The same with the sizes as constants, so that every loop unrolls. */
FVP_INLINE PetscReal pass_compact(const size_t n, Cell cell, const PetscReal *field,
                                  PetscReal *inflows) {
  cell.n_sides = cell.n_slots = n;
  for (size_t j = 0; j < n && cell.slots < cell.last_fetch; j++) {
    __builtin_prefetch(field + cell.slots[j + AHEAD]);
    __builtin_prefetch(inflows + cell.slots[j + AHEAD], 1);
  }
  return pass_sides(cell, field, inflows);
}

static void add_blocks(const FvpCellOperator *discrete) {
  const FvpMesh *mesh = discrete->mesh;
  const size_t *start = discrete->stencil.start;
  const PetscReal *field = discrete->work->field;
  PetscReal *inflows = discrete->work->inflows;
  Cell cell = {.slots = discrete->stencil.slots, .block = discrete->blocks};

  /* In 2D nearly all neighbours are in the cache already. */
  const size_t margin = AHEAD + mesh->most_sides, n_slots = start[mesh->n_owned];
  cell.last_fetch = cell.slots + (mesh->dim == 3 && n_slots > margin ? n_slots - margin : 0);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal sum;
    cell.n_sides = fvp_mesh_n_sides(mesh, c);
    cell.n_slots = start[c + 1] - start[c];
    cell.own = field[c];
    const size_t compact = cell.n_sides == cell.n_slots ? cell.n_sides : 0;
    if (compact == 4)
      sum = pass_compact(4, cell, field, inflows);
    else if (compact == 3)
      sum = pass_compact(3, cell, field, inflows);
    else if (compact == 6)
      sum = pass_compact(6, cell, field, inflows);
    else
      sum = pass_sides(cell, field, inflows);
    inflows[c] += sum;
    cell.slots += cell.n_slots;
    cell.block += cell.n_slots * cell.n_sides;
  }
}

FVP_INLINE void pass_corrected(const size_t dim, const size_t n_sides,
                               const FvpCellOperator *discrete, PetscInt c) {
  const size_t first = discrete->mesh->side_start[c];
  const PetscInt *across = discrete->mesh->across + first;
  const PetscReal *conductances = discrete->conductances + first, own = discrete->work->field[c];
  const FvpVector gradient = fvp_stencil_vector((PetscInt)dim, discrete->work->gradient, c);
  PetscReal sum = 0;

  __builtin_prefetch(conductances + AHEAD);
  for (size_t s = 0; s < n_sides; s++) {
    const PetscReal *correction = discrete->corrections + dim * (first + s);
    if (s % 2 == 0) __builtin_prefetch(correction + AHEAD);
    if (dim == 3 && c + AHEAD < discrete->mesh->n_owned) {
      __builtin_prefetch(discrete->work->field + across[s + AHEAD]);
      __builtin_prefetch(discrete->work->inflows + across[s + AHEAD], 1);
    }
    PetscReal half = 0.5 * conductances[s] * (discrete->work->field[across[s]] - own);
    half += correction[0] * gradient.x;
    half += correction[1] * gradient.y;
    if (dim == 3) half += correction[2] * gradient.z;
    discrete->work->inflows[across[s]] -= half;
    sum += half;
  }
  discrete->work->inflows[c] += sum;
}

FVP_INLINE void add_corrected(const size_t dim, const FvpCellOperator *discrete) {
  for (PetscInt c = 0; c < discrete->mesh->n_owned; c++) {
    const size_t n_sides = fvp_mesh_n_sides(discrete->mesh, c);
    if (n_sides == 4)
      pass_corrected(dim, 4, discrete, c);
    else
      pass_corrected(dim, n_sides, discrete, c);
  }
}

/* A half flux needs its own cell's gradient alone, so it can follow that cell's sweep at once,
 * while the neighbours are in the cache. */
FVP_INLINE void sweep_and_add(const size_t dim, const FvpCellOperator *discrete) {
  const FvpStencil *stencil = &discrete->stencil;
  const FvpSweep sweep = {stencil, discrete->work->field, discrete->work->gradient,
                          discrete->work->gradient};

  for (PetscInt c = 0; c < discrete->mesh->n_owned; c++) {
    const size_t n = stencil->start[c + 1] - stencil->start[c];
    const size_t n_sides = fvp_mesh_n_sides(discrete->mesh, c);
    if (dim == 3) fvp_sweep_fetch(&sweep, c + FVP_SWEEP_CELLS_AHEAD);
    if (n == 4 && n_sides == 4) {
      fvp_sweep_cell(dim, 4, 4, &sweep, c);
      pass_corrected(dim, 4, discrete, c);
    } else {
      fvp_sweep_cell(dim, n, n_sides, &sweep, c);
      pass_corrected(dim, n_sides, discrete, c);
    }
  }
}

PetscErrorCode fvp_kernels_add_fluxes(const FvpCellOperator *discrete) {
  FvpCellWork *work = discrete->work;

  if (discrete->blocks) {
    add_blocks(discrete);
    return 0;
  }
  if (discrete->stencil.endless && !discrete->stencil.previous) {
    PetscCall(fvp_mesh_update_ghosts(discrete->mesh, discrete->mesh->dim, work->gradient));
    if (discrete->mesh->dim == 2)
      sweep_and_add(2, discrete);
    else
      sweep_and_add(3, discrete);
    return 0;
  }
  const double started = MPI_Wtime();
  PetscCall(fvp_stencil_apply(&discrete->stencil, work->field, work->gradient));
  work->gradient_seconds += MPI_Wtime() - started;
  if (discrete->mesh->dim == 2)
    add_corrected(2, discrete);
  else
    add_corrected(3, discrete);
  return 0;
}

double fvp_kernels_bytes(const FvpCellOperator *discrete) {
  const FvpMesh *mesh = discrete->mesh;
  const double real = sizeof(PetscReal), index = sizeof(PetscInt), dim = mesh->dim;
  const double n_sides = mesh->side_start[mesh->n_owned];
  const double n_slots = (double)discrete->stencil.start[mesh->n_owned];
  const double cells = mesh->n_owned * (4 * real + index + sizeof(size_t));

  if (discrete->blocks) return cells + n_slots * index + (double)discrete->n_block_entries * real;
  const double sweep = n_slots * (index + dim * real) + (n_sides + 2 * mesh->n_owned) * dim * real;
  return cells + n_sides * (index + (1 + dim) * real) + (1 + discrete->stencil.n_sweeps) * sweep;
}
