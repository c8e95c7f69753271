/* The integrals of local.h by quadrature, on a cell of any shape. */
#include "operator/hybrid/local/local.h"
#include "operator/hybrid/local/sums.h"

enum { TERMS = FVP_MOST_CELL_TERMS };

/* One over the cell's width across a face; 0 for a face on the axis. */
static PetscReal inverse_width(const FvpCellSums *cell, const FvpQuadrature *rule) {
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
static PetscErrorCode integrate_face(FvpCellSums *cell, PetscInt i, int lane, FvpLocalWork *work) {
  const FvpHybridFaces *faces = &cell->hybrid->faces;
  const PetscInt entry = faces->start[cell->c] + i;
  FvpBatch *batch = work->batch;
  const int n = batch->n_terms;
  FvpFaceSums face;

  PetscCall(fvp_hybrid_face_rule(cell->hybrid, faces->of_cell[entry], cell->c, &work->cell.face));
  fvp_sums_over_face(cell, &work->cell.face, &face);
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
static void penalise_face(const FvpCellSums *cell, PetscInt i, int lane, FvpLocalWork *work) {
  FvpBatch *batch = work->batch;
  const PetscReal measure = batch->roots[i][lane], area = measure > 0 ? measure : cell->surface;
  const int n = batch->size * batch->n_terms;

  batch->taus[i][lane] *= FVP_PENALTY * fmax(area / cell->moments[0], work->room[i][lane]);
  batch->roots[i][lane] = sqrt(batch->taus[i][lane] * area);
  for (int t = 0; t < n; t++) batch->traces[i * n + t][lane] *= batch->roots[i][lane];
}

static void store_matrices(const FvpCellSums *cell, int lane, FvpBatch *batch) {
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
  PetscReal stiffness[TERMS][TERMS], rim[TERMS][TERMS];
  FvpCellSums cell = {
      hybrid, c, constant,
      .k = fvp_problem_conductivity(hybrid->base.problem, c, hybrid->mesh->centroids[c])};

  if (!constant) {
    cell.stiffness = stiffness;
    cell.rim = memset(rim, 0, hybrid->n_terms * sizeof *rim);
  }
  for (PetscInt i = 0; i < n_faces; i++) PetscCall(integrate_face(&cell, i, lane, work));
  if (!constant) {
    PetscCall(fvp_hybrid_cell_rule(hybrid, c, &work->cell));
    fvp_sums_inside(&cell, &work->cell.rule);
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
  PetscReal sums[TERMS * (TERMS + 1) / 2];

  PetscCall(fvp_hybrid_cell_rule(hybrid, c, work));
  if (terms) PetscCall(terms->density(terms, c, rule, NULL, work->values));
  fvp_sums_products(hybrid, c, rule, terms ? work->values : NULL, sums);
  for (int i = 0; i < fvp_packed(n, 0); i++) mass[i][c % FVP_LANES] = sums[i];
  return 0;
}
