/* Finding the cells or boundary faces that a case's entries stand for. Both are "items" here. */
#pragma once

#include "problem/binding/sieve.h"

typedef struct {
  const FvpProblem *problem;
  PetscBool of_faces;
  FvpGroups *groups; /* the mesh's, to which `where` entries add theirs */
  PetscInt *labels;  /* of each item here, ghosts included */

  /* Made when they are first needed. */
  FvpSieve sieve;
  int *used; /* by group of the mesh: it has an item on some rank */
} FvpSelection;

void fvp_selection_clear(FvpSelection *selection);

/* The group of an entry: the mesh's of that name or number, or with `where` a new one, for which
 * the items get new labels. Refuses an entry that stands for no item on any rank. Collective. */
PetscErrorCode fvp_selection_group(FvpSelection *selection, const char *name, const char *place,
                                   const FvpFunction *where, PetscInt *group);

/* By the exact name, else by the number or in another letter case if only one group fits; or -1. */
PetscInt fvp_selection_find(const FvpGroups *groups, const char *name);

/* The names of some groups, and of `more` unless it is NULL, for the refusal of another name. */
PetscErrorCode fvp_selection_list(const char *name, const FvpGroups *groups, const FvpGroups *more,
                                  char **list);

/* The centroid of an item, in space. */
FvpVector fvp_selection_point(const FvpSelection *selection, PetscInt item);

/* Whether `default` and `where` reach boundary face b. */
PetscBool fvp_selection_is_open(const FvpProblem *problem, PetscInt b);

/* The entries that claim the items of a label; -1 for none. */
typedef struct {
  PetscInt first, second;
} FvpClaim;

/* Fills claims[1 + label] for FVP_NO_LABEL and each label, where entry e claims the group
 * entry_groups[e], or none if that is -1. The caller frees the claims. */
PetscErrorCode fvp_selection_claims(const FvpGroups *groups, PetscInt n_entries,
                                    const PetscInt *entry_groups, FvpClaim **claims);
