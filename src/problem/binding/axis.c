/* The axis of an axisymmetric case. */
#include "problem/binding/binding.h"

/* A vertex is on the axis within this part of the mesh's width, which allows for single precision.
 */
static const PetscReal axis_tolerance = 1e-7;

static PetscReal slack(const FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  return axis_tolerance * fabs(fvp_dot(problem->radial, fvp_subtract(mesh->upper, mesh->lower)));
}

PetscErrorCode fvp_problem_bind_axis(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const FvpCase *spec = problem->spec;
  const PetscBool about_x = spec->symmetry == FVP_ABOUT_X;

  if (spec->symmetry == FVP_PLANE) return 0;
  const char *place = spec->symmetry_place ? spec->symmetry_place : spec->name;
  FVP_REQUIRE(mesh->dim == 2 && !mesh->turned,
              "%s: axisymmetric needs a 2D mesh in the x-y plane, but %s is %s", place,
              mesh->cells->source, mesh->dim == 2 ? "in another plane" : "3D");
  problem->axisymmetric = PETSC_TRUE;
  problem->radial = (FvpVector){!about_x, about_x, 0};
  const PetscReal least = fvp_dot(problem->radial, mesh->lower);
  const PetscReal most = fvp_dot(problem->radial, mesh->upper);
  FVP_REQUIRE(
      least >= -slack(problem) || most <= slack(problem),
      "%s: %s crosses the %c axis: its %c goes from %.8g to %.8g; mesh one side of the axis "
      "only",
      place, mesh->cells->source, "yx"[about_x], "xy"[about_x], least, most);
  if (most <= slack(problem)) problem->radial = fvp_scale(-1, problem->radial);
  return 0;
}

/* A face must also be far nearer to the axis than its cell is, so that a thin wire keeps its
 * surface. */
PetscBool fvp_problem_is_on_axis(const FvpProblem *problem, PetscInt b) {
  const FvpBoundaryFace *at = &problem->mesh->boundary[b];

  if (!problem->axisymmetric) return PETSC_FALSE;
  const PetscReal radius = fvp_dot(problem->radial, at->face.centroid);
  const PetscReal inside = fvp_dot(problem->radial, problem->mesh->centroids[at->cell]);
  return radius <= fmin(slack(problem), 1e-3 * inside);
}
