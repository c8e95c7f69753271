#include "results/gather.h"

#include "base/text.h"
#include "linear/reals.h"
#include "results/interfaces.h"
#include "results/sample.h"
#include "results/totals.h"

#define PLAIN(item) FVP_KEY(NULL, NULL, item)

static PetscErrorCode report_iteration(const FvpPhysics *physics, PetscInt n_outer,
                                       FvpSolution *solution) {
  const FvpCase *spec = physics->problem->spec;
  FvpResults *results = &solution->results;

  for (PetscInt i = 0; i < fvp_case_n_parameters(spec); i++) {
    const FvpSymbol *parameter = fvp_case_parameter(spec, i);
    PetscCall(fvp_results_number(results, FVP_KEY("parameters", parameter->name, NULL),
                                 parameter->value));
  }

  PetscCall(fvp_results_count(results, PLAIN("unknowns"),
                              physics->system ? physics->system->unknowns.n_global : 0));
  PetscCall(fvp_results_word(results, PLAIN("linear"), solution->linear));
  PetscCall(fvp_results_flag(results, PLAIN("converged"), solution->converged));
  if (solution->failure) PetscCall(fvp_results_word(results, PLAIN("failure"), solution->failure));
  PetscCall(fvp_results_count(results, PLAIN("outer_iterations"), n_outer));
  PetscCall(fvp_results_count(results, PLAIN("inner_iterations"), solution->inner_iterations));
  PetscCall(fvp_results_count(results, PLAIN("nonlinear_iterations"), physics->n_nonlinear));
  PetscCall(fvp_results_number(results, PLAIN("residual"), solution->residual));
  PetscCall(fvp_results_number(results, PLAIN("tol"), solution->tol));
  return fvp_results_count(results, PLAIN("n_reduced"), solution->n_reduced);
}

static PetscErrorCode take_costs(const FvpSystem *system, FvpCosts costs, FvpSolution *solution) {
  const FvpOperatorCosts of_operator = fvp_operator_costs(system->discrete);
  PetscReal sums[] = {of_operator.n_reduced, of_operator.bytes,
                      system->stages[0].preconditioner->cycle_bytes};

  PetscCall(fvp_reals_sum(system->mesh->comm, FVP_N_REALS(sums), sums));
  solution->n_reduced = (PetscInt)sums[0];
  solution->operator_bytes = sums[1];
  solution->cycle_bytes = sums[2];
  solution->inner_iterations = costs.n_inner;
  solution->n_operator_calls = costs.n_products;
  solution->seconds.stencils = costs.stencils;
  solution->seconds.preconditioner = costs.preconditioner;
  solution->seconds.operator_kernel = costs.products;
  solution->seconds.inner_solves = costs.steps;
  solution->seconds.gradient = of_operator.gradient_seconds;
  return 0;
}

PetscErrorCode fvp_gather_iteration(FvpPhysics *physics, FvpSolution *solution) {
  const FvpConvergence *convergence = &physics->answer.convergence;

  solution->converged = convergence->converged;
  if (convergence->failure)
    PetscCall(fvp_text_format(&solution->failure, "%s", convergence->failure));
  solution->outer_iterations = convergence->n_iterations;
  solution->tol = convergence->tol;
  solution->residual = convergence->residual;
  solution->precision = convergence->precision;
  FVP_CALLOC(convergence->n_iterations + 1, &solution->history);
  if (convergence->history)
    PetscCall(
        PetscArraycpy(solution->history, convergence->history, convergence->n_iterations + 1));
  const FvpCosts costs = fvp_physics_take_costs(physics);
  snprintf(solution->linear, sizeof solution->linear, "%s",
           physics->system ? physics->system->stages[0].preconditioner->name : "none");
  if (physics->system) PetscCall(take_costs(physics->system, costs, solution));
  return report_iteration(physics, costs.n_outer, solution);
}

static PetscErrorCode subtract_exact(const FvpProblem *problem, FvpSolution *solution) {
  const FvpMesh *mesh = problem->mesh;

  FVP_RESIZE(mesh->n_owned, &solution->error);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal exact;
    PetscCall(fvp_problem_exact(problem, c, mesh->centroids[c], &exact));
    solution->error[c] = solution->phi[c] - exact;
  }
  return 0;
}

/* On a floating body the exact solution is as free of a constant as phi is. */
static PetscErrorCode measure_error(const FvpPhysics *physics, FvpSolution *solution) {
  const FvpBodies *bodies = &physics->system->bodies;
  const FvpMesh *mesh = physics->problem->mesh;

  FVP_TOGETHER(mesh->comm, subtract_exact(physics->problem, solution));
  PetscCall(fvp_bodies_average(bodies, solution->error));
  for (PetscInt c = 0; c < mesh->n_owned && bodies->levels.n_sets; c++)
    if (fvp_bodies_floating(bodies, c) >= 0)
      solution->error[c] -= bodies->levels.sums[fvp_bodies_floating(bodies, c)];
  return fvp_solution_norms(mesh, solution->error, &solution->norms);
}

PetscErrorCode fvp_gather_fields(const FvpPhysics *physics, PetscBool vertices,
                                 FvpSolution *solution) {
  const FvpMesh *mesh = physics->problem->mesh;

  FVP_RESIZE(mesh->n_owned, &solution->phi);
  FVP_RESIZE(mesh->n_owned, &solution->gradient);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    solution->phi[c] = physics->phi->phi[c];
    solution->gradient[c] = fvp_mesh_to_space(mesh, physics->phi->gradient[c]);
  }
  fvp_memory_release(&solution->vertex_phi);
  if (vertices) PetscCall(fvp_sample_vertices(physics, &solution->vertex_phi));
  return physics->problem->spec->exact ? measure_error(physics, solution) : 0;
}

PetscErrorCode fvp_gather_profile(const FvpProblem *problem, const FvpProfile *profile,
                                  FvpSolution *solution) {
  const FvpMesh *mesh = problem->mesh;

  FVP_RESIZE(mesh->n_owned, &solution->phi);
  FVP_RESIZE(mesh->n_owned, &solution->gradient);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    solution->phi[c] = *fvp_profile_cell(profile, c);
    solution->gradient[c] = fvp_mesh_to_space(mesh, fvp_profile_gradient(profile, c));
  }
  fvp_memory_release(&solution->vertex_phi);
  return fvp_sample_profile(problem, profile, &solution->vertex_phi);
}

static PetscErrorCode report_error(const FvpNorms *norms, FvpResults *results) {
  PetscCall(fvp_results_number(results, FVP_KEY("error", NULL, "mean"), norms->mean));
  PetscCall(fvp_results_number(results, FVP_KEY("error", NULL, "max"), norms->max));
  PetscCall(fvp_results_number(results, FVP_KEY("error", NULL, "volume_mean"), norms->volume_mean));
  return fvp_results_number(results, FVP_KEY("error", NULL, "l2"), norms->l2);
}

PetscErrorCode fvp_gather_quantities(const FvpPhysics *physics, const FvpProbes *probes,
                                     FvpSolution *solution) {
  const FvpCase *spec = physics->problem->spec;

  if (solution->error) PetscCall(report_error(&solution->norms, &solution->results));
  PetscCall(fvp_totals_boundaries(physics, solution));
  PetscCall(fvp_interfaces_report(physics, &solution->results));
  PetscCall(fvp_totals_regions(physics, solution));
  PetscCall(fvp_totals_balance(physics, solution));
  FVP_RESIZE(spec->n_probes, &solution->probes);
  PetscCall(fvp_sample_probes(physics, probes, solution->probes));
  for (PetscInt p = 0; p < spec->n_probes; p++)
    PetscCall(fvp_results_number(&solution->results, FVP_KEY("probes", spec->probes[p].name, NULL),
                                 solution->probes[p]));
  return 0;
}

PetscErrorCode fvp_gather_times(FvpSolution *solution) {
  const struct {
    const char *item;
    double value;
  } rows[] = {{"stencils", solution->seconds.stencils},
              {"preconditioner", solution->seconds.preconditioner},
              {"solve", solution->seconds.solve},
              {"operator", solution->seconds.operator_kernel},
              {"inner_solves", solution->seconds.inner_solves},
              {"gradient", solution->seconds.gradient},
              {"results", solution->seconds.results},
              {"inner_solves_calls", solution->inner_iterations},
              {"inner_solves_bytes", solution->cycle_bytes},
              {"operator_calls", solution->n_operator_calls},
              {"operator_bytes", solution->operator_bytes}};

  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
    PetscCall(fvp_results_number(&solution->results, FVP_KEY("kernels", NULL, rows[i].item),
                                 rows[i].value));
  return 0;
}
