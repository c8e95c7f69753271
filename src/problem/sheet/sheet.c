#include "problem/sheet/sheet.h"

#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "problem/formula/polyline.h"
#include "problem/sheet/row.h"

enum { LARGEST_TABLE = 64, LARGEST_FIELD = 1024 }; /* MiB */

typedef struct {
  const char *path, *text;
  int n_columns;
  char delimiter;

  FvpRow heading, first; /* the last row with no number before the data, and their first row */
  FvpRow stray;          /* a row with no number after that, which no more data may follow */
  PetscBool indexed;     /* a column only counts the rows */
  PetscBool index_last;  /* a field's heading says that its second column is that one */
  char decimals[2];      /* the mark that each column has proved, or 0 */
  unsigned named[2];     /* FVP_ON_T and so on, for what the headings call each column */
  PetscBool property_first;
  PetscInt n_rows;
  PetscBool could_be_pairs; /* one column that reads 0,5  1,7  2,3 and so on */
} Reader;

#define REQUIRE(reader, row, condition, format, ...)                                               \
  FVP_REQUIRE(condition, "%s:%" PetscInt_FMT ": " format, (reader)->path,                          \
              (row)->line __VA_OPT__(, ) __VA_ARGS__)
#define QUOTE(cell) PetscMin((cell)->length, 60), (cell)->text

static const FvpRowCell *data_of(const Reader *reader, const FvpRow *row) {
  return row->numbers + (reader->indexed && !reader->index_last);
}

static PetscReal index_of(const Reader *reader, const FvpRow *row) {
  return row->numbers[reader->indexed && reader->index_last].numeral.value;
}

/* Whether a heading is one of some words, which end with NULL, or starts with one and a unit. */
static PetscBool is_called(const FvpRowCell *cell, const char *const *words) {
  for (; *words; words++) {
    const int length = (int)strlen(*words);
    if (cell->length >= length && !strncasecmp(cell->text, *words, length) &&
        (cell->length == length || strchr(" _([/", cell->text[length])))
      return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

#define IS_CALLED(cell, ...) is_called(cell, (const char *const[]){__VA_ARGS__, NULL})

/* Whether the heading of one of a field's two columns says that it counts the cells. */
static PetscBool counts_cells(const Reader *reader, int j) {
  const FvpRowCell *word = reader->heading.words;

  return reader->n_columns == 1 && reader->heading.n_words == 2 &&
         IS_CALLED(word + j, "cell", "element", "id", "index") &&
         !IS_CALLED(word + 1 - j, "cell", "element", "id", "index");
}

/* In a table, only a heading that leaves the first column unnamed shows that it is an index. */
static void start_data(Reader *reader, const FvpRow *row) {
  reader->index_last = row->n_numbers == 2 && counts_cells(reader, 1);
  const PetscReal start = row->numbers[reader->index_last].numeral.value;
  const PetscBool unnamed =
      reader->heading.n_words && reader->heading.words[0].column > row->numbers[0].column;

  reader->first = *row;
  reader->indexed = row->n_numbers == reader->n_columns + 1 && (start == 0 || start == 1) &&
                    (reader->n_columns == 1 || unnamed);
  reader->could_be_pairs = reader->delimiter == '\n' && start >= 0 && start < 2;
}

static PetscErrorCode check_shape(const Reader *reader, const FvpRow *row) {
  const char *expected =
      reader->n_columns == 1 ? "a field has one number a row" : "a table has two numbers a row";
  const PetscBool has_two = counts_cells(reader, 0) || counts_cells(reader, 1);
  const PetscBool lacks_value = has_two && reader->delimiter != ' ' && row->n_numbers == 1;
  const PetscInt n_wanted = reader->n_columns + reader->indexed;
  const PetscReal index = index_of(reader, &reader->first) + reader->n_rows;

  REQUIRE(reader, &reader->stray, !reader->stray.text, "\"%.*s\" is not a number",
          QUOTE(&reader->stray.words[0]));
  REQUIRE(reader, row, (row->n_numbers >= n_wanted && !lacks_value) || !row->n_words,
          "\"%.*s\" is not a number; %s, without units", QUOTE(&row->words[0]), expected);
  REQUIRE(reader, row, !lacks_value, "\"%.*s\" lacks a cell's number or its value", QUOTE(row));
  REQUIRE(reader, row, row->n_numbers == n_wanted,
          "\"%.*s\" has %" PetscInt_FMT " number%s, but %s%s", QUOTE(row), row->n_numbers,
          row->n_numbers > 1 ? "s" : "", expected,
          row->n_numbers > n_wanted && reader->delimiter == ','
              ? "; with decimal commas, part the columns by semicolons"
              : "");
  for (PetscInt i = 0; i < n_wanted; i++)
    REQUIRE(reader, row, row->numbers[i].column == reader->first.numbers[i].column,
            "the numbers of \"%.*s\" are not in the same columns as on line %" PetscInt_FMT,
            QUOTE(row), reader->first.line);
  REQUIRE(reader, row, !reader->indexed || index_of(reader, row) == index,
          "%s, beside a column that counts the rows; but this row is not number %.0f", expected,
          index);
  REQUIRE(reader, row, reader->n_columns == 1 || reader->n_rows < FVP_MOST_ROWS,
          "the table has more than the limit of %d rows", FVP_MOST_ROWS);
  return 0;
}

static PetscErrorCode survey_row(Reader *reader, const FvpRow *row) {
  if (!reader->n_rows) start_data(reader, row);
  PetscCall(check_shape(reader, row));
  for (int j = 0; j < reader->n_columns; j++) {
    const FvpRowCell *cell = data_of(reader, row) + j;
    const char mark = cell->numeral.decimal, other = mark == '.' ? ',' : '.';
    REQUIRE(reader, row, isfinite(cell->numeral.value), "%.*s is not finite in double precision",
            QUOTE(cell));
    if (!mark) continue;
    REQUIRE(reader, row, reader->decimals[j] != other,
            "\"%.*s\" has another decimal mark than the numbers above it; use points throughout",
            QUOTE(cell));
    reader->decimals[j] = mark;
  }
  const PetscReal count = floor(reader->first.numbers[0].numeral.value) + reader->n_rows++;
  if (!memchr(row->text, ',', row->length) || floor(row->numbers[0].numeral.value) != count)
    reader->could_be_pairs = PETSC_FALSE;
  return 0;
}

static unsigned variable_named(const FvpRowCell *cell) {
  if (IS_CALLED(cell, "t")) return FVP_ON_T | FVP_ON_PHI;
  if (IS_CALLED(cell, "time")) return FVP_ON_T;
  if (IS_CALLED(cell, "x", "y", "z", "r", "depth", "distance", "position", "radius"))
    return FVP_ON_X;
  return IS_CALLED(cell, "phi", "temp", "temp.", "temperature", "temperatur") ? FVP_ON_PHI : 0;
}

/* A property of the material is never the argument, whatever the table is called with. */
static unsigned misplaced_in(const Reader *reader) {
  const unsigned second = reader->named[1] & ~reader->named[0];
  return second && reader->property_first ? FVP_ON_X | FVP_ON_T | FVP_ON_PHI : second;
}

static PetscBool is_missing_value(const FvpRowCell *cell) {
  return (IS_CALLED(cell, "nan", "-nan", "inf", "-inf", "infinity", "n/a", "na", "null") &&
          !memchr(cell->text, ' ', cell->length) && !memchr(cell->text, '_', cell->length)) ||
         (*cell->text == '#' && cell->text[cell->length - 1] == '!');
}

static PetscErrorCode survey_words(Reader *reader, const FvpRow *row) {
  REQUIRE(reader, row, !is_missing_value(&row->words[0]), "\"%.*s\" is not a number",
          QUOTE(&row->words[0]));
  REQUIRE(reader, row, !fvp_row_looks_like_data(*row, reader->n_columns),
          "\"%.*s\" is not a number; leave out units, and part the cells alike in all rows",
          QUOTE(&row->words[0]));
  if (reader->n_rows && !reader->stray.text) reader->stray = *row;
  if (reader->n_rows) return 0;
  reader->heading = *row;
  for (int j = 0; j < 2 && row->n_words > 1; j++)
    reader->named[j] |= variable_named(&row->words[j]);
  /* A lone K may also be the unit of an argument, but then no variable is named beside it. */
  if (row->n_words > 1 &&
      (IS_CALLED(row->words, "conductivity", "capacity", "emissivity") ||
       (IS_CALLED(row->words, "k", "lambda", "cp") && variable_named(row->words + 1))))
    reader->property_first = PETSC_TRUE;
  return 0;
}

/* Checks every row, and learns how the numbers are written. */
static PetscErrorCode survey(Reader *reader) {
  for (FvpRow row = {0}; fvp_row_next(reader->text, &row);) {
    fvp_row_split(&row, reader->delimiter);
    /* Where blanks part the cells, a title's words may have a number among them. */
    const PetscBool is_title = reader->delimiter == ' ' && !reader->n_rows && row.n_numbers < 2 &&
                               row.n_words >= reader->n_columns;
    if (row.n_numbers && !is_title)
      PetscCall(survey_row(reader, &row));
    else if (row.n_words)
      PetscCall(survey_words(reader, &row));
  }
  FVP_REQUIRE(reader->n_rows, "%s has no row of %s; write them without units", reader->path,
              reader->n_columns == 1 ? "one number" : "two numbers");
  REQUIRE(reader, &reader->first,
          !reader->could_be_pairs || reader->n_rows < 3 || reader->heading.text,
          "\"%.*s\" may be a decimal, or an index and a value; add a heading row",
          QUOTE(&reader->first));
  return 0;
}

/* A doubtful mark is the decimal one if its column, or else the other, has proved it so; and parts
 * thousands if the other mark is proved. With no proof, semicolons speak for decimal commas. */
static PetscErrorCode resolve(const Reader *reader, const FvpRow *row, int j, PetscReal *value) {
  const FvpRowCell *cell = data_of(reader, row) + j;
  const char mark = cell->numeral.doubtful, usual = reader->delimiter == ';' ? ',' : '.';
  const char proved = reader->decimals[reader->decimals[j] ? j : 1 - j];

  *value = cell->numeral.value;
  if (!mark || mark == (proved ? proved : usual)) return 0;
  REQUIRE(reader, row, proved,
          "\"%.*s\" is ambiguous: its \"%c\" may mark decimals or thousands; write decimals with a "
          "point, thousands with no separator, and commas between the columns",
          QUOTE(cell), mark);
  *value = rint(1000 * *value);
  return 0;
}

static PetscErrorCode refuse_order(const Reader *reader, PetscInt index) {
  FvpRow row = reader->first;

  while (index > 0 && fvp_row_next(reader->text, &row)) {
    fvp_row_split(&row, reader->delimiter);
    index -= row.n_numbers > 0;
  }
  REQUIRE(reader, &row, PETSC_FALSE,
          "\"%.*s\" is out of order; the first column must rise or fall throughout, and only two "
          "rows may have the same number there",
          QUOTE(&row));
}

PetscErrorCode fvp_sheet_parse(const char *path, const char *text, int n_columns, FvpSheet *sheet) {
  Reader reader = {path, text, n_columns, .delimiter = fvp_row_find_delimiter(text, n_columns)};
  FVP_SCOPED PetscReal *numbers = NULL;

  PetscCall(survey(&reader));
  FVP_ALLOC((size_t)reader.n_rows * n_columns, &numbers);
  FvpRow row = reader.first;
  for (size_t n = 0; n < (size_t)reader.n_rows * n_columns; fvp_row_next(text, &row)) {
    fvp_row_split(&row, reader.delimiter);
    for (int j = 0; row.n_numbers && j < n_columns; j++)
      PetscCall(resolve(&reader, &row, j, &numbers[n++]));
  }
  FvpPolyline table = {reader.n_rows, .rows = (PetscReal(*)[2])numbers};
  const PetscInt misplaced = n_columns == 2 ? fvp_polyline_arrange(&table) : -1;
  if (misplaced >= 0) return refuse_order(&reader, misplaced);
  *sheet = (FvpSheet){reader.n_rows, FVP_TAKE(&numbers), misplaced_in(&reader)};
  return 0;
}

static void close_file(FILE **file) {
  if (*file) (void)fclose(*file);
}

/* The file may be a pipe, so its size is not relied on. */
static PetscErrorCode read_text(const char *place, const char *path, int mebibytes, char **text) {
  FVP_OWNED(close_file) FILE *file = fopen(path, "rb");
  FVP_SCOPED char *bytes = NULL;
  const size_t limit = (size_t)mebibytes << 20, chunk = 1 << 16;
  size_t size = 0, capacity = 0, guessed_line;

  FVP_REQUIRE(file, "%s: cannot open %s: %s", place, path, strerror(errno));
  if (!fseek(file, (long)limit, SEEK_SET) && fgetc(file) != EOF) size = limit + 1;
  rewind(file);
  while (size <= limit && !feof(file)) {
    FVP_RESERVE(size + chunk, &capacity, &bytes);
    size += fread(bytes + size, 1, chunk, file);
    FVP_REQUIRE(!ferror(file), "%s: cannot read %s: %s", place, path, strerror(errno));
  }
  FVP_REQUIRE(size <= limit, "%s: %s is larger than the limit of %d MiB", place, path, mebibytes);
  PetscCall(fvp_text_decode_file(bytes, size, text, &guessed_line));
  FVP_REQUIRE(*text, "%s: %s is not a text file; save it as CSV", place, path);
  return 0;
}

static PetscErrorCode read_file(const char *place, const char *path, int n_columns,
                                FvpSheet *sheet) {
  FVP_SCOPED char *text = NULL;

  PetscCall(read_text(place, path, n_columns == 1 ? LARGEST_FIELD : LARGEST_TABLE, &text));
  return fvp_sheet_parse(path, text, n_columns, sheet);
}

PetscErrorCode fvp_sheet_load(MPI_Comm comm, const char *place, const char *path, int n_columns,
                              FvpSheet *sheet) {
  int rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, rank == 0 ? read_file(place, path, n_columns, sheet) : 0);
  PetscCallMPI(MPI_Bcast(&sheet->n_rows, 1, MPIU_INT, 0, comm));
  PetscCallMPI(MPI_Bcast(&sheet->misplaced, 1, MPI_UNSIGNED, 0, comm));
  const int count = (int)sheet->n_rows * n_columns; /* within the limits of size */
  if (rank > 0) FVP_ALLOC(count, &sheet->numbers);
  PetscCallMPI(MPI_Bcast(sheet->numbers, count, MPIU_REAL, 0, comm));
  return 0;
}
