#include "operator/cell/advice.h"

#include "linear/reals.h"
#include "mesh/curved/integration.h"
#include "mesh/geometry/quality.h"

/* A smooth structured grid's mean skewness is below this from a few dozen cells a side on. */
static const PetscReal slight = 5e-3;

/* Flat faces may change a region's volume or a boundary's area by this share without a warning. */
static const PetscReal most_flattening = 0.02;

typedef struct {
  PetscReal flat, curved;
} Size;

static void add_size(const FvpGroups *groups, PetscInt label, PetscReal flat,
                     const FvpQuadrature *rule, Size *sizes) {
  PetscReal curved = rule ? 0 : flat;

  for (PetscInt i = 0; rule && i < rule->n_nodes; i++) curved += rule->nodes[i].weight;
  for (PetscInt m = groups->member_start[label]; m < groups->member_start[label + 1]; m++) {
    sizes[groups->members[m]].flat += flat;
    sizes[groups->members[m]].curved += curved;
  }
}

/* `sizes` has the regions, and then the boundaries. */
static PetscErrorCode measure_groups(const FvpProblem *problem, Size *sizes) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration integration = {0};
  const FvpMesh *mesh = problem->mesh;

  for (PetscInt c = 0; c < mesh->n_owned && problem->region_labels; c++) {
    const PetscBool curved = fvp_curves_is_curved(mesh->cells, c);
    if (problem->region_labels[c] == FVP_NO_LABEL) continue;
    if (curved) PetscCall(fvp_integration_cell(mesh, c, 0, &integration));
    add_size(&problem->regions, problem->region_labels[c], mesh->volumes[c],
             curved ? &integration.rule : NULL, sizes);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    const PetscBool curved = fvp_curves_is_curved(mesh->cells, at->cell);
    if (curved) PetscCall(fvp_integration_side(mesh, at->cell, at->side, 2, &integration));
    add_size(&problem->boundaries, problem->boundary_labels[b], fvp_norm(at->face.area),
             curved ? &integration.rule : NULL, sizes + problem->regions.n_groups);
  }
  return 0;
}

static PetscErrorCode warn_flattened(const FvpProblem *problem, FvpNotes *notes) {
  FVP_SCOPED Size *sizes = NULL;
  const PetscInt n_regions = problem->regions.n_groups,
                 n = n_regions + problem->boundaries.n_groups;
  PetscReal any_curved = problem->mesh->cells->curves.n_cells, most = most_flattening;
  PetscInt worst = -1;

  PetscCall(fvp_reals_max(problem->mesh->comm, 1, &any_curved));
  if (any_curved == 0) return 0;
  FVP_CALLOC(n, &sizes);
  FVP_TOGETHER(problem->mesh->comm, measure_groups(problem, sizes));
  PetscCall(fvp_reals_sum(problem->mesh->comm, n * FVP_N_REALS(Size), sizes));
  for (PetscInt g = 0; g < n; g++) {
    const PetscReal change = fabs(sizes[g].flat - sizes[g].curved);
    if (change <= most * sizes[g].curved) continue;
    most = change / sizes[g].curved;
    worst = g;
  }
  if (worst < 0) return 0;
  return fvp_notes_add(notes, FVP_WARNING,
                       "this scheme flattens curved cells, which changes the %s \"%s\" by %.2g%%; "
                       "use -flux hybrid or -accuracy, or a finer mesh",
                       worst < n_regions ? "volume of region" : "area of boundary",
                       worst < n_regions ? problem->regions.groups[worst].name
                                         : problem->boundaries.groups[worst - n_regions].name,
                       100 * most);
}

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

  PetscCall(warn_flattened(discrete->base.problem, notes));
  PetscCall(fvp_shortfall_report(&discrete->shortfall, discrete->mesh, &discrete->choice, notes));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &fine, 1, MPI_INT, MPI_MIN, discrete->mesh->comm));
  if (fine) return 0;
  PetscCall(fvp_quality_measure(discrete->mesh, &quality, NULL));
  PetscCall(fvp_quality_warn(&quality, notes));
  return warn_inconsistent(&discrete->choice, &quality, notes);
}
