#include "results/totals.h"

#include "linear/reals.h"
#include "mesh/curved/integration.h"
#include "results/interfaces.h"
#include "results/sample.h"

/* Of a face or a cell, or of a group of them. The integral is of phi less an offset, which keeps
 * its digits. */
typedef struct {
  PetscReal size, plane_size; /* with the problem's measure, and without */
  PetscReal integral, plane_integral, inflow;
} Sums;

typedef struct {
  PetscReal most, least_negated;
} Extremes;

/* One of each for every group, and a last one for the whole. */
typedef struct {
  const FvpGroups *groups;
  Sums *sums;
  Extremes *extremes;
  PetscReal offset;
  FvpIntegration integration;
} Ledger;

static void clear_ledger(Ledger *ledger) {
  free(ledger->sums);
  free(ledger->extremes);
  fvp_integration_clear(&ledger->integration);
}

static PetscErrorCode open_ledger(const FvpPhysics *physics, const FvpGroups *groups,
                                  Ledger *ledger) {
  const FvpMesh *mesh = physics->problem->mesh;

  ledger->groups = groups;
  ledger->offset = mesh->n_owned ? physics->phi->phi[0] : -INFINITY;
  FVP_CALLOC(groups->n_groups + 1, &ledger->sums);
  FVP_ALLOC(groups->n_groups + 1, &ledger->extremes);
  for (PetscInt g = 0; g <= groups->n_groups; g++)
    ledger->extremes[g] = (Extremes){-INFINITY, -INFINITY};
  return fvp_reals_max(mesh->comm, 1, &ledger->offset);
}

static inline void add_to(Ledger *ledger, PetscInt g, const Sums *item, Extremes extremes) {
  Sums *sums = ledger->sums + g;

  sums->size += item->size;
  sums->plane_size += item->plane_size;
  sums->integral += item->integral;
  sums->plane_integral += item->plane_integral;
  sums->inflow += item->inflow;
  ledger->extremes[g].most = PetscMax(ledger->extremes[g].most, extremes.most);
  ledger->extremes[g].least_negated =
      PetscMax(ledger->extremes[g].least_negated, extremes.least_negated);
}

/* `item` has its sizes and its inflow. */
static inline void enter(Ledger *ledger, PetscInt label, Sums item, PetscReal mean,
                         Extremes extremes) {
  const FvpGroups *groups = ledger->groups;

  item.integral = item.size * (mean - ledger->offset);
  item.plane_integral = item.plane_size * (mean - ledger->offset);
  add_to(ledger, groups->n_groups, &item, extremes);
  if (label == FVP_NO_LABEL) return;
  for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++)
    add_to(ledger, groups->members[m], &item, extremes);
}

static PetscErrorCode close_ledger(MPI_Comm comm, Ledger *ledger) {
  const size_t n = ledger->groups->n_groups + 1;

  PetscCall(fvp_reals_sum(comm, n * FVP_N_REALS(Sums), ledger->sums));
  return fvp_reals_max(comm, n * FVP_N_REALS(Extremes), ledger->extremes);
}

/* A boundary on an axis has no area, but still a mean along it. */
static FvpRegionResult result_of(const Ledger *ledger, PetscInt g) {
  const Sums *sums = ledger->sums + g;

  if (!(sums->plane_size > 0)) return (FvpRegionResult){0, NAN, NAN, NAN};
  const PetscReal mean =
      sums->size > 0 ? sums->integral / sums->size : sums->plane_integral / sums->plane_size;
  const PetscReal least = -ledger->extremes[g].least_negated, most = ledger->extremes[g].most;
  return (FvpRegionResult){sums->size, least == most ? least : ledger->offset + mean, least, most};
}

static PetscErrorCode report_range(FvpResults *results, const char *kind, const char *name,
                                   FvpRegionResult range) {
  PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "min"), range.min));
  PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "max"), range.max));
  return fvp_results_number(results, FVP_KEY(kind, name, "mean"), range.mean);
}

static Sums sizes_by(const FvpProblem *problem, const FvpQuadrature *rule) {
  Sums sizes = {0};

  for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
    sizes.size += node->weight * fvp_problem_measure(problem, node->point);
    sizes.plane_size += node->weight;
  }
  return sizes;
}

static Sums flat_sizes(const FvpProblem *problem, PetscReal size, FvpVector centroid) {
  return (Sums){.size = size * fvp_problem_measure(problem, centroid), .plane_size = size};
}

/* Only the hybrid schemes see curved cells. The root in a curved face's area needs a rich rule. */
static PetscBool is_curved(const FvpPhysics *physics, PetscInt c) {
  return physics->settings->flux->hybrid && fvp_curves_is_curved(physics->problem->mesh->cells, c);
}

enum { AREA_DEGREE = 6, VOLUME_DEGREE = 1 };

static PetscErrorCode enter_walls(const FvpPhysics *physics, Ledger *ledger) {
  const FvpProblem *problem = physics->problem;
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    const PetscReal mean = physics->phi->wall_means[b];
    Sums item = flat_sizes(problem, fvp_norm(at->face.area), at->face.centroid);
    PetscReal least = mean, most = mean;
    if (is_curved(physics, at->cell)) {
      PetscCall(fvp_integration_side(mesh, at->cell, at->side, AREA_DEGREE, &ledger->integration));
      item = sizes_by(problem, &ledger->integration.rule);
    }
    item.inflow = fvp_interfaces_own_inflow(physics, b);
    PetscCall(fvp_sample_corners(physics, b, &least, &most));
    enter(ledger, problem->boundary_labels[b], item, mean, (Extremes){most, -least});
  }
  return 0;
}

PetscErrorCode fvp_totals_boundaries(const FvpPhysics *physics, FvpSolution *solution) {
  FVP_OWNED(clear_ledger) Ledger ledger = {0};
  const FvpProblem *problem = physics->problem;
  const FvpGroups *groups = &problem->boundaries;
  FvpResults *results = &solution->results;

  PetscCall(open_ledger(physics, groups, &ledger));
  FVP_TOGETHER(problem->mesh->comm, enter_walls(physics, &ledger));
  PetscCall(close_ledger(problem->mesh->comm, &ledger));
  FVP_RESIZE(groups->n_groups, &solution->boundaries);
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    const char *name = groups->groups[g].name, *kind = "boundaries";
    const FvpRegionResult range = result_of(&ledger, g);
    PetscCall(fvp_results_word(results, FVP_KEY(kind, name, "condition"),
                               problem->boundary_info[g].condition));
    PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "area"), range.volume));
    PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "inflow"), ledger.sums[g].inflow));
    PetscCall(report_range(results, kind, name, range));
    solution->boundaries[g] = (FvpBoundaryResult){range.volume, ledger.sums[g].inflow, range.mean};
  }
  return 0;
}

/* Marks the vertices at which phi may have two values, so that their mean is neither side's. */
static PetscErrorCode mark_cuts(const FvpProblem *problem, unsigned char **split) {
  const FvpMesh *mesh = problem->mesh;
  FvpSideWalk side;

  FVP_CALLOC(mesh->cells->n_vertices, split);
  for (PetscInt b = 0; problem->view && b < mesh->n_boundary; b++) {
    if (fvp_cut_far_cell(mesh, b) < 0 || isinf(problem->conditions[b].h)) continue;
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) (*split)[side.vertices[i]] = 1;
  }
  return 0;
}

static PetscErrorCode add_vertices(const FvpPhysics *physics, PetscInt c,
                                   const PetscReal *vertex_phi, const unsigned char *split,
                                   Extremes *extremes) {
  const FvpMesh *mesh = physics->problem->mesh;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    PetscReal phi = vertex_phi[*node.vertex];
    if (split[*node.vertex])
      PetscCall(fvp_phi_sample(physics->phi, FVP_PHI_BEST, c, 1,
                               &(FvpNode){.point = mesh->points[*node.vertex]}, &phi, NULL));
    *extremes = (Extremes){fmax(extremes->most, phi), fmax(extremes->least_negated, -phi)};
  }
  return 0;
}

static PetscErrorCode enter_cells(const FvpPhysics *physics, const PetscReal *vertex_phi,
                                  Ledger *ledger) {
  const FvpProblem *problem = physics->problem;
  const FvpMesh *mesh = problem->mesh;
  const FvpPhi *field = physics->phi;
  FVP_SCOPED unsigned char *split = NULL;

  if (field->means && vertex_phi) PetscCall(mark_cuts(problem, &split));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    Sums item = flat_sizes(problem, mesh->volumes[c], mesh->centroids[c]);
    Extremes extremes = {field->phi[c], -field->phi[c]};
    if (is_curved(physics, c)) {
      PetscCall(fvp_integration_cell(mesh, c, VOLUME_DEGREE, &ledger->integration));
      item = sizes_by(problem, &ledger->integration.rule);
    }
    if (split) PetscCall(add_vertices(physics, c, vertex_phi, split, &extremes));
    enter(ledger, problem->region_labels ? problem->region_labels[c] : FVP_NO_LABEL, item,
          field->means ? field->means[c] : field->phi[c], extremes);
  }
  return 0;
}

/* What enters the rest of the body from each held region, in its group's sums. */
static void enter_holds(const FvpPhysics *physics, Ledger *ledger) {
  const FvpProblem *problem = physics->problem;

  for (PetscInt b = 0; b < problem->mesh->n_owned_boundary; b++) {
    const PetscInt r = problem->entries[b] - problem->spec->n_boundaries;
    if (r >= 0 && !fvp_problem_is_held(problem, problem->mesh->boundary[b].cell))
      ledger->sums[problem->region_groups[r]].inflow += physics->answer.flows.walls[b];
  }
}

PetscErrorCode fvp_totals_regions(const FvpPhysics *physics, FvpSolution *solution) {
  FVP_OWNED(clear_ledger) Ledger ledger = {0};
  const FvpProblem *problem = physics->problem;
  const FvpGroups *groups = &problem->regions;

  PetscCall(open_ledger(physics, groups, &ledger));
  FVP_TOGETHER(problem->mesh->comm, enter_cells(physics, solution->vertex_phi, &ledger));
  enter_holds(physics, &ledger);
  PetscCall(close_ledger(problem->mesh->comm, &ledger));
  solution->whole = result_of(&ledger, groups->n_groups);
  PetscCall(fvp_results_number(&solution->results, FVP_KEY(NULL, NULL, "volume"),
                               solution->whole.volume));
  PetscCall(report_range(&solution->results, "phi", NULL, solution->whole));
  FVP_RESIZE(groups->n_groups, &solution->regions);
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    const char *name = groups->groups[g].name;
    solution->regions[g] = result_of(&ledger, g);
    PetscCall(fvp_results_number(&solution->results, FVP_KEY("regions", name, "volume"),
                                 solution->regions[g].volume));
    PetscCall(report_range(&solution->results, "regions", name, solution->regions[g]));
  }
  for (PetscInt r = 0; r < problem->spec->n_regions; r++) {
    const PetscInt g = problem->region_groups[r];
    if (problem->spec->regions[r].hold.datum)
      PetscCall(fvp_results_number(&solution->results,
                                   FVP_KEY("regions", groups->groups[g].name, "inflow"),
                                   ledger.sums[g].inflow));
  }
  return 0;
}

/* Sizes are taken face by face, since a boundary's own inflow may sum to nothing. A source and a
 * sink that cancel in a cell both count. */
PetscErrorCode fvp_totals_balance(const FvpPhysics *physics, FvpSolution *solution) {
  enum { SOURCE, INFLOW, SIZE, N_SUMS };
  const FvpMesh *mesh = physics->problem->mesh;
  const FvpFlows *flows = &physics->answer.flows;
  const PetscReal *sources = physics->answer.load->sources;
  long double source = 0, inflow = 0;
  PetscReal size = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal supply = flows->supplies ? flows->supplies[c] : sources[c];
    source += supply;
    size += fabs(sources[c]) + fabs(supply - sources[c]);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    inflow += flows->walls[b];
    size += fabs(flows->walls[b]);
  }
  PetscReal sums[N_SUMS] = {(PetscReal)source, (PetscReal)inflow, size};
  PetscCall(fvp_reals_sum(mesh->comm, N_SUMS, sums));
  solution->source = sums[SOURCE];
  solution->flow = sums[SIZE];
  solution->balance = sums[SIZE] > 0 ? (sums[SOURCE] + sums[INFLOW]) / sums[SIZE] : 0;
  PetscCall(
      fvp_results_number(&solution->results, FVP_KEY(NULL, NULL, "source"), solution->source));
  return fvp_results_number(&solution->results, FVP_KEY(NULL, NULL, "balance"), solution->balance);
}
