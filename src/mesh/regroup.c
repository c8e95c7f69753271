#include "mesh/regroup.h"

PetscErrorCode fvp_regroup_unite(FvpGroups *groups, PetscInt other, PetscInt *label) {
  FVP_SCOPED PetscInt *members = NULL;
  const PetscInt both[2] = {*label, other}, *start = groups->member_start;
  PetscInt n_members = 0;

  if (*label == FVP_NO_LABEL) *label = other;
  if (other == FVP_NO_LABEL || other == *label) return 0;
  FVP_ALLOC(start[both[0] + 1] - start[both[0]] + start[both[1] + 1] - start[both[1]], &members);
  for (int i = 0; i < 2; i++)
    for (PetscInt m = start[both[i]]; m < start[both[i] + 1]; m++)
      members[n_members++] = groups->members[m];
  return fvp_groups_label(groups, n_members, members, label);
}

PetscErrorCode fvp_regroup_import(const FvpGroups *from, PetscInt label, FvpGroups *to,
                                  PetscInt *new_label) {
  FVP_SCOPED PetscInt *members = NULL;
  const PetscInt *start = from->member_start + label;

  FVP_ALLOC(start[1] - start[0], &members);
  for (PetscInt i = 0; i < start[1] - start[0]; i++) {
    const FvpGroup group = from->groups[from->members[start[0] + i]];
    members[i] = fvp_groups_find(to, group.name);
    if (members[i] < 0) PetscCall(fvp_groups_add(to, group, members + i));
  }
  return fvp_groups_label(to, start[1] - start[0], members, new_label);
}

void fvp_regroup_count(const FvpGroups *groups, PetscInt n_labels, const PetscInt *labels,
                       PetscInt *counts) {
  for (PetscInt i = 0; i < n_labels; i++) {
    if (labels[i] == FVP_NO_LABEL) continue;
    const PetscInt *start = groups->member_start + labels[i];
    for (PetscInt m = start[0]; m < start[1]; m++) counts[groups->members[m]]++;
  }
}

/* Finds in `to` the label of what is left of a label's groups. `members` is work space. */
static PetscErrorCode translate(const FvpGroups *from, PetscInt label, const PetscInt *new_groups,
                                PetscInt *members, FvpGroups *to, PetscInt *new_label) {
  PetscInt n_members = 0;

  for (PetscInt m = from->member_start[label]; m < from->member_start[label + 1]; m++)
    if (new_groups[from->members[m]] >= 0) members[n_members++] = new_groups[from->members[m]];
  *new_label = FVP_NO_LABEL;
  return n_members ? fvp_groups_label(to, n_members, members, new_label) : 0;
}

PetscErrorCode fvp_regroup_apply(FvpGroups *groups, const PetscInt *targets, PetscInt n_labels,
                                 PetscInt *labels) {
  enum { UNSEEN = FVP_NO_LABEL - 1 };
  FVP_OWNED(fvp_groups_clear) FvpGroups kept = {0};
  FVP_SCOPED PetscInt *new_groups = NULL;
  FVP_SCOPED PetscInt *new_labels = NULL;
  FVP_SCOPED PetscInt *members = NULL;

  FVP_CALLOC(groups->n_groups, &new_groups);
  FVP_ALLOC(groups->n_groups, &members);
  FVP_ALLOC(groups->n_labels, &new_labels);
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    if (targets[g] == g)
      PetscCall(fvp_groups_add(&kept, groups->groups[g], new_groups + g));
    else
      new_groups[g] = targets[g] < 0 ? -1 : new_groups[targets[g]];
  }
  for (PetscInt l = 0; l < groups->n_labels; l++) new_labels[l] = UNSEEN;
  for (PetscInt i = 0; i < n_labels; i++) {
    if (labels[i] == FVP_NO_LABEL) continue;
    PetscInt *new_label = new_labels + labels[i];
    if (*new_label == UNSEEN)
      PetscCall(translate(groups, labels[i], new_groups, members, &kept, new_label));
    labels[i] = *new_label;
  }
  const FvpGroups old = *groups;
  *groups = kept;
  kept = old;
  return 0;
}
