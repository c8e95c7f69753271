/* The matrix of the hats, P^T A P. */
#pragma once

#include "operator/hybrid/solver/face_matrix.h"
#include "operator/hybrid/solver/hats.h"

/* Collective. */
PetscErrorCode fvp_galerkin_assemble(const FvpFaceMatrix *matrix, const FvpHats *hats,
                                     Mat *assembled);
