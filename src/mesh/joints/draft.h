/* The ends of all joints, as rank 0 finds them. */
#pragma once

#include "mesh/joints/joints.h"
#include "mesh/joints/overlap.h"

enum { FVP_FIRST_SIDE = 1, FVP_SECOND_SIDE = 2 }; /* a sheet face's marks */

typedef struct {
  FvpEnd end;
  PetscSFNode cell;
  PetscInt partner; /* among these; -1 for a sliver that the other side does not see */
  PetscReal gap;    /* the widest between its polygon and the other side's facet */
  PetscBool closes; /* its face has no rest, whatever is left of it */
} FvpDraftEnd;

typedef struct FvpJointDraft {
  FvpJointNames *names; /* [n_joints] on all ranks */
  PetscInt n_ends, n_corners;
  FvpDraftEnd *ends;
  FvpVector *corners;
  PetscReal deepest;
  size_t name_capacity, end_capacity, corner_capacity;
} FvpJointDraft;

/* Adds an end on a face, with no partner yet. `outline` is NULL for the whole face. */
PetscErrorCode fvp_draft_add(FvpJointDraft *draft, PetscInt joint, int side,
                             const FvpSheetFace *face, const FvpOutline *outline);

/* Makes partners of the last two ends. */
void fvp_draft_pair(FvpJointDraft *draft);

void fvp_draft_destroy(FvpJointDraft **draft);

/* Which of two opposed faces is on the first side, where nothing else says: the one for which this
 * is larger. It grows along x, y and z, and has no ties on meshes that people make. */
static inline PetscReal fvp_draft_heading(FvpVector normal) {
  return normal.x + 0.9371 * normal.y + 0.8813 * normal.z;
}
