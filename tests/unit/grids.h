/* Generated meshes, for the tests that need one. */
#pragma once

#include "harness.h"

#include "mesh/generators/generator.h"
#include "mesh/mesh.h"

static inline FvpCells *generate_cells(const char *name, PetscInt n, PetscInt dim, PetscInt seed) {
  FvpCells *cells = NULL;

  assert_ok(fvp_generator_run(PETSC_COMM_SELF, fvp_generator_find(name),
                              &(FvpGeneratorOptions){n, dim, seed}, &cells));
  return cells;
}

/* Takes over the cells. */
static inline FvpMesh *build_mesh(FvpCells *cells) {
  FvpMesh *mesh = NULL;

  assert_ok(fvp_mesh_create(PETSC_COMM_SELF, &cells, 1, &mesh));
  return mesh;
}

static inline FvpMesh *generate_mesh(const char *name, PetscInt n, PetscInt dim) {
  return build_mesh(generate_cells(name, n, dim, 1));
}

static inline PetscReal boundary_area(const FvpMesh *mesh, const char *name) {
  const FvpGroups *groups = &mesh->cells->boundaries;
  const PetscInt group = fvp_groups_find(groups, name);
  PetscReal area = 0;

  for (PetscInt b = 0; b < mesh->n_boundary; b++)
    if (fvp_groups_contain(groups, mesh->boundary[b].label, group))
      area += fvp_norm(mesh->boundary[b].face.area);
  return area;
}
