/* Where no source or given flux takes heat away, phi is nowhere below the lowest value or ambient
 * on the boundary; and where none adds heat, nowhere above the highest. No linear scheme of second
 * order keeps to that on every mesh, but a large excess proves a large error. */
#include "results/bounds.h"

/* The excess that draws a warning, over the range of phi and over its size. */
static const PetscReal most_excess = 0.05, round_off = 1e-9;

/* The highest values of `sign` times each of these. */
enum { PHI, HELD, SUPPLY, N_PEAKS };

static void find_peaks(const FvpOperator *discrete, const FvpBodies *bodies, const PetscReal *phi,
                       PetscReal sign, PetscReal *peaks) {
  const FvpMesh *mesh = discrete->mesh;
  PetscReal highest = -PETSC_MAX_REAL, held = -PETSC_MAX_REAL, supply = 0;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    if (fvp_bodies_of(bodies, c) >= 0) continue;
    highest = PetscMax(highest, sign * phi[c]);
    supply = PetscMax(supply, sign * discrete->forcing.sources[c]);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpCondition *condition = discrete->problem->conditions + b;
    if (discrete->walls[b].fixity > 0) held = PetscMax(held, sign * condition->value);
    supply = PetscMax(supply, sign * condition->flux);
  }
  peaks[PHI] = highest, peaks[HELD] = held, peaks[SUPPLY] = supply;
}

PetscErrorCode fvp_bounds_check(const FvpOperator *discrete, const FvpBodies *bodies,
                                FvpSolution *solution) {
  static const PetscReal signs[2] = {1, -1};
  PetscReal peaks[2][N_PEAKS], range = 0;

  for (int i = 0; i < 2; i++) find_peaks(discrete, bodies, solution->phi, signs[i], peaks[i]);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, peaks, 2 * N_PEAKS, MPIU_REAL, MPI_MAX, discrete->mesh->comm));
  if (peaks[0][HELD] == -PETSC_MAX_REAL) return 0;
  for (int i = 0; i < 2; i++) range += fmax(peaks[i][PHI], peaks[i][HELD]);
  for (int i = 0; i < 2; i++) {
    const PetscReal *peak = peaks[i], excess = peak[PHI] - peak[HELD];
    if (peak[SUPPLY] > 0 || excess <= fmax(most_excess * range, round_off * fabs(peak[PHI])))
      continue;
    return fvp_notes_add(
        &solution->notes, FVP_WARNING,
        "phi reaches %g, though the sources and conditions allow nothing %s %g: the mesh does not "
        "resolve this solution; refine it, or compare schemes in a study",
        signs[i] * peak[PHI], i ? "below" : "above", signs[i] * peak[HELD]);
  }
  return 0;
}
