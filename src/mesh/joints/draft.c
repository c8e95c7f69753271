#include "mesh/joints/draft.h"

PetscErrorCode fvp_draft_add(FvpJointDraft *draft, PetscInt joint, int side,
                             const FvpSheetFace *face, const FvpOutline *outline) {
  const PetscInt n_corners = outline ? outline->n_corners : 0;
  const FvpFace flat = outline ? fvp_outline_measure(outline) : face->flat;

  FVP_REQUIRE(draft->n_corners < PETSC_MAX_INT - n_corners,
              "%s: the interfaces have more pieces than this PETSc's indices hold",
              draft->names[joint].place);
  FVP_RESERVE(draft->n_ends + 1, &draft->end_capacity, &draft->ends);
  FVP_RESERVE(draft->n_corners + n_corners, &draft->corner_capacity, &draft->corners);
  draft->ends[draft->n_ends++] = (FvpDraftEnd){
      {joint, face->face, side, flat, {draft->n_corners, n_corners}, .origin = flat.centroid},
      {face->rank, face->cell},
      .partner = -1};
  for (PetscInt i = 0; i < n_corners; i++) draft->corners[draft->n_corners++] = outline->corners[i];
  return 0;
}

void fvp_draft_pair(FvpJointDraft *draft) {
  draft->ends[draft->n_ends - 2].partner = draft->n_ends - 1;
  draft->ends[draft->n_ends - 1].partner = draft->n_ends - 2;
}

void fvp_draft_destroy(FvpJointDraft **draft) {
  FVP_SCOPED FvpJointDraft *old = FVP_TAKE(draft);

  if (!old) return;
  free(old->names);
  free(old->ends);
  free(old->corners);
}
