#include "mesh/bodies/meetings.h"

#include "mesh/joints/cut.h"
#include "mesh/lists.h"
#include "mesh/parallel/share.h"

static int compare(const void *first, const void *second) {
  const FvpParty *a = ((const FvpMeeting *)first)->parties,
                 *b = ((const FvpMeeting *)second)->parties;

  for (int i = 0; i < 2; i++) {
    if (a[i].cell_id != b[i].cell_id) return a[i].cell_id < b[i].cell_id ? -1 : 1;
    if (a[i].side != b[i].side) return a[i].side < b[i].side ? -1 : 1;
  }
  return 0;
}

/* Faces that touch are known by their boundaries and regions, and overlaps by regions alone. */
static uint64_t key_of(const FvpMeeting *meeting) {
  uint64_t key = 0;

  for (int i = 0; i < 2; i++) {
    const PetscInt label =
        meeting->parties[1].label == FVP_NO_LABEL ? FVP_NO_LABEL : meeting->parties[i].label;
    key += fvp_lists_scramble(fvp_lists_scramble((uint64_t)label) ^
                              (uint64_t)meeting->parties[i].region);
  }
  return key;
}

PetscErrorCode fvp_meetings_add(FvpMeetings *list, FvpMeeting meeting) {
  const uint64_t key = key_of(&meeting);
  const PetscInt m = fvp_index_map_find(&list->by_names, key);

  if (m >= 0) {
    if (compare(&meeting, list->meetings + m) < 0) list->meetings[m] = meeting;
    return 0;
  }
  FVP_RESERVE(list->n_meetings + 1, &list->capacity, &list->meetings);
  list->meetings[list->n_meetings] = meeting;
  return fvp_index_map_set(&list->by_names, key, list->n_meetings++);
}

PetscErrorCode fvp_meetings_share(MPI_Comm comm, FvpMeetings *list) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};

  PetscCall(fvp_share_with_all(comm, list->n_meetings, sizeof(FvpMeeting), list->meetings, &inbox));
  fvp_meetings_clear(list);
  qsort(inbox.records, inbox.n_records, sizeof(FvpMeeting), compare);
  for (PetscInt m = 0; m < inbox.n_records; m++)
    PetscCall(fvp_meetings_add(list, ((const FvpMeeting *)inbox.records)[m]));
  return 0;
}

void fvp_meetings_clear(FvpMeetings *list) {
  free(list->meetings);
  fvp_index_map_clear(&list->by_names);
  *list = (FvpMeetings){0};
}

/* Nothing lies beyond the mesh's bounding box, which spares most faces of many meshes. */
PetscBool fvp_meetings_is_exposed(const FvpMesh *mesh, const FvpJoints *joints, PetscInt b) {
  const FvpBoundaryFace *at = mesh->boundary + b;
  const PetscReal step = 1e-3 * mesh->thicknesses[at->cell];
  const FvpVector p = fvp_step(at->face.centroid, step, fvp_unit(at->face.area));

  for (PetscInt i = 0; i < mesh->dim && !mesh->turned; i++) {
    const PetscReal x = fvp_component(p, i);
    if (x < fvp_component(mesh->lower, i) || x > fvp_component(mesh->upper, i)) return PETSC_FALSE;
  }
  return fvp_joints_open(joints, b) > 0 && fvp_cut_far_cell(mesh, b) < 0;
}
