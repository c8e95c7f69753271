/* The unit cases of a matrix: a case with one terminal at 1, and all other data 0. Not collective.
 */
#pragma once

#include "problem/case/case.h"
#include "problem/problem.h"
#include "results/table.h"
#include "run/options.h"

enum { FVP_MOST_TERMINALS = 1000, FVP_NO_TERMINAL = -1 };

/* All zeros is empty. It must stay where it is. */
typedef struct {
  FvpTexts names;
  FvpCase spec;            /* has arrays of its own, but borrows their names and functions */
  FvpCaseBoundary **holds; /* [names.n_texts] each terminal's condition, in that case */
  FvpFunction *zero, *one;

  /* A source or flux a + b phi is kept whole, since b belongs to the operator. What a drives must
   * then be found with no terminal at 1, and taken away. */
  PetscBool has_offset;
} FvpTerminals;

/* `list` is the value of -terminals. Borrows the case. Refuses one that is not linear, and a
 * terminal that has no value or ambient to set. */
PetscErrorCode fvp_terminals_open(const FvpCase *spec, const char *list, FvpTerminals *terminals);
void fvp_terminals_clear(FvpTerminals *terminals);

/* Sets terminal j, which may be FVP_NO_TERMINAL, to 1, and the others to 0. */
void fvp_terminals_raise(FvpTerminals *terminals, PetscInt j);

/* The row of results that holds the inflow through terminal i. */
PetscErrorCode fvp_terminals_inflow(const FvpTerminals *terminals, PetscInt i,
                                    const FvpProblem *problem, const FvpResults *results,
                                    const FvpResult **row);
