/* Which row of the case's fields each cell reads. */
#include "problem/binding/binding.h"

/* Ghosts are not told their ancestors when the mesh is made. */
static PetscErrorCode inherit(const FvpMesh *mesh, PetscInt *rows) {
  FVP_SCOPED PetscReal *shared = NULL;

  FVP_ALLOC(mesh->n_cells, &shared);
  for (PetscInt c = 0; c < mesh->n_owned; c++) shared[c] = (PetscReal)mesh->cells->root_ids[c];
  PetscCall(fvp_mesh_update_ghosts(mesh, 1, shared));
  for (PetscInt c = 0; c < mesh->n_cells; c++) rows[c] = (PetscInt)shared[c];
  return 0;
}

PetscErrorCode fvp_problem_bind_fields(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const FvpScope *scope = problem->spec->scope;
  const PetscInt n_rows = mesh->cells->n_roots ? mesh->cells->n_roots : mesh->n_global_cells;
  PetscBool any = PETSC_FALSE;

  for (PetscInt s = 0; s < scope->n_symbols; s++) {
    const FvpSymbol *field = scope->symbols[s];
    if (field->kind != FVP_FIELD) continue;
    FVP_REQUIRE(field->values, "%s: field \"%s\" has no values; name a file with one for each cell",
                field->place, field->name);
    FVP_REQUIRE(field->n_values == n_rows,
                "%s: field \"%s\" has %" PetscInt_FMT " values, but %s has %" PetscInt_FMT
                " cells; give one for each cell, in the mesh's order",
                field->place, field->name, field->n_values, mesh->cells->source, n_rows);
    any = PETSC_TRUE;
  }
  if (!any) return 0;
  FVP_ALLOC(mesh->n_cells, &problem->rows);
  if (mesh->cells->n_roots) return inherit(mesh, problem->rows);
  for (PetscInt c = 0; c < mesh->n_cells; c++) problem->rows[c] = mesh->cells->cell_ids[c];
  return 0;
}
