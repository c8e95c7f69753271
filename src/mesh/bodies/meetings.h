/* Where bodies meet without being joined. Two searches fill a list, and unmerged.c words it. */
#pragma once

#include "mesh/index_map.h"
#include "mesh/joints/joints.h"

typedef struct {
  PetscInt cell_id, side;
  PetscInt label; /* of the boundary face; FVP_NO_LABEL for a cell in which another body lies */
  PetscInt region;
} FvpParty;

typedef struct {
  FvpParty parties[2];
  FvpVector place; /* in the mesh's frame */
} FvpMeeting;

/* The first meeting, in the input's order, of each pair of names. All zeros is empty. */
typedef struct {
  PetscInt n_meetings;
  FvpMeeting *meetings;
  FvpIndexMap by_names;
  size_t capacity;
} FvpMeetings;

PetscErrorCode fvp_meetings_add(FvpMeetings *list, FvpMeeting meeting);

/* Gives every rank the meetings of all, in order. Collective. */
PetscErrorCode fvp_meetings_share(MPI_Comm comm, FvpMeetings *list);
void fvp_meetings_clear(FvpMeetings *list);

/* Whether anything could lie against owned boundary face b that is not joined to it already. */
PetscBool fvp_meetings_is_exposed(const FvpMesh *mesh, const FvpJoints *joints, PetscInt b);
