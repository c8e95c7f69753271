/* How far the faces of a sheet may be from the surface that they stand for. */
#pragma once

#include "mesh/joints/sheet.h"

typedef struct {
  PetscReal sag;  /* from a curved surface; 0 on a plane */
  PetscReal play; /* from the slips of drawing and rounding */
} FvpSlack;

/* Fills `slacks` [n_faces]. Faces in one plane are taken together, so that a contact does not come
 * apart where its mesh is fine, or as it is refined. Not collective. */
PetscErrorCode fvp_sag_estimate(const FvpSheet *sheet, FvpSlack *slacks);
