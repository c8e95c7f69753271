/* Face rules that need not be made again. All flat edges, all flat triangles and all parallelograms
 * have one basis each, on the same reference nodes. A curved face keeps its own. */
#pragma once

#include "operator/hybrid/hybrid.h"

/* Fills the operator's `ready`. Not collective. */
PetscErrorCode fvp_ready_rules_create(FvpHybrid *hybrid);
void fvp_ready_rules_destroy(struct FvpReadyRules **ready);

/* Gives the rule of fvp_hybrid_face_rule() for face f's first cell, if it is `found`. */
PetscErrorCode fvp_ready_rule(const FvpHybrid *hybrid, PetscInt f, FvpFaceRule *rule,
                              PetscBool *found);
