/* Changing a case's parameters, tables and fields after it is read. */
#include <string.h>

#include "base/text.h"
#include "problem/case/numbers.h"
#include "problem/case/roles.h"
#include "problem/formula/tokens.h"

PetscInt fvp_case_n_parameters(const FvpCase *spec) {
  PetscInt n = 0;
  for (PetscInt s = 0; s < spec->scope->n_symbols; s++)
    n += spec->scope->symbols[s]->kind == FVP_PARAMETER;
  return n;
}

const FvpSymbol *fvp_case_parameter(const FvpCase *spec, PetscInt i) {
  for (PetscInt s = 0; s < spec->scope->n_symbols; s++)
    if (spec->scope->symbols[s]->kind == FVP_PARAMETER && !i--) return spec->scope->symbols[s];
  return NULL;
}

static const char *title(const FvpCase *spec) {
  return spec->path ? spec->path : spec->name;
}

static PetscErrorCode refuse_parameter(const FvpCase *spec, const char *name) {
  const PetscInt n = fvp_case_n_parameters(spec);
  FVP_SCOPED const char **names = NULL;
  FVP_SCOPED char *list = NULL;

  FVP_REQUIRE(n, "parameter \"%.100s\" is not in %s, which has none; name it under parameters",
              name, title(spec));
  FVP_ALLOC(n, &names);
  for (PetscInt i = 0; i < n; i++) names[i] = fvp_case_parameter(spec, i)->name;
  PetscCall(fvp_text_list_choices(&list, name, n, names));
  FVP_FAIL(FVP_ERR_INPUT, "parameter \"%.100s\" is not in %s, which has: %s", name, title(spec),
           list);
}

static PetscErrorCode read_formula(const FvpCase *spec, const char *name, const char *text,
                                   FvpFunction **formula) {
  FVP_SCOPED char *place = NULL;

  PetscCall(fvp_text_format(&place, "parameter \"%s\"", name));
  PetscCall(fvp_function_create_formula(place, text, spec->scope, formula));
  return fvp_function_restrict(*formula, 0);
}

typedef struct {
  PetscInt n;
  struct Change {
    FvpCaseNumber *number;
    FvpFunction *formula;
  } * changes;
} Changes;

static void clear_changes(Changes *list) {
  for (PetscInt i = 0; i < list->n; i++) fvp_function_destroy(&list->changes[i].formula);
  free(list->changes);
}

static void swap_formula(struct Change *change) {
  FvpFunction *old = change->number->formula;
  change->number->formula = change->formula;
  change->formula = old;
}

static PetscErrorCode prepare(FvpCase *spec, const char *name, const char *text,
                              struct Change *change) {
  const PetscInt symbol = fvp_scope_find_loosely(spec->scope, name);

  if (symbol < 0 || spec->scope->symbols[symbol]->kind != FVP_PARAMETER)
    return refuse_parameter(spec, name);
  change->number = spec->numbers->numbers;
  while (change->number->symbol != symbol) change->number++;
  return read_formula(spec, name, text, &change->formula);
}

/* Settling a case that was sound before raises no error, so the refusal's message stays. */
PetscErrorCode fvp_case_set_parameters(FvpCase *spec, PetscInt n, const char *const *names,
                                       const char *const *texts) {
  FVP_OWNED(clear_changes) Changes list = {0};

  FVP_CALLOC(n, &list.changes);
  list.n = n;
  for (PetscInt i = 0; i < n; i++) PetscCall(prepare(spec, names[i], texts[i], &list.changes[i]));
  for (PetscInt i = 0; i < n; i++) swap_formula(&list.changes[i]);
  const PetscErrorCode code = fvp_numbers_settle(spec);
  if (!code) return 0;
  for (PetscInt i = n - 1; i >= 0; i--) swap_formula(&list.changes[i]);
  PetscCall(fvp_numbers_settle(spec));
  return code;
}

PetscErrorCode fvp_case_set_parameter(FvpCase *spec, const char *name, const char *text) {
  return fvp_case_set_parameters(spec, 1, &name, &text);
}

PetscErrorCode fvp_case_parameter_effect(const FvpCase *spec, const char *name, FvpEffect *effect) {
  FVP_OWNED(fvp_roles_clear) FvpUses list = {0};
  FVP_SCOPED unsigned char *marked = NULL;
  const PetscInt symbol = fvp_scope_find_loosely(spec->scope, name);

  if (symbol < 0) return refuse_parameter(spec, name);
  FVP_CALLOC(spec->scope->n_symbols, &marked);
  marked[symbol] = 1;
  fvp_numbers_mark_followers(spec, marked);
  *effect = FVP_AFFECTS_NOTHING;
  for (PetscInt i = 0; i < spec->numbers->n_numbers; i++) {
    const FvpCaseNumber *number = &spec->numbers->numbers[i];
    if (fvp_function_find_symbol(number->formula, marked) >= 0)
      *effect = PetscMax(*effect, number->rule.effect);
  }
  PetscCall(fvp_roles_list(spec, &list));
  for (PetscInt i = 0; i < list.n_uses; i++)
    if (fvp_function_find_symbol(list.uses[i].function, marked) >= 0)
      *effect = PetscMax(*effect, fvp_roles_effect(list.uses[i]));
  /* A field's length is checked, and its jumps are found, when the problem is bound. */
  if (spec->scope->symbols[symbol]->kind == FVP_FIELD) *effect = FVP_AFFECTS_OPERATOR;
  return 0;
}

static PetscErrorCode find_or_add(FvpCase *spec, FvpSymbolKind kind, const char *name,
                                  FvpSymbol **symbol) {
  const PetscInt found = fvp_scope_find(spec->scope, name);

  *symbol = found < 0 ? NULL : spec->scope->symbols[found];
  if (*symbol && (*symbol)->kind == kind) return 0;
  PetscCall(fvp_tokens_check_name(title(spec), spec->scope, kind, name));
  return fvp_scope_add(spec->scope, kind, name, title(spec), symbol);
}

PetscErrorCode fvp_case_define_parameter(FvpCase *spec, const char *name, const char *text) {
  FVP_OWNED(fvp_function_destroy) FvpFunction *formula = NULL;
  const PetscInt n_before = spec->scope->n_symbols;
  FvpSymbol *symbol;
  PetscReal value;

  PetscCall(read_formula(spec, name, text, &formula));
  PetscCall(fvp_function_evaluate(formula, (FvpVector){0}, &value));
  PetscCall(find_or_add(spec, FVP_PARAMETER, name, &symbol));
  if (spec->scope->n_symbols == n_before) return fvp_case_set_parameter(spec, name, text);
  symbol->value = value;
  return fvp_numbers_add(spec, &formula,
                         (FvpCaseNumber){.target = &symbol->value, .symbol = n_before});
}

static PetscErrorCode copy_finite(FvpSymbolKind kind, const char *name, size_t n,
                                  const PetscReal *values, void *address) {
  FVP_SCOPED PetscReal *copy = NULL;

  FVP_ALLOC(n, &copy);
  for (size_t i = 0; i < n; i++) {
    FVP_REQUIRE(isfinite(values[i]), "%s \"%s\": its number %zu, counted from 0, is not finite",
                fvp_scope_noun(kind), name, i);
    copy[i] = values[i];
  }
  memcpy(address, &copy, sizeof copy);
  copy = NULL;
  return 0;
}

PetscErrorCode fvp_case_set_field(FvpCase *spec, const char *name, PetscInt n_values,
                                  const PetscReal *values) {
  FVP_SCOPED PetscReal *copy = NULL;
  FvpSymbol *symbol;

  FVP_REQUIRE(n_values > 0 && values, "field \"%s\" has no values", name);
  PetscCall(copy_finite(FVP_FIELD, name, n_values, values, &copy));
  PetscCall(find_or_add(spec, FVP_FIELD, name, &symbol));
  free(symbol->values);
  symbol->values = FVP_TAKE(&copy);
  symbol->n_values = n_values;
  return 0;
}

PetscErrorCode fvp_case_set_table(FvpCase *spec, const char *name, PetscInt n_rows,
                                  const PetscReal *rows) {
  FVP_SCOPED PetscReal(*spare)[2] = NULL;
  FvpSymbol *symbol;

  FVP_REQUIRE(rows && n_rows > 0 && n_rows <= FVP_MOST_ROWS,
              "table \"%s\" must have from 1 to %d rows", name, FVP_MOST_ROWS);
  PetscCall(copy_finite(FVP_TABLE, name, 2 * (size_t)n_rows, rows, &spare));
  FvpSymbol made = {(char *)name, (char *)title(spec), FVP_TABLE, .table = {n_rows, .rows = spare}};
  PetscCall(fvp_numbers_arrange_table(&made));
  PetscCall(find_or_add(spec, FVP_TABLE, name, &symbol));
  for (PetscInt i = 0; i < spec->numbers->n_numbers; i++) {
    const PetscInt owner = spec->numbers->numbers[i].symbol;
    FVP_REQUIRE(owner < 0 || spec->scope->symbols[owner] != symbol,
                "%s: table \"%s\" follows the parameters; change those instead", symbol->place,
                name);
  }
  const FvpPolyline old = symbol->table;
  symbol->misplaced = 0;
  symbol->table = made.table;
  spare = old.rows;
  const PetscErrorCode code = fvp_numbers_settle(spec);
  if (!code) return 0;
  symbol->table = old;
  spare = made.table.rows;
  PetscCall(fvp_numbers_settle(spec));
  return code;
}
