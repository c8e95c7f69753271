#include "operator/hybrid/local/sums.h"

#include <float.h>

#include "operator/hybrid/nodes.h"

enum {
  TERMS = FVP_MOST_CELL_TERMS,
  PACKED = TERMS * (TERMS + 1) / 2,
  NODE = sizeof(FvpNode) / sizeof(PetscReal)
};

typedef struct {
  FvpLanes xx, yy, zz, xy, xz, yz;
} LaneTensor;

static PetscBool is_positive(const FvpTensor *k) {
  const PetscReal xy = k->xy / k->xx, xz = k->xz / k->xx;
  const PetscReal yy = k->yy - xy * k->xy, yz = k->yz - xy * k->xz;
  return k->xx > 0 && yy > 0 && k->zz - xz * k->xz - yz / yy * yz > 0 &&
         isfinite(k->xx + k->yy + k->zz);
}

/* The problem has checked k at centroids only. It may vanish on a face, and a rule over a concave
 * or curved cell has nodes where the formula need not hold. */
static FvpTensor conductivity(const FvpCellSums *cell, FvpVector x) {
  const FvpTensor k = fvp_problem_conductivity(cell->hybrid->base.problem, cell->c, x);
  const PetscBool vanishes = k.xx == 0 && k.yy == 0 && k.xy == 0;
  return vanishes || is_positive(&k) ? k : cell->k;
}

FVP_INLINE LaneTensor gather_k(const FvpCellSums *cell, const FvpNode *nodes, PetscInt left) {
  FvpTensor k[FVP_LANES] = {cell->k, cell->k, cell->k, cell->k};

  for (PetscInt l = 0; !cell->constant && l < PetscMin(left, FVP_LANES); l++)
    k[l] = conductivity(cell, nodes[l].point);
  return (LaneTensor){{k[0].xx, k[1].xx, k[2].xx, k[3].xx}, {k[0].yy, k[1].yy, k[2].yy, k[3].yy},
                      {k[0].zz, k[1].zz, k[2].zz, k[3].zz}, {k[0].xy, k[1].xy, k[2].xy, k[3].xy},
                      {k[0].xz, k[1].xz, k[2].xz, k[3].xz}, {k[0].yz, k[1].yz, k[2].yz, k[3].yz}};
}

FVP_INLINE FvpLaneVector apply_k(const LaneTensor *k, FvpLaneVector a) {
  return (FvpLaneVector){k->xx * a.x + k->xy * a.y + k->xz * a.z,
                         k->xy * a.x + k->yy * a.y + k->yz * a.z,
                         k->xz * a.x + k->yz * a.y + k->zz * a.z};
}

/* sums += weight * values; the first nodes start them. */
FVP_INLINE void add_lanes(int n, PetscBool first, FvpLanes weight, const FvpLanes *values,
                          FvpLanes *sums) {
  if (first)
    for (int t = 0; t < n; t++) sums[t] = weight * values[t];
  else
    for (int t = 0; t < n; t++) sums[t] += weight * values[t];
}

FVP_INLINE void sum_face(const int dim, const int degree, FvpCellSums *cell,
                         const FvpFaceRule *rule, FvpFaceSums *face) {
  const FvpCellFrame *frame = &cell->hybrid->frames[cell->c];
  const int n = fvp_monomials_count(dim, degree + 1), size = fvp_monomials_count(dim - 1, degree);
  const int highest = PetscMax(2 * degree, 1), n_moments = fvp_monomials_count(dim, highest);
  const PetscInt n_nodes = rule->rule.n_nodes;
  FvpLanes normals[FVP_MOST_FACE_TERMS][TERMS], traces[FVP_MOST_FACE_TERMS][TERMS];
  FvpLanes values[FVP_MOST_MOMENTS], fluxes[TERMS], moments[FVP_MOST_MOMENTS], rim[TERMS][TERMS];
  FvpLanes normal_k = {0};
  PetscInt q = 0;

  do {
    const FvpNode *nodes = rule->rule.nodes + q;
    const PetscInt left = n_nodes - q;
    const FvpLaneVector arms = fvp_lanes_arms(frame, nodes, left);
    const FvpLaneVector area = {fvp_lanes_gather(&nodes->area.x, NODE, left),
                                fvp_lanes_gather(&nodes->area.y, NODE, left),
                                fvp_lanes_gather(&nodes->area.z, NODE, left)};
    const LaneTensor k = gather_k(cell, nodes, left);
    const FvpLaneVector flux = apply_k(&k, area), turned = fvp_lanes_apply(&frame->axes, flux);

    normal_k += fvp_lanes_gather(rule->shares + q, 1, left) *
                (fvp_lanes_dot(flux, area) / (fvp_lanes_dot(area, area) + DBL_MIN));
    fvp_lanes_monomials(dim, highest, fvp_lanes_apply(&frame->axes, arms), values);
    for (int t = 0; t < n; t++)
      fluxes[t] = fvp_lanes_dot(turned, fvp_lanes_slope(&cell->hybrid->monomials, t, values));
    for (int j = 0; j < size; j++) {
      const size_t first = (size_t)j * n_nodes + q;
      add_lanes(n, !q, fvp_lanes_gather(rule->basis + first, 1, left), fluxes, normals[j]);
      add_lanes(n, !q, fvp_lanes_gather(rule->duals + first, 1, left), values, traces[j]);
    }
    add_lanes(n_moments, !q, fvp_lanes_dot(area, arms), values, moments);
    for (int t = 0; cell->rim && t < n; t++) add_lanes(n, !q, values[t], fluxes, rim[t]);
  } while ((q += FVP_LANES) < n_nodes);

  face->normal_k = fvp_lanes_sum(&normal_k);
  for (int j = 0; j < size; j++)
    for (int t = 0; t < n; t++) {
      face->normals[j][t] = fvp_lanes_sum(&normals[j][t]);
      face->traces[j][t] = fvp_lanes_sum(&traces[j][t]);
    }
  for (int t = 0; cell->constant && t < n_moments; t++)
    cell->moments[t] += fvp_lanes_sum(moments + t);
  for (int t = 0; cell->rim && t < n; t++)
    for (int w = 0; w < n; w++) cell->rim[t][w] += fvp_lanes_sum(&rim[t][w]);
}

FVP_WIDE void fvp_sums_over_face(FvpCellSums *cell, const FvpFaceRule *rule, FvpFaceSums *face) {
  FVP_BY_DEGREE(cell->hybrid, sum_face, cell, rule, face);
}

/* Gives the basis at the nodes from q on, and their weights. */
FVP_INLINE FvpLanes evaluate(const int dim, const int degree, const FvpCellFrame *frame,
                             const FvpQuadrature *rule, const PetscReal *values, PetscInt q,
                             FvpLanes *basis) {
  const PetscInt left = rule->n_nodes - q;
  const FvpLanes weights = fvp_lanes_gather(&rule->nodes[q].weight, NODE, left);
  const FvpLaneVector arms = fvp_lanes_arms(frame, rule->nodes + q, left);

  fvp_lanes_monomials(dim, degree + 1, fvp_lanes_apply(&frame->axes, arms), basis);
  return values ? weights * fvp_lanes_gather(values + q, 1, left) : weights;
}

FVP_INLINE void sum_inside(const int dim, const int degree, FvpCellSums *cell,
                           const FvpQuadrature *rule) {
  const FvpCellFrame *frame = &cell->hybrid->frames[cell->c];
  const FvpMatrix *m = &frame->axes;
  const FvpMatrix back = {
      {m->x.x, m->y.x, m->z.x}, {m->x.y, m->y.y, m->z.y}, {m->x.z, m->y.z, m->z.z}};
  const int n = fvp_monomials_count(dim, degree + 1);
  FvpLanes basis[TERMS], sums[PACKED];
  FvpLaneVector slopes[TERMS];

  memset(sums, 0, fvp_packed(n, 0) * sizeof *sums);
  for (PetscInt q = 0; q < rule->n_nodes; q += FVP_LANES) {
    const FvpLanes weights = evaluate(dim, degree, frame, rule, NULL, q, basis);
    const LaneTensor k = gather_k(cell, rule->nodes + q, rule->n_nodes - q);
    for (int i = 1; i < n; i++) {
      slopes[i] = fvp_lanes_apply(&back, fvp_lanes_slope(&cell->hybrid->monomials, i, basis));
      const FvpLaneVector flux = apply_k(&k, slopes[i]);
      for (int j = 1; j <= i; j++)
        sums[fvp_packed(i, j)] += weights * fvp_lanes_dot(flux, slopes[j]);
    }
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++) cell->stiffness[i][j] = fvp_lanes_sum(sums + fvp_packed(i, j));
}

FVP_WIDE void fvp_sums_inside(FvpCellSums *cell, const FvpQuadrature *rule) {
  FVP_BY_DEGREE(cell->hybrid, sum_inside, cell, rule);
  fvp_sums_moments(cell->hybrid, cell->c, rule, NULL, cell->moments);
}

FVP_INLINE void sum_moments(const int dim, const int degree, const FvpCellFrame *frame,
                            const FvpQuadrature *rule, const PetscReal *values,
                            PetscReal *moments) {
  const int n = fvp_monomials_count(dim, degree + 1);
  FvpLanes basis[TERMS], sums[TERMS];

  memset(sums, 0, n * sizeof *sums);
  for (PetscInt q = 0; q < rule->n_nodes; q += FVP_LANES) {
    const FvpLanes weights = evaluate(dim, degree, frame, rule, values, q, basis);
    add_lanes(n, PETSC_FALSE, weights, basis, sums);
  }
  for (int t = 0; t < n; t++) moments[t] += fvp_lanes_sum(sums + t);
}

FVP_WIDE void fvp_sums_moments(const FvpHybrid *hybrid, PetscInt c, const FvpQuadrature *rule,
                               const PetscReal *values, PetscReal *moments) {
  FVP_BY_DEGREE(hybrid, sum_moments, &hybrid->frames[c], rule, values, moments);
}

FVP_INLINE void sum_products(const int dim, const int degree, const FvpCellFrame *frame,
                             const FvpQuadrature *rule, const PetscReal *values,
                             PetscReal *products) {
  const int n = fvp_monomials_count(dim, degree + 1);
  FvpLanes basis[TERMS], sums[PACKED];

  memset(sums, 0, fvp_packed(n, 0) * sizeof *sums);
  for (PetscInt q = 0; q < rule->n_nodes; q += FVP_LANES) {
    const FvpLanes weights = evaluate(dim, degree, frame, rule, values, q, basis);
    for (int i = 0; i < n; i++)
      add_lanes(i + 1, PETSC_FALSE, weights * basis[i], basis, sums + fvp_packed(i, 0));
  }
  for (int i = 0; i < fvp_packed(n, 0); i++) products[i] = fvp_lanes_sum(sums + i);
}

FVP_WIDE void fvp_sums_products(const FvpHybrid *hybrid, PetscInt c, const FvpQuadrature *rule,
                                const PetscReal *values, PetscReal *products) {
  FVP_BY_DEGREE(hybrid, sum_products, &hybrid->frames[c], rule, values, products);
}
