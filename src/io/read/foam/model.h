/* What the parts of the OpenFOAM reader share: the mesh as its files give it. */
#pragma once

#include "io/read/foam/syntax.h"
#include "mesh/cells.h"

typedef struct {
  FvpCells *cells; /* gets the vertices and groups first, and the cells last */
  PetscInt n_faces, n_interior, n_cells;
  FvpFoamLabels face_start;    /* [n_faces + 1] into face_vertices */
  FvpFoamLabels face_vertices; /* anticlockwise from outside the owner */
  FvpFoamLabels owners;        /* [n_faces] */
  FvpFoamLabels neighbours;    /* [n_interior], and any padding */
  PetscInt *face_labels;       /* [n_faces - n_interior] in cells->boundaries */
  PetscInt *inner_labels;      /* [n_interior] in cells->inner_groups, or NULL */
  PetscInt *cell_labels;       /* [n_cells] in cells->regions, or NULL */
} FvpFoamModel;

/* groups.c: each reads what follows its file's header, once the faces' cells are known. */
PetscErrorCode fvp_foam_read_boundary(FvpFoamFile *file, FvpFoamModel *model);
PetscErrorCode fvp_foam_read_zones(FvpFoamFile *file, FvpFoamModel *model);
PetscErrorCode fvp_foam_read_face_zones(FvpFoamFile *file, FvpFoamModel *model);
