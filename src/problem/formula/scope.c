#include "problem/formula/scope.h"

#include <string.h>

#include "base/text.h"

static void destroy_symbol(FvpSymbol **symbol) {
  FVP_SCOPED FvpSymbol *old = FVP_TAKE(symbol);
  if (!old) return;
  free(old->name);
  free(old->place);
  free(old->table.rows);
  free(old->values);
}

PetscErrorCode fvp_scope_add(FvpScope *scope, FvpSymbolKind kind, const char *name,
                             const char *place, FvpSymbol **symbol) {
  FVP_OWNED(destroy_symbol) FvpSymbol *made = NULL;

  FVP_CALLOC(1, &made);
  made->kind = kind;
  PetscCall(fvp_text_format(&made->name, "%s", name));
  PetscCall(fvp_text_format(&made->place, "%s", place));
  PetscCall(fvp_memory_resize(scope->n_symbols + 1, sizeof(FvpSymbol *), &scope->symbols));
  *symbol = scope->symbols[scope->n_symbols++] = FVP_TAKE(&made);
  return 0;
}

PetscInt fvp_scope_find(const FvpScope *scope, const char *name) {
  for (PetscInt i = 0; scope && i < scope->n_symbols; i++)
    if (!strcmp(scope->symbols[i]->name, name)) return i;
  return -1;
}

PetscInt fvp_scope_find_loosely(const FvpScope *scope, const char *name) {
  PetscInt found = fvp_scope_find(scope, name), n_found = 0;

  if (found >= 0) return found;
  for (PetscInt i = 0; scope && i < scope->n_symbols; i++) {
    if (strcasecmp(scope->symbols[i]->name, name) != 0) continue;
    found = i;
    n_found++;
  }
  return n_found == 1 ? found : -1;
}

const char *fvp_scope_noun(FvpSymbolKind kind) {
  return kind == FVP_PARAMETER ? "parameter" : kind == FVP_TABLE ? "table" : "field";
}

void fvp_scope_destroy(FvpScope **scope) {
  FVP_SCOPED FvpScope *old = FVP_TAKE(scope);
  if (!old) return;
  for (PetscInt i = 0; i < old->n_symbols; i++) destroy_symbol(&old->symbols[i]);
  free(old->symbols);
}
