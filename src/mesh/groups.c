#include "mesh/groups.h"

#include <string.h>

#include "base/text.h"
#include "mesh/lists.h"

/* The group of that name or -1, and the key that it has or would get. */
static PetscInt look_up(const FvpGroups *groups, const char *name, uint64_t *key) {
  PetscInt g;

  *key = 0;
  for (const char *letter = name; *letter; letter++)
    *key = fvp_lists_scramble(*key ^ (unsigned char)*letter);
  while ((g = fvp_index_map_find(&groups->by_name, *key)) >= 0 &&
         strcmp(groups->groups[g].name, name) != 0)
    ++*key;
  return g;
}

PetscErrorCode fvp_groups_rename(FvpGroups *groups, PetscInt group, const char *name) {
  FVP_SCOPED char *copy = NULL;
  uint64_t key;

  PetscCall(fvp_text_format(&copy, "%s", name));
  const PetscBool is_new = look_up(groups, copy, &key) < 0;
  free(groups->groups[group].name);
  groups->groups[group].name = FVP_TAKE(&copy);
  return is_new ? fvp_index_map_set(&groups->by_name, key, group) : 0;
}

PetscErrorCode fvp_groups_add(FvpGroups *groups, FvpGroup group, PetscInt *index) {
  FVP_RESERVE(groups->n_groups + 1, &groups->capacity.groups, &groups->groups);
  *index = groups->n_groups++;
  groups->groups[*index] = (FvpGroup){NULL, group.number, group.kind};
  return fvp_groups_rename(groups, *index, group.name);
}

PetscErrorCode fvp_groups_label(FvpGroups *groups, PetscInt n_members, const PetscInt *members,
                                PetscInt *label) {
  uint64_t key = 0;

  FVP_RESERVE(groups->n_labels + 2, &groups->capacity.labels, &groups->member_start);
  groups->member_start[0] = 0;
  const PetscInt end = groups->member_start[groups->n_labels];
  FVP_REQUIRE(n_members < PETSC_MAX_INT - end, "the groups overlap in too many ways");
  FVP_RESERVE(end + n_members + 1, &groups->capacity.members, &groups->members);
  PetscInt *sorted = groups->members + end;
  for (PetscInt i = 0; i < n_members; i++) sorted[i] = members[i];
  PetscCall(PetscSortRemoveDupsInt(&n_members, sorted));

  for (PetscInt i = 0; i < n_members; i++) key += fvp_lists_scramble((uint64_t)sorted[i]);
  for (; (*label = fvp_index_map_find(&groups->by_members, key)) >= 0; key++) {
    const PetscInt *start = groups->member_start + *label;
    if (start[1] - start[0] == n_members &&
        !memcmp(groups->members + start[0], sorted, n_members * sizeof *sorted))
      return 0;
  }
  *label = groups->n_labels++;
  groups->member_start[groups->n_labels] = end + n_members;
  return fvp_index_map_set(&groups->by_members, key, *label);
}

PetscErrorCode fvp_groups_label_name(FvpGroups *groups, const char *name, FvpGroupKind kind,
                                     PetscInt *label) {
  PetscInt group = fvp_groups_find(groups, name);

  if (group < 0)
    PetscCall(fvp_groups_add(groups, (FvpGroup){(char *)name, FVP_NO_NUMBER, kind}, &group));
  return fvp_groups_label(groups, 1, &group, label);
}

PetscInt fvp_groups_find(const FvpGroups *groups, const char *name) {
  uint64_t key;
  return look_up(groups, name, &key);
}

PetscBool fvp_groups_contain(const FvpGroups *groups, PetscInt label, PetscInt group) {
  if (label == FVP_NO_LABEL) return PETSC_FALSE;
  for (PetscInt i = groups->member_start[label]; i < groups->member_start[label + 1]; i++)
    if (groups->members[i] == group) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode fvp_groups_copy(const FvpGroups *from, FvpGroups *to) {
  PetscInt index;

  for (PetscInt g = 0; g < from->n_groups; g++)
    PetscCall(fvp_groups_add(to, from->groups[g], &index));
  for (PetscInt l = 0; l < from->n_labels; l++) {
    const PetscInt *start = from->member_start + l;
    PetscCall(fvp_groups_label(to, start[1] - start[0], from->members + start[0], &index));
  }
  return 0;
}

/* Groups as two messages. The words are each group's number and kind, and then each label's size
 * and members. */
typedef struct {
  PetscInt n_groups, n_labels;
  PetscInt *words;
  char *names; /* each ends in a zero */
} Parcel;

static void clear_parcel(Parcel *parcel) {
  free(parcel->words);
  free(parcel->names);
}

static void pack(const FvpGroups *groups, const Parcel *parcel) {
  PetscInt *word = parcel->words;
  char *name = parcel->names;

  for (PetscInt g = 0; g < groups->n_groups; g++) {
    const size_t size = strlen(groups->groups[g].name) + 1;
    *word++ = groups->groups[g].number;
    *word++ = groups->groups[g].kind;
    memcpy(name, groups->groups[g].name, size);
    name += size;
  }
  for (PetscInt l = 0; l < groups->n_labels; l++) {
    const PetscInt *start = groups->member_start + l;
    *word++ = start[1] - start[0];
    for (PetscInt m = start[0]; m < start[1]; m++) *word++ = groups->members[m];
  }
}

static PetscErrorCode unpack(const Parcel *parcel, FvpGroups *groups) {
  const PetscInt *word = parcel->words;
  char *name = parcel->names;
  PetscInt index;

  for (PetscInt g = 0; g < parcel->n_groups; g++, word += 2, name += strlen(name) + 1)
    PetscCall(fvp_groups_add(groups, (FvpGroup){name, word[0], (FvpGroupKind)word[1]}, &index));
  for (PetscInt l = 0; l < parcel->n_labels; l++, word += 1 + word[0])
    PetscCall(fvp_groups_label(groups, word[0], word + 1, &index));
  return 0;
}

PetscErrorCode fvp_groups_broadcast(MPI_Comm comm, FvpGroups *groups) {
  FVP_OWNED(clear_parcel) Parcel parcel = {0};
  PetscInt64 sizes[4] = {groups->n_groups, groups->n_labels, 2 * (PetscInt64)groups->n_groups, 0};
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (groups->n_labels)
    sizes[2] += (PetscInt64)groups->n_labels + groups->member_start[groups->n_labels];
  for (PetscInt g = 0; g < groups->n_groups; g++)
    sizes[3] += (PetscInt64)strlen(groups->groups[g].name) + 1;
  PetscCallMPI(MPI_Bcast(sizes, 4, MPIU_INT64, 0, comm));
  FVP_REQUIRE(PetscMax(sizes[2], sizes[3]) < PETSC_MPI_INT_MAX, "the groups are too many to share");
  parcel = (Parcel){.n_groups = (PetscInt)sizes[0], .n_labels = (PetscInt)sizes[1]};
  FVP_ALLOC(sizes[2], &parcel.words);
  FVP_ALLOC(sizes[3], &parcel.names);
  if (rank == 0) pack(groups, &parcel);
  PetscCallMPI(MPI_Bcast(parcel.words, (int)sizes[2], MPIU_INT, 0, comm));
  PetscCallMPI(MPI_Bcast(parcel.names, (int)sizes[3], MPI_CHAR, 0, comm));
  return rank == 0 ? 0 : unpack(&parcel, groups);
}

void fvp_groups_clear(FvpGroups *groups) {
  for (PetscInt g = 0; g < groups->n_groups; g++) free(groups->groups[g].name);
  free(groups->groups);
  free(groups->member_start);
  free(groups->members);
  fvp_index_map_clear(&groups->by_name);
  fvp_index_map_clear(&groups->by_members);
  *groups = (FvpGroups){0};
}
