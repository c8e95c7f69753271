#include "mesh/bodies/unmerged.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "mesh/bodies/overlapping.h"
#include "mesh/bodies/touching.h"

enum { MOST_WARNINGS = 8 }; /* of each kind */

/* A name of a label that another does not have, or failing that any of its names, or NULL. */
static const char *name_of(const FvpGroups *groups, PetscInt label, PetscInt other) {
  const char *name = NULL;

  if (label == FVP_NO_LABEL) return NULL;
  for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++) {
    name = groups->groups[groups->members[m]].name;
    if (!fvp_groups_contain(groups, other, groups->members[m])) break;
  }
  return name;
}

typedef struct {
  const char *boundaries[2], *regions[2];
} Names;

static Names names_of(const FvpCells *cells, const FvpMeeting *meeting) {
  const FvpParty *parties = meeting->parties;
  Names names;

  for (int i = 0; i < 2; i++) {
    names.boundaries[i] = name_of(&cells->boundaries, parties[i].label, parties[1 - i].label);
    names.regions[i] = name_of(&cells->regions, parties[i].region, parties[1 - i].region);
  }
  return names;
}

/* Appends a name as YAML reads it back. */
static PetscErrorCode append_scalar(char **text, const char *name) {
  PetscBool is_plain = PETSC_TRUE;

  for (const char *at = name; *at; at++)
    if (!isalnum((unsigned char)*at) && *at != '_') is_plain = PETSC_FALSE;
  if (is_plain) return fvp_text_append(text, "%s", name);
  PetscCall(fvp_text_append(text, "'"));
  for (const char *at = name; *at; at++)
    PetscCall(fvp_text_append(text, *at == '\'' ? "%c'" : "%c", *at));
  return fvp_text_append(text, "'");
}

/* Boundaries with names of their own say most, and then regions. */
static const char *const *sides_to_join(const Names *names) {
  const char *const *boundaries = names->boundaries, *const *regions = names->regions;
  const PetscBool named = strcmp(boundaries[0], boundaries[1]) != 0 &&
                          strcmp(boundaries[0], "untagged") != 0 &&
                          strcmp(boundaries[1], "untagged") != 0;

  return !named && regions[0] && regions[1] && strcmp(regions[0], regions[1]) != 0 ? regions
                                                                                   : boundaries;
}

static PetscErrorCode warn_of_touch(const FvpMesh *mesh, const FvpMeeting *meeting, PetscInt number,
                                    FvpNotes *notes) {
  FVP_SCOPED char *who = NULL, *line = NULL;
  const Names names = names_of(mesh->cells, meeting);
  const FvpVector place = fvp_mesh_to_space(mesh, meeting->place);

  PetscCall(fvp_text_format(&line, "interfaces: {contact%" PetscInt_FMT ": {between: [", number));
  for (int i = 0; i < 2; i++) {
    PetscCall(fvp_text_append(&who, "%s\"%s\"", i ? " meets " : "", names.boundaries[i]));
    if (names.regions[i]) PetscCall(fvp_text_append(&who, " of region \"%s\"", names.regions[i]));
    PetscCall(append_scalar(&line, sides_to_join(&names)[i]));
    PetscCall(fvp_text_append(&line, i ? "]}}" : ", "));
  }
  return fvp_notes_add(notes, FVP_WARNING,
                       "%s: unmerged faces: %s at " FVP_POINT_FORMAT ", but nothing flows between "
                       "them. Unless that is a slit or a baffle, mesh the bodies as one (Gmsh: "
                       "BooleanFragments; OpenFOAM: stitchMesh), or add to the case: %s",
                       mesh->cells->source, who, FVP_POINT(place), line);
}

static PetscErrorCode warn_of_overlap(const FvpMesh *mesh, const FvpMeeting *meeting,
                                      FvpNotes *notes) {
  FVP_SCOPED char *who = NULL;
  const Names names = names_of(mesh->cells, meeting);
  const FvpVector place = fvp_mesh_to_space(mesh, meeting->place);

  for (int i = 0; i < 2; i++) {
    PetscCall(fvp_text_append(&who, "%scell %" PetscInt_FMT, i ? " and " : "",
                              meeting->parties[i].cell_id));
    if (names.regions[i]) PetscCall(fvp_text_append(&who, " of region \"%s\"", names.regions[i]));
  }
  return fvp_notes_add(
      notes, FVP_WARNING,
      "%s: bodies overlap: %s (counting from 0) both hold the point " FVP_POINT_FORMAT
      ", and each body is solved as if the other were not there. Cut the one out of "
      "the other, and mesh them as one (Gmsh: BooleanFragments)",
      mesh->cells->source, who, FVP_POINT(place));
}

/* The facets of a curved contact cut into each other, which needs no second warning. */
static PetscBool also_touch(const FvpMeetings *touches, const FvpMeeting *overlap) {
  for (PetscInt m = 0; m < PetscMin(touches->n_meetings, MOST_WARNINGS); m++)
    for (int i = 0; i < 2; i++)
      if (touches->meetings[m].parties[i].region == overlap->parties[0].region &&
          touches->meetings[m].parties[1 - i].region == overlap->parties[1].region)
        return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode fvp_unmerged_check(const FvpMesh *mesh, const FvpJoints *joints, FvpNotes *notes) {
  FVP_OWNED(fvp_meetings_clear) FvpMeetings touches = {0}, overlaps = {0};
  const PetscInt first = 1 + (joints ? joints->n_joints : 0);

  PetscCall(fvp_touching_find(mesh, joints, &touches));
  PetscCall(fvp_meetings_share(mesh->comm, &touches));
  PetscCall(fvp_overlapping_find(mesh, joints, &overlaps));
  PetscCall(fvp_meetings_share(mesh->comm, &overlaps));
  for (PetscInt m = 0; m < PetscMin(touches.n_meetings, MOST_WARNINGS); m++)
    PetscCall(warn_of_touch(mesh, touches.meetings + m, first + m, notes));
  for (PetscInt m = 0; m < PetscMin(overlaps.n_meetings, MOST_WARNINGS); m++)
    if (!also_touch(&touches, overlaps.meetings + m))
      PetscCall(warn_of_overlap(mesh, overlaps.meetings + m, notes));
  const PetscInt n_more = PetscMax(touches.n_meetings - MOST_WARNINGS, 0) +
                          PetscMax(overlaps.n_meetings - MOST_WARNINGS, 0);
  if (!n_more) return 0;
  return fvp_notes_add(notes, FVP_WARNING,
                       "%s: %" PetscInt_FMT " more pairs of groups are unmerged or overlap",
                       mesh->cells->source, n_more);
}

PetscErrorCode fvp_unmerged_warn(FvpMesh *mesh) {
  return fvp_unmerged_check(mesh, NULL, &mesh->cells->notes);
}
