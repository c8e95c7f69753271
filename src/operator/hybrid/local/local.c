#include "operator/hybrid/local/local.h"

/* What may be spent on local problems that are only slow to make again, on each rank. */
static const double most_kept_bytes = 256e6;

/* Points the arrays into the batch's own allocation, and returns how many lanes that takes. */
static size_t lay_out(FvpBatch *batch, FvpLanes *lanes, PetscBool has_sinks) {
  const size_t n = batch->n_terms, packed = fvp_packed(batch->n_terms, 0), n_faces = batch->n_faces;
  FvpLanes *entries = NULL;
  const struct {
    FvpLanes **array;
    size_t length;
  } parts[] = {{&batch->stiffness, packed},
               {&batch->coupling, n * n},
               {&batch->moments, FVP_MOST_MOMENTS},
               {&batch->normals, n_faces * batch->size * n},
               {&batch->traces, n_faces * batch->size * n},
               {&batch->roots, n_faces},
               {&batch->taus, n_faces},
               {&batch->inner, packed},
               {&batch->mass, has_sinks ? packed : 0},
               {&entries, n_faces}};
  size_t length = 0;

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(parts); i++) {
    *parts[i].array = lanes && parts[i].length ? lanes + length : NULL;
    length += parts[i].length;
  }
  batch->entries = (void *)entries;
  return length;
}

/* The first lanes after a batch that do not straddle cache lines. */
static FvpLanes *lanes_of(FvpBatch *batch) {
  char *end = (char *)(batch + 1);
  return (FvpLanes *)(end + (sizeof(FvpLanes) - (uintptr_t)end % sizeof(FvpLanes)));
}

static PetscErrorCode allocate(FvpBatch shape, PetscBool has_sinks, FvpBatch **batch) {
  const size_t length = lay_out(&shape, NULL, has_sinks);

  PetscCall(fvp_memory_allocate(sizeof shape + (length + 1) * sizeof(FvpLanes), 1, batch));
  **batch = shape;
  return 0;
}

static void copy(const FvpBatch *from, FvpBatch *to) {
  *to = *from;
  const size_t length = lay_out(to, lanes_of(to), from->mass != NULL);
  memcpy(to->stiffness, from->stiffness, length * sizeof(FvpLanes));
}

static PetscErrorCode prepare(const FvpHybrid *hybrid, FvpLocalWork *work) {
  const FvpHybridFaces *faces = &hybrid->faces;

  if (work->batch) return 0;
  FVP_ALLOC((size_t)faces->most * faces->size * hybrid->n_terms, &work->room);
  return allocate(
      (FvpBatch){.n_faces = faces->most, .n_terms = (int)hybrid->n_terms, .size = (int)faces->size},
      PETSC_TRUE, &work->batch);
}

void fvp_local_work_clear(FvpLocalWork *work) {
  free(work->batch);
  free(work->room);
  fvp_cell_rule_clear(&work->cell);
}

static void start(const FvpHybrid *hybrid, PetscInt i, FvpBatch *batch) {
  const PetscInt *starts = hybrid->faces.start;

  batch->first = i * FVP_LANES;
  batch->n_cells = PetscMin(hybrid->mesh->n_owned - batch->first, (PetscInt)FVP_LANES);
  batch->n_faces = 0;
  for (PetscInt c = batch->first; c < batch->first + batch->n_cells; c++)
    batch->n_faces = PetscMax(batch->n_faces, starts[c + 1] - starts[c]);
  lay_out(batch, lanes_of(batch), hybrid->base.sinks != NULL);
  memset(batch->entries, -1, batch->n_faces * sizeof *batch->entries);
}

/* Puts a cell's constant k, in its frame, into a lane. */
static void turn_k(const FvpTensor *k, const FvpMatrix *axes, int lane, FvpLanes turned[6]) {
  const FvpVector x = fvp_tensor_apply(k, axes->x), y = fvp_tensor_apply(k, axes->y);
  const PetscReal components[6] = {
      fvp_dot(x, axes->x), fvp_dot(y, axes->y), fvp_dot(fvp_tensor_apply(k, axes->z), axes->z),
      fvp_dot(x, axes->y), fvp_dot(x, axes->z), fvp_dot(y, axes->z)};

  for (int i = 0; i < 6; i++) turned[i][lane] = components[i];
}

/* Gives the constant a pivot, and makes it exactly the cell's part of a uniform field, which the
 * quadrature of a curved cell would miss. */
static void settle_constant(FvpBatch *batch) {
  const int n = batch->n_terms;

  batch->stiffness[0] = (FvpLanes){0} + 1;
  for (int t = 0; t < n; t++) {
    FvpLanes sum = {0};
    for (PetscInt f = 0; f < batch->n_faces; f++) sum -= batch->normals[f * batch->size * n + t];
    batch->coupling[t] = sum;
  }
}

/* A bent face's polynomials do not hold a linear field. For the linear part of u_T, B takes
 * P_F u_T in place of u_T, and so r is still that field. */
static void settle_slopes(int dim, int lane, FvpBatch *batch) {
  const int n = batch->n_terms;

  for (int t = 1; t <= dim; t++) {
    FvpLanes *column = batch->coupling + t * n;
    for (int w = 1; w < n; w++)
      column[w][lane] = batch->stiffness[fvp_packed(PetscMax(t, w), PetscMin(t, w))][lane];
    for (PetscInt i = 0; i < batch->n_faces * batch->size; i++) {
      if (batch->entries[i / batch->size][lane] < 0) break;
      const PetscReal trace = batch->traces[i * n + t][lane] / batch->roots[i / batch->size][lane];
      for (int w = 1; w < n; w++) column[w][lane] -= trace * batch->normals[i * n + w][lane];
    }
  }
}

/* Makes all of batch i but M and D. */
static PetscErrorCode make(const FvpHybrid *hybrid, PetscInt i, FvpLocalWork *work) {
  const FvpProblem *problem = hybrid->base.problem;
  PetscBool plain[FVP_LANES], constant[FVP_LANES];
  FvpLanes k[6] = {0};
  int n_plain = 0;

  PetscCall(prepare(hybrid, work));
  FvpBatch *batch = work->batch;
  start(hybrid, i, batch);
  for (int lane = 0; lane < FVP_LANES; lane++) {
    const PetscInt c = fvp_batch_cell(batch, lane);
    constant[lane] = !(fvp_problem_material(problem, c)->depends & (FVP_ON_X | FVP_ON_PHI)) &&
                     !problem->axisymmetric;
    plain[lane] = constant[lane] && fvp_simplex_is_plain(hybrid, c);
    n_plain += plain[lane];
    work->bent[lane] = PETSC_FALSE;
    if (!constant[lane]) continue;
    const FvpTensor own = fvp_problem_conductivity(problem, c, hybrid->mesh->centroids[c]);
    turn_k(&own, &hybrid->frames[c].axes, lane, k);
  }
  work->n_plain = n_plain;
  const FvpLanes *end = n_plain == FVP_LANES ? batch->moments : batch->inner;
  memset(batch->stiffness, 0, (end - batch->stiffness) * sizeof *end);
  if (n_plain) fvp_simplex_integrate(hybrid, plain, k, batch);
  for (int lane = 0; lane < FVP_LANES; lane++)
    if (!plain[lane]) PetscCall(fvp_batch_integrate(hybrid, lane, constant[lane], work));
  fvp_batch_add_constant_k(hybrid->tables, k, batch);
  for (int lane = 0; hybrid->degree > 0 && lane < FVP_LANES; lane++)
    if (work->bent[lane]) settle_slopes((int)hybrid->mesh->dim, lane, batch);
  settle_constant(batch);
  fvp_batch_factor_stiffness(batch);
  return 0;
}

PetscErrorCode fvp_batch_create(FvpHybrid *hybrid, const FvpTerms *terms, PetscInt i,
                                FvpLocalWork *work) {
  PetscBool keep = terms->has_sinks;

  PetscCall(make(hybrid, i, work));
  if (terms->has_sinks)
    memset(work->batch->mass, 0, fvp_packed(work->batch->n_terms, 0) * sizeof(FvpLanes));
  for (PetscInt c = work->batch->first; c < work->batch->first + work->batch->n_cells; c++) {
    if (terms->has_sinks)
      PetscCall(fvp_hybrid_integrate_mass(hybrid, terms, c, &work->cell, work->batch->mass));
    keep =
        keep ||
        (fvp_problem_material(terms->problem, c)->depends & (FVP_ON_X | FVP_ON_T | FVP_ON_PHI)) ||
        fvp_curves_is_curved(hybrid->mesh->cells, c);
  }
  fvp_batch_factor_inner(work->batch);
  if (!keep) {
    FvpBatch shape = *work->batch;
    if (work->n_plain == FVP_LANES || work->kept_bytes > most_kept_bytes) return 0;
    work->kept_bytes += (double)(lay_out(&shape, NULL, PETSC_FALSE) * sizeof(FvpLanes));
  }
  PetscCall(allocate(*work->batch, terms->has_sinks, &hybrid->kept[i]));
  copy(work->batch, hybrid->kept[i]);
  return 0;
}

PetscErrorCode fvp_batch_get(const FvpHybrid *hybrid, PetscInt i, FvpLocalWork *work,
                             const FvpBatch **batch) {
  PetscCall(prepare(hybrid, work));
  *batch = hybrid->kept[i] ? hybrid->kept[i] : work->batch;
  if (hybrid->kept[i]) return 0;
  PetscCall(make(hybrid, i, work));
  fvp_batch_factor_inner(work->batch);
  return 0;
}

/* Only what the condensed matrix needs is scaled. */
PetscErrorCode fvp_batch_get_scaled(const FvpHybrid *hybrid, PetscInt i, const PetscReal *scales,
                                    FvpLocalWork *work, const FvpBatch **batch) {
  FvpLanes root;

  PetscCall(prepare(hybrid, work));
  FvpBatch *scaled = work->batch;
  if (hybrid->kept[i])
    copy(hybrid->kept[i], scaled);
  else
    PetscCall(make(hybrid, i, work));
  for (int lane = 0; lane < FVP_LANES; lane++)
    root[lane] = sqrt(scales[fvp_batch_cell(scaled, lane)]);
  for (FvpLanes *x = scaled->coupling; x < scaled->moments; x++) *x *= root;
  for (FvpLanes *x = scaled->normals; x < scaled->taus; x++) *x *= root;
  fvp_batch_factor_inner(scaled);
  *batch = scaled;
  return 0;
}
