/* Changing groups after their faces or cells have been labelled. */
#pragma once

#include "mesh/groups.h"

/* Replaces `*label` with the label of its groups and those of `other`. Either may be FVP_NO_LABEL.
 */
PetscErrorCode fvp_regroup_unite(FvpGroups *groups, PetscInt other, PetscInt *label);

/* The label in `to` of the groups that have the names of a label's in `from`. Adds those that are
 * not there. */
PetscErrorCode fvp_regroup_import(const FvpGroups *from, PetscInt label, FvpGroups *to,
                                  PetscInt *new_label);

/* Adds to `counts`, which is [n_groups], how many of the labels stand for each group. */
void fvp_regroup_count(const FvpGroups *groups, PetscInt n_labels, const PetscInt *labels,
                       PetscInt *counts);

/* Keeps group g if targets[g] is g, drops it if that is -1, and else merges it into that group,
 * which must be earlier and kept. Rewrites the `n_labels` labels to match. */
PetscErrorCode fvp_regroup_apply(FvpGroups *groups, const PetscInt *targets, PetscInt n_labels,
                                 PetscInt *labels);
