#include "mesh/joints/joints.h"

#include "mesh/joints/contacts.h"
#include "mesh/joints/cut.h"
#include "mesh/joints/delivery.h"
#include "mesh/joints/twins.h"

/* The shares of a periodic pair's sides that must find a partner: for no warning, and for no
 * refusal. In 3D, unlike meshes of a curved rim leave some out. */
static const PetscReal good_fit = 0.999, least_fit[] = {[2] = 0.999, [3] = 0.96};

PetscErrorCode fvp_joints_create(const FvpMesh *mesh, FvpJoints **joints) {
  FVP_OWNED(fvp_joints_destroy) FvpJoints *made = NULL;

  FVP_CALLOC(1, &made);
  made->mesh = mesh;
  FVP_CALLOC(1, &made->draft);
  *joints = FVP_TAKE(&made);
  return 0;
}

void fvp_joints_destroy(FvpJoints **joints) {
  FVP_SCOPED FvpJoints *old = FVP_TAKE(joints);

  if (!old) return;
  free(old->ends);
  free(old->end_start);
  free(old->partners);
  free(old->far_cells);
  free(old->open);
  free(old->rest_start);
  free(old->rests);
  free(old->corners);
  (void)PetscSFDestroy(&old->exchange);
  (void)PetscSFDestroy(&old->cells);
  (void)PetscSFDestroy(&old->ghosts);
  fvp_draft_destroy(&old->draft);
}

/* Counts one more joint, and gathers its marked faces on rank 0. */
static PetscErrorCode begin(FvpJoints *joints, FvpJointNames names, const unsigned char *marks,
                            FvpSheet *sheet) {
  FVP_OWNED(fvp_sheet_clear) FvpSheet own = {0};
  FvpJointDraft *draft = joints->draft;

  FVP_RESERVE(joints->n_joints + 1, &draft->name_capacity, &draft->names);
  draft->names[joints->n_joints++] = names;
  FVP_TOGETHER(joints->mesh->comm, fvp_sheet_list(joints->mesh, marks, &own));
  return fvp_sheet_send(joints->mesh->comm, &own, NULL, sheet);
}

/* Whether the last joint has any piece. */
static PetscErrorCode has_pieces(const FvpJoints *joints, int *any) {
  const FvpJointDraft *draft = joints->draft;

  *any = 0;
  for (PetscInt e = draft->n_ends - 1; e >= 0 && draft->ends[e].end.joint == joints->n_joints - 1;
       e--)
    *any |= draft->ends[e].partner >= 0;
  PetscCallMPI(MPI_Bcast(any, 1, MPI_INT, 0, joints->mesh->comm));
  return 0;
}

PetscErrorCode fvp_joints_add_group(FvpJoints *joints, FvpJointNames names, PetscInt inner_group) {
  FVP_OWNED(fvp_sheet_clear) FvpSheet sheet = {0};
  FVP_SCOPED unsigned char *marks = NULL;
  const FvpMesh *mesh = joints->mesh;
  int any;

  FVP_CALLOC(mesh->n_owned_boundary, &marks);
  for (PetscInt t = 0; t < mesh->cells->n_inner_tags; t++) {
    const FvpTag tag = mesh->cells->inner_tags[t];
    const PetscInt b = mesh->across[mesh->side_start[tag.cell] + tag.side] - mesh->n_cells;
    if (tag.cell < mesh->n_owned && b >= 0 &&
        fvp_groups_contain(&mesh->cells->inner_groups, tag.label, inner_group))
      marks[b] = FVP_FIRST_SIDE | FVP_SECOND_SIDE;
  }
  PetscCall(begin(joints, names, marks, &sheet));
  FVP_TOGETHER(mesh->comm, fvp_twins_pair(&sheet, joints->n_joints - 1, joints->draft));
  PetscCall(has_pieces(joints, &any));
  FVP_REQUIRE(any, "%s: interface \"%s\" has no face between two cells of %s", names.place,
              names.name, mesh->cells->source);
  return 0;
}

/* A cut face that is in a boundary has a condition instead. */
static PetscErrorCode mark_sets(const FvpMesh *mesh, const unsigned char *const sets[2],
                                unsigned char **marks) {
  const PetscInt *start = mesh->cells->boundaries.member_start;

  FVP_CALLOC(mesh->n_owned_boundary, marks);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt label = mesh->boundary[b].label;
    if (start[label + 1] > start[label] && fvp_cut_far_cell(mesh, b) >= 0) continue;
    (*marks)[b] = (sets[0][b] ? FVP_FIRST_SIDE : 0) | (sets[1][b] ? FVP_SECOND_SIDE : 0);
  }
  return 0;
}

PetscErrorCode fvp_joints_add_between(FvpJoints *joints, FvpJointNames names,
                                      const unsigned char *const sets[2]) {
  FVP_OWNED(fvp_sheet_clear) FvpSheet sheet = {0};
  FVP_SCOPED unsigned char *marks = NULL;
  const FvpMesh *mesh = joints->mesh;
  int any;

  PetscCall(mark_sets(mesh, sets, &marks));
  PetscCall(begin(joints, names, marks, &sheet));
  FVP_TOGETHER(mesh->comm, fvp_twins_pair(&sheet, joints->n_joints - 1, joints->draft));
  FVP_TOGETHER(mesh->comm, fvp_contacts_pair(&sheet, joints->n_joints - 1, joints->draft));
  PetscCall(has_pieces(joints, &any));
  FVP_REQUIRE(
      any,
      "%s: interface \"%s\": \"%s\" and \"%s\" do not touch in %s. No face of the one lies "
      "against a face of the other; close the gap, or for sides that are apart use periodic",
      names.place, names.name, names.sides[0], names.sides[1], mesh->cells->source);
  return 0;
}

static PetscErrorCode pair_periodic(FvpJoints *joints, const FvpSheet *sheet, FvpFit *fit) {
  const FvpJointNames *names = joints->draft->names + joints->n_joints - 1;

  for (const FvpSheetFace *face = sheet->faces; face < sheet->faces + sheet->n_faces; face++)
    FVP_REQUIRE(
        face->marks != (FVP_FIRST_SIDE | FVP_SECOND_SIDE),
        "%s: interface \"%s\": the face at " FVP_POINT_FORMAT " is in both \"%s\" and \"%s\"",
        names->place, names->name, FVP_POINT(fvp_mesh_to_space(joints->mesh, face->flat.centroid)),
        names->sides[0], names->sides[1]);
  return fvp_contacts_pair_periodic(sheet, joints->n_joints - 1, joints->draft, fit);
}

PetscErrorCode fvp_joints_add_periodic(FvpJoints *joints, FvpJointNames names,
                                       const unsigned char *const sets[2], FvpNotes *notes) {
  FVP_OWNED(fvp_sheet_clear) FvpSheet sheet = {0};
  FVP_SCOPED unsigned char *marks = NULL;
  const FvpMesh *mesh = joints->mesh;
  FvpFit fit = {0};

  PetscCall(mark_sets(mesh, sets, &marks));
  PetscCall(begin(joints, names, marks, &sheet));
  FVP_TOGETHER(mesh->comm, pair_periodic(joints, &sheet, &fit));
  PetscCallMPI(MPI_Bcast(&fit, sizeof fit, MPI_BYTE, 0, mesh->comm));
  FVP_REQUIRE(fit.covered >= least_fit[mesh->dim],
              "%s: interface \"%s\": no translation or rotation takes \"%s\", of area %.6g, on to "
              "\"%s\", of area %.6g, in %s. Periodic sides must have the same shape",
              names.place, names.name, names.sides[0], fit.areas[0], names.sides[1], fit.areas[1],
              mesh->cells->source);
  if (fit.covered >= good_fit) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "%s: interface \"%s\": \"%s\" and \"%s\" differ in shape, or in the facets of "
      "their rims: %.2g%% of one has no partner, and is insulated",
      names.place, names.name, names.sides[0], names.sides[1], 100 * (1 - fit.covered));
}

/* Finds the owner's index of each ghost's boundary face, or -1 if it is not joined. */
static PetscErrorCode find_originals(const FvpJoints *joints, PetscSFNode *originals) {
  FVP_OWNED(PetscSFDestroy) PetscSF sides = NULL;
  FVP_SCOPED PetscInt *starts = NULL, *faces = NULL, *found = NULL;
  const FvpMesh *mesh = joints->mesh;
  const PetscInt n = mesh->n_boundary - mesh->n_owned_boundary,
                 n_sides = mesh->side_start[mesh->n_owned];
  const PetscSFNode *owners;

  FVP_ALLOC(mesh->n_cells - mesh->n_owned, &starts);
  FVP_ALLOC(n_sides, &faces);
  FVP_ALLOC(n, &found);
  PetscCall(PetscSFGetGraph(mesh->halo, NULL, NULL, NULL, &owners));
  PetscCall(PetscSFBcastBegin(mesh->halo, MPIU_INT, mesh->side_start, starts, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(mesh->halo, MPIU_INT, mesh->side_start, starts, MPI_REPLACE));
  for (PetscInt i = 0; i < n; i++) {
    const FvpBoundaryFace *at = mesh->boundary + mesh->n_owned_boundary + i;
    const PetscInt ghost = at->cell - mesh->n_owned;
    originals[i] = (PetscSFNode){owners[ghost].rank, starts[ghost] + at->side};
  }
  for (PetscInt s = 0; s < n_sides; s++) {
    const PetscInt b = mesh->across[s] - mesh->n_cells;
    faces[s] = b >= 0 && joints->end_start[b + 1] > joints->end_start[b] ? b : -1;
  }
  PetscCall(PetscSFCreate(mesh->comm, &sides));
  PetscCall(
      PetscSFSetGraph(sides, n_sides, n, NULL, PETSC_COPY_VALUES, originals, PETSC_COPY_VALUES));
  PetscCall(PetscSFBcastBegin(sides, MPIU_INT, faces, found, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(sides, MPIU_INT, faces, found, MPI_REPLACE));
  for (PetscInt i = 0; i < n; i++) originals[i].index = found[i];
  return 0;
}

static PetscErrorCode connect_ghosts(FvpJoints *joints) {
  FVP_SCOPED PetscSFNode *originals = NULL;
  FVP_SCOPED PetscInt *leaves = NULL;
  const FvpMesh *mesh = joints->mesh;
  const PetscInt n = mesh->n_boundary - mesh->n_owned_boundary;
  PetscInt n_leaves = 0;

  FVP_CALLOC(n, &originals);
  FVP_ALLOC(n, &leaves);
  PetscCall(find_originals(joints, originals));
  for (PetscInt i = 0; i < n; i++) {
    if (originals[i].index < 0) continue;
    originals[n_leaves] = originals[i];
    leaves[n_leaves++] = i;
  }
  PetscCall(PetscSFCreate(mesh->comm, &joints->ghosts));
  return PetscSFSetGraph(joints->ghosts, mesh->n_owned_boundary, n_leaves, leaves,
                         PETSC_COPY_VALUES, originals, PETSC_COPY_VALUES);
}

PetscErrorCode fvp_joints_finish(FvpJoints *joints) {
  PetscCall(fvp_delivery_make(joints));
  fvp_draft_destroy(&joints->draft);
  PetscCall(connect_ghosts(joints));
  return fvp_joints_update_ghosts(joints, joints->open);
}

PetscErrorCode fvp_joints_update_ghosts(const FvpJoints *joints, PetscReal *values) {
  PetscReal *ghosts = values + joints->mesh->n_owned_boundary;

  PetscCall(PetscSFBcastBegin(joints->ghosts, MPIU_REAL, values, ghosts, MPI_REPLACE));
  return PetscSFBcastEnd(joints->ghosts, MPIU_REAL, values, ghosts, MPI_REPLACE);
}

PetscErrorCode fvp_joints_fetch(const FvpJoints *joints, const PetscReal *field, PetscReal *far) {
  PetscCall(PetscSFBcastBegin(joints->cells, MPIU_REAL, field, far, MPI_REPLACE));
  return PetscSFBcastEnd(joints->cells, MPIU_REAL, field, far, MPI_REPLACE);
}

static PetscErrorCode exchange_units(const FvpJoints *joints, MPI_Datatype unit,
                                     const PetscReal *own, PetscReal *far) {
  PetscCall(PetscSFBcastBegin(joints->exchange, unit, own, far, MPI_REPLACE));
  return PetscSFBcastEnd(joints->exchange, unit, own, far, MPI_REPLACE);
}

PetscErrorCode fvp_joints_exchange(const FvpJoints *joints, PetscInt width, const PetscReal *own,
                                   PetscReal *far) {
  MPI_Datatype unit;

  if (width <= 3)
    return exchange_units(joints, width == 1 ? MPIU_REAL : joints->mesh->units[width - 1], own,
                          far);
  PetscCallMPI(MPI_Type_contiguous((int)width, MPIU_REAL, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  const PetscErrorCode code = exchange_units(joints, unit, own, far);
  PetscCallMPI(MPI_Type_free(&unit));
  return code;
}
