/* A change to HDF5's own structures is not atomic, so a kill can leave a file that does not open.
 * The unfinished file is therefore made whole at the start, with room for every frame, and from
 * then on only values are written into it: a frame's arrays, its time, and last the count of
 * frames. The state alternates between two datasets, so that the last counted frame always has its
 * own. */
#include "io/frames.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/earlier.h"
#include "io/output/formats.h"
#include "io/output/history.h"
#include "io/output/xdmf.h"
#include "io/output/xdmf_file.h"

struct FvpFrames {
  MPI_Comm comm;
  PetscMPIInt rank;
  char *path, *unfinished;
  PetscBool keeps_frames; /* false for VTU */
  FvpStateForm form;
  PetscInt n_frames, most_frames;
  PetscReal *times; /* [most_frames] */
  FvpContent content;

  /* Where the datasets' values begin in the unfinished file. */
  PetscInt64 (*fields)[FVP_N_FRAME_FIELDS]; /* [most_frames] */
  struct {
    PetscInt64 count, times, states[2];
  } places;

  FvpSafeFile file;
  FvpXdmf xdmf; /* this and the next on rank 0 */
  FvpHistory history;
};

static const FvpOrder *order_of(const FvpFrames *frames, int field) {
  const FvpLayout *layout = &frames->content.layout;
  return field == FVP_FRAME_VERTEX_PHI ? &layout->vertices : &layout->cells;
}

static PetscErrorCode mark_state(FvpHdf5Writer *writer, const FvpFrames *frames) {
  return fvp_hdf5_set_text(writer, FVP_STATE_GROUP, "scheme", frames->form.name);
}

static PetscErrorCode make_room(FvpHdf5Writer *writer, void *context) {
  FvpFrames *frames = context;
  char path[2 * FVP_FRAME_GROUP_SIZE];

  PetscCall(fvp_hdf5_set_text(writer, "/", "content", "unfinished"));
  PetscCall(mark_state(writer, frames));
  PetscCall(
      fvp_hdf5_make_room(writer, "/frames/count", H5T_NATIVE_INT64, 1, 1, &frames->places.count));
  PetscCall(fvp_hdf5_make_room(writer, "/frames/time", H5T_NATIVE_DOUBLE, frames->most_frames, 1,
                               &frames->places.times));
  for (int i = 0; i < 2 && frames->form.name; i++) {
    snprintf(path, sizeof path, FVP_STATE_GROUP "/%d", i);
    PetscCall(fvp_hdf5_make_room(writer, path, H5T_NATIVE_DOUBLE,
                                 frames->content.layout.cells.n_total, frames->form.width,
                                 frames->places.states + i));
  }
  for (PetscInt k = 0; k < frames->most_frames; k++) {
    for (int f = 0; f < FVP_N_FRAME_FIELDS; f++) {
      const FvpOutputField field = fvp_content_frame_field(NULL, f);
      snprintf(path, sizeof path, FVP_FRAME_GROUP "/%s", k, field.name);
      PetscCall(fvp_hdf5_make_room(writer, path, H5T_NATIVE_DOUBLE, order_of(frames, f)->n_total,
                                   field.width, frames->fields[k] + f));
    }
  }
  return 0;
}

static PetscErrorCode choose_names(FvpFrames *frames, const FvpCase *spec,
                                   char name[PETSC_MAX_PATH_LEN]) {
  FVP_SCOPED char *history = NULL, *unfinished = NULL;

  PetscCall(fvp_history_path(frames->path, &history));
  PetscCall(
      fvp_earlier_check(history, FVP_FILE_CSV, spec->n_files, (const char *const *)spec->files));
  PetscCall(fvp_earlier_free_name(frames->path, "unfinished", &unfinished));
  snprintf(name, PETSC_MAX_PATH_LEN, "%s", unfinished);
  return 0;
}

static PetscErrorCode allocate(const char *path, PetscInt most_frames, FvpFrames **frames) {
  FVP_CALLOC(1, frames);
  FVP_CALLOC(most_frames, &(*frames)->times);
  FVP_CALLOC(most_frames, &(*frames)->fields);
  (*frames)->most_frames = most_frames;
  (*frames)->keeps_frames = !fvp_text_has_extension(path, ".vtu");
  return fvp_text_format(&(*frames)->path, "%s", path);
}

static PetscErrorCode start_frames(FvpFrames *frames, const FvpProblem *problem) {
  const FvpSeries series = {.write = make_room, .context = frames};
  MPI_Comm comm = frames->comm;

  PetscCall(fvp_content_of_problem(problem, &frames->content));
  PetscCall(fvp_output_hdf5(frames->unfinished, &frames->content, &series, &frames->xdmf));
  PetscCallMPI(MPI_Bcast(&frames->places, sizeof frames->places, MPI_BYTE, 0, comm));
  return fvp_error_agree(comm, fvp_safe_file_reopen(frames->unfinished, &frames->file));
}

PetscErrorCode fvp_frames_create(const char *path, const FvpProblem *problem, PetscInt most_frames,
                                 FvpStateForm form, FvpFrames **result) {
  FVP_OWNED(fvp_frames_destroy) FvpFrames *frames = NULL;
  char name[PETSC_MAX_PATH_LEN] = "";
  MPI_Comm comm = problem->mesh->comm;

  *result = NULL;
  if (!path) return 0;
  FVP_TOGETHER(comm, allocate(path, PetscMax(most_frames, 1), &frames));
  frames->comm = comm;
  if (form.width > 0) frames->form = form;
  PetscCallMPI(MPI_Comm_rank(comm, &frames->rank));
  FVP_TOGETHER(comm, frames->rank ? 0 : choose_names(frames, problem->spec, name));
  PetscCallMPI(MPI_Bcast(name, sizeof name, MPI_CHAR, 0, comm));
  FVP_TOGETHER(comm, fvp_text_format(&frames->unfinished, "%s", name));
  if (frames->keeps_frames) PetscCall(start_frames(frames, problem));
  FVP_TOGETHER(comm, frames->rank ? 0 : fvp_history_open(name, &frames->history));
  *result = FVP_TAKE(&frames);
  return 0;
}

static PetscErrorCode remove_unfinished(FvpFrames *frames) {
  frames->n_frames = 0;
  if (frames->rank || !frames->xdmf.file.path) return 0;
  fvp_xdmf_clear(&frames->xdmf);
  unlink(frames->unfinished);
  return fvp_xdmf_remove(frames->unfinished);
}

void fvp_frames_destroy(FvpFrames **address) {
  FvpFrames *frames = FVP_TAKE(address);

  if (!frames) return;
  if (!frames->n_frames) remove_unfinished(frames);
  if (frames->history.file.path && !frames->history.n_rows) unlink(frames->history.file.path);
  fvp_safe_file_clear(&frames->history.file);
  fvp_safe_file_clear(&frames->file);
  fvp_xdmf_clear(&frames->xdmf);
  fvp_content_clear(&frames->content);
  free(frames->fields);
  free(frames->times);
  free(frames->unfinished);
  free(frames->path);
  free(frames);
}

typedef struct {
  FvpSafeFile *file;
  PetscInt64 start;
} Target;

static PetscErrorCode write_values(void *context, PetscInt64 first, PetscInt64 count,
                                   const void *values) {
  const Target *target = context;
  return fvp_safe_file_write(target->file, target->start + first * (PetscInt64)sizeof(PetscReal),
                             (size_t)count * sizeof(PetscReal), values);
}

static PetscErrorCode write_field(FvpFrames *frames, const FvpOrder *order, FvpOutputField field,
                                  PetscInt64 start) {
  Target target = {&frames->file, start};
  return fvp_order_write(order, &field, &(FvpSink){write_values, &target});
}

static PetscErrorCode count_frame(FvpFrames *frames, PetscReal time) {
  const PetscInt64 count = frames->n_frames + 1;

  PetscCall(write_values(&(Target){&frames->file, frames->places.times}, count - 1, 1, &time));
  PetscCall(fvp_safe_file_write(&frames->file, frames->places.count, sizeof count, &count));
  return fvp_xdmf_add_frame(&frames->xdmf, frames->n_frames, time);
}

PetscErrorCode fvp_frames_add(FvpFrames *frames, const FvpFrame *frame) {
  if (!frames || !frames->keeps_frames) return 0;
  const FvpFrameSource source = {frames->content.problem, frame->phi, frame->gradient,
                                 frame->vertex_phi};
  const PetscInt k = frames->n_frames;

  PetscCheck(k < frames->most_frames, PETSC_COMM_SELF, PETSC_ERR_PLIB,
             "%s has no room for another frame", frames->unfinished);
  PetscCallMPI(MPI_Bcast(frames->fields[k], FVP_N_FRAME_FIELDS, MPIU_INT64, 0, frames->comm));
  for (int f = 0; f < FVP_N_FRAME_FIELDS; f++)
    PetscCall(write_field(frames, order_of(frames, f), fvp_content_frame_field(&source, f),
                          frames->fields[k][f]));
  if (frames->form.name) {
    const FvpOutputField state = {
        .number = FVP_REAL, .width = frames->form.width, .values = frame->state};
    PetscCall(
        write_field(frames, &frames->content.layout.cells, state, frames->places.states[k % 2]));
  }
  FVP_TOGETHER(frames->comm, frames->rank ? 0 : count_frame(frames, frame->time));
  frames->times[frames->n_frames++] = frame->time;
  return 0;
}

PetscErrorCode fvp_frames_add_step(FvpFrames *frames, const FvpResults *results) {
  if (!frames) return 0;
  return fvp_error_agree(frames->comm,
                         frames->rank ? 0 : fvp_history_extend(&frames->history, results));
}

static PetscErrorCode copy_frames(FvpHdf5Writer *writer, void *context) {
  FVP_HDF5_SCOPED hid_t source = H5I_INVALID_HID;
  const FvpFrames *frames = context;
  char path[2 * FVP_FRAME_GROUP_SIZE];

  PetscCall(fvp_hdf5_open_source(writer, frames->unfinished, &source));
  PetscCall(fvp_hdf5_write_reals(writer, "/frames/time", frames->n_frames, frames->times));
  for (PetscInt k = 0; k < frames->n_frames; k++) {
    for (int f = 0; f < FVP_N_FRAME_FIELDS; f++) {
      snprintf(path, sizeof path, FVP_FRAME_GROUP "/%s", k, fvp_content_frame_field(NULL, f).name);
      PetscCall(fvp_hdf5_copy(writer, source, path));
    }
  }
  if (!frames->form.name) return 0;
  PetscCall(mark_state(writer, frames));
  snprintf(path, sizeof path, FVP_STATE_GROUP "/%d", (int)(frames->n_frames - 1) % 2);
  return fvp_hdf5_copy(writer, source, path);
}

static PetscErrorCode write_result(FvpFrames *frames, const FvpRun *run) {
  FVP_OWNED(fvp_content_clear) FvpContent content = {0};
  const FvpSeries series = {frames->n_frames, frames->times, copy_frames, frames};

  FVP_TOGETHER(frames->comm, fvp_safe_file_close(&frames->file));
  fvp_content_clear(&frames->content);
  PetscCall(fvp_content_of_run(run, &content));
  return fvp_output_hdf5(frames->path, &content, &series, NULL);
}

static PetscErrorCode write_history(const FvpFrames *frames, const FvpResults *results) {
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_history_path(frames->path, &path));
  PetscCall(fvp_history_save(results, path));
  unlink(frames->history.file.path);
  return 0;
}

PetscErrorCode fvp_frames_finish(FvpFrames *frames, const FvpRun *run) {
  if (!frames) return 0;
  PetscCall(frames->n_frames ? write_result(frames, run) : fvp_output_solution(frames->path, run));
  FVP_TOGETHER(frames->comm, frames->rank ? 0 : write_history(frames, &run->solution->results));
  return fvp_error_agree(frames->comm, remove_unfinished(frames));
}

const char *fvp_frames_unfinished(const FvpFrames *frames) {
  return frames && frames->n_frames ? frames->unfinished : NULL;
}
