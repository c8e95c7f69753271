/* The output of a transient run, and starting a run from an earlier one.
 *
 *   fvp_frames_create                      before the first step
 *   fvp_frames_add_step, fvp_frames_add    as the run goes
 *   fvp_frames_finish                      in place of fvp_output_solution()
 *
 * Until it finishes, a run with the output X.h5 writes X.unfinished.h5, .xdmf and .history.csv.
 * They are whole after every call, so nothing need be done when a run fails or is killed, and an
 * earlier X.h5 is untouched. Finishing writes X.h5, X.xdmf and X.history.csv, and removes them.
 * X.vtu gets only the last state, and the history. All calls are collective, and those that write
 * accept NULL frames. */
#pragma once

#include "io/output.h"

typedef struct FvpFrames FvpFrames;

/* The numbers that a scheme needs, beyond phi and its gradient, to go on exactly. */
typedef struct {
  const char *name; /* tells one scheme's from another's, such as "hybrid1"; NULL for none */
  PetscInt width;   /* of each cell; the same on every rank */
} FvpStateForm;

typedef struct {
  PetscReal time;
  PetscReal *phi;        /* [n_owned] */
  FvpVector *gradient;   /* [n_owned] in space */
  PetscReal *vertex_phi; /* [cells->n_vertices], as in FvpSolution; only written */
  PetscReal *state;      /* [n_owned][width], or NULL if the form has no name */
} FvpFrame;

/* Claims the disk for `most_frames`. `path` has passed fvp_output_check(); if it is NULL, so is
 * `*result`. The problem is borrowed. */
PetscErrorCode fvp_frames_create(const char *path, const FvpProblem *problem, PetscInt most_frames,
                                 FvpStateForm form, FvpFrames **result);

/* Leaves the unfinished files, unless they have no frame. Not collective. */
void fvp_frames_destroy(FvpFrames **address);

/* Saves a frame. Its heat flux takes k at the problem's present moment. */
PetscErrorCode fvp_frames_add(FvpFrames *frames, const FvpFrame *frame);

/* Brings the history up to date with the lists "transient.*" of these results. */
PetscErrorCode fvp_frames_add_step(FvpFrames *frames, const FvpResults *results);

/* `run` describes the last frame. The histories in the HDF5 file are the "transient" rows of its
 * results. Call fvp_earlier_keep() first, as for any solve. */
PetscErrorCode fvp_frames_finish(FvpFrames *frames, const FvpRun *run);

/* For the message of a run that stops early: the file that holds its frames, or NULL if there are
 * none. Not collective. */
const char *fvp_frames_unfinished(const FvpFrames *frames);

/* Reads the last state of any earlier result on the same cells: steady (its time is 0), transient
 * or unfinished, from any number of ranks. Refuses other cells. Fills the time, phi and gradient of
 * `frame`, whose arrays are the caller's, and its state too if the file has one of that form, which
 * `has_state` tells. */
PetscErrorCode fvp_frames_read_last(const char *path, const FvpMesh *mesh, FvpStateForm form,
                                    FvpFrame *frame, PetscBool *has_state);
