/* Quadrature rules on the reference elements, with the elements' functions at their nodes. */
#pragma once

#include "base/memory.h"
#include "mesh/curved/element.h"

typedef struct FvpRuleTable FvpRuleTable;

struct FvpRuleTable {
  FvpElement element;
  int degree;
  int power; /* a segment's weights include x^power, for the radius of a cone */
  int n_nodes;
  FvpVector *points;  /* [n_nodes] */
  PetscReal *weights; /* [n_nodes] */

  /* By order, each [n_nodes][functions] or NULL. Those of order 1 are the corner functions. */
  FvpJet *functions[FVP_MOST_ORDER + 1];
  FvpRuleTable *next;
};

/* Finds a rule in a list, or adds it. The list owns it. */
PetscErrorCode fvp_rules_find(FvpRuleTable **list, FvpElement element, int degree, int power,
                              FvpRuleTable **table);

/* Fills functions[order], if it is not there yet. */
PetscErrorCode fvp_rules_tabulate(FvpRuleTable *table, int order);

void fvp_rules_destroy(FvpRuleTable **list);
