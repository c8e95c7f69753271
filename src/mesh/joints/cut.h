/* Cutting a mesh along interior faces.
 *
 * The result is a *view*: a mesh that shares the cells, ghosts and geometry of the whole one, and
 * in which each cut face is two boundary faces. So a condition inside the body is an ordinary
 * condition on both sides, and joints.h can pair the two again. A view has its own `across`,
 * `boundary` and cells->boundaries; cells->tags remain those of the whole mesh. All ranks make the
 * same calls. */
#pragma once

#include "mesh/layout.h"

/* Start with {mesh} and the rest zeros. */
typedef struct {
  const FvpMesh *mesh;
  FvpGroups boundaries; /* the mesh's, then those that cuts add */
  PetscInt *labels;     /* like mesh->across: in `boundaries`, or FVP_NO_LABEL if not cut */
} FvpCutting;

/* Cuts the faces of the groups in cells->inner_groups that `uses` [n_groups] marks. */
typedef enum {
  FVP_CUT_NOT,
  FVP_CUT_UNNAMED, /* both sides are in no boundary */
  FVP_CUT_NAMED,   /* both sides join the boundary of the group's name, which is added if new */
} FvpCutUse;
PetscErrorCode fvp_cut_groups(FvpCutting *cutting, const FvpCutUse *uses);

/* Cuts the faces between two sets of cells, each [n_cells] with 1 for a member. The sides of each
 * set's cells join the boundary of its name, which is added if new, or none if the name is NULL. */
PetscErrorCode fvp_cut_between(FvpCutting *cutting, const unsigned char *const sets[2],
                               const char *const names[2]);

/* Makes the view, which borrows the mesh; or gives NULL if nothing was asked for. Collective. */
PetscErrorCode fvp_cut_create_view(FvpCutting *cutting, FvpMesh **view);
void fvp_cut_destroy_view(FvpMesh **view);
void fvp_cutting_clear(FvpCutting *cutting);

/* The cell that was across boundary face b before it was cut, or -1 if b is truly boundary. */
static inline PetscInt fvp_cut_far_cell(const FvpMesh *mesh, PetscInt b) {
  if (!mesh->whole) return -1;
  const FvpBoundaryFace *at = mesh->boundary + b;
  const PetscInt far = mesh->whole->across[mesh->side_start[at->cell] + at->side];
  return far < mesh->n_cells ? far : -1;
}
