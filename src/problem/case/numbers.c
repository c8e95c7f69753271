#include "problem/case/numbers.h"

#include "base/text.h"

static PetscErrorCode check_rule(const char *place, FvpNumberRule rule, PetscReal value) {
  FVP_REQUIRE(rule.kind != FVP_POSITIVE || value > 0, "%s is %.6g, but must be positive", place,
              value);
  FVP_REQUIRE(rule.kind != FVP_FRACTION || (value > 0 && value < 1),
              "%s is %.6g, but must be a fraction between 0 and 1, such as 1e-3", place, value);
  FVP_REQUIRE(rule.kind != FVP_WHOLE ||
                  (value == floor(value) && value >= rule.least && value <= rule.most),
              "%s is %.15g, but must be a whole number from %" PetscInt_FMT " to %" PetscInt_FMT,
              place, value, rule.least, rule.most);
  return 0;
}

static PetscErrorCode work_out(FvpCase *spec, FvpCaseNumber *number) {
  void *target = number->of_probe ? (char *)spec->probes + number->offset : number->target;
  PetscReal value;

  if (number->of_probe && *(PetscReal *)target != number->last) return 0;
  PetscCall(fvp_function_evaluate(number->formula, (FvpVector){0}, &value));
  PetscCall(check_rule(fvp_function_place(number->formula), number->rule, value));
  if (number->rule.kind == FVP_WHOLE)
    *(PetscInt *)target = (PetscInt)value;
  else
    *(PetscReal *)target = value;
  number->last = value;
  spec->scope->version += number->symbol >= 0;
  return 0;
}

PetscErrorCode fvp_numbers_add(FvpCase *spec, FvpFunction **formula, FvpCaseNumber number) {
  FvpCaseNumbers *list = spec->numbers;
  const PetscBool follows = fvp_function_depends(*formula) != 0;

  PetscCall(fvp_function_restrict(*formula, 0));
  number.formula = *formula;
  if (number.symbol < 0 || !follows) PetscCall(work_out(spec, &number));
  if (!follows && (number.symbol < 0 || spec->scope->symbols[number.symbol]->kind == FVP_TABLE))
    return 0;
  FVP_RESERVE(list->n_numbers + 1, &list->capacity, &list->numbers);
  list->numbers[list->n_numbers++] = number;
  *formula = NULL;
  return 0;
}

/* A symbol that is waiting, and that this waiting one needs. */
static PetscInt needed_by(const FvpCase *spec, PetscInt symbol, const unsigned char *waiting) {
  PetscInt needed = -1;

  for (PetscInt i = 0; i < spec->numbers->n_numbers && needed < 0; i++)
    if (spec->numbers->numbers[i].symbol == symbol)
      needed = fvp_function_find_symbol(spec->numbers->numbers[i].formula, waiting);
  return needed;
}

static PetscErrorCode refuse_circle(const FvpCase *spec, PetscInt start,
                                    const unsigned char *waiting) {
  FvpSymbol *const *symbols = spec->scope->symbols;
  FVP_SCOPED char *chain = NULL;

  for (PetscInt i = 0; i < spec->scope->n_symbols; i++) start = needed_by(spec, start, waiting);
  PetscInt symbol = start;
  do {
    symbol = needed_by(spec, symbol, waiting);
    PetscCall(
        fvp_text_append(&chain, "%s needs %s", chain ? ", which" : "", symbols[symbol]->name));
  } while (symbol != start);
  FVP_FAIL(FVP_ERR_INPUT, "%s: the parameters depend on one another in a circle: %s%.700s",
           symbols[start]->place, symbols[start]->name, chain);
}

PetscErrorCode fvp_numbers_arrange_table(FvpSymbol *symbol) {
  if (symbol->kind != FVP_TABLE) return 0;
  const PetscInt row = fvp_polyline_arrange(&symbol->table);
  FVP_REQUIRE(row < 0,
              "%s: table \"%s\" is out of order at its row %" PetscInt_FMT ", whose first number "
              "is %.8g; they must rise or fall throughout, and only two may be equal",
              symbol->place, symbol->name, row + 1, symbol->table.rows[row][0]);
  return 0;
}

/* Works out the symbols that need none that is waiting. A symbol's numbers follow each other. */
static PetscErrorCode sweep(FvpCase *spec, unsigned char *waiting, PetscBool *moved) {
  FvpCaseNumber *const end = spec->numbers->numbers + spec->numbers->n_numbers;

  for (FvpCaseNumber *first = spec->numbers->numbers, *last; first < end; first = last) {
    const PetscInt symbol = first->symbol;
    PetscBool ready = symbol >= 0 && waiting[symbol];
    for (last = first; last < end && last->symbol == symbol; last++)
      ready = ready && fvp_function_find_symbol(last->formula, waiting) < 0;
    if (!ready) continue;
    for (FvpCaseNumber *number = first; number < last; number++) PetscCall(work_out(spec, number));
    PetscCall(fvp_numbers_arrange_table(spec->scope->symbols[symbol]));
    waiting[symbol] = 0;
    *moved = PETSC_TRUE;
  }
  return 0;
}

static PetscErrorCode settle_symbols(FvpCase *spec) {
  const FvpScope *scope = spec->scope;
  FVP_SCOPED unsigned char *waiting = NULL;

  FVP_CALLOC(scope->n_symbols, &waiting);
  for (PetscInt i = 0; i < spec->numbers->n_numbers; i++)
    if (spec->numbers->numbers[i].symbol >= 0) waiting[spec->numbers->numbers[i].symbol] = 1;
  for (PetscInt s = 0; s < scope->n_symbols; s++)
    if (!waiting[s]) PetscCall(fvp_numbers_arrange_table(scope->symbols[s]));
  for (PetscBool moved = spec->numbers->n_numbers > 0; moved;) {
    moved = PETSC_FALSE;
    PetscCall(sweep(spec, waiting, &moved));
  }
  for (PetscInt s = 0; s < scope->n_symbols; s++)
    if (waiting[s]) return refuse_circle(spec, s, waiting);
  return 0;
}

static PetscErrorCode list_saves(FvpCaseTransient *transient) {
  PetscInt n = 0;

  FVP_RESIZE(transient->n_frames + transient->n_listed + 1, &transient->saves);
  for (PetscInt i = 0; i < transient->n_listed; i++) {
    const PetscReal t = transient->saves[n++] = transient->listed[i];
    FVP_REQUIRE(t >= 0 && t <= transient->end,
                "%s: save has the time %.8g, but the run goes from 0 to %.8g", transient->place, t,
                transient->end);
  }
  for (PetscInt i = 1; i < transient->n_frames; i++)
    transient->saves[n++] = transient->end * i / transient->n_frames;
  transient->saves[n++] = transient->end;
  PetscCall(PetscSortRemoveDupsReal(&n, transient->saves));
  transient->n_saves = n;
  return 0;
}

PetscErrorCode fvp_numbers_settle(FvpCase *spec) {
  spec->scope->version++;
  PetscCall(settle_symbols(spec));
  for (PetscInt i = 0; i < spec->numbers->n_numbers; i++)
    if (spec->numbers->numbers[i].symbol < 0) PetscCall(work_out(spec, &spec->numbers->numbers[i]));
  return spec->transient.given ? list_saves(&spec->transient) : 0;
}

void fvp_numbers_mark_followers(const FvpCase *spec, unsigned char *marked) {
  for (PetscBool moved = PETSC_TRUE; moved;) {
    moved = PETSC_FALSE;
    for (PetscInt i = 0; i < spec->numbers->n_numbers; i++) {
      const FvpCaseNumber *number = &spec->numbers->numbers[i];
      if (number->symbol < 0 || marked[number->symbol]) continue;
      if (fvp_function_find_symbol(number->formula, marked) < 0) continue;
      marked[number->symbol] = 1;
      moved = PETSC_TRUE;
    }
  }
}
