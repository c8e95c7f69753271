#include "gradient/shortfall.h"

PetscErrorCode fvp_shortfall_add(FvpShortfall *shortfall, const FvpPatch *patch) {
  const PetscInt *ids = patch->mesh->cells->cell_ids;

  shortfall->n_reduced += patch->reduced;
  if (!patch->lowered) return 0;
  if (!shortfall->n_lowered++ || ids[patch->cell] < ids[shortfall->first])
    shortfall->first = patch->cell;
  if (patch->n_terms > patch->mesh->dim) return 0;
  if (!shortfall->linear) FVP_CALLOC(patch->mesh->n_owned, &shortfall->linear);
  shortfall->linear[patch->cell] = 1;
  return 0;
}

void fvp_shortfall_clear(FvpShortfall *shortfall) {
  free(shortfall->linear);
  *shortfall = (FvpShortfall){0};
}

/* The centroid of the first lowered cell of any rank. */
static PetscErrorCode locate(const FvpShortfall *shortfall, const FvpMesh *mesh, FvpVector *place) {
  const PetscInt own = shortfall->n_lowered ? mesh->cells->cell_ids[shortfall->first] : -1;
  PetscInt least = own < 0 ? mesh->n_global_cells : own;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPIU_INT, MPI_MIN, mesh->comm));
  *place = (FvpVector){0, 0, 0};
  if (own == least) *place = fvp_mesh_to_space(mesh, mesh->centroids[shortfall->first]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, place, 3, MPIU_REAL, MPI_SUM, mesh->comm));
  return 0;
}

PetscErrorCode fvp_shortfall_report(const FvpShortfall *shortfall, const FvpMesh *mesh,
                                    const FvpGradientChoice *choice, FvpNotes *notes) {
  PetscInt counts[2] = {shortfall->n_reduced, shortfall->n_lowered};
  FvpVector place;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPIU_INT, MPI_SUM, mesh->comm));
  if (!counts[0]) return 0;
  if (!counts[1])
    return fvp_notes_add(notes, FVP_NOTICE,
                         "%" PetscInt_FMT " of %" PetscInt_FMT
                         " cells lack the neighbours for some terms of degree 3 of the %s fit, as "
                         "in a mesh a few cells thick; those terms were dropped",
                         counts[0], mesh->n_global_cells, choice->name);
  PetscCall(locate(shortfall, mesh, &place));
  return fvp_notes_add(
      notes, FVP_WARNING,
      "%" PetscInt_FMT " of %" PetscInt_FMT
      " cells lack the neighbours for a sound %s fit, as on a coarse mesh or in a "
      "thin or bent layer, the first at " FVP_POINT_FORMAT
      "; the degree and so the order are lower there. -flux hybrid needs no such fit",
      counts[1], mesh->n_global_cells, choice->name, FVP_POINT(place));
}
