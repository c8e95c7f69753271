/* Pairing the two sides of cut faces, which have the same vertices. Not collective. */
#pragma once

#include "mesh/joints/draft.h"

/* Pairs the cut faces whose sides are marked as first and second. Where either could be first, each
 * connected sheet of faces is crossed along the axis that it faces most, or outward if closed. */
PetscErrorCode fvp_twins_pair(const FvpSheet *sheet, PetscInt joint, FvpJointDraft *draft);
