#include "gradient/layers.h"

/* Notches that add less than this fraction would only use up the halo's layers. */
static const PetscReal least_growth = 0.05;

/* A patch does not grow through a cell with more sides, whose other neighbours are far away. */
static const PetscInt most_sides = 100;

/* A cell is thin if a neighbour is this many thicknesses away, across a side that faces it to
 * within this cosine. Cells of a skewed mesh, flattened, have no such side, and keep their cubic.
 */
static const PetscReal least_aspect = 15, least_cosine = 0.9;

/* How far that neighbour may lie off the cell's plane, over the cell's height. Simplices that fill
 * a flat layer are half a height apart already. */
static const PetscReal most_drop = 0.25, most_drop_of_simplex = 0.6;

PetscBool fvp_layers_is_barred(const FvpPatch *patch, PetscInt j) {
  return j < patch->n_sides && patch->links[j].kind != FVP_LINK_WALL &&
         fvp_problem_contact(patch->problem, patch->mesh->side_start[patch->cell] + j) !=
             FVP_SMOOTH;
}

/* `numbers` counts how many of the stencil's cells each new slot touches. */
PetscErrorCode fvp_layers_add(FvpPatch *patch) {
  const FvpMesh *mesh = patch->mesh;

  for (PetscInt j = 0, end = patch->n_slots; j < end; j++) {
    const PetscInt from = patch->slots[j];
    if (from >= mesh->n_cells || fvp_layers_is_barred(patch, j)) continue;
    if (fvp_mesh_n_sides(mesh, from) > most_sides) continue;
    for (PetscInt s = mesh->side_start[from]; s < mesh->side_start[from + 1]; s++) {
      const PetscInt slot = mesh->across[s];
      if (slot == patch->cell) continue;
      if (slot < mesh->n_cells && fvp_problem_contact(patch->problem, s) != FVP_SMOOTH) continue;
      const PetscInt column = fvp_patch_column(patch, slot);
      if (column >= 0) {
        patch->numbers[column]++;
      } else {
        PetscCall(fvp_patch_add_slot(patch, slot));
        patch->numbers[patch->n_slots - 1] = 1;
      }
    }
  }
  return 0;
}

static PetscBool fills_notch(const FvpPatch *patch, PetscInt j) {
  return patch->numbers[j] > 1;
}

void fvp_layers_prefer_notches(FvpPatch *patch, PetscInt first) {
  const PetscInt end = patch->n_slots;
  PetscInt n_notches = 0;

  for (PetscInt j = first; j < end; j++) n_notches += fills_notch(patch, j);
  if (n_notches < least_growth * first) return;
  patch->n_slots = first;
  for (PetscInt j = first; j < end; j++) {
    if (!fills_notch(patch, j) && patch->slots[j] < patch->mesh->n_cells) continue;
    patch->columns[patch->slots[j]] = patch->n_slots;
    patch->slots[patch->n_slots++] = patch->slots[j];
  }
}

PetscBool fvp_layers_are_bent(const FvpPatch *patch) {
  const FvpLink *links = patch->links, *end = links + patch->n_sides, *widest = links;
  const PetscInt dim = patch->mesh->dim;

  for (const FvpLink *link = links; link < end; link++)
    if (fvp_dot(link->area, link->area) > fvp_dot(widest->area, widest->area)) widest = link;
  const PetscReal area = fvp_norm(widest->area);
  const PetscReal thickness = patch->mesh->volumes[patch->cell] / area;
  const PetscReal allowed =
      thickness * (patch->n_sides == dim + 1 ? most_drop_of_simplex * dim : most_drop);
  for (const FvpLink *link = links; link < end; link++) {
    const PetscReal distance = fvp_norm(link->offset);
    if (link->kind == FVP_LINK_SMOOTH && distance > least_aspect * thickness &&
        fvp_dot(link->offset, fvp_unit(link->area)) > least_cosine * distance &&
        fabs(fvp_dot(link->offset, widest->area)) > allowed * area)
      return PETSC_TRUE;
  }
  return PETSC_FALSE;
}
