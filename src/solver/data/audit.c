/* An item looks rough if the mean of a datum at its vertices is far from the scheme's own mean.
 * That costs one sample a vertex, and sees a narrow peak by its tails. A peak that has none, or
 * stands on a broad source, shows in the formula's bounds over the item. */
#include "solver/data/audit.h"

#include "linear/reals.h"
#include "mesh/curved/integration.h"
#include "solver/data/layers.h"

/* Far is this share of the largest sample. A sine with six cells to its period passes. */
static const PetscReal rough = 0.2;

/* A rough item is integrated if it may be out by this share of the whole, or if it is among the few
 * with the largest samples, which are also searched for a peak. */
static const PetscReal negligible = 1e-5;
enum { N_SEARCHED = 100 };

/* These shares of the whole draw a warning: of the net loss, and of all that is misplaced. */
static const PetscReal most_loss = 0.01, most_misplaced = 0.1;

typedef struct {
  PetscInt item;
  PetscReal peak, doubt;
} Suspect;

typedef struct {
  FvpIntegrator integrator;
  const FvpMesh *mesh;
  PetscBool curved;       /* the scheme integrates over curved cells */
  PetscReal *at_vertices; /* [n_vertices] NaN until sampled */
  PetscInt n_suspects;
  Suspect *suspects;
  size_t capacity;

  const FvpFunction *formula; /* the last one met, and its ceiling over the whole mesh */
  PetscReal ceiling;
} Screen;

static void clear_screen(Screen *screen) {
  free(screen->at_vertices);
  free(screen->suspects);
}

static PetscErrorCode take_sources(const FvpSystem *system, const FvpTerms *terms,
                                   const FvpLoad *load, PetscReal *used) {
  FVP_OWNED(fvp_load_destroy) FvpLoad *bare = NULL;
  FvpTerms without = *terms;
  PetscReal n_points = terms->n_points;

  without.n_points = 0;
  PetscCall(fvp_reals_max(system->mesh->comm, 1, &n_points));
  if (n_points > 0) PetscCall(fvp_operator_load(system->discrete, &without, NULL, &bare));
  return PetscArraycpy(used, (bare ? bare : load)->sources, system->mesh->n_owned);
}

static PetscErrorCode take_walls(const FvpFluxScheme *flux, const Screen *screen, PetscReal *used) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration integration = {0};
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature plain = {0};
  const FvpQuadrature *rule = flux->hybrid ? &integration.rule : &plain;
  const FvpMesh *mesh = screen->mesh;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    used[b] = 0;
    if (isinf(screen->integrator.terms->problem->conditions[b].h)) continue;
    PetscCall(flux->hybrid ? fvp_integration_side(mesh, at->cell, at->side,
                                                  2 * (int)flux->degree + 2, &integration)
                           : fvp_quadrature_side(mesh, at->cell, at->side, flux->order, &plain));
    for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++)
      used[b] += node->weight * fvp_integrator_sample(&screen->integrator, b, node->point);
  }
  return 0;
}

typedef struct {
  PetscReal sum, peak, count;
} Tally;

static void count(Tally *tally, PetscReal value) {
  tally->sum += value;
  tally->peak = PetscMax(tally->peak, fabs(value));
  tally->count++;
}

/* A vertex between two formulas keeps the first one's value, which at worst makes a suspect. */
static Tally sample_cell(Screen *screen, PetscInt c) {
  Tally tally = {0};

  for (FvpNodeWalk node = fvp_cells_walk_nodes(screen->mesh->cells, c); fvp_node_next(&node);) {
    PetscReal *value = screen->at_vertices + *node.vertex;
    if (isnan(*value))
      *value = fvp_integrator_sample(&screen->integrator, c, screen->mesh->points[*node.vertex]);
    count(&tally, isnan(*value) ? INFINITY : *value);
  }
  return tally;
}

static Tally sample_wall(const Screen *screen, PetscInt b) {
  const FvpMesh *mesh = screen->mesh;
  Tally tally = {0};
  FvpSideWalk side;

  fvp_mesh_boundary_side(mesh, b, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++) {
    const PetscReal value =
        fvp_integrator_sample(&screen->integrator, b, mesh->points[side.vertices[i]]);
    count(&tally, isnan(value) ? INFINITY : value);
  }
  return tally;
}

/* The item's ceiling if that may hide a peak, and else 0. Most cells of a large mesh are too small
 * to hide anything that the formula reaches anywhere. */
static PetscReal hidden_peak(Screen *screen, PetscInt item, PetscReal size, PetscReal peak) {
  const FvpIntegrator *integrator = &screen->integrator;
  const FvpFunction *formula = fvp_integrator_formula(integrator, item);
  const FvpProblem *problem = integrator->terms->problem;

  if (!formula) return 0;
  if (formula != screen->formula) {
    const FvpPointBox box = {{screen->mesh->lower, problem->moment.t, 0, 0},
                             {screen->mesh->upper, problem->moment.t, 0, 0}};
    const FvpRange range = fvp_function_range(formula, &box);
    screen->formula = formula;
    screen->ceiling =
        problem->rows || problem->axisymmetric ? INFINITY : fmax(-range.lower, range.upper);
  }
  if (!fvp_integrator_may_hide(size, screen->ceiling, peak, integrator->size)) return 0;
  const PetscReal ceiling = fvp_integrator_ceiling(integrator, item, 0, NULL);
  return fvp_integrator_may_hide(size, ceiling, peak, integrator->size) ? ceiling : 0;
}

static PetscErrorCode screen_item(Screen *screen, PetscInt item, PetscReal used, PetscBool always) {
  const FvpTerms *terms = screen->integrator.terms;
  const FvpMesh *mesh = screen->mesh;
  const PetscBool of_cell = screen->integrator.datum == FVP_DATUM_SOURCE;

  if (of_cell ? terms->is_uniform && terms->is_uniform(terms, item)
              : isinf(terms->problem->conditions[item].h))
    return 0;
  if (of_cell && !screen->at_vertices) {
    FVP_ALLOC(mesh->cells->n_vertices, &screen->at_vertices);
    for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) screen->at_vertices[v] = NAN;
  }
  const Tally tally = of_cell ? sample_cell(screen, item) : sample_wall(screen, item);
  const PetscReal size = of_cell ? mesh->volumes[item] : fvp_norm(mesh->boundary[item].face.area);
  const PetscReal peak = PetscMax(tally.peak, fabs(used) / size);
  const PetscReal gap = isinf(peak) ? INFINITY : fabs(tally.sum / tally.count - used / size);
  const PetscBool is_rough = gap > 0 && gap >= rough * peak;
  const PetscReal hidden = hidden_peak(screen, item, size, peak);
  if (!is_rough && hidden == 0 && !(always && peak > 0)) return 0;
  FVP_RESERVE(screen->n_suspects + 1, &screen->capacity, &screen->suspects);
  screen->suspects[screen->n_suspects++] = (Suspect){item, fmax(hidden, is_rough ? peak : 0),
                                                     always ? INFINITY : fmax(gap, hidden) * size};
  return 0;
}

static int compare_peaks(const void *a, const void *b) {
  const Suspect *first = a, *second = b;

  if (first->peak != second->peak) return first->peak < second->peak ? 1 : -1;
  return first->item < second->item ? -1 : 1;
}

/* The integrator knows flat cells only. If a plain rule on the flat item agrees with it, the datum
 * is resolved, and the scheme's integral over the curved item stands. Otherwise the flat integral
 * is stretched to the curved item's size. */
static PetscErrorCode bend(const Screen *screen, PetscInt item, PetscReal used, FvpIntegral *best) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration curved = {0};
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature flat = {0};
  const FvpMesh *mesh = screen->mesh;
  const FvpBoundaryFace *wall =
      screen->integrator.datum == FVP_DATUM_SOURCE ? NULL : mesh->boundary + item;
  PetscReal plain = 0, flat_size = 0, curved_size = 0;

  if (!fvp_curves_is_curved(mesh->cells, wall ? wall->cell : item)) return 0;
  PetscCall(wall ? fvp_quadrature_side(mesh, wall->cell, wall->side, 4, &flat)
                 : fvp_quadrature_cell(mesh, item, 4, &flat));
  for (const FvpNode *node = flat.nodes; node < flat.nodes + flat.n_nodes; node++) {
    plain += node->weight * fvp_integrator_sample(&screen->integrator, item, node->point);
    flat_size += node->weight;
  }
  if (fabs(plain - best->value) <= most_loss * best->size) {
    *best = (FvpIntegral){used, fabs(used), best->doubt + fabs(plain - best->value)};
    return 0;
  }
  PetscCall(wall ? fvp_integration_side(mesh, wall->cell, wall->side, 2, &curved)
                 : fvp_integration_cell(mesh, item, 0, &curved));
  for (PetscInt i = 0; i < curved.rule.n_nodes; i++) curved_size += curved.rule.nodes[i].weight;
  const PetscReal stretch = curved_size / flat_size;
  *best = (FvpIntegral){stretch * best->value, stretch * best->size,
                        best->doubt + fabs(stretch - 1) * best->size};
  return 0;
}

static PetscErrorCode examine(Screen *screen, PetscBool everywhere, FvpAudit *audit) {
  screen->integrator.size = audit->size;
  for (PetscInt i = 0; i < audit->n_items; i++)
    PetscCall(screen_item(screen, i, audit->used[i], everywhere));
  if (!screen->n_suspects) return 0;
  FVP_ALLOC(audit->n_items, &audit->best);
  for (PetscInt i = 0; i < audit->n_items; i++)
    audit->best[i] = (FvpIntegral){audit->used[i], fabs(audit->used[i]), 0};
  qsort(screen->suspects, screen->n_suspects, sizeof *screen->suspects, compare_peaks);

  for (PetscInt i = 0; i < screen->n_suspects; i++) {
    const Suspect *suspect = screen->suspects + i;
    if (i >= N_SEARCHED && !(suspect->doubt > negligible * screen->integrator.size)) continue;
    FvpIntegral *best = audit->best + suspect->item;
    *best = fvp_integrator_run(&screen->integrator, suspect->item, i < N_SEARCHED);
    if (screen->curved) PetscCall(bend(screen, suspect->item, audit->used[suspect->item], best));
  }
  return 0;
}

PetscErrorCode fvp_audit_make(const FvpSystem *system, const FvpTerms *terms, const FvpLoad *load,
                              FvpDatum datum, PetscBool everywhere, FvpAudit *audit) {
  const FvpMesh *mesh = system->mesh;
  FVP_OWNED(clear_screen)
  Screen screen = {
      .integrator = {terms, datum, 0, 0}, .mesh = mesh, .curved = system->settings.flux->hybrid};

  audit->n_items = datum == FVP_DATUM_SOURCE ? mesh->n_owned : mesh->n_owned_boundary;
  FVP_ALLOC(audit->n_items, &audit->used);
  if (datum == FVP_DATUM_SOURCE)
    PetscCall(take_sources(system, terms, load, audit->used));
  else
    FVP_TOGETHER(mesh->comm, take_walls(system->settings.flux, &screen, audit->used));
  PetscReal size = 0;
  for (PetscInt i = 0; i < audit->n_items; i++) size += fabs(audit->used[i]);
  audit->size = size;
  PetscCall(fvp_reals_sum(mesh->comm, 1, &audit->size));
  return fvp_error_agree(mesh->comm, examine(&screen, everywhere, audit));
}

void fvp_audit_clear(FvpAudit *audit) {
  free(audit->used);
  free(audit->best);
  *audit = (FvpAudit){0};
}

static PetscErrorCode warn_of(const FvpMesh *mesh, FvpDatum datum, const FvpAudit *audit,
                              FvpNotes *notes) {
  static const char *const names[] = {"source", "boundary flux", "h"};
  struct {
    PetscReal used, loss, misplaced, doubt, growth;
  } sums = {0};
  FvpPlace worst = {0};

  for (PetscInt i = 0; i < audit->n_items; i++) {
    sums.used += audit->used[i];
    if (!audit->best) continue;
    const PetscReal loss = audit->best[i].value - audit->used[i];
    sums.loss += loss;
    sums.misplaced += fabs(loss);
    sums.doubt += audit->best[i].doubt;
    sums.growth += audit->best[i].size - fabs(audit->used[i]);
    if (fabs(loss) > worst.score)
      worst = (FvpPlace){fabs(loss), datum == FVP_DATUM_SOURCE ? mesh->centroids[i]
                                                               : mesh->boundary[i].face.centroid};
  }
  PetscCall(fvp_reals_sum(mesh->comm, FVP_N_REALS(sums), &sums));
  const PetscReal size = audit->size + sums.growth;
  if (fabs(sums.loss) <= most_loss * size && sums.misplaced <= most_misplaced * size) return 0;
  PetscCall(fvp_reals_worst(mesh->comm, &worst));
  return fvp_notes_add(
      notes, FVP_WARNING,
      "the mesh does not resolve the %s near " FVP_POINT_FORMAT
      ": it totals %.4g on this mesh but %.4g in truth, and %.3g%% of it is lost or "
      "misplaced; refine there, or use -accuracy%s",
      names[datum], FVP_POINT(fvp_mesh_to_space(mesh, worst.point)), sums.used,
      sums.used + sums.loss, 100 * sums.misplaced / size,
      datum == FVP_DATUM_SOURCE ? ", or state a narrow source under points" : "");
}

PetscErrorCode fvp_audit_warn(const FvpSystem *system, const FvpTerms *terms, const FvpLoad *load,
                              FvpNotes *notes) {
  for (FvpDatum datum = FVP_DATUM_SOURCE; datum <= FVP_DATUM_H; datum++) {
    FVP_OWNED(fvp_audit_clear) FvpAudit audit = {0};
    PetscCall(fvp_audit_make(system, terms, load, datum, PETSC_FALSE, &audit));
    PetscCall(warn_of(system->mesh, datum, &audit, notes));
  }
  return fvp_layers_warn(terms->problem, notes);
}
