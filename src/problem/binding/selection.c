#include "problem/binding/selection.h"

#include <string.h>

#include "base/text.h"
#include "problem/binding/binding.h"

static const char *noun(const FvpSelection *selection) {
  return selection->of_faces ? "boundary" : "region";
}

static const char *item_noun(const FvpSelection *selection) {
  return selection->of_faces ? "boundary face" : "cell";
}

static const FvpGroups *mesh_groups(const FvpSelection *selection) {
  const FvpCells *cells = selection->problem->mesh->cells;
  return selection->of_faces ? &cells->boundaries : &cells->regions;
}

FvpVector fvp_selection_point(const FvpSelection *selection, PetscInt item) {
  const FvpMesh *mesh = selection->problem->mesh;
  return fvp_mesh_to_space(mesh, selection->of_faces ? mesh->boundary[item].face.centroid
                                                     : mesh->centroids[item]);
}

PetscBool fvp_selection_is_open(const FvpProblem *problem, PetscInt b) {
  const FvpGroups *groups = &problem->mesh->cells->boundaries;
  const PetscInt *start = groups->member_start + problem->mesh->boundary[b].label;

  for (PetscInt i = start[0]; i < start[1]; i++)
    if (groups->groups[groups->members[i]].kind == FVP_GROUP_INSULATED) return PETSC_FALSE;
  return !fvp_problem_is_on_axis(problem, b) && fvp_cut_far_cell(problem->mesh, b) < 0;
}

static PetscInt count_items(const FvpSelection *selection) {
  const FvpMesh *mesh = selection->problem->mesh;
  return selection->of_faces ? mesh->n_boundary : mesh->n_cells;
}

PetscErrorCode fvp_selection_list(const char *name, const FvpGroups *groups, const FvpGroups *more,
                                  char **list) {
  FVP_SCOPED const char **names = NULL;
  PetscInt n = 0;

  FVP_ALLOC(groups->n_groups + (more ? more->n_groups : 0), &names);
  for (; n < groups->n_groups; n++) names[n] = groups->groups[n].name;
  for (PetscInt g = 0; more && g < more->n_groups; g++)
    if (fvp_groups_find(groups, more->groups[g].name) < 0) names[n++] = more->groups[g].name;
  return n ? fvp_text_list_choices(list, name, n, names) : fvp_text_format(list, "none");
}

static PetscErrorCode refuse_name(const FvpSelection *selection, const char *name,
                                  const char *place) {
  const FvpCells *cells = selection->problem->mesh->cells;
  FVP_SCOPED char *list = NULL;

  FVP_REQUIRE(mesh_groups(selection)->n_groups,
              "%s: %s \"%s\" is not in %s, which names none; select it with where", place,
              noun(selection), name, cells->source);
  PetscCall(fvp_selection_list(name, mesh_groups(selection),
                               selection->of_faces ? &cells->inner_groups : NULL, &list));
  FVP_FAIL(FVP_ERR_INPUT, "%s: %s \"%s\" is not in %s, which has: %s", place, noun(selection), name,
           cells->source, list);
}

PetscInt fvp_selection_find(const FvpGroups *groups, const char *name) {
  PetscInt found = fvp_groups_find(groups, name), n_found = 0;
  char number[32];

  if (found >= 0) return found;
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    const FvpGroup *group = &groups->groups[g];
    snprintf(number, sizeof number, "%" PetscInt_FMT, group->number);
    if ((group->number != FVP_NO_NUMBER && !strcmp(number, name)) ||
        !strcasecmp(group->name, name)) {
      found = g;
      n_found++;
    }
  }
  return n_found == 1 ? found : -1;
}

static PetscErrorCode find_used(FvpSelection *selection) {
  const FvpGroups *groups = selection->groups;
  const int n_groups = (int)mesh_groups(selection)->n_groups;

  FVP_CALLOC(groups->n_groups, &selection->used);
  for (PetscInt i = 0; i < count_items(selection); i++) {
    const PetscInt label = selection->labels[i];
    if (label == FVP_NO_LABEL || (i > 0 && label == selection->labels[i - 1])) continue;
    for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++)
      selection->used[groups->members[m]] = 1;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, selection->used, n_groups, MPI_INT, MPI_LOR,
                             selection->problem->mesh->comm));
  return 0;
}

static PetscErrorCode select_by_name(FvpSelection *selection, const char *name, const char *place,
                                     PetscInt *group) {
  *group = fvp_selection_find(mesh_groups(selection), name);
  if (*group < 0) return refuse_name(selection, name, place);
  if (!selection->used) PetscCall(find_used(selection));
  FVP_REQUIRE(selection->used[*group], "%s: %s \"%s\" has no %ss in %s", place, noun(selection),
              name, item_noun(selection), selection->problem->mesh->cells->source);
  return 0;
}

static PetscErrorCode fill_sieve(FvpSelection *selection) {
  const FvpMesh *mesh = selection->problem->mesh;

  selection->sieve = (FvpSieve){selection->problem, .of_faces = selection->of_faces};
  for (PetscInt i = 0; i < count_items(selection); i++) {
    if (!selection->of_faces)
      PetscCall(fvp_sieve_add(&selection->sieve, i, mesh->centroids[i]));
    else if (fvp_selection_is_open(selection->problem, i))
      PetscCall(fvp_sieve_add(&selection->sieve, i, mesh->boundary[i].face.centroid));
  }
  return 0;
}

/* Leaves the items in the sieve, and sets hit[1 + label] for their labels. */
static PetscErrorCode choose(FvpSelection *selection, const FvpFunction *where, int *hit) {
  const FvpSieve *sieve = &selection->sieve;

  if (!sieve->problem) PetscCall(fill_sieve(selection));
  PetscCall(fvp_sieve_choose(&selection->sieve, where));
  for (PetscInt i = 0; i < sieve->n_chosen; i++) hit[1 + selection->labels[sieve->chosen[i]]] = 1;
  return 0;
}

/* Replaces a label with that of its groups and one more. */
static PetscErrorCode extend_label(FvpGroups *groups, PetscInt group, PetscInt *label) {
  FVP_SCOPED PetscInt *members = NULL;
  const PetscInt first = *label == FVP_NO_LABEL ? 0 : groups->member_start[*label];
  const PetscInt n_members = *label == FVP_NO_LABEL ? 0 : groups->member_start[*label + 1] - first;

  FVP_ALLOC(n_members + 1, &members);
  for (PetscInt i = 0; i < n_members; i++) members[i] = groups->members[first + i];
  members[n_members] = group;
  return fvp_groups_label(groups, n_members + 1, members, label);
}

static PetscErrorCode relabel(FvpSelection *selection, const int *hit, PetscInt group) {
  FVP_SCOPED PetscInt *renamed = NULL;
  const PetscInt n_slots = 1 + selection->groups->n_labels;

  FVP_CALLOC(n_slots, &renamed);
  for (PetscInt l = 0; l < n_slots; l++) {
    renamed[l] = l - 1;
    if (hit[l]) PetscCall(extend_label(selection->groups, group, &renamed[l]));
  }
  for (PetscInt i = 0; i < selection->sieve.n_chosen; i++) {
    PetscInt *label = &selection->labels[selection->sieve.chosen[i]];
    *label = renamed[1 + *label];
  }
  return 0;
}

/* Results are reported by name, so a `where` may bear a name of the mesh only for the same items.
 */
static PetscErrorCode require_same_items(const FvpSelection *selection, const char *place,
                                         PetscInt group) {
  const FvpSieve *sieve = &selection->sieve;
  PetscInt n_members = 0, n_common = 0;

  for (PetscInt i = 0; i < count_items(selection); i++)
    n_members += fvp_groups_contain(selection->groups, selection->labels[i], group);
  for (PetscInt i = 0; i < sieve->n_chosen; i++)
    n_common += fvp_groups_contain(selection->groups, selection->labels[sieve->chosen[i]], group);
  FVP_REQUIRE(n_common == n_members && n_common == sieve->n_chosen,
              "%s: %s already has a %s \"%s\", and where selects other %ss; choose another name, "
              "or leave out where",
              place, selection->problem->mesh->cells->source, noun(selection),
              selection->groups->groups[group].name, item_noun(selection));
  return 0;
}

static PetscErrorCode select_by_where(FvpSelection *selection, const char *name, const char *place,
                                      const FvpFunction *where, PetscInt *group) {
  const FvpMesh *mesh = selection->problem->mesh;
  const int n_slots = 1 + (int)selection->groups->n_labels;
  FVP_SCOPED int *hit = NULL;
  int any = 0;

  FVP_CALLOC(n_slots, &hit);
  FVP_TOGETHER(mesh->comm, choose(selection, where, hit));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, hit, n_slots, MPI_INT, MPI_LOR, mesh->comm));
  for (int l = 0; l < n_slots; l++) any = any || hit[l];
  FVP_REQUIRE(any,
              "%s: %s \"%s\" is empty: where holds at the centroid of no %s. After scaling, the "
              "mesh spans " FVP_POINT_FORMAT " to " FVP_POINT_FORMAT,
              place, noun(selection), name, item_noun(selection), FVP_POINT(mesh->lower),
              FVP_POINT(mesh->upper));
  *group = fvp_groups_find(selection->groups, name);
  if (*group >= 0) return fvp_error_agree(mesh->comm, require_same_items(selection, place, *group));
  const FvpGroup added = {(char *)name, FVP_NO_NUMBER, FVP_GROUP_ORDINARY};
  PetscCall(fvp_groups_add(selection->groups, added, group));
  return relabel(selection, hit, *group);
}

PetscErrorCode fvp_selection_group(FvpSelection *selection, const char *name, const char *place,
                                   const FvpFunction *where, PetscInt *group) {
  return where ? select_by_where(selection, name, place, where, group)
               : select_by_name(selection, name, place, group);
}

void fvp_selection_clear(FvpSelection *selection) {
  fvp_sieve_clear(&selection->sieve);
  free(selection->used);
}

/* Keeps the two lowest entries. */
static void add_claim(FvpClaim *claim, PetscInt entry) {
  if (entry < 0) return;
  if (claim->first < 0 || entry < claim->first)
    *claim = (FvpClaim){entry, claim->first};
  else if (claim->second < 0 || entry < claim->second)
    claim->second = entry;
}

PetscErrorCode fvp_selection_claims(const FvpGroups *groups, PetscInt n_entries,
                                    const PetscInt *entry_groups, FvpClaim **claims) {
  FVP_SCOPED FvpClaim *of_group = NULL;

  FVP_ALLOC(groups->n_groups, &of_group);
  FVP_ALLOC(1 + groups->n_labels, claims);
  for (PetscInt g = 0; g < groups->n_groups; g++) of_group[g] = (FvpClaim){-1, -1};
  for (PetscInt e = 0; e < n_entries; e++)
    if (entry_groups[e] >= 0) add_claim(&of_group[entry_groups[e]], e);
  (*claims)[0] = (FvpClaim){-1, -1};
  for (PetscInt label = 0; label < groups->n_labels; label++) {
    FvpClaim claim = {-1, -1};
    for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++) {
      add_claim(&claim, of_group[groups->members[m]].first);
      add_claim(&claim, of_group[groups->members[m]].second);
    }
    (*claims)[1 + label] = claim;
  }
  return 0;
}
