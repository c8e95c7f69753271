/* The integrals of local.h by quadrature, on a cell of any shape. */
#include "operator/hybrid/local.h"

enum { TERMS = FVP_MOST_CELL_TERMS };

/* One cell's sums. */
typedef struct {
  const FvpHybrid *hybrid;
  PetscInt c;
  PetscBool constant; /* k is, and there is no measure */
  FvpTensor k;        /* at the centroid */
  PetscReal surface;
  PetscReal moments[FVP_MOST_MOMENTS];
  PetscReal stiffness[TERMS][TERMS], rim[TERMS][TERMS]; /* A and A - B, unless constant */
} Cell;

typedef struct {
  PetscReal normals[FVP_MOST_FACE_TERMS][TERMS], traces[FVP_MOST_FACE_TERMS][TERMS];
  PetscReal normal_k; /* the mean of n . k n */
} Face;

static PetscBool is_positive(const FvpTensor *k) {
  const PetscReal xy = k->xy / k->xx, xz = k->xz / k->xx;
  const PetscReal yy = k->yy - xy * k->xy, yz = k->yz - xy * k->xz;
  return k->xx > 0 && yy > 0 && k->zz - xz * k->xz - yz / yy * yz > 0 &&
         isfinite(k->xx + k->yy + k->zz);
}

/* The problem has checked k at centroids only. It may vanish on a face, and a rule over a concave
 * or curved cell has nodes where the formula need not hold. */
static FvpTensor conductivity(const Cell *cell, FvpVector x) {
  if (cell->constant) return cell->k;
  const FvpTensor k = fvp_problem_conductivity(cell->hybrid->base.problem, cell->c, x);
  const PetscBool vanishes = k.xx == 0 && k.yy == 0 && k.xy == 0;
  return vanishes || is_positive(&k) ? k : cell->k;
}

FVP_WIDE static void sum_face(Cell *cell, const FvpFaceRule *rule, Face *face) {
  const FvpHybrid *hybrid = cell->hybrid;
  const FvpCellFrame *frame = &hybrid->frames[cell->c];
  const int n = (int)hybrid->n_terms, n_values = cell->constant ? hybrid->tables->n_moments : n;
  const PetscInt n_nodes = rule->rule.n_nodes;
  PetscReal values[FVP_MOST_MOMENTS], fluxes[TERMS];

  for (PetscInt q = 0; q < n_nodes; q++) {
    const FvpNode *node = &rule->rule.nodes[q];
    const FvpTensor k = conductivity(cell, node->point);
    const FvpVector flux = fvp_tensor_apply(&k, node->area);
    const FvpVector turned = fvp_matrix_apply(&frame->axes, flux);
    const PetscReal square = fvp_dot(node->area, node->area);

    if (square > 0) face->normal_k += rule->shares[q] * fvp_dot(flux, node->area) / square;
    fvp_monomials_evaluate(&hybrid->monomials, n_values, fvp_frame_place(frame, node->point),
                           values);
    for (int t = 0; t < n; t++)
      fluxes[t] = fvp_dot(turned, fvp_monomials_slope(&hybrid->monomials, t, values));
    for (PetscInt j = 0; j < hybrid->faces.size; j++) {

      fvp_dense_step(n, face->normals[j], rule->basis[j * n_nodes + q], fluxes);
      fvp_dense_step(n, face->traces[j], rule->duals[j * n_nodes + q], values);
    }
    if (cell->constant)
      fvp_dense_step(n_values, cell->moments,
                     fvp_dot(node->area, fvp_subtract(node->point, frame->origin)), values);
    else
      for (int t = 0; t < n; t++) fvp_dense_step(n, cell->rim[t], values[t], fluxes);
  }
}

FVP_WIDE static void sum_inside(Cell *cell, const FvpQuadrature *rule) {
  const FvpHybrid *hybrid = cell->hybrid;
  const FvpCellFrame *frame = &hybrid->frames[cell->c];
  const int n = (int)hybrid->n_terms;
  PetscReal values[TERMS], x[TERMS], y[TERMS], z[TERMS];

  for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
    const FvpTensor k = conductivity(cell, node->point);
    fvp_monomials_evaluate(&hybrid->monomials, n, fvp_frame_place(frame, node->point), values);
    fvp_dense_step(n, cell->moments, node->weight, values);
    for (int i = 1; i < n; i++) {
      const FvpVector slope = fvp_matrix_apply_transposed(
          &frame->axes, fvp_monomials_slope(&hybrid->monomials, i, values));
      const FvpVector flux = fvp_scale(node->weight, fvp_tensor_apply(&k, slope));
      x[i] = slope.x, y[i] = slope.y, z[i] = slope.z;
#pragma omp simd
      for (int j = 1; j <= i; j++)
        cell->stiffness[i][j] += flux.x * x[j] + flux.y * y[j] + flux.z * z[j];
    }
  }
}

/* One over the cell's width across a face; 0 for a face on the axis. */
static PetscReal inverse_width(const Cell *cell, const FvpQuadrature *rule) {
  const FvpMesh *mesh = cell->hybrid->mesh;
  FvpVector area = {0, 0, 0};
  PetscReal least = INFINITY, most = -INFINITY;

  for (PetscInt q = 0; q < rule->n_nodes; q++) area = fvp_add(area, rule->nodes[q].area);
  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, cell->c); fvp_node_next(&node);) {
    const PetscReal height =
        fvp_dot(area, fvp_subtract(mesh->points[*node.vertex], mesh->centroids[cell->c]));
    least = PetscMin(least, height);
    most = PetscMax(most, height);
  }
  return most > least ? fvp_norm(area) / (most - least) : 0;
}

/* Until the volume is known, it leaves P unscaled, the face's measure in `roots`, n . k n in
 * `taus`, and the inverse width in `room`. */
static PetscErrorCode integrate_face(Cell *cell, PetscInt i, int lane, FvpLocalWork *work) {
  const FvpHybridFaces *faces = &cell->hybrid->faces;
  const PetscInt entry = faces->start[cell->c] + i;
  FvpBatch *batch = work->batch;
  const int n = batch->n_terms;
  Face face = {0};

  PetscCall(fvp_hybrid_face_rule(cell->hybrid, faces->of_cell[entry], cell->c, &work->cell.face));
  sum_face(cell, &work->cell.face, &face);
  for (int j = 0; j < batch->size; j++) {
    for (int t = 0; t < n; t++) {
      batch->normals[(i * batch->size + j) * n + t][lane] = face.normals[j][t];
      batch->traces[(i * batch->size + j) * n + t][lane] = face.traces[j][t];
    }
  }
  batch->entries[i][lane] = entry;
  if (work->cell.face.is_bent) work->bent[lane] = PETSC_TRUE;
  batch->roots[i][lane] = work->cell.face.measure;
  batch->taus[i][lane] = face.normal_k > 0 ? face.normal_k : PetscMin(cell->k.xx, cell->k.yy);
  cell->surface += work->cell.face.measure;
  work->room[i][lane] = inverse_width(cell, &work->cell.face.rule);
  return 0;
}

/* A small part of a side is held as firmly as the whole side would be. A face on the axis has no
 * measure: any weight ties it to its cell, and moves nothing else. */
static void penalise_face(const Cell *cell, PetscInt i, int lane, FvpLocalWork *work) {
  FvpBatch *batch = work->batch;
  const PetscReal measure = batch->roots[i][lane], area = measure > 0 ? measure : cell->surface;
  const int n = batch->size * batch->n_terms;

  batch->taus[i][lane] *= FVP_PENALTY * fmax(area / cell->moments[0], work->room[i][lane]);
  batch->roots[i][lane] = sqrt(batch->taus[i][lane] * area);
  for (int t = 0; t < n; t++) batch->traces[i * n + t][lane] *= batch->roots[i][lane];
}

static void store_matrices(const Cell *cell, int lane, FvpBatch *batch) {
  const int n = batch->n_terms;

  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      const PetscReal entry = cell->stiffness[PetscMax(i, j)][PetscMin(i, j)];
      if (j <= i) batch->stiffness[fvp_packed(i, j)][lane] = entry;
      batch->coupling[i * n + j][lane] = entry - cell->rim[i][j];
    }
  }
}

PetscErrorCode fvp_batch_integrate(const FvpHybrid *hybrid, int lane, PetscBool constant,
                                   FvpLocalWork *work) {
  FvpBatch *batch = work->batch;
  const PetscInt c = fvp_batch_cell(batch, lane);
  const PetscInt n_faces = hybrid->faces.start[c + 1] - hybrid->faces.start[c];
  Cell cell = {hybrid, c, constant,
               .k = fvp_problem_conductivity(hybrid->base.problem, c, hybrid->mesh->centroids[c])};

  for (PetscInt i = 0; i < n_faces; i++) PetscCall(integrate_face(&cell, i, lane, work));
  if (!constant) {
    PetscCall(fvp_hybrid_cell_rule(hybrid, c, &work->cell));
    sum_inside(&cell, &work->cell.rule);
    store_matrices(&cell, lane, batch);
  }
  for (int t = 0; t < hybrid->tables->n_moments; t++) {
    /* A monomial of degree p is the divergence of itself times x / (dim + p). */
    const int *powers = hybrid->monomials.powers[t];
    if (constant) cell.moments[t] /= hybrid->mesh->dim + powers[0] + powers[1] + powers[2];
    batch->moments[t][lane] = cell.moments[t];
  }
  for (PetscInt i = 0; i < n_faces; i++) penalise_face(&cell, i, lane, work);
  return 0;
}

PetscErrorCode fvp_hybrid_integrate_mass(const FvpHybrid *hybrid, const FvpTerms *terms, PetscInt c,
                                         FvpCellRule *work, FvpLanes *mass) {
  const FvpQuadrature *rule = &work->rule;
  const int n = (int)hybrid->n_terms;
  PetscReal values[TERMS], sums[TERMS * (TERMS + 1) / 2] = {0};

  PetscCall(fvp_hybrid_cell_rule(hybrid, c, work));
  if (terms) PetscCall(terms->density(terms, c, rule, NULL, work->values));
  for (PetscInt q = 0; q < rule->n_nodes; q++) {
    const PetscReal weight = rule->nodes[q].weight * (terms ? work->values[q] : 1);
    fvp_monomials_evaluate(&hybrid->monomials, n,
                           fvp_frame_place(&hybrid->frames[c], rule->nodes[q].point), values);
    for (int i = 0; i < n; i++)
      fvp_dense_step(i + 1, sums + fvp_packed(i, 0), weight * values[i], values);
  }
  for (int i = 0; i < fvp_packed(n, 0); i++) mass[i][c % FVP_LANES] = sums[i];
  return 0;
}
