/* The terms' sources, as moments in the cells and as what those pass on to the faces. */
#include "operator/hybrid/local/sums.h"
#include "operator/hybrid/steps.h"

void fvp_hybrid_destroy_load(FvpLoad *load) {
  FvpHybridLoad *old = (FvpHybridLoad *)load;

  free(old->base.sources);
  free(old->cells);
  free(old->rows);
  free(old->passed);
  free(old->fixed);
  free(old->inflows);
  free(old->ambients);
  free(old->jumps);
  free(old);
}

static void release_load(FvpHybridLoad **load) {
  if (*load) fvp_hybrid_destroy_load(&(*load)->base);
}

/* The moments of cell c, which are allocated for the first cell that has a source. */
static PetscErrorCode moments_of(const FvpHybrid *hybrid, FvpHybridLoad *load, PetscInt c,
                                 PetscReal **moments) {
  if (!load->cells) FVP_CALLOC((size_t)hybrid->mesh->n_owned * hybrid->n_terms, &load->cells);
  *moments = load->cells + (size_t)c * hybrid->n_terms;
  return 0;
}

/* Adds a source that varies to the cell's moments, or gives the density of a uniform one. */
static PetscErrorCode integrate_source(const FvpHybrid *hybrid, const FvpTerms *terms, PetscInt c,
                                       FvpCellRule *work, FvpHybridLoad *load, PetscReal *density) {
  const FvpQuadrature *rule = &work->rule;
  PetscReal *moments = NULL;

  *density = 0;
  /* A sink is integrated by the cell's rule, and a source that balances it must be too. */
  if (!terms->has_sinks && terms->is_uniform && terms->is_uniform(terms, c)) {
    FvpNode node = {hybrid->mesh->centroids[c], hybrid->mesh->volumes[c], {0, 0, 0}};
    return terms->density(terms, c, &(FvpQuadrature){1, &node, 1}, density, NULL);
  }
  PetscCall(fvp_hybrid_cell_rule(hybrid, c, work));
  PetscCall(terms->density(terms, c, rule, work->values, NULL));
  PetscCall(moments_of(hybrid, load, c, &moments));
  fvp_sums_moments(hybrid, c, rule, work->values, moments);
  return 0;
}

void fvp_hybrid_gather_sources(const FvpHybridLoad *load, const FvpBatch *batch,
                               FvpLanes *sources) {
  const int n = batch->n_terms;

  for (int lane = 0; lane < FVP_LANES; lane++) {
    const size_t first = (size_t)fvp_batch_cell(batch, lane) * n;
    for (int t = 0; t < n; t++) sources[t][lane] = load->cells ? load->cells[first + t] : 0;
  }
}

static void pass_on(const FvpHybridFaces *faces, const FvpBatch *batch, FvpLanes *room,
                    FvpHybridLoad *load) {
  FvpLanes sources[FVP_MOST_CELL_TERMS];
  const int size = batch->size;

  fvp_hybrid_gather_sources(load, batch, sources);
  fvp_batch_pass_on(batch, sources, room);
  for (int lane = 0; lane < batch->n_cells; lane++) {
    load->base.sources[batch->first + lane] = sources[0][lane];
    for (PetscInt a = 0; a < batch->n_faces && batch->entries[a][lane] >= 0; a++) {
      PetscReal *row = load->rows + faces->of_cell[batch->entries[a][lane]] * size;
      for (int j = 0; j < size; j++) row[j] += room[a * size + j][lane];
      if (load->passed) load->passed[batch->first + lane] += room[a * size][lane];
    }
  }
}

static PetscErrorCode load_batch(const FvpHybrid *hybrid, const FvpTerms *terms,
                                 const PetscReal *extra, PetscInt i, FvpLocalWork *work,
                                 FvpHybridLoad *load) {
  const PetscInt first = i * FVP_LANES, n = hybrid->n_terms;
  const PetscInt n_cells = PetscMin(hybrid->mesh->n_owned - first, (PetscInt)FVP_LANES);
  PetscReal densities[FVP_LANES] = {0}, *moments = NULL;
  PetscBool any = PETSC_FALSE;
  const FvpBatch *batch;

  for (PetscInt lane = 0, c = first; lane < n_cells; lane++, c++) {
    PetscCall(integrate_source(hybrid, terms, c, &work->cell, load, &densities[lane]));
    any = any || densities[lane] != 0 || (extra && extra[c] != 0);
    for (PetscInt t = 0; load->cells && t < n; t++)
      any = any || load->cells[(size_t)c * n + t] != 0;
  }
  if (!any) return 0;
  PetscCall(fvp_batch_get(hybrid, i, work, &batch));
  for (PetscInt lane = 0, c = first; lane < n_cells; lane++, c++) {
    const PetscReal density = densities[lane] + (extra ? extra[c] / batch->moments[0][lane] : 0);
    PetscCall(moments_of(hybrid, load, c, &moments));
    for (PetscInt t = 0; t < n; t++) moments[t] += density * batch->moments[t][lane];
  }
  pass_on(&hybrid->faces, batch, work->room, load);
  return 0;
}

static PetscErrorCode fill(const FvpHybrid *hybrid, const FvpTerms *terms, const PetscReal *extra,
                           FvpHybridLoad *load) {
  FVP_OWNED(fvp_local_work_clear) FvpLocalWork work = {0};
  PetscReal *moments = NULL;

  FVP_CALLOC(hybrid->mesh->n_owned, &load->base.sources);
  FVP_CALLOC((size_t)hybrid->faces.n_faces * hybrid->faces.size, &load->rows);
  if (hybrid->drains) FVP_CALLOC(hybrid->mesh->n_owned, &load->passed);
  for (PetscInt p = 0; p < terms->n_points; p++) {
    const FvpPointTerm *point = &terms->points[p];
    PetscCall(moments_of(hybrid, load, point->cell, &moments));
    FvpNode node = {point->point, point->power, {0, 0, 0}};
    fvp_sums_moments(hybrid, point->cell, &(FvpQuadrature){1, &node, 1}, NULL, moments);
  }
  for (PetscInt i = 0; i < fvp_batch_count(hybrid->mesh); i++)
    PetscCall(load_batch(hybrid, terms, extra, i, &work, load));
  return fvp_hybrid_load_walls(hybrid, terms, load);
}

PetscErrorCode fvp_hybrid_load(const FvpOperator *discrete, const FvpTerms *terms,
                               const PetscReal *extra, FvpLoad **load) {
  FVP_OWNED(release_load) FvpHybridLoad *made = NULL;
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;

  FVP_CALLOC(1, &made);
  made->base.discrete = discrete;
  FVP_TOGETHER(hybrid->mesh->comm, fill(hybrid, terms, extra, made));
  if (made->jumps) PetscCall(fvp_hybrid_send_jumps(hybrid, made));
  *load = FVP_TAKE(&made);
  return 0;
}
