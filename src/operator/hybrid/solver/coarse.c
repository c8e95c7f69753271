#include "operator/hybrid/solver/coarse.h"

#include "linear/loan.h"
#include "operator/hybrid/solver/galerkin.h"

/* A factor is tried up to this many hats, on well-shaped and on thin cells. It is kept if it has no
 * more entries than this many times the fine matrix. */
enum { FEW_HATS = 1500, FEW_THIN_HATS = 5000 };
static const double allowance = 2;

/* Thin cells in a plane, or in a sheet a few cells thick, have a cheap factor at any size. Such a
 * sheet has more boundary faces than vertices. */
static PetscErrorCode suits_factor(const FvpFaceMatrix *matrix, PetscBool thin, PetscInt n_hats,
                                   PetscBool *suits) {
  const FvpMesh *mesh = matrix->hybrid->mesh;
  PetscInt n_walls;

  PetscCallMPI(MPI_Allreduce(&mesh->n_owned_boundary, &n_walls, 1, MPIU_INT, MPI_SUM, mesh->comm));
  *suits =
      thin ? n_hats <= FEW_THIN_HATS || mesh->dim == 2 || n_walls > n_hats : n_hats <= FEW_HATS;
  return 0;
}

/* On thin cells hypre must not take the couplings along a layer for strong ones. On tetrahedra the
 * smoother sets the pace, and so the cheapest cycle will do. */
static PetscErrorCode make_multigrid(const FvpFaceMatrix *matrix, PetscBool thin, Mat assembled,
                                     FvpCoarse *coarse) {
  const FvpMethod method = {.prefix = "mg_coarse_", .ksp_type = KSPPREONLY, .pc_type = PCHYPRE};
  const char *name = thin ? "pc_hypre_boomeramg_strong_threshold" : "pc_hypre_boomeramg_agg_nl";
  const char *value = thin                                                    ? "0.6"
                      : fvp_hats_on_tetrahedra(matrix->hybrid, &coarse->hats) ? "1"
                                                                              : "0";
  FVP_OWNED(fvp_loan_clear) FvpLoan loan = {0};

  PetscCall(fvp_loan_option(method.prefix, name, value, &loan));
  return fvp_library_solver_for(assembled, method, &coarse->multigrid);
}

PetscErrorCode fvp_coarse_create(const FvpFaceMatrix *matrix, PetscBool thin, FvpCoarse *coarse) {
  FVP_OWNED(MatDestroy) Mat assembled = NULL;
  const FvpHats *hats = &coarse->hats;
  PetscInt n_global;
  PetscBool suits;

  PetscCall(fvp_hats_create(matrix->hybrid, &coarse->hats));
  FVP_ALLOC(hats->n_hats, &coarse->values);
  FVP_ALLOC(hats->n_owned, &coarse->right_side);
  FVP_ALLOC(hats->n_owned, &coarse->solution);
  PetscCall(fvp_galerkin_assemble(matrix, hats, &assembled));
  PetscCall(MatGetSize(assembled, &n_global, NULL));
  PetscCall(suits_factor(matrix, thin, n_global, &suits));
  if (suits)
    PetscCall(fvp_factor_create(assembled, allowance * matrix->n_entries, &coarse->factor));
  return coarse->factor.factor ? 0 : make_multigrid(matrix, thin, assembled, coarse);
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
