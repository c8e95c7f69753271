/* How far the faces of a sheet may be from a curved surface that they stand for. */
#pragma once

#include "mesh/joints/sheet.h"

/* Fills `sags` [n_faces] with a bound, which is 0 on a plane. Faces in one plane are taken
 * together, so subdividing a facet changes nothing. Not collective. */
PetscErrorCode fvp_sag_estimate(const FvpSheet *sheet, PetscReal *sags);
