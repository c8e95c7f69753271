#include "operator/hybrid/solver/coarse.h"

#include "operator/hybrid/solver/galerkin.h"

/* A factor is tried up to this many hats, or on thin cells, and kept if it has no more entries than
 * this many times the fine matrix. */
enum { FEW_HATS = 1500 };
static const double allowance = 2;

PetscErrorCode fvp_coarse_create(const FvpFaceMatrix *matrix, PetscBool thin, FvpCoarse *coarse) {
  FVP_OWNED(MatDestroy) Mat assembled = NULL;
  const FvpMethod method = {.prefix = "mg_coarse_", .ksp_type = KSPPREONLY, .pc_type = PCHYPRE};
  const FvpHats *hats = &coarse->hats;
  PetscInt n_global;

  PetscCall(fvp_hats_create(matrix->hybrid, &coarse->hats));
  FVP_ALLOC(hats->n_hats, &coarse->values);
  FVP_ALLOC(hats->n_owned, &coarse->right_side);
  FVP_ALLOC(hats->n_owned, &coarse->solution);
  PetscCall(fvp_galerkin_assemble(matrix, hats, &assembled));
  PetscCall(MatGetSize(assembled, &n_global, NULL));
  if (thin || n_global <= FEW_HATS)
    PetscCall(fvp_factor_create(assembled, allowance * matrix->n_entries, &coarse->factor));
  return coarse->factor.factor ? 0 : fvp_library_solver_for(assembled, method, &coarse->multigrid);
}

void fvp_coarse_clear(FvpCoarse *coarse) {
  fvp_hats_clear(&coarse->hats);
  free(coarse->values);
  free(coarse->right_side);
  free(coarse->solution);
  fvp_factor_clear(&coarse->factor);
  fvp_library_solver_clear(&coarse->multigrid);
  *coarse = (FvpCoarse){0};
}

PetscErrorCode fvp_coarse_solve(const FvpCoarse *coarse) {
  PetscSF copies = coarse->hats.copies;

  PetscCall(PetscArrayzero(coarse->right_side, coarse->hats.n_owned));
  PetscCall(PetscSFReduceBegin(copies, MPIU_REAL, coarse->values, coarse->right_side, MPI_SUM));
  PetscCall(PetscSFReduceEnd(copies, MPIU_REAL, coarse->values, coarse->right_side, MPI_SUM));
  PetscCall(
      coarse->factor.factor
          ? fvp_factor_solve(&coarse->factor, coarse->right_side, coarse->solution)
          : fvp_library_solver_apply(&coarse->multigrid, coarse->right_side, coarse->solution));
  PetscCall(PetscSFBcastBegin(copies, MPIU_REAL, coarse->solution, coarse->values, MPI_REPLACE));
  return PetscSFBcastEnd(copies, MPIU_REAL, coarse->solution, coarse->values, MPI_REPLACE);
}
