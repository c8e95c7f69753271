/* The names that a case gives its expressions: parameters, tables and fields. */
#pragma once

#include "problem/formula/polyline.h"

typedef enum { FVP_PARAMETER, FVP_TABLE, FVP_FIELD } FvpSymbolKind;

typedef struct {
  char *name, *place;
  FvpSymbolKind kind;
  PetscReal value; /* of a parameter */
  FvpPolyline table;
  unsigned misplaced; /* FVP_ON_T and so on: arguments that the table's file has second */
  PetscInt n_values;  /* of a field */
  PetscReal *values;  /* [n_values] in the order of the mesh's cells; NULL until it is given */
} FvpSymbol;

/* All zeros is empty. */
typedef struct {
  PetscInt n_symbols;
  FvpSymbol **symbols; /* [n_symbols] none of which ever moves */
  PetscInt64 version;  /* whoever changes a parameter or a table raises this */
} FvpScope;

/* Adds a symbol with no data. Its name is not checked. */
PetscErrorCode fvp_scope_add(FvpScope *scope, FvpSymbolKind kind, const char *name,
                             const char *place, FvpSymbol **symbol);

/* The index of the symbol of just that name, or -1. `scope` may be NULL. */
PetscInt fvp_scope_find(const FvpScope *scope, const char *name);

/* The same in any letter case, if only one symbol fits. */
PetscInt fvp_scope_find_loosely(const FvpScope *scope, const char *name);

/* "parameter", "table" or "field". */
const char *fvp_scope_noun(FvpSymbolKind kind);

void fvp_scope_destroy(FvpScope **scope);
