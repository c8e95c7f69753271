/* A case from a string, on the generated mesh that it names. */
#pragma once

#include "problem/problem.h"
#include "run/defaults.h"

enum { DEEPEST_HALO = 8 }; /* enough for any scheme, and free on one rank */

typedef struct {
  FvpCase *spec;
  FvpMesh *mesh;
  FvpProblem *problem;
} BoundCase;

static inline void unbind_case(BoundCase *bound) {
  fvp_problem_destroy(&bound->problem);
  fvp_mesh_destroy(&bound->mesh);
  fvp_case_destroy(&bound->spec);
}

/* Binds the case that `bound` holds to the cells, which it takes over. */
static inline PetscErrorCode bind_cells(FvpCells **cells, BoundCase *bound) {
  PetscCall(fvp_mesh_create(PETSC_COMM_WORLD, cells, DEEPEST_HALO, &bound->mesh));
  return fvp_problem_create(bound->mesh, bound->spec, &bound->problem);
}

static inline PetscErrorCode bind_case(const char *text, BoundCase *bound) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;

  PetscCall(fvp_case_parse("a.yaml", text, &bound->spec));
  const FvpMeshRequest request =
      fvp_defaults_request(bound->spec, (FvpMeshRequest){.generator = {-1, -1, -1}});
  PetscCall(fvp_load_cells(PETSC_COMM_WORLD, &request, &cells));
  return bind_cells(&cells, bound);
}
