/* The reconstruction of a thin cell: thin in the metric of k, so strong anisotropy counts too.
 *
 * Along such a cell, r is held by the short faces alone, and so is the highest mode of u_T. A kink
 * between two cells, or an end that is not resolved, then bends both by as much as the field's own
 * size, while means and flows stay right. So r moves towards u_T less its weakly held part w,
 *   (K + sigma G) w = sigma G v,
 * where K is the matrix of u_T's energy, G the Gram matrix, v the part of u_T that is orthogonal to
 * degree m, and sigma lies between the stiffness along the cell and that across it. It moves by at
 * most a multiple of the largest misfit of a face. So polynomials of degree m + 1, which have no
 * misfit, stay exact, and smooth fields keep their order. */
#include "operator/hybrid/local/local.h"

enum { TERMS = FVP_MOST_CELL_TERMS, PACKED = TERMS * (TERMS + 1) / 2 };

/* The filter begins at this aspect ratio, and is whole at twice that. */
static const PetscReal least_aspect = 30;

/* sigma over the geometric mean of the largest and least k in the cell's frame. */
static const PetscReal sigma_ratio = 10;

/* A move of up to this many misfits is made whole, and a larger one falls as its inverse. */
static const PetscReal reach = 3;

/* In a cell's frame a neighbour in line is no farther than this. Beyond, the reach grows with the
 * square of the distance, up to a factor that still leaves the misfits of rounding harmless. */
static const PetscReal neighbours_distance = 3, most_bend = 1e3;

/* The roots of about the largest and least eigenvalues of A on the linear functions. */
static void measure(const FvpBatch *batch, int dim, int lane, PetscReal *most, PetscReal *least) {
  PetscReal trace = 0;

  *least = INFINITY;
  for (int i = 1; i <= dim; i++) {
    const PetscReal pivot = 1 / batch->stiffness[fvp_packed(i, i)][lane];
    for (int j = 1; j < i; j++) trace += PetscSqr(batch->stiffness[fvp_packed(i, j)][lane]);
    trace += pivot * pivot;
    *least = PetscMin(*least, pivot);
  }
  *most = sqrt(trace);
}

/* Gives a Cholesky factor its own diagonal. */
FVP_INLINE void restore(int n, const FvpLanes *factor, FvpLanes *lower) {
  memmove(lower, factor, fvp_packed(n, 0) * sizeof *lower);
  for (int i = 0; i < n; i++) lower[fvp_packed(i, i)] = 1 / lower[fvp_packed(i, i)];
}

/* y = L^T x */
FVP_INLINE void apply_upper(int n, const FvpLanes *lower, const FvpLanes *x, FvpLanes *y) {
  memset(y, 0, n * sizeof *y);
  for (int i = 0; i < n; i++) fvp_lanes_add_vectors(i + 1, 1, lower + fvp_packed(i, 0), x + i, y);
}

/* Gives the whole move of r and its mean square. Spoils the Gram matrix. */
FVP_WIDE static void find_move(const FvpBatch *batch, int n_lower, const FvpLanes *sigma,
                               FvpLanes *gram, const FvpRecovered *cells, FvpLanes *move,
                               FvpLanes *square) {
  const int n = batch->n_terms;
  FvpLanes inner[PACKED], system[PACKED], y[TERMS], weak[TERMS];

  restore(n, batch->inner, inner);
  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j++) {
      FvpLanes *entry = system + fvp_packed(i, j);
      fvp_lanes_dot_vectors(j + 1, 1, inner + fvp_packed(i, 0), inner + fvp_packed(j, 0), entry);
      *entry += *sigma * gram[fvp_packed(i, j)];
    }
  }
  fvp_lanes_factor(n, system);
  fvp_lanes_factor(n, gram);
  restore(n, gram, gram);
  apply_upper(n, gram, cells->unknown, y);
  memset(y, 0, n_lower * sizeof *y);
  for (int i = 0; i < n; i++) fvp_lanes_dot_vectors(i + 1, 1, gram + fvp_packed(i, 0), y, weak + i);
  fvp_lanes_solve_lower(n, 1, system, weak);
  fvp_lanes_solve_upper(n, system, weak);

  move[0] = (FvpLanes){0};
  for (int t = 1; t < n; t++) {
    move[t] = cells->unknown[t] - *sigma * weak[t] - cells->best[t];
    move[0] -= move[t] * batch->moments[t] / batch->moments[0];
  }
  apply_upper(n, gram, move, y);
  fvp_lanes_dot_vectors(n, 1, y, y, square);
  *square /= batch->moments[0];
}

/* The largest mean square of u_F - P_F u_T. */
static PetscReal largest_misfit(const FvpBatch *batch, const FvpLanes *faces,
                                const FvpRecovered *cells, int lane) {
  const int n = batch->n_terms, size = batch->size;
  PetscReal largest = 0;

  for (PetscInt f = 0; f < batch->n_faces && batch->entries[f][lane] >= 0; f++) {
    PetscReal square = 0;
    for (PetscInt i = f * size; i < (f + 1) * size; i++) {
      PetscReal trace = 0;
      for (int t = 0; t < n; t++) trace += batch->traces[i * n + t][lane] * cells->unknown[t][lane];
      square += PetscSqr(faces[i][lane] - trace / batch->roots[f][lane]);
    }
    largest = PetscMax(largest, square);
  }
  return largest;
}

/* 1, or more where the cells beyond the short faces lie off this one's line by many thicknesses.
 * Such a layer's polygons pass for the arcs through their corners, with little misfit. */
static PetscReal bend(const FvpHybrid *hybrid, const FvpBatch *batch, int lane) {
  const FvpMesh *mesh = hybrid->mesh;
  const PetscInt c = batch->first + lane;
  PetscReal firmest = 0, farthest = 1;

  for (PetscInt f = 0; f < batch->n_faces; f++) firmest = fmax(firmest, batch->roots[f][lane]);
  for (PetscInt f = 0; f < batch->n_faces && batch->entries[f][lane] >= 0; f++) {
    const FvpHybridFace *face = &hybrid->faces.list[hybrid->faces.of_cell[batch->entries[f][lane]]];
    const PetscInt other = face->cell == c ? face->across : face->cell;
    if (other >= mesh->n_cells || least_aspect * batch->roots[f][lane] > firmest) continue;
    const FvpVector place = fvp_frame_place(&hybrid->frames[c], mesh->centroids[other]);
    farthest = fmax(farthest, fvp_dot(place, place) / PetscSqr(neighbours_distance));
  }
  return fmin(farthest, most_bend);
}

PetscErrorCode fvp_batch_filter(const FvpHybrid *hybrid, const FvpBatch *batch,
                                const FvpLanes *faces, FvpCellRule *work, FvpRecovered *cells) {
  const int dim = (int)hybrid->mesh->dim, n = batch->n_terms;
  FvpLanes shares = {0}, sigma = {0}, gram[PACKED], move[TERMS], square;
  PetscBool any = PETSC_FALSE;

  for (int lane = 0; lane < batch->n_cells; lane++) {
    PetscReal most, least;
    measure(batch, dim, lane, &most, &least);
    if (!(most > least_aspect * least)) continue;
    any = PETSC_TRUE;
    shares[lane] = fmin(most / (least_aspect * least) - 1, 1);
    sigma[lane] = sigma_ratio * most * least / batch->moments[0][lane];
  }
  if (!any) return 0;
  memset(gram, 0, sizeof gram);
  for (int t = 0; t < n; t++) gram[fvp_packed(t, t)] += 1;
  for (int lane = 0; lane < batch->n_cells; lane++)
    if (shares[lane] > 0)
      PetscCall(fvp_hybrid_integrate_mass(hybrid, NULL, batch->first + lane, work, gram));
  find_move(batch, fvp_monomials_count(dim, hybrid->degree), &sigma, gram, cells, move, &square);
  for (int lane = 0; lane < batch->n_cells; lane++) {
    if (shares[lane] == 0 || !(square[lane] > 0)) continue;
    const PetscReal far = reach * bend(hybrid, batch, lane);
    const PetscReal allowed = far * far * largest_misfit(batch, faces, cells, lane) / square[lane];
    for (int t = 0; t < n; t++)
      cells->best[t][lane] += shares[lane] * fmin(allowed, 1) * move[t][lane];
  }
  return 0;
}
