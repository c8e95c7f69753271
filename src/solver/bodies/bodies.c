#include "solver/bodies/bodies.h"

#include "gradient/link.h"
#include "linear/reals.h"

/* Gives each body its number among the floating ones, or -1. */
static PetscErrorCode number_floating(FvpBodies *bodies, PetscInt *numbers) {
  const FvpProblem *problem = fvp_operator_problem(bodies->discrete);
  const FvpMesh *mesh = problem->mesh;
  const PetscReal *sinks = fvp_operator_sinks(bodies->discrete);
  const PetscInt *of_cell = bodies->all.of_cell;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    if (problem->conditions[b].h > 0) numbers[of_cell[mesh->boundary[b].cell]] = -1;
  for (PetscInt c = 0; c < mesh->n_owned && sinks; c++)
    if (sinks[c] > 0) numbers[of_cell[c]] = -1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, numbers, (int)bodies->all.n_components, MPIU_INT,
                             MPI_MIN, mesh->comm));
  for (PetscInt i = 0; i < bodies->all.n_components; i++)
    if (numbers[i] == 0) numbers[i] = bodies->floating.n_components++;
  return 0;
}

PetscErrorCode fvp_bodies_find(const FvpOperator *discrete, FvpBodies *bodies) {
  FVP_SCOPED PetscInt *numbers = NULL;
  const FvpProblem *problem = fvp_operator_problem(discrete);
  const FvpMesh *mesh = problem->mesh;
  FvpComponents *floating = &bodies->floating;

  bodies->discrete = discrete;
  PetscCall(fvp_components_find(problem, NULL, &bodies->all));
  FVP_CALLOC(bodies->all.n_components, &numbers);
  PetscCall(number_floating(bodies, numbers));
  if (!floating->n_components) return 0;
  FVP_ALLOC(mesh->n_cells, &floating->of_cell);
  FVP_CALLOC(floating->n_components, &bodies->volumes);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    floating->of_cell[c] = numbers[bodies->all.of_cell[c]];
    if (c < mesh->n_owned && floating->of_cell[c] >= 0)
      bodies->volumes[floating->of_cell[c]] += fvp_bodies_volume(problem, c);
  }
  PetscCall(fvp_reals_sum(mesh->comm, floating->n_components, bodies->volumes));
  return fvp_sets_create(discrete, floating, &bodies->levels);
}

void fvp_bodies_clear(FvpBodies *bodies) {
  fvp_components_clear(&bodies->all);
  fvp_components_clear(&bodies->floating);
  fvp_sets_clear(&bodies->levels);
  free(bodies->volumes);
  *bodies = (FvpBodies){0};
}

PetscErrorCode fvp_bodies_average(const FvpBodies *bodies, const PetscReal *field) {
  const FvpProblem *problem = fvp_operator_problem(bodies->discrete);
  PetscReal *means = bodies->levels.sums;

  if (!bodies->floating.n_components) return 0;
  PetscCall(PetscArrayzero(means, bodies->floating.n_components));
  for (PetscInt c = 0; c < problem->mesh->n_owned; c++) {
    const PetscInt body = bodies->floating.of_cell[c];
    if (body >= 0) means[body] += field[c] * fvp_bodies_volume(problem, c) / bodies->volumes[body];
  }
  return fvp_reals_sum(problem->mesh->comm, bodies->floating.n_components, means);
}

/* What would flow into a body if it were uniform at `base`, one of the values that hold it. */
typedef struct {
  PetscReal hold; /* how much of that each degree more takes away */
  PetscReal inflow;
  PetscReal size; /* the sum of the sizes of its parts */
} Account;

static void enter(Account *account, PetscReal hold, PetscReal inflow) {
  account->hold += hold;
  account->inflow += inflow;
  account->size += fabs(inflow);
}

static PetscErrorCode read_conditions(const FvpBodies *bodies, const FvpTerms *terms,
                                      FvpCondition *conditions, PetscReal *bases) {
  const FvpMesh *mesh = terms->problem->mesh;

  for (PetscInt i = 0; i < bodies->all.n_components; i++) bases[i] = -INFINITY;
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    PetscReal *base = bases + bodies->all.of_cell[mesh->boundary[b].cell];
    PetscCall(terms->condition(terms, b, mesh->boundary[b].face.centroid, conditions + b));
    if (conditions[b].h > 0) *base = PetscMax(*base, conditions[b].value);
  }
  return 0;
}

/* A jump brings nothing in, but makes something flow. */
static PetscErrorCode enter_joints(const FvpBodies *bodies, const FvpTerms *terms,
                                   Account *accounts) {
  const FvpJoints *joints = terms->problem->joints;

  for (PetscInt e = 0; joints && e < joints->n_ends; e++) {
    const FvpEnd *end = joints->ends + e;
    Account *account = accounts + bodies->all.of_cell[joints->mesh->boundary[end->face].cell];
    const PetscReal area =
        fvp_norm(end->flat.area) * fvp_problem_measure(terms->problem, end->flat.centroid);
    FvpInterfaceData data;
    PetscCall(fvp_problem_interface(terms->problem, end->joint, end->flat.centroid, &data));
    enter(account, 0, 0.5 * terms->interface_data * data.flux * area);
    account->size += fabs(terms->interface_data * data.jump);
  }
  return 0;
}

static PetscErrorCode open_accounts(const FvpBodies *bodies, const FvpTerms *terms,
                                    const FvpLoad *load, PetscReal *bases, Account *accounts) {
  FVP_SCOPED FvpCondition *conditions = NULL;
  FVP_SCOPED FvpWall *walls = NULL;
  const FvpMesh *mesh = terms->problem->mesh;
  const PetscReal *sinks = fvp_operator_sinks(bodies->discrete);
  const PetscInt n_bodies = bodies->all.n_components, *of_cell = bodies->all.of_cell;

  FVP_ALLOC(mesh->n_owned_boundary, &conditions);
  FVP_TOGETHER(mesh->comm, read_conditions(bodies, terms, conditions, bases));
  PetscCall(fvp_reals_max(mesh->comm, n_bodies, bases));
  for (PetscInt i = 0; i < n_bodies; i++) bases[i] = isinf(bases[i]) ? 0 : bases[i];
  PetscCall(fvp_link_create_walls(terms->problem, &walls));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpFace *face = &mesh->boundary[b].face;
    const PetscInt body = of_cell[mesh->boundary[b].cell];
    const PetscReal measure = fvp_problem_measure(terms->problem, face->centroid) *
                              fvp_joints_open(terms->problem->joints, b);
    const PetscReal hold = measure * walls[b].fixity * walls[b].conductance;
    enter(accounts + body, hold,
          hold * (conditions[b].value - bases[body]) +
              measure * walls[b].freedom * conditions[b].flux * fvp_norm(face->area));
  }
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal sink = sinks ? sinks[c] : 0;
    if (sink != 0 || load->sources[c] != 0)
      enter(accounts + of_cell[c], sink, load->sources[c] - sink * bases[of_cell[c]]);
  }
  FVP_TOGETHER(mesh->comm, enter_joints(bodies, terms, accounts));
  return fvp_reals_sum(mesh->comm, n_bodies * FVP_N_REALS(Account), accounts);
}

PetscErrorCode fvp_bodies_start(const FvpBodies *bodies, const FvpTerms *terms, const FvpLoad *load,
                                PetscBool keep, FvpState state) {
  FVP_SCOPED PetscReal *values = NULL;
  FVP_SCOPED Account *accounts = NULL;
  const FvpUnknowns unknowns = fvp_operator_unknowns(bodies->discrete);
  const PetscInt n_bodies = bodies->all.n_components;
  PetscBool any = PETSC_FALSE;

  FVP_ALLOC(n_bodies, &values);
  FVP_CALLOC(n_bodies, &accounts);
  PetscCall(open_accounts(bodies, terms, load, values, accounts));
  for (PetscInt i = 0; i < n_bodies; i++) {
    if (accounts[i].hold > 0) values[i] += accounts[i].inflow / accounts[i].hold;
    if (!keep || accounts[i].size == 0) any = PETSC_TRUE;
  }
  for (PetscInt i = 0, next = 0; any && i < unknowns.n_unknowns; i++) {
    const PetscBool level = i == next && i < unknowns.n_levels * unknowns.stride;
    const PetscInt body =
        n_bodies == 1 ? 0 : bodies->all.of_cell[fvp_operator_seat(bodies->discrete, i)];
    if (level) next += unknowns.stride;
    if (keep && accounts[body].size > 0) continue;
    state.high[i] = level ? values[body] : 0;
    if (state.low) state.low[i] = 0;
  }
  return 0;
}
