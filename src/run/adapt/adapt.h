/* -accuracy: solve, estimate the bands, refine where they come from, and solve again. Start here.
 *
 * marks.h chooses the cells to split, and guess.h starts each solve from the last. course.h keeps
 * the record of the steps, and says when to stop and why. */
#pragma once

#include "run/model.h"
#include "run/setup.h"

/* A mesh, and what is solved on it. All zeros is empty. */
typedef struct {
  FvpMesh *mesh;
  FvpModel *model;
  FvpSolution *solution;
} FvpSolvedMesh;

/* Takes over the session's mesh and model, or else loads the mesh, and refines it, with the
 * session's case and settings. `best` gets the best stage, whose results have accuracy.* and whose
 * notes have been told.
 *
 * `shortfall` stays NULL if the accuracy is met, or if the first solve does not converge, which the
 * solution then says. Otherwise it tells why the run ended, and the caller frees it. Collective. */
PetscErrorCode fvp_adapt_run(FvpSession *session, const FvpAims *aims, FvpMeshRequest request,
                             FvpSolvedMesh *best, char **shortfall);

void fvp_solved_mesh_clear(FvpSolvedMesh *stage);

/* Whether the case has data cell by cell, so that its mesh may be split but not made afresh. */
PetscBool fvp_adapt_has_fields(const FvpCase *spec);
