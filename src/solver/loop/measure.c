#include "solver/loop/measure.h"

#include "linear/reals.h"

/* The relative error that storing and differencing a number leaves in it. */
static const PetscReal round_off = 8 * PETSC_MACHINE_EPSILON;

/* Round-off is never allowed to pass for a tolerance below this. */
static const PetscReal least_tol = 1e-15;

/* A flow or a range below this is as good as none: its differences lose digits to underflow. */
static const PetscReal underflow = 1e-290;

enum { NET, SIZE, SOURCES, N_TOTALS }; /* followed by the change for each boundary label */

static PetscReal ratio(PetscReal part, PetscReal whole) {
  return part == 0 ? 0 : part / whole;
}

static PetscErrorCode find_extremes(const FvpSystem *system, const FvpAnswer *answer,
                                    PetscReal scale, const PetscReal *step, FvpMeasure *measure) {
  const PetscInt stride = system->unknowns.stride;
  PetscReal highest = answer->fixed.upper, lowest = answer->fixed.lower, largest = 0;

  for (PetscInt i = 0; i < system->unknowns.n_levels * stride; i += stride) {
    const PetscReal next = answer->state.high[i] + scale * step[i];
    highest = PetscMax(highest, next);
    lowest = PetscMin(lowest, next);
    largest = PetscMax(largest, fabs(step[i]));
  }
  PetscReal most[] = {highest, -lowest, scale * largest};
  PetscCall(fvp_reals_max(system->mesh->comm, FVP_N_REALS(most), most));
  measure->level = fmax(most[0], most[1]);
  measure->range = most[0] + most[1];
  measure->step = most[2];
  return 0;
}

static PetscErrorCode sum_flows(const FvpSystem *system, const FvpAnswer *answer,
                                const PetscReal *step, PetscInt n_sums, PetscReal *sums) {
  FVP_SCOPED PetscReal *falls = NULL;
  const FvpMesh *mesh = system->mesh;
  const PetscInt *labels = fvp_operator_problem(system->discrete)->boundary_labels;
  const PetscReal *sources = answer->load->sources;
  const PetscReal *supplies = answer->flows.supplies ? answer->flows.supplies : sources;
  long double net = 0;
  PetscReal size = 0;

  FVP_ALLOC(mesh->n_owned_boundary, &falls);
  PetscCall(fvp_operator_wall_response(system->discrete, step, falls));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    net += supplies[c];
    size += fabs(supplies[c]);
  }
  for (PetscInt c = 0; c < mesh->n_owned && supplies != sources; c++)
    sums[SOURCES] += fabs(sources[c]);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    net += answer->flows.walls[b];
    size += fabs(answer->flows.walls[b]);
    sums[N_TOTALS + labels[b]] += falls[b];
  }
  sums[NET] = (PetscReal)net;
  sums[SIZE] = size;
  return fvp_reals_sum(mesh->comm, n_sums, sums);
}

PetscErrorCode fvp_measure_step(const FvpSystem *system, const FvpAnswer *answer, PetscReal scale,
                                const PetscReal *step, PetscReal tol, FvpMeasure *measure) {
  FVP_SCOPED PetscReal *sums = NULL;
  const PetscInt n_sums = N_TOTALS + fvp_operator_problem(system->discrete)->boundaries.n_labels;
  const PetscReal floor = round_off / PetscMax(tol, least_tol);
  PetscReal change, inflow_change = 0;

  FVP_CALLOC(n_sums, &sums);
  PetscCall(fvp_reals_largest(system->mesh->comm, system->unknowns.n_unknowns, step, &change));
  PetscCall(find_extremes(system, answer, scale, step, measure));
  PetscCall(sum_flows(system, answer, step, n_sums, sums));
  for (PetscInt i = N_TOTALS; i < n_sums; i++) inflow_change = fmax(inflow_change, fabs(sums[i]));
  measure->flow = fmax(fmax(sums[SIZE], floor * sums[SOURCES]), answer->least_flow);
  measure->span = fmax(fmax(measure->range, floor * measure->level), answer->least_span);
  measure->underflows = (measure->flow > 0 && measure->flow < underflow) ||
                        (measure->span > 0 && measure->span < underflow);
  measure->flow = fmax(measure->flow, underflow);
  measure->span = fmax(measure->span, underflow);
  measure->error =
      fmax(ratio(scale * change, measure->span), ratio(scale * inflow_change, measure->flow));
  measure->balance = ratio(fabs(sums[NET]), measure->flow);
  if (isnan(change)) measure->error = NAN;
  return 0;
}

PetscErrorCode fvp_measure_conserve(const FvpSystem *system, const FvpAnswer *answer) {
  const FvpFlows *flows = &answer->flows;
  const PetscReal *weights = system->stages[0].preconditioner->weights;
  const PetscReal *supplies = flows->supplies ? flows->supplies : answer->load->sources;
  const PetscInt stride = system->unknowns.stride, end = system->unknowns.n_levels * stride;
  long double missing = 0;
  PetscReal stiffness = 0;

  for (PetscInt c = 0; c < system->mesh->n_owned; c++) missing += supplies[c];
  for (PetscInt b = 0; b < system->mesh->n_owned_boundary; b++) missing += flows->walls[b];
  for (PetscInt i = 0; i < end; i += stride) {
    missing -= flows->rows[i];
    stiffness += 1 / weights[i] / weights[i];
  }
  PetscReal sums[] = {(PetscReal)missing, stiffness};
  PetscCall(fvp_reals_sum(system->mesh->comm, FVP_N_REALS(sums), sums));
  for (PetscInt i = 0; i < end; i += stride)
    flows->rows[i] += sums[0] / sums[1] / weights[i] / weights[i];
  return 0;
}

PetscErrorCode fvp_measure_cells(const FvpSystem *system, const FvpAnswer *answer,
                                 PetscReal *residual) {
  const FvpProblem *problem = fvp_operator_problem(system->discrete);
  const PetscInt stride = system->unknowns.stride;

  *residual = 0;
  for (PetscInt i = 0; i < system->unknowns.n_levels * stride; i += stride) {
    const PetscReal volume = fvp_bodies_volume(problem, fvp_operator_seat(system->discrete, i));
    *residual = fmax(*residual, fabs(answer->flows.rows[i]) / volume);
  }
  return fvp_reals_max(system->mesh->comm, 1, residual);
}

PetscErrorCode fvp_measure_levels(const FvpSystem *system, const PetscReal *unknowns,
                                  PetscReal *size) {
  const PetscInt stride = system->unknowns.stride;
  PetscReal largest = 0;

  for (PetscInt i = 0; i < system->unknowns.n_levels * stride; i += stride)
    largest = PetscMax(largest, fabs(unknowns[i]));
  *size = largest;
  return fvp_reals_max(system->mesh->comm, 1, size);
}
