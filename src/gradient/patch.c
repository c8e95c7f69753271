#include "gradient/patch.h"

/* A good gradient magnifies by about 1, and one on a Kershaw mesh by about 10. */
static const PetscReal most_magnification = 100;

/* A cell's cost is the square of its sides' number: a little of it, or all with a wide stencil. */
enum { MOST_SIDES = 20000, MOST_WIDE_SIDES = 2000 };

/* Of a cell with very many sides, this many show whether its gradient is sound. */
enum { SAMPLED_SIDES = 200 };

static PetscErrorCode check_sides(const FvpMesh *mesh, int most) {
  for (PetscInt c = 0; c < mesh->n_owned && mesh->most_sides > most; c++)
    FVP_REQUIRE(fvp_mesh_n_sides(mesh, c) <= most,
                "%s: the cell at " FVP_POINT_FORMAT " has %" PetscInt_FMT
                " faces, and this scheme takes at most %d; split it",
                mesh->cells->source, FVP_POINT(fvp_mesh_to_space(mesh, mesh->centroids[c])),
                fvp_mesh_n_sides(mesh, c), most);
  return 0;
}

static PetscErrorCode reserve(FvpPatch *patch, size_t n_slots) {
  if (n_slots <= patch->capacity) return 0;
  FVP_RESERVE(n_slots, &patch->capacity, &patch->slots);
  FVP_RESIZE(patch->capacity * FVP_MOST_COLUMNS, &patch->weights);
  FVP_RESIZE(patch->capacity, &patch->vectors);
  FVP_RESIZE(patch->capacity, &patch->numbers);
  return 0;
}

PetscErrorCode fvp_patch_create(const FvpProblem *problem, const FvpWall *walls,
                                const FvpGradientChoice *choice, FvpPatch **patch) {
  FVP_OWNED(fvp_patch_destroy) FvpPatch *made = NULL;
  const FvpMesh *mesh = problem->mesh;

  PetscCheck(mesh->halo_depth >= choice->scheme->halo_depth, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "the mesh's halo is too shallow for %s", choice->scheme->name);
  PetscCall(check_sides(mesh, choice->scheme->build_from_offsets ? MOST_SIDES : MOST_WIDE_SIDES));
  FVP_ALLOC(1, &made);
  *made = (FvpPatch){.problem = problem, .mesh = mesh, .walls = walls, .choice = *choice};
  FVP_ALLOC(mesh->most_sides, &made->faces);
  FVP_ALLOC(mesh->most_sides, &made->links);
  FVP_ALLOC(mesh->most_sides, &made->skews);
  FVP_CALLOC(fvp_mesh_n_slots(mesh), &made->columns);
  PetscCall(reserve(made, mesh->most_sides));
  *patch = FVP_TAKE(&made);
  return 0;
}

void fvp_patch_destroy(FvpPatch **patch) {
  FvpPatch *old = FVP_TAKE(patch);

  if (!old) return;
  free(old->faces);
  free(old->links);
  free(old->slots);
  free(old->weights);
  free(old->skews);
  free(old->vectors);
  free(old->numbers);
  free(old->columns);
  free(old);
}

PetscErrorCode fvp_patch_build(FvpPatch *patch, PetscInt c) {
  patch->cell = c;
  patch->n_slots = patch->n_sides = fvp_mesh_faces(patch->mesh, c, patch->faces);
  patch->n_terms = patch->mesh->dim;
  patch->reduced = patch->lowered = PETSC_FALSE;
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    fvp_link_make(patch->problem, patch->walls, c, s, patch->faces + s, patch->links + s);
    patch->slots[s] = patch->links[s].slot;
  }
  return patch->choice.scheme->build(patch);
}

PetscErrorCode fvp_patch_build_gradient(FvpPatch *patch, PetscInt c) {
  const FvpMesh *mesh = patch->mesh;
  const PetscInt first = mesh->side_start[c];

  patch->cell = c;
  patch->n_slots = patch->n_sides = fvp_mesh_n_sides(mesh, c);
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const PetscInt slot = patch->slots[s] = mesh->across[first + s];
    if (slot >= mesh->n_cells || fvp_problem_contact(patch->problem, first + s) == FVP_JUMP)
      return fvp_patch_build(patch, c);
    patch->links[s].offset = fvp_subtract(mesh->centroids[slot], mesh->centroids[c]);
    patch->links[s].share = 1;
  }
  return patch->choice.weights == FVP_WEIGHTS_DISTANCE &&
                 patch->choice.scheme->build_from_offsets(patch)
             ? 0
             : fvp_patch_build(patch, c);
}

PetscErrorCode fvp_patch_add_slot(FvpPatch *patch, PetscInt slot) {
  PetscCall(reserve(patch, patch->n_slots + 1));
  patch->columns[slot] = patch->n_slots;
  patch->slots[patch->n_slots++] = slot;
  return 0;
}

void fvp_patch_index_sides(FvpPatch *patch) {
  for (PetscInt s = 0; s < patch->n_sides; s++) patch->columns[patch->slots[s]] = s;
}

PetscBool fvp_patch_is_sound(const FvpPatch *patch) {
  for (PetscInt s = 0; s < patch->n_sides; s += 1 + patch->n_sides / SAMPLED_SIDES) {
    PetscReal magnification = 0;
    for (PetscInt j = 0; j < patch->n_slots; j++)
      magnification += fabs(fvp_dot(fvp_patch_gradient_weight(patch, j), patch->links[s].to_face));
    if (!(magnification <= most_magnification)) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}
