/* The parameters, tables and fields of a case file. All are named before any is read, so that they
 * may use one another in any order. */
#include "base/text.h"
#include "problem/case/sections.h"
#include "problem/formula/tokens.h"
#include "problem/sheet/sheet.h"

static PetscErrorCode declare(const FvpCaseReader *reader, FvpSymbolKind kind, FvpField entry) {
  FVP_SCOPED char *place = NULL;
  FvpSymbol *symbol;

  PetscCall(fvp_case_read_place(reader, entry, &place));
  PetscCall(fvp_tokens_check_name(place, reader->spec->scope, kind, entry.key));
  return fvp_scope_add(reader->spec->scope, kind, entry.key, place, &symbol);
}

static PetscErrorCode read_sheet(const FvpCaseReader *reader, FvpField entry, int n_columns,
                                 const FvpSymbol *symbol, FvpSheet *sheet) {
  FvpCase *spec = reader->spec;

  FVP_RESIZE(spec->n_files + 1, &spec->files);
  char **path = &spec->files[spec->n_files++];
  *path = NULL;
  PetscCall(fvp_case_read_path(reader, entry, path));
  return fvp_sheet_load(reader->comm, symbol->place, *path, n_columns, sheet);
}

static PetscErrorCode read_table(const FvpCaseReader *reader, FvpField entry, PetscInt s) {
  static const char expected[] = "a file's name, or rows of two numbers such as [[0, 1], [10, 2]]";
  FvpSymbol *symbol = reader->spec->scope->symbols[s];
  FvpPolyline *table = &symbol->table;
  FVP_SCOPED FvpField *rows = NULL;
  FvpSheet sheet = {0};

  if (entry.value->type == YAML_SCALAR_NODE) {
    PetscCall(read_sheet(reader, entry, 2, symbol, &sheet));
    symbol->misplaced = sheet.misplaced;
    *table = (FvpPolyline){sheet.n_rows, .rows = FVP_TAKE(&sheet.numbers)};
    return 0;
  }
  PetscCall(fvp_document_list(reader->document, entry, expected, &table->n_rows, &rows));
  FVP_REQUIRE_AT(reader->document, entry, table->n_rows, "table \"%s\" has no rows", entry.key);
  FVP_CALLOC(table->n_rows, &table->rows);
  for (PetscInt i = 0; i < table->n_rows; i++) {
    FvpField items[3];
    PetscInt n_items;
    PetscCall(fvp_document_items(reader->document, rows[i], expected, &n_items, items));
    FVP_REQUIRE_AT(reader->document, rows[i], n_items == 2,
                   "%s must be %s, but a row has three; write decimals with a point", entry.key,
                   expected);
    for (int j = 0; j < 2; j++)
      PetscCall(fvp_case_read_tracked(reader, items[j],
                                      (FvpCaseNumber){.target = &table->rows[i][j], .symbol = s}));
  }
  return 0;
}

static PetscErrorCode read_field(const FvpCaseReader *reader, FvpField entry, FvpSymbol *symbol) {
  static const FvpNumberRule rule = {.effect = FVP_AFFECTS_OPERATOR};
  FVP_SCOPED FvpField *items = NULL;
  FvpSheet sheet = {0};

  if (fvp_document_is_empty(entry.value)) return 0;
  if (entry.value->type == YAML_SCALAR_NODE) {
    PetscCall(read_sheet(reader, entry, 1, symbol, &sheet));
    symbol->n_values = sheet.n_rows;
    symbol->values = sheet.numbers;
    return 0;
  }
  PetscCall(fvp_document_list(reader->document, entry, "a file's name, or a list of numbers",
                              &symbol->n_values, &items));
  FVP_CALLOC(symbol->n_values, &symbol->values);
  for (PetscInt i = 0; i < symbol->n_values; i++)
    PetscCall(fvp_case_read_number(reader, items[i], rule, &symbol->values[i]));
  return 0;
}

static PetscErrorCode read_symbol(const FvpCaseReader *reader, FvpField entry, PetscInt s) {
  FvpSymbol *symbol = reader->spec->scope->symbols[s];

  if (symbol->kind == FVP_TABLE) return read_table(reader, entry, s);
  if (symbol->kind == FVP_FIELD) return read_field(reader, entry, symbol);
  return fvp_case_read_tracked(reader, entry,
                               (FvpCaseNumber){.target = &symbol->value, .symbol = s});
}

PetscErrorCode fvp_case_read_symbols(const FvpCaseReader *reader, FvpField parameters,
                                     FvpField tables, FvpField fields) {
  const FvpField maps[] = {
      [FVP_PARAMETER] = parameters, [FVP_TABLE] = tables, [FVP_FIELD] = fields};

  for (int reading = 0; reading < 2; reading++) {
    PetscInt s = 0;
    for (FvpSymbolKind kind = FVP_PARAMETER; kind <= FVP_FIELD; kind++) {
      FVP_SCOPED FvpField *entries = NULL;
      PetscInt n;
      PetscCall(fvp_document_entries(reader->document, maps[kind], FVP_MOST_ENTRIES, &n, &entries));
      if (reading && kind == FVP_FIELD) PetscCall(fvp_numbers_settle(reader->spec));
      for (PetscInt i = 0; i < n; i++)
        PetscCall(reading ? read_symbol(reader, entries[i], s++)
                          : declare(reader, kind, entries[i]));
    }
  }
  return 0;
}
