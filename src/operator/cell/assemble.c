/* Building the operator: one pass in which each cell is reconstructed and gives its half fluxes. */
#include <string.h>

#include "mesh/geometry/quality.h"
#include "operator/cell/apply.h"

static PetscErrorCode allocate(FvpOperator *discrete) {
  const FvpMesh *mesh = discrete->mesh;
  const size_t n_sides = mesh->side_start[mesh->n_owned];

  FVP_ALLOC(n_sides, &discrete->conductances);
  FVP_CALLOC(fvp_mesh_n_slots(mesh), &discrete->field);
  FVP_ALLOC(fvp_mesh_n_slots(mesh), &discrete->inflows);
  if (discrete->stencil.skews || (discrete->choice.literal && discrete->order == 2)) {
    FVP_ALLOC(n_sides * mesh->dim, &discrete->corrections);
    FVP_CALLOC((size_t)mesh->n_cells * mesh->dim, &discrete->gradient);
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

static PetscErrorCode append_block(FvpOperator *discrete, FvpPatch *patch,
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

static PetscErrorCode append_cell(FvpOperator *discrete, FvpPatch *patch,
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

static PetscBool is_fair(const FvpPatch *patch) {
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

PetscErrorCode fvp_operator_build(const FvpProblem *problem, const FvpSettings *settings,
                                  FvpOperator *discrete) {
  FVP_OWNED(fvp_patch_destroy) FvpPatch *patch = NULL;
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature rule = {0};
  FVP_SCOPED FvpSideFlux *fluxes = NULL;
  const FvpMesh *mesh = problem->mesh;

  *discrete = (FvpOperator){.problem = problem,
                            .mesh = mesh,
                            .choice = fvp_settings_reconstruction(settings),
                            .order = settings->flux->order,
                            .fair = PETSC_TRUE};
  PetscCall(fvp_link_create_walls(problem, &discrete->walls));
  PetscCall(fvp_patch_create(problem, discrete->walls, &discrete->choice, &patch));
  PetscCall(fvp_stencil_begin(mesh, &discrete->choice, &discrete->stencil));
  PetscCall(allocate(discrete));
  FVP_CALLOC(mesh->most_sides, &fluxes);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscCall(fvp_patch_build(patch, c));
    PetscCall(fvp_stencil_append(&discrete->stencil, patch));
    PetscCall(settings->flux->build(patch, &rule, fluxes));
    PetscCall(append_cell(discrete, patch, fluxes));
    discrete->fair = discrete->fair && is_fair(patch);
  }
  return 0;
}

void fvp_operator_clear(FvpOperator *discrete) {
  free(discrete->walls);
  fvp_stencil_clear(&discrete->stencil);
  fvp_forcing_clear(&discrete->forcing);
  free(discrete->conductances);
  free(discrete->corrections);
  free(discrete->blocks);
  free(discrete->field);
  free(discrete->gradient);
  free(discrete->inflows);
  *discrete = (FvpOperator){0};
}
