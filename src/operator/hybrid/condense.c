/* The algebra of local.h. Each kernel is compiled for each degree and dimension: n is the number of
 * a cell's terms, and size that of a face's. Cholesky factors hold the inverse of their diagonal.
 */
#include "operator/hybrid/local.h"

/* Calls kernel(n, size, ...) with constants. Degree 2 in 2D has the sizes of degree 1 in 3D. */
#define SPECIALISE(batch, kernel, ...)                                                             \
  switch ((batch)->n_terms) {                                                                      \
  case 3:                                                                                          \
    kernel(3, 1, __VA_ARGS__);                                                                     \
    break;                                                                                         \
  case 4:                                                                                          \
    kernel(4, 1, __VA_ARGS__);                                                                     \
    break;                                                                                         \
  case 6:                                                                                          \
    kernel(6, 2, __VA_ARGS__);                                                                     \
    break;                                                                                         \
  case 10:                                                                                         \
    kernel(10, 3, __VA_ARGS__);                                                                    \
    break;                                                                                         \
  default:                                                                                         \
    kernel(20, 6, __VA_ARGS__);                                                                    \
    break;                                                                                         \
  }

/* A pivot below this times its diagonal entry is rounding, as on a sliver of aspect ratio 1e8. */
static const PetscReal least_pivot = 4 * PETSC_MACHINE_EPSILON;

FVP_KERNEL void factor(int n, FvpLanes *a) {
  for (int j = 0; j < n; j++) {
    FvpLanes *row = a + fvp_packed(j, 0), pivot = row[j];
    for (int k = 0; k < j; k++) pivot -= row[k] * row[k];
    const FvpLanes least = least_pivot * row[j];
    for (int l = 0; l < FVP_LANES; l++) pivot[l] = sqrt(pivot[l] < least[l] ? least[l] : pivot[l]);
    row[j] = 1 / pivot;
    for (int i = j + 1; i < n; i++) {
      FvpLanes *below = a + fvp_packed(i, 0), sum = below[j];
      for (int k = 0; k < j; k++) sum -= below[k] * row[k];
      below[j] = sum * row[j];
    }
  }
}

/* x <- L^-1 x, for `count` vectors in a row. */
FVP_KERNEL void solve_lower(int n, int count, const FvpLanes *lower, FvpLanes *x) {
  for (int i = 0; i < n; i++) {
    const FvpLanes *row = lower + fvp_packed(i, 0);
    FvpLanes sums[FVP_MOST_FACE_TERMS];
    for (int v = 0; v < count; v++) sums[v] = x[v * n + i];
    for (int k = 0; k < i; k++)
      for (int v = 0; v < count; v++) sums[v] -= row[k] * x[v * n + k];
    for (int v = 0; v < count; v++) x[v * n + i] = sums[v] * row[i];
  }
}

/* x <- L^-T x */
FVP_KERNEL void solve_upper(int n, const FvpLanes *lower, FvpLanes *x) {
  for (int i = n - 1; i >= 0; i--) {
    const FvpLanes *row = lower + fvp_packed(i, 0), value = x[i] * row[i];
    x[i] = value;
    for (int k = 0; k < i; k++) x[k] -= row[k] * value;
  }
}

/* y += the sum of `count` vectors in a row, times their weights. */
FVP_KERNEL void add_vectors(int n, PetscInt count, const FvpLanes *vectors, const FvpLanes *weights,
                            FvpLanes *restrict y) {
  for (PetscInt v = 0; v < count; v++)
    for (int i = 0; i < n; i++) y[i] += weights[v] * vectors[v * n + i];
}

/* products[v] = vector v . x */
FVP_KERNEL void dot_vectors(int n, int count, const FvpLanes *vectors, const FvpLanes *x,
                            FvpLanes *restrict products) {
  for (int v = 0; v < count; v++) products[v] = vectors[v * n] * x[0];
  for (int i = 1; i < n; i++)
    for (int v = 0; v < count; v++) products[v] += vectors[v * n + i] * x[i];
}

/* How many of a cell's n vectors are taken together. */
FVP_KERNEL int group_of(int n) {
  return n % 5 == 0 ? 5 : n;
}

FVP_KERNEL void factor_stiffness(int n, int size, FvpBatch *batch) {
  factor(n, batch->stiffness);
  for (int t = 0; t < n; t += group_of(n))
    solve_lower(n, group_of(n), batch->stiffness, batch->coupling + t * n);
  for (PetscInt f = 0; f < batch->n_faces; f++)
    solve_lower(n, size, batch->stiffness, batch->normals + f * size * n);
}

FVP_WIDE void fvp_batch_factor_stiffness(FvpBatch *batch){
    SPECIALISE(batch, factor_stiffness, batch)}

FVP_KERNEL void factor_inner(int n, int size, FvpBatch *batch) {
  const int group = group_of(n);
  const FvpLanes *end = batch->traces + batch->n_faces * size * n;

  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j += group) {
      FvpLanes sums[FVP_MOST_FACE_TERMS];
      dot_vectors(n, group, batch->coupling + j * n, batch->coupling + i * n, sums);
      for (const FvpLanes *trace = batch->traces; trace < end; trace += n)
        for (int v = 0; v < group; v++) sums[v] += trace[i] * trace[j + v];
      for (int v = 0; v < group; v++)
        if (j + v <= i) batch->inner[fvp_packed(i, j + v)] = sums[v];
    }
  }
  for (int i = 0; batch->mass && i < fvp_packed(n, 0); i++) batch->inner[i] += batch->mass[i];
  factor(n, batch->inner);
}

FVP_WIDE void fvp_batch_factor_inner(FvpBatch *batch){SPECIALISE(batch, factor_inner, batch)}

/* room = D^-1 times the matrix that couples u_T to the faces. */
FVP_KERNEL void eliminate(int n, int size, const FvpBatch *batch, FvpLanes *room) {
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    const FvpLanes *normals = batch->normals + f * size * n, *traces = batch->traces + f * size * n;
    FvpLanes *columns = room + f * size * n;
    for (int t = 0; t < n; t++) {
      FvpLanes sums[FVP_MOST_FACE_TERMS];
      dot_vectors(n, size, normals, batch->coupling + t * n, sums);
      for (int j = 0; j < size; j++)
        columns[j * n + t] = sums[j] - batch->roots[f] * traces[j * n + t];
    }
    solve_lower(n, size, batch->inner, columns);
  }
}

FVP_WIDE void fvp_batch_eliminate(const FvpBatch *batch,
                                  FvpLanes *room){SPECIALISE(batch, eliminate, batch, room)}

FVP_KERNEL void make_block(int n, int size, const FvpBatch *batch, const FvpLanes *room, PetscInt a,
                           PetscInt b, FvpLanes *block) {
  for (int i = 0; i < size; i++) {
    FvpLanes kept[FVP_MOST_FACE_TERMS], lost[FVP_MOST_FACE_TERMS];
    dot_vectors(n, size, batch->normals + b * size * n, batch->normals + (a * size + i) * n, kept);
    dot_vectors(n, size, room + b * size * n, room + (a * size + i) * n, lost);
    for (int j = 0; j < size; j++) block[i * size + j] = kept[j] - lost[j];
    if (a == b) block[i * size + i] += batch->roots[a] * batch->roots[a];
  }
}

FVP_WIDE void fvp_batch_block(const FvpBatch *batch, const FvpLanes *room, PetscInt a, PetscInt b,
                              FvpLanes *block){
    SPECIALISE(batch, make_block, batch, room, a, b, block)}

FVP_KERNEL
    void pass_on(int n, int size, const FvpBatch *batch, const FvpLanes *source, FvpLanes *rows) {
  FvpLanes cell[FVP_MOST_CELL_TERMS], flux[FVP_MOST_CELL_TERMS];

  for (int t = 0; t < n; t++) cell[t] = source[t], flux[t] = (FvpLanes){0};
  solve_lower(n, 1, batch->inner, cell);
  solve_upper(n, batch->inner, cell);
  add_vectors(n, n, batch->coupling, cell, flux);
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    FvpLanes traces[FVP_MOST_FACE_TERMS], normals[FVP_MOST_FACE_TERMS];
    dot_vectors(n, size, batch->traces + f * size * n, cell, traces);
    dot_vectors(n, size, batch->normals + f * size * n, flux, normals);
    for (int j = 0; j < size; j++) rows[f * size + j] = batch->roots[f] * traces[j] - normals[j];
  }
}

FVP_WIDE void fvp_batch_pass_on(const FvpBatch *batch, const FvpLanes *source,
                                FvpLanes *rows){SPECIALISE(batch, pass_on, batch, source, rows)}

FVP_KERNEL void recover(int n, int size, const FvpBatch *batch, const FvpLanes *source,
                        const FvpLanes *faces, FvpRecovered *cells) {
  FvpLanes *u = cells->unknown, *r = cells->best, work[FVP_MOST_FACE_TERMS];

  for (int t = 0; t < n; t++) r[t] = (FvpLanes){0};
  add_vectors(n, batch->n_faces * size, batch->normals, faces, r);
  for (int t = 0; t < n; t += group_of(n))
    dot_vectors(n, group_of(n), batch->coupling + t * n, r, u + t);
  for (int t = 0; t < n; t++) u[t] = source[t] - u[t];
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    for (int j = 0; j < size; j++) work[j] = batch->roots[f] * faces[f * size + j];
    add_vectors(n, size, batch->traces + f * size * n, work, u);
  }
  solve_lower(n, 1, batch->inner, u);
  solve_upper(n, batch->inner, u);
  add_vectors(n, n, batch->coupling, u, r);
  solve_upper(n, batch->stiffness, r);

  cells->mean = r[0] = u[0];
  cells->misfit = (FvpLanes){0};
  for (int t = 1; t < n; t++) {
    const FvpLanes mean = batch->moments[t] / batch->moments[0];
    cells->mean += mean * u[t];
    r[0] += mean * (u[t] - r[t]);
  }
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    dot_vectors(n, size, batch->traces + f * size * n, u, work);
    for (int j = 0; j < size; j++) {
      const FvpLanes gap = batch->roots[f] * faces[f * size + j] - work[j];
      cells->misfit += gap * gap;
    }
  }
}

FVP_WIDE void fvp_batch_recover(const FvpBatch *batch, const FvpLanes *source,
                                const FvpLanes *faces, FvpRecovered *cells) {
  SPECIALISE(batch, recover, batch, source, faces, cells)
}
