#include "mesh/joints/cut.h"

#include "mesh/geometry/geometry.h"
#include "mesh/parallel/share.h"
#include "mesh/regroup.h"

static PetscErrorCode begin(FvpCutting *cutting) {
  const FvpMesh *mesh = cutting->mesh;

  if (cutting->labels) return 0;
  FVP_ALLOC(mesh->side_start[mesh->n_cells], &cutting->labels);
  for (PetscInt s = 0; s < mesh->side_start[mesh->n_cells]; s++) cutting->labels[s] = FVP_NO_LABEL;
  return fvp_groups_copy(&mesh->cells->boundaries, &cutting->boundaries);
}

static PetscBool is_interior(const FvpMesh *mesh, PetscInt s) {
  return mesh->across[s] >= 0 && mesh->across[s] < mesh->n_cells;
}

/* The label that a cut gives to the faces of an inner label; FVP_NO_LABEL if they are not cut. */
static PetscErrorCode translate(FvpCutting *cutting, const FvpCutUse *uses, PetscInt inner,
                                PetscInt *label) {
  const FvpGroups *groups = &cutting->mesh->cells->inner_groups;

  *label = FVP_NO_LABEL;
  for (PetscInt m = groups->member_start[inner]; m < groups->member_start[inner + 1]; m++) {
    const PetscInt g = groups->members[m];
    if (uses[g] == FVP_CUT_NOT) continue;
    const PetscInt named = fvp_groups_find(&cutting->boundaries, groups->groups[g].name);
    PetscInt own;
    PetscCall(fvp_groups_label(&cutting->boundaries, uses[g] == FVP_CUT_NAMED, &named, &own));
    PetscCall(fvp_regroup_unite(&cutting->boundaries, own, label));
  }
  return 0;
}

PetscErrorCode fvp_cut_groups(FvpCutting *cutting, const FvpCutUse *uses) {
  FVP_SCOPED PetscInt *labels = NULL;
  const FvpMesh *mesh = cutting->mesh;
  const FvpGroups *groups = &mesh->cells->inner_groups;
  PetscBool any = PETSC_FALSE;

  for (PetscInt g = 0, index; g < groups->n_groups; g++) {
    if (uses[g] == FVP_CUT_NOT) continue;
    any = PETSC_TRUE;
    PetscCall(begin(cutting));
    if (uses[g] == FVP_CUT_NAMED &&
        fvp_groups_find(&cutting->boundaries, groups->groups[g].name) < 0)
      PetscCall(fvp_groups_add(&cutting->boundaries, groups->groups[g], &index));
  }
  if (!any) return 0;
  FVP_ALLOC(groups->n_labels, &labels);
  for (PetscInt l = 0; l < groups->n_labels; l++)
    PetscCall(translate(cutting, uses, l, labels + l));
  for (PetscInt t = 0; t < mesh->cells->n_inner_tags; t++) {
    const FvpTag tag = mesh->cells->inner_tags[t];
    const PetscInt s = mesh->side_start[tag.cell] + tag.side;
    if (is_interior(mesh, s))
      PetscCall(fvp_regroup_unite(&cutting->boundaries, labels[tag.label], cutting->labels + s));
  }
  return 0;
}

PetscErrorCode fvp_cut_between(FvpCutting *cutting, const unsigned char *const sets[2],
                               const char *const names[2]) {
  const FvpMesh *mesh = cutting->mesh;

  PetscCall(begin(cutting));
  for (int i = 0; i < 2; i++) {
    PetscInt label;
    PetscCall(
        names[i] ? fvp_groups_label_name(&cutting->boundaries, names[i], FVP_GROUP_ORDINARY, &label)
                 : fvp_groups_label(&cutting->boundaries, 0, NULL, &label));
    for (PetscInt c = 0; c < mesh->n_cells; c++)
      for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1] && sets[i][c]; s++)
        if (is_interior(mesh, s) && sets[1 - i][mesh->across[s]])
          PetscCall(fvp_regroup_unite(&cutting->boundaries, label, cutting->labels + s));
  }
  return 0;
}

/* Cuts that overlap make labels on some ranks only. Gives all ranks all labels, in one order. */
static PetscErrorCode agree_on_labels(FvpCutting *cutting, FvpGroups *agreed) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};
  FVP_SCOPED PetscInt *words = NULL, *labels = NULL;
  const FvpMesh *mesh = cutting->mesh;
  const FvpGroups *own = &cutting->boundaries;
  const PetscInt first = mesh->cells->boundaries.n_labels;
  PetscInt n_words = 0, index;

  PetscCall(fvp_groups_copy(&mesh->cells->boundaries, agreed));
  for (PetscInt g = agreed->n_groups; g < own->n_groups; g++)
    PetscCall(fvp_groups_add(agreed, own->groups[g], &index));
  FVP_ALLOC(own->n_labels ? own->n_labels + own->member_start[own->n_labels] : 0, &words);
  for (PetscInt l = first; l < own->n_labels; l++) {
    words[n_words++] = own->member_start[l + 1] - own->member_start[l];
    for (PetscInt m = own->member_start[l]; m < own->member_start[l + 1]; m++)
      words[n_words++] = own->members[m];
  }
  PetscCall(fvp_share_with_all(mesh->comm, n_words, sizeof *words, words, &inbox));
  const PetscInt *all = inbox.records;
  for (PetscInt at = 0; at < inbox.n_records; at += 1 + all[at])
    PetscCall(fvp_groups_label(agreed, all[at], all + at + 1, &index));
  FVP_ALLOC(own->n_labels, &labels);
  for (PetscInt l = 0; l < own->n_labels; l++)
    PetscCall(fvp_regroup_import(own, l, agreed, labels + l));
  for (PetscInt s = 0; s < mesh->side_start[mesh->n_cells]; s++)
    if (cutting->labels[s] != FVP_NO_LABEL) cutting->labels[s] = labels[cutting->labels[s]];
  return 0;
}

static PetscErrorCode list_boundary(const PetscInt *labels, FvpMesh *view) {
  const FvpMesh *mesh = view->whole;
  size_t capacity = 0;

  FVP_ALLOC(mesh->side_start[mesh->n_cells], &view->across);
  FVP_RESERVE(1, &capacity, &view->boundary);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
      const PetscInt s = mesh->side_start[c] + side.index, b = mesh->across[s] - mesh->n_cells;
      view->across[s] = mesh->across[s];
      if (b < 0 && labels[s] == FVP_NO_LABEL) continue;
      FVP_RESERVE(view->n_boundary + 1, &capacity, &view->boundary);
      view->boundary[view->n_boundary] =
          b >= 0
              ? mesh->boundary[b]
              : (FvpBoundaryFace){c, side.index, labels[s], fvp_geometry_face(mesh->points, &side)};
      view->across[s] = mesh->n_cells + view->n_boundary++;
      view->n_owned_boundary += c < mesh->n_owned;
    }
  }
  return 0;
}

PetscErrorCode fvp_cut_create_view(FvpCutting *cutting, FvpMesh **view) {
  FVP_OWNED(fvp_cut_destroy_view) FvpMesh *made = NULL;
  const FvpMesh *mesh = cutting->mesh;

  *view = NULL;
  if (!cutting->labels) return 0;
  FVP_ALLOC(1, &made);
  *made = *mesh;
  made->whole = mesh;
  made->cells = NULL;
  made->across = NULL;
  made->boundary = NULL;
  made->n_owned_boundary = made->n_boundary = 0;
  FVP_ALLOC(1, &made->cells);
  *made->cells = *mesh->cells;
  made->cells->boundaries = (FvpGroups){0};
  made->cells->notes = (FvpNotes){0};
  PetscCall(fvp_notes_copy(&made->cells->notes, &mesh->cells->notes));
  PetscCall(agree_on_labels(cutting, &made->cells->boundaries));
  FVP_TOGETHER(mesh->comm, list_boundary(cutting->labels, made));
  *view = FVP_TAKE(&made);
  return 0;
}

void fvp_cut_destroy_view(FvpMesh **view) {
  FVP_SCOPED FvpMesh *old = FVP_TAKE(view);

  if (!old) return;
  if (old->cells) {
    fvp_groups_clear(&old->cells->boundaries);
    fvp_notes_clear(&old->cells->notes);
  }
  free(old->cells);
  free(old->across);
  free(old->boundary);
}

void fvp_cutting_clear(FvpCutting *cutting) {
  fvp_groups_clear(&cutting->boundaries);
  fvp_memory_release(&cutting->labels);
}
