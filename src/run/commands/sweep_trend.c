#include "run/commands/sweep_trend.h"

#include "linear/reals.h"

/* A guess whose range is below this share of its parts' is mostly their error. A uniform solution,
 * which a solve from afresh meets exactly, would never be reached from it. */
static const PetscReal least_range = 1e-3;

PetscErrorCode fvp_trend_learn(FvpTrend *trend, const FvpMesh *mesh, const FvpSolution *solution,
                               PetscReal value) {
  struct FvpTrendCell *oldest = trend->cells[0];

  trend->cells[0] = trend->cells[1];
  trend->cells[1] = oldest;
  if (!oldest) FVP_ALLOC(mesh->n_owned, &trend->cells[1]);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    trend->cells[1][c] = (struct FvpTrendCell){solution->phi[c], solution->gradient[c]};
  trend->values[0] = trend->values[1];
  trend->values[1] = value;
  trend->mesh = mesh;
  trend->n_known++;
  return 0;
}

static PetscErrorCode extrapolate(void *context, PetscInt c, FvpVector x, PetscReal *value) {
  const FvpTrend *trend = context;
  const FvpVector r = fvp_mesh_to_space(trend->mesh, fvp_subtract(x, trend->mesh->centroids[c]));
  const PetscReal earlier = trend->cells[0][c].phi + fvp_dot(trend->cells[0][c].gradient, r);
  const PetscReal later = trend->cells[1][c].phi + fvp_dot(trend->cells[1][c].gradient, r);

  *value = later + trend->reach * (later - earlier);
  return 0;
}

PetscErrorCode fvp_trend_guess(FvpTrend *trend, PetscReal value, FvpModel *model,
                               PetscBool *given) {
  PetscReal ends[3][2]; /* of the two runs and the guess: the most, and the least negated */

  *given = PETSC_FALSE;
  if (trend->n_known < 2 || trend->values[0] == trend->values[1]) return 0;
  trend->reach = (value - trend->values[1]) / (trend->values[1] - trend->values[0]);
  for (int i = 0; i < 3; i++) ends[i][0] = ends[i][1] = -INFINITY;
  for (PetscInt c = 0; c < trend->mesh->n_owned; c++) {
    PetscReal phi[3] = {trend->cells[0][c].phi, trend->cells[1][c].phi};
    PetscCall(extrapolate(trend, c, trend->mesh->centroids[c], phi + 2));
    for (int i = 0; i < 3; i++) {
      ends[i][0] = PetscMax(ends[i][0], phi[i]);
      ends[i][1] = PetscMax(ends[i][1], -phi[i]);
    }
  }
  PetscCall(fvp_reals_max(trend->mesh->comm, FVP_N_REALS(ends), ends));
  const PetscReal parts = fabs(trend->reach) * (ends[0][0] + ends[0][1]) +
                          fabs(1 + trend->reach) * (ends[1][0] + ends[1][1]);
  *given = ends[2][0] + ends[2][1] > least_range * parts;
  if (*given) fvp_model_guess(model, extrapolate, trend);
  return 0;
}

void fvp_trend_clear(FvpTrend *trend) {
  free(trend->cells[0]);
  free(trend->cells[1]);
  *trend = (FvpTrend){0};
}
