#include "operator/cell/advice.h"

#include "mesh/geometry/quality.h"

/* A smooth structured grid's mean skewness is below this from a few dozen cells a side on. */
static const PetscReal slight = 5e-3;

static PetscErrorCode warn_inconsistent(const FvpGradientChoice *choice, const FvpQuality *quality,
                                        FvpNotes *notes) {
  const PetscBool minds_unevenness = choice->scheme->sweeps == FVP_SWEEPS_NONE;
  FvpMeasure measure = FVP_SKEWNESS;

  if (minds_unevenness && quality->measures[FVP_UNEVENNESS].mean > quality->measures[measure].mean)
    measure = FVP_UNEVENNESS;
  if (choice->scheme->consistent || quality->measures[measure].mean < slight) return 0;
  return fvp_notes_add(notes, FVP_WARNING,
                       "the gradient %s is inconsistent on this mesh, whose mean %s is %.2g: the "
                       "solution will not converge under refinement; use -grad ls or dinf",
                       choice->name, fvp_measure_names[measure], quality->measures[measure].mean);
}

PetscErrorCode fvp_advice_give(const FvpCellOperator *discrete, FvpNotes *notes) {
  int fine = discrete->good && discrete->choice.scheme->consistent;
  FvpQuality quality;

  PetscCall(fvp_shortfall_report(&discrete->shortfall, discrete->mesh, &discrete->choice, notes));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &fine, 1, MPI_INT, MPI_MIN, discrete->mesh->comm));
  if (fine) return 0;
  PetscCall(fvp_quality_measure(discrete->mesh, &quality, NULL));
  PetscCall(fvp_quality_warn(&quality, notes));
  return warn_inconsistent(&discrete->choice, &quality, notes);
}
