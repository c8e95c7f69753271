/* Pairing faces that need not match. Not collective. */
#pragma once

#include "mesh/joints/draft.h"

/* Adds the pieces where uncut faces that are marked as first and as second touch. */
PetscErrorCode fvp_contacts_pair(const FvpSheet *sheet, PetscInt joint, FvpJointDraft *draft);

/* How well a motion took one side on to the other. */
typedef struct {
  PetscReal areas[2];
  PetscReal covered; /* the lesser of the shares of the two sides that found a partner */
} FvpFit;

/* Adds the pieces under the motion that fits best. No face is marked as both. */
PetscErrorCode fvp_contacts_pair_periodic(const FvpSheet *sheet, PetscInt joint,
                                          FvpJointDraft *draft, FvpFit *fit);
