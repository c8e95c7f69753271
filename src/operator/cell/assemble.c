/* Building the operator: one pass in which each cell is reconstructed and gives its half fluxes. */
#include <float.h>
#include <string.h>

#include "flux/forcing.h"
#include "gradient/polynomial.h"
#include "mesh/geometry/quality.h"
#include "operator/cell/joints/joints.h"
#include "operator/cell/kernels.h"

/* A cell's block grows as the square of its sides' number. */
enum { MOST_BLOCK_SIDES = 500 };

static PetscErrorCode allocate(FvpCellOperator *discrete) {
  const FvpMesh *mesh = discrete->mesh;
  const size_t n_sides = mesh->side_start[mesh->n_owned];

  FVP_ALLOC(n_sides, &discrete->conductances);
  FVP_CALLOC(1, &discrete->work);
  FVP_CALLOC(fvp_mesh_n_slots(mesh), &discrete->work->field);
  FVP_ALLOC(fvp_mesh_n_slots(mesh), &discrete->work->inflows);
  if (discrete->stencil.skews || (discrete->choice.literal && discrete->order == 2)) {
    FVP_ALLOC(n_sides * mesh->dim, &discrete->corrections);
    FVP_CALLOC((size_t)mesh->n_cells * mesh->dim, &discrete->work->gradient);
    return 0;
  }
  size_t least = 1;
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    least += (size_t)fvp_mesh_n_sides(mesh, c) * fvp_mesh_n_sides(mesh, c);
  FVP_RESERVE(least, &discrete->block_capacity, &discrete->blocks);
  return 0;
}

/* Sums over the terms for all slots at once, in the patch's scratch. */
static void multiply_polynomial(FvpPatch *patch, const FvpSideFlux *fluxes, PetscReal *block) {
  const PetscInt n_slots = patch->n_slots, n_sides = patch->n_sides;

  for (PetscInt s = 0; s < n_sides; s++) {
    memset(patch->numbers, 0, n_slots * sizeof *patch->numbers);
    for (PetscInt t = 0; t < patch->n_terms; t++)
      fvp_dense_step(n_slots, patch->numbers, fluxes[s].row[t],
                     patch->weights + (size_t)t * n_slots);
    for (PetscInt j = 0; j < n_slots; j++) block[j * n_sides + s] = patch->numbers[j];
  }
}

static void multiply_gradient(const FvpPatch *patch, const FvpSideFlux *fluxes, PetscReal *block) {
  for (PetscInt j = 0; j < patch->n_slots; j++) {
    const FvpVector weight = fvp_patch_gradient_weight(patch, j);
    for (PetscInt s = 0; s < patch->n_sides; s++) {
      const PetscReal *row = fluxes[s].row;
      *block++ = fvp_dot(weight, (FvpVector){row[0], row[1], row[2]});
    }
  }
}

static PetscErrorCode append_block(FvpCellOperator *discrete, FvpPatch *patch,
                                   const FvpSideFlux *fluxes, const PetscReal *conductances) {
  const size_t n_sides = patch->n_sides, size = n_sides * patch->n_slots;

  if (discrete->n_block_entries + size > discrete->block_capacity)
    FVP_RESERVE(fvp_patch_forecast(patch, discrete->n_block_entries + size),
                &discrete->block_capacity, &discrete->blocks);
  PetscReal *block = discrete->blocks + discrete->n_block_entries;
  discrete->n_block_entries += size;
  if (patch->n_terms > patch->mesh->dim)
    multiply_polynomial(patch, fluxes, block);
  else
    multiply_gradient(patch, fluxes, block);
  for (size_t s = 0; s < n_sides; s++) block[s * n_sides + s] += 0.5 * conductances[s];
  return 0;
}

static PetscErrorCode append_cell(FvpCellOperator *discrete, FvpPatch *patch,
                                  const FvpSideFlux *fluxes) {
  const size_t first = discrete->mesh->side_start[patch->cell], dim = discrete->mesh->dim;
  PetscReal *conductances = discrete->conductances + first;

  for (PetscInt s = 0; s < patch->n_sides; s++)
    conductances[s] = patch->links[s].kind == FVP_LINK_WALL ? 0 : fluxes[s].conductance;
  if (discrete->blocks) return append_block(discrete, patch, fluxes, conductances);
  for (PetscInt s = 0; s < patch->n_sides; s++)
    memcpy(discrete->corrections + dim * (first + s), fluxes[s].row, dim * sizeof(PetscReal));
  return 0;
}

static PetscBool is_good(const FvpPatch *patch) {
  const FvpVector *centroids = patch->mesh->centroids;

  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const FvpLink *link = patch->links + s;
    if (link->kind != FVP_LINK_WALL && link->slot > patch->cell &&
        !fvp_quality_is_surely_fair(link->area, link->to_face,
                                    fvp_subtract(centroids[link->slot], centroids[patch->cell])))
      return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

/* At second order a face's whole flux takes the measure of its centroid. */
static void revolve(const FvpPatch *patch, FvpSideFlux *fluxes) {
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const PetscReal measure = fvp_problem_measure(patch->problem, patch->faces[s].centroid);
    fluxes[s].conductance *= measure;
    fvp_dense_scale(patch->n_terms, measure, fluxes[s].row);
  }
}

/* The integral of  sink phi  is that of the sink times phi(P), plus its moments times the terms. */
static PetscErrorCode append_sink(const FvpTerms *terms, const FvpPatch *patch, FvpDensities *nodes,
                                  FvpCellOperator *discrete) {
  const PetscInt c = patch->cell, n = patch->n_slots;
  PetscReal moments[FVP_MOST_COLUMNS] = {0};

  PetscCall(fvp_quadrature_cell(patch->mesh, c, discrete->order, &nodes->rule));
  PetscCall(fvp_terms_weigh(terms, c, FVP_SINKS, nodes));
  for (PetscInt i = 0; i < nodes->rule.n_nodes; i++) discrete->base.sinks[c] += nodes->values[i];
  if (discrete->order == 2) return 0;
  for (PetscInt i = 0; i < nodes->rule.n_nodes; i++)
    fvp_polynomial_add(patch, fvp_subtract(nodes->rule.nodes[i].point, patch->mesh->centroids[c]),
                       nodes->values[i], (FvpVector){0, 0, 0}, moments);
  FVP_RESERVE(discrete->stencil.capacity, &discrete->sink_capacity, &discrete->sink_weights);
  PetscReal *weights = discrete->sink_weights + discrete->stencil.start[c];
  PetscCall(PetscArrayzero(weights, n));
  for (PetscInt t = 0; t < patch->n_terms; t++)
    fvp_dense_step(n, weights, moments[t], patch->weights + (size_t)t * n);
  return 0;
}

/* The blocks hold the gradient's effect on the fluxes, so most solves need the gradient itself only
 * once, at the end. */
static PetscBool needs_weights(const FvpCellOperator *discrete) {
  const FvpProblem *problem = discrete->base.problem;

  return !discrete->choice.scheme->build_from_offsets || discrete->choice.literal ||
         discrete->order > 2 || problem->joints || problem->depends.conductivity;
}

static PetscErrorCode build_cells(const FvpTerms *terms, FvpCellOperator *discrete) {
  FVP_OWNED(fvp_patch_destroy) FvpPatch *patch = NULL;
  FVP_OWNED(fvp_densities_clear) FvpDensities nodes = {0};
  FVP_SCOPED FvpSideFlux *fluxes = NULL;
  const FvpProblem *problem = terms->problem;
  const FvpMesh *mesh = problem->mesh;

  PetscCall(fvp_link_create_walls(problem, &discrete->walls));
  fvp_cell_joints_free_walls(problem, discrete->walls);
  PetscCall(fvp_patch_create(problem, discrete->walls, &discrete->choice, &patch));
  PetscCall(
      fvp_stencil_begin(mesh, &discrete->choice, needs_weights(discrete), &discrete->stencil));
  PetscCall(allocate(discrete));
  FVP_CALLOC(mesh->most_sides, &fluxes);
  if (terms->has_sinks) FVP_CALLOC(mesh->n_owned, &discrete->base.sinks);
  discrete->good = PETSC_TRUE;
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscCall(fvp_patch_build(patch, c));
    PetscCall(fvp_stencil_append(&discrete->stencil, patch));
    PetscCall(fvp_shortfall_add(&discrete->shortfall, patch));
    PetscCall(discrete->base.settings.flux->build(patch, &nodes.rule, fluxes));
    if (problem->axisymmetric && discrete->order == 2) revolve(patch, fluxes);
    PetscCall(append_cell(discrete, patch, fluxes));
    if (terms->has_sinks) PetscCall(append_sink(terms, patch, &nodes, discrete));
    discrete->good = discrete->good && is_good(patch);
    if (patch->n_terms > mesh->dim) discrete->polynomial = PETSC_TRUE;
  }
  return 0;
}

static PetscErrorCode integrate_drains(FvpCellOperator *discrete) {
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature rule = {0};
  const FvpProblem *problem = discrete->base.problem;
  const FvpMesh *mesh = discrete->mesh;

  FVP_CALLOC(mesh->n_owned_boundary, &discrete->drains);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    PetscCall(
        fvp_quadrature_side(mesh, at->cell, at->side, fvp_cell_wall_order(discrete, b), &rule));
    for (const FvpNode *node = rule.nodes; node < rule.nodes + rule.n_nodes; node++) {
      FvpCondition condition = problem->conditions[b];
      if (rule.n_nodes > 1) PetscCall(fvp_problem_condition(problem, b, node->point, &condition));
      discrete->drains[b] += node->weight * fvp_problem_measure(problem, node->point) *
                             fvp_forcing_drain(at, discrete->walls + b, condition.h);
    }
  }
  return 0;
}

static PetscErrorCode keep_couplings(FvpCellOperator *discrete) {
  const FvpMesh *mesh = discrete->mesh;
  const size_t n_sides = mesh->side_start[mesh->n_owned];
  PetscReal largest = 0;

  for (size_t s = 0; s < n_sides; s++) largest = PetscMax(largest, discrete->conductances[s]);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    largest = PetscMax(largest, discrete->walls[b].conductance);
  PetscCallMPI(MPI_Allreduce(&largest, &discrete->unit, 1, MPIU_REAL, MPI_MAX, mesh->comm));
  FVP_ALLOC(n_sides, &discrete->couplings);
  const PetscReal scale = 1 / discrete->unit;
  for (size_t s = 0; s < n_sides; s++)
    discrete->couplings[s] = (float)PetscMax(scale * discrete->conductances[s], FLT_MIN);
  if (discrete->blocks) fvp_memory_release(&discrete->conductances);
  return 0;
}

PetscErrorCode fvp_cell_assemble(const FvpTerms *terms, FvpCellOperator *discrete) {
  const FvpSettings *settings = &discrete->base.settings;
  const FvpMesh *mesh = terms->problem->mesh;

  FVP_REQUIRE(!terms->problem->joints || settings->flux->order == 2,
              "%s: -flux %s does not take interfaces; use the default flux, or -flux hybrid",
              terms->problem->spec->interfaces[0].place, settings->flux->name);
  discrete->mesh = mesh;
  discrete->choice = fvp_settings_reconstruction(settings);
  discrete->order = settings->flux->order;
  PetscInt most_sides = mesh->most_sides;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &most_sides, 1, MPIU_INT, MPI_MAX, mesh->comm));
  if (most_sides > MOST_BLOCK_SIDES && discrete->choice.scheme->build_from_offsets)
    discrete->choice.literal = PETSC_TRUE;
  const PetscInt width = discrete->choice.scheme->sweeps == FVP_SWEEPS_ENDLESS ? 1 + mesh->dim : 1;
  FVP_REQUIRE(mesh->n_global_cells < PETSC_MAX_INT / width,
              "%s: with %s the unknowns are more than this PETSc's indices hold; use -grad ls",
              mesh->cells->source, settings->gradient.name);
  discrete->base.unknowns = (FvpUnknowns){.n_unknowns = width * mesh->n_owned,
                                          .n_levels = mesh->n_owned,
                                          .stride = 1,
                                          .n_global = width * mesh->n_global_cells};
  FVP_TOGETHER(mesh->comm, build_cells(terms, discrete));
  FVP_TOGETHER(mesh->comm, integrate_drains(discrete));
  PetscCall(fvp_cell_joints_create(discrete));
  discrete->base.n_reduced = discrete->shortfall.n_reduced;
  discrete->base.bytes = fvp_kernels_bytes(discrete);
  discrete->base.gradient_seconds = &discrete->work->gradient_seconds;
  return keep_couplings(discrete);
}
