/* The boundary faces at each vertex, ghosts' too. Not collective. */
#pragma once

#include "mesh/mesh.h"

/* All zeros is empty. */
typedef struct {
  PetscInt *start; /* [n_vertices + 1] into `faces` */
  PetscInt *faces;
} FvpStars;

PetscErrorCode fvp_stars_list(const FvpMesh *mesh, FvpStars *stars);
void fvp_stars_clear(FvpStars *stars);
