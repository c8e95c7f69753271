#include "run/study/facets.h"

#include "mesh/geometry/geometry.h"
#include "results/bands/surface.h"

/* Facets that miss by less than this fraction are round-off in the file. */
static const PetscReal least_misfit = 1e-7;

PetscErrorCode fvp_facets_measure(const FvpProblem *problem, FvpNotes *notes, PetscReal *misfit) {
  FVP_OWNED(fvp_surface_clear) FvpSurface surface = {0};
  const FvpMesh *mesh = problem->mesh;
  PetscReal parts[2] = {0, 0}; /* of curved faces, and of flat ones */
  FvpSideWalk side;

  PetscCall(fvp_surface_measure(problem, &surface));
  for (PetscInt f = 0; f < surface.n_faces; f++) {
    const FvpSurfaceFace *face = surface.faces + f;
    fvp_cells_side(mesh->cells, face->cell, face->side, &side);
    parts[face->flat] +=
        face->gap * fvp_norm(fvp_geometry_face(mesh->points, &side).area) / mesh->volume;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, parts, 2, MPIU_REAL, MPI_SUM, mesh->comm));
  *misfit = parts[0] + parts[1];
  if (parts[1] < least_misfit) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "%s: subdivision keeps the flat facets that stand for a curved surface, so the study "
      "leaves the curvature out, and its bands have only a rough allowance of %.1g%% for it. "
      "Give the geometry, or a mesh with curved elements",
      mesh->cells->source, 100 * *misfit);
}
