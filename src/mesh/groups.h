/* Named groups of boundary faces or of cells. Groups may overlap, so each face or cell carries a
 * label, and each label lists the groups that it stands for. */
#pragma once

#include "mesh/index_map.h"

typedef enum {
  FVP_GROUP_ORDINARY,
  FVP_GROUP_INSULATED, /* OpenFOAM's empty, wedge and symmetry patches */
  FVP_GROUP_PERIODIC,  /* periodic in its file; a boundary until a case pairs it */
} FvpGroupKind;

enum { FVP_NO_NUMBER = -1, FVP_NO_LABEL = -1 };

typedef struct {
  char *name;      /* UTF-8, not empty, unique; the number as text where the file gives no name */
  PetscInt number; /* the file's number for it, or FVP_NO_NUMBER */
  FvpGroupKind kind;
} FvpGroup;

/* All zeros is empty. */
typedef struct {
  PetscInt n_groups, n_labels;
  FvpGroup *groups;       /* [n_groups] */
  PetscInt *member_start; /* [n_labels + 1] into members; NULL while there is no label */
  PetscInt *members;      /* the groups of each label, ascending */

  FvpIndexMap by_name, by_members; /* from hashes to a group and to a label */
  struct {
    size_t groups, labels, members;
  } capacity;
} FvpGroups;

/* Adds a group, with a copy of its name, and returns its index. */
PetscErrorCode fvp_groups_add(FvpGroups *groups, FvpGroup group, PetscInt *index);

/* Changes a group's name to a copy of another, by which it is then found. */
PetscErrorCode fvp_groups_rename(FvpGroups *groups, PetscInt group, const char *name);

/* Finds or adds the label of the groups `members`, given in any order, with repeats or not. */
PetscErrorCode fvp_groups_label(FvpGroups *groups, PetscInt n_members, const PetscInt *members,
                                PetscInt *label);

/* The label of the one group of that name, which is added with no number if there is none. */
PetscErrorCode fvp_groups_label_name(FvpGroups *groups, const char *name, FvpGroupKind kind,
                                     PetscInt *label);

/* The group of that name, or -1. */
PetscInt fvp_groups_find(const FvpGroups *groups, const char *name);

/* Whether a label, which may be FVP_NO_LABEL, stands for a group. */
PetscBool fvp_groups_contain(const FvpGroups *groups, PetscInt label, PetscInt group);

/* Adds all groups and labels of `from` to the empty `to`. */
PetscErrorCode fvp_groups_copy(const FvpGroups *from, FvpGroups *to);

/* Copies rank 0's groups into the other ranks' empty ones. Collective. */
PetscErrorCode fvp_groups_broadcast(MPI_Comm comm, FvpGroups *groups);

void fvp_groups_clear(FvpGroups *groups);
