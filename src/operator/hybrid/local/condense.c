/* The algebra of local.h. Each kernel is compiled for each degree and dimension: n is the number of
 * a cell's terms, and size that of a face's.
 */
#include "operator/hybrid/local/local.h"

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

/* How many of a cell's n vectors are taken together. */
FVP_INLINE int group_of(int n) {
  return n % 5 == 0 ? 5 : n;
}

FVP_INLINE void factor_stiffness(int n, int size, FvpBatch *batch) {
  fvp_lanes_factor(n, batch->stiffness);
  for (int t = 0; t < n; t += group_of(n))
    fvp_lanes_solve_lower(n, group_of(n), batch->stiffness, batch->coupling + t * n);
  for (PetscInt f = 0; f < batch->n_faces; f++)
    fvp_lanes_solve_lower(n, size, batch->stiffness, batch->normals + f * size * n);
}

FVP_WIDE void fvp_batch_factor_stiffness(FvpBatch *batch){
    SPECIALISE(batch, factor_stiffness, batch)}

FVP_INLINE void factor_inner(int n, int size, FvpBatch *batch) {
  const int group = group_of(n);
  const FvpLanes *end = batch->traces + batch->n_faces * size * n;

  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j += group) {
      FvpLanes sums[FVP_MOST_FACE_TERMS];
      fvp_lanes_dot_vectors(n, group, batch->coupling + j * n, batch->coupling + i * n, sums);
      for (const FvpLanes *trace = batch->traces; trace < end; trace += n)
        for (int v = 0; v < group; v++) sums[v] += trace[i] * trace[j + v];
      for (int v = 0; v < group; v++)
        if (j + v <= i) batch->inner[fvp_packed(i, j + v)] = sums[v];
    }
  }
  for (int i = 0; batch->mass && i < fvp_packed(n, 0); i++) batch->inner[i] += batch->mass[i];
  fvp_lanes_factor(n, batch->inner);
}

FVP_WIDE void fvp_batch_factor_inner(FvpBatch *batch){SPECIALISE(batch, factor_inner, batch)}

/* room = D^-1 times the matrix that couples u_T to the faces. */
FVP_INLINE void eliminate(int n, int size, const FvpBatch *batch, FvpLanes *room) {
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    const FvpLanes *normals = batch->normals + f * size * n, *traces = batch->traces + f * size * n;
    FvpLanes *columns = room + f * size * n;
    for (int t = 0; t < n; t++) {
      FvpLanes sums[FVP_MOST_FACE_TERMS];
      fvp_lanes_dot_vectors(n, size, normals, batch->coupling + t * n, sums);
      for (int j = 0; j < size; j++)
        columns[j * n + t] = sums[j] - batch->roots[f] * traces[j * n + t];
    }
    fvp_lanes_solve_lower(n, size, batch->inner, columns);
  }
}

FVP_WIDE void fvp_batch_eliminate(const FvpBatch *batch,
                                  FvpLanes *room){SPECIALISE(batch, eliminate, batch, room)}

FVP_INLINE void make_block(int n, int size, const FvpBatch *batch, const FvpLanes *room, PetscInt a,
                           PetscInt b, FvpLanes *block) {
  for (int i = 0; i < size; i++) {
    FvpLanes kept[FVP_MOST_FACE_TERMS], lost[FVP_MOST_FACE_TERMS];
    fvp_lanes_dot_vectors(n, size, batch->normals + b * size * n,
                          batch->normals + (a * size + i) * n, kept);
    fvp_lanes_dot_vectors(n, size, room + b * size * n, room + (a * size + i) * n, lost);
    for (int j = 0; j < size; j++) block[i * size + j] = kept[j] - lost[j];
    if (a == b) block[i * size + i] += batch->roots[a] * batch->roots[a];
  }
}

FVP_WIDE void fvp_batch_block(const FvpBatch *batch, const FvpLanes *room, PetscInt a, PetscInt b,
                              FvpLanes *block){
    SPECIALISE(batch, make_block, batch, room, a, b, block)}

FVP_INLINE
    void pass_on(int n, int size, const FvpBatch *batch, const FvpLanes *source, FvpLanes *rows) {
  FvpLanes cell[FVP_MOST_CELL_TERMS], flux[FVP_MOST_CELL_TERMS];

  for (int t = 0; t < n; t++) cell[t] = source[t], flux[t] = (FvpLanes){0};
  fvp_lanes_solve_lower(n, 1, batch->inner, cell);
  fvp_lanes_solve_upper(n, batch->inner, cell);
  fvp_lanes_add_vectors(n, n, batch->coupling, cell, flux);
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    FvpLanes traces[FVP_MOST_FACE_TERMS], normals[FVP_MOST_FACE_TERMS];
    fvp_lanes_dot_vectors(n, size, batch->traces + f * size * n, cell, traces);
    fvp_lanes_dot_vectors(n, size, batch->normals + f * size * n, flux, normals);
    for (int j = 0; j < size; j++) rows[f * size + j] = batch->roots[f] * traces[j] - normals[j];
  }
}

FVP_WIDE void fvp_batch_pass_on(const FvpBatch *batch, const FvpLanes *source,
                                FvpLanes *rows){SPECIALISE(batch, pass_on, batch, source, rows)}

FVP_INLINE void recover(int n, int size, const FvpBatch *batch, const FvpLanes *source,
                        const FvpLanes *faces, FvpRecovered *cells) {
  FvpLanes *u = cells->unknown, *r = cells->best, work[FVP_MOST_FACE_TERMS];

  for (int t = 0; t < n; t++) r[t] = (FvpLanes){0};
  fvp_lanes_add_vectors(n, batch->n_faces * size, batch->normals, faces, r);
  for (int t = 0; t < n; t += group_of(n))
    fvp_lanes_dot_vectors(n, group_of(n), batch->coupling + t * n, r, u + t);
  for (int t = 0; t < n; t++) u[t] = source[t] - u[t];
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    for (int j = 0; j < size; j++) work[j] = batch->roots[f] * faces[f * size + j];
    fvp_lanes_add_vectors(n, size, batch->traces + f * size * n, work, u);
  }
  fvp_lanes_solve_lower(n, 1, batch->inner, u);
  fvp_lanes_solve_upper(n, batch->inner, u);
  fvp_lanes_add_vectors(n, n, batch->coupling, u, r);
  fvp_lanes_solve_upper(n, batch->stiffness, r);

  cells->mean = r[0] = u[0];
  cells->misfit = (FvpLanes){0};
  for (int t = 1; t < n; t++) {
    const FvpLanes mean = batch->moments[t] / batch->moments[0];
    cells->mean += mean * u[t];
    r[0] += mean * (u[t] - r[t]);
  }
  for (PetscInt f = 0; f < batch->n_faces; f++) {
    fvp_lanes_dot_vectors(n, size, batch->traces + f * size * n, u, work);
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
