#include "run/solve/initial.h"

FvpStateForm fvp_initial_form(const FvpProfile *profile) {
  static const char *const names[] = {NULL, "linear", "quadratic", "cubic"};

  return (FvpStateForm){names[profile->degree], profile->n_terms};
}

static void clear_frame(FvpFrame *frame) {
  free(frame->phi);
  free(frame->gradient);
  free(frame->state);
}

PetscErrorCode fvp_initial_read(const char *path, FvpProfile *profile, PetscReal *time) {
  FVP_OWNED(clear_frame) FvpFrame frame = {0};
  const FvpMesh *mesh = profile->mesh;
  PetscBool has_state;

  FVP_ALLOC(mesh->n_owned, &frame.phi);
  FVP_ALLOC(mesh->n_owned, &frame.gradient);
  FVP_ALLOC((size_t)mesh->n_owned * profile->n_terms, &frame.state);
  PetscCall(fvp_frames_read_last(path, mesh, fvp_initial_form(profile), &frame, &has_state));
  *time = frame.time;
  if (has_state) return fvp_profile_take_coefficients(profile, frame.state);
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    frame.gradient[c] = fvp_mesh_from_space(mesh, frame.gradient[c]);
  return fvp_profile_take_linear(profile, frame.phi, frame.gradient);
}
