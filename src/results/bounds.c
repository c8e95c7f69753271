/* Where no source or given flux takes heat away, phi is nowhere below the lowest value or ambient
 * on the boundary, or the level source / sink to which a sink draws it; and where none adds heat,
 * nowhere above the highest. No linear scheme of second order keeps to that on every mesh, but a
 * large excess proves a large error. */
#include "results/bounds.h"

/* The excess that draws a warning, over the range of phi and over its size. */
static const PetscReal most_excess = 0.05, round_off = 1e-9;

/* The highest values of `sign` times each of these. */
enum { PHI, HELD, SUPPLY, N_PEAKS };

static PetscErrorCode find_peaks(const FvpPhysics *physics, PetscReal sign, PetscReal *peaks) {
  const FvpMesh *mesh = physics->problem->mesh;
  const PetscReal *sinks = fvp_operator_sinks(physics->system->discrete);
  const PetscReal *sources = physics->answer.load->sources;
  PetscReal highest = -PETSC_MAX_REAL, held = -PETSC_MAX_REAL, supply = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    if (fvp_bodies_floating(&physics->system->bodies, c) >= 0) continue;
    highest = PetscMax(highest, sign * physics->phi->phi[c]);
    if (sinks && sinks[c] > 0)
      held = PetscMax(held, sign * sources[c] / sinks[c]);
    else
      supply = PetscMax(supply, sign * sources[c]);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    FvpCondition condition;
    PetscCall(
        physics->terms.condition(&physics->terms, b, mesh->boundary[b].face.centroid, &condition));
    if (condition.h > 0) held = PetscMax(held, sign * condition.value);
    supply = PetscMax(supply, sign * condition.flux);
  }
  const FvpJoints *joints = physics->problem->joints;
  for (PetscInt e = 0; joints && e < joints->n_ends; e++) {
    FvpInterfaceData data;
    PetscCall(fvp_problem_interface(physics->problem, joints->ends[e].joint,
                                    joints->ends[e].flat.centroid, &data));
    supply = PetscMax(supply, PetscMax(sign * data.flux, fabs(data.jump)));
  }
  peaks[PHI] = highest, peaks[HELD] = held, peaks[SUPPLY] = supply;
  return 0;
}

PetscErrorCode fvp_bounds_check(const FvpPhysics *physics, FvpNotes *notes) {
  static const PetscReal signs[2] = {1, -1};
  PetscReal peaks[2][N_PEAKS] = {{0}}, range = 0;
  MPI_Comm comm = physics->problem->mesh->comm;

  for (int i = 0; i < 2; i++) FVP_TOGETHER(comm, find_peaks(physics, signs[i], peaks[i]));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, peaks, 2 * N_PEAKS, MPIU_REAL, MPI_MAX, comm));
  if (peaks[0][HELD] == -PETSC_MAX_REAL) return 0;
  for (int i = 0; i < 2; i++) range += fmax(peaks[i][PHI], peaks[i][HELD]);
  for (int i = 0; i < 2; i++) {
    const PetscReal *peak = peaks[i], excess = peak[PHI] - peak[HELD];
    if (peak[SUPPLY] > 0 || excess <= fmax(most_excess * range, round_off * fabs(peak[PHI])))
      continue;
    return fvp_notes_add(
        notes, FVP_WARNING,
        "phi reaches %g, though the sources and conditions allow nothing %s %g: the mesh does not "
        "resolve this solution; refine it, or compare schemes in a study",
        signs[i] * peak[PHI], i ? "below" : "above", signs[i] * peak[HELD]);
  }
  return 0;
}
