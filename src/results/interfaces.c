#include "results/interfaces.h"

#include "linear/reals.h"

/* The root in a curved face's area needs a rich rule. */
enum { AREA_DEGREE = 6 };

/* Over all ends. Each stands for half of its piece. */
typedef struct {
  PetscReal area, flow, source;
  PetscReal drop; /* integrated */
} Sums;

static PetscErrorCode measure_end(const FvpPhysics *physics, PetscInt e,
                                  FvpIntegration *integration, PetscReal *area) {
  const FvpProblem *problem = physics->problem;
  const FvpEnd *end = problem->joints->ends + e;
  const FvpQuadrature *rule = &integration->rule;

  *area = fvp_norm(end->flat.area) * fvp_problem_measure(problem, end->flat.centroid);
  if (!physics->settings->flux->hybrid ||
      !fvp_curves_is_curved(problem->mesh->cells, problem->mesh->boundary[end->face].cell))
    return 0;
  PetscCall(fvp_joints_integrate_end(problem->joints, e, AREA_DEGREE, integration));
  *area = 0;
  for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++)
    *area += node->weight * fvp_problem_measure(problem, node->point);
  return 0;
}

static PetscErrorCode sum_ends(const FvpPhysics *physics, const PetscReal *far_means, Sums *sums) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration integration = {0};
  const FvpJoints *joints = physics->problem->joints;
  const FvpPhi *field = physics->phi;

  for (PetscInt e = 0; e < joints->n_ends; e++) {
    const PetscReal half = joints->ends[e].side == 0 ? 0.5 : -0.5;
    Sums *own = sums + joints->ends[e].joint;
    PetscReal area;
    PetscCall(measure_end(physics, e, &integration, &area));
    own->area += 0.5 * area;
    own->flow -= half * field->end_flows[e];
    own->source += field->end_flows[e];
    own->drop += half * area * (field->end_means[e] - far_means[e]);
  }
  return 0;
}

PetscErrorCode fvp_interfaces_report(const FvpPhysics *physics, FvpResults *results) {
  FVP_SCOPED Sums *sums = NULL;
  FVP_SCOPED PetscReal *far_means = NULL;
  const FvpProblem *problem = physics->problem;
  const FvpJoints *joints = problem->joints;

  if (!joints) return 0;
  FVP_CALLOC(joints->n_joints, &sums);
  FVP_ALLOC(joints->n_ends, &far_means);
  PetscCall(fvp_joints_exchange(joints, 1, physics->phi->end_means, far_means));
  FVP_TOGETHER(problem->mesh->comm, sum_ends(physics, far_means, sums));
  PetscCall(fvp_reals_sum(problem->mesh->comm, joints->n_joints * FVP_N_REALS(Sums), sums));
  for (PetscInt j = 0; j < joints->n_joints; j++) {
    const FvpCaseInterface *interface = problem->spec->interfaces + j;
    const char *kind = "interfaces", *name = interface->name;
    PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "area"), sums[j].area));
    PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "flow"), sums[j].flow));
    PetscCall(
        fvp_results_number(results, FVP_KEY(kind, name, "jump"), sums[j].drop / sums[j].area));
    if (interface->flux || interface->power)
      PetscCall(fvp_results_number(results, FVP_KEY(kind, name, "source"), sums[j].source));
  }
  return 0;
}

PetscReal fvp_interfaces_own_inflow(const FvpPhysics *physics, PetscInt b) {
  const FvpJoints *joints = physics->problem->joints;
  PetscReal inflow = physics->answer.flows.walls[b];

  if (!joints || joints->open[b] == 1) return inflow;
  if (joints->open[b] == 0 || physics->problem->entries[b] < 0) return 0;
  for (PetscInt e = joints->end_start[b]; e < joints->end_start[b + 1]; e++)
    inflow -= physics->phi->end_flows[e];
  return inflow;
}
