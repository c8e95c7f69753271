#include "problem/sheet/row.h"

#include <string.h>

static PetscBool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

static PetscBool is_blank(char letter) {
  return letter == ' ' || letter == '\t';
}

PetscBool fvp_row_next(const char *text, FvpRow *row) {
  const char *start = row->text ? row->text + row->length : text;

  if (row->text && *start) start += 1 + (start[0] == '\r' && start[1] == '\n');
  *row = (FvpRow){start, (int)strcspn(start, "\r\n"), .line = row->line + 1};
  return *start != '\0';
}

static PetscBool is_padding(char letter) {
  return is_blank(letter) || letter == '"';
}

static void add_cell(FvpRow *row, const char *start, const char *end, int column) {
  if (end - start > 2 && !strncmp(start, "=\"", 2)) start++; /* a number kept as text */
  while (start < end && (is_padding(*start) || !strncmp(start, "\u00a0", 2)))
    start += is_padding(*start) ? 1 : 2;
  while (start < end &&
         (is_padding(end[-1]) || (end - start > 1 && !strncmp(end - 2, "\u00a0", 2))))
    end -= is_padding(end[-1]) ? 1 : 2;
  if (start >= end) return;
  FvpRowCell cell = {start, (int)(end - start), .column = column};
  if (!fvp_numeral_read(start, cell.length, &cell.numeral)) {
    if (row->n_words++ < 2) row->words[row->n_words - 1] = cell;
  } else if (row->n_numbers++ < FVP_MOST_ROW_NUMBERS) {
    row->numbers[row->n_numbers - 1] = cell;
  }
}

/* A spreadsheet's #DIV/0!, #N/A or #### stands for a number, and must not hide its row. */
static PetscBool starts_comment(const FvpRow *row, const char *at) {
  if (*at != '#' || (at > row->text && !is_blank(at[-1]))) return PETSC_FALSE;
  const size_t length = strspn(at, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
  return length < 3 || !strchr("!?,;|\t\r\n", at[length]) ||
         (strspn(at, "#") == length && at + length == row->text + row->length);
}

void fvp_row_split(FvpRow *row, char delimiter) {
  const char *start = row->text, *const end = row->text + row->length;
  PetscBool quoted = PETSC_FALSE;
  int column = 0;

  row->n_numbers = row->n_words = 0;
  for (const char *at = start; at <= end; at++) {
    const PetscBool comment = at < end && !quoted && starts_comment(row, at);
    quoted = quoted != (*at == '"');
    if (at < end && !comment && (quoted || (delimiter == ' ' ? !is_blank(*at) : *at != delimiter)))
      continue;
    if (delimiter != ' ' || at > start) add_cell(row, start, at, column++);
    if (comment) return;
    start = at + 1;
  }
}

static PetscBool starts_as_number(const char *text) {
  const char *at = text + strspn(text, " \t,;|\"'=+-.");
  if (!strncmp(at, "\u2212", 3)) at += 3;
  return is_digit(*at);
}

/* How often a letter stands in the line, outside quotes and comments. */
static int count(const FvpRow *row, char letter) {
  PetscBool quoted = PETSC_FALSE;
  int n = 0;

  for (int i = 0; i < row->length && (quoted || !starts_comment(row, row->text + i)); i++) {
    quoted = quoted != (row->text[i] == '"');
    n += !quoted && row->text[i] == letter;
  }
  return n;
}

static PetscInt numbers_with(FvpRow row, char delimiter) {
  fvp_row_split(&row, delimiter);
  return row.n_numbers;
}

PetscBool fvp_row_looks_like_data(FvpRow row, int n_columns) {
  if (n_columns == 2 && row.n_words == 2 && starts_as_number(row.words[0].text) &&
      starts_as_number(row.words[1].text))
    return PETSC_TRUE;
  for (const char *mark = ",;|\t "; *mark; mark++) {
    fvp_row_split(&row, *mark);
    if (row.n_numbers >= n_columns && !row.n_words) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Judges by the last line that starts as a number does, since a title may too. In a single column,
 * 1,5 is one number unless the heading has a comma as well. */
char fvp_row_find_delimiter(const char *text, int n_columns) {
  FvpRow sample = {0}, heading = {0};
  PetscBool aligned = PETSC_FALSE; /* some rows have spaces where others may have tabs */

  for (FvpRow row = {0}; fvp_row_next(text, &row);) {
    aligned = aligned || (starts_as_number(row.text) && !memchr(row.text, '\t', row.length) &&
                          n_columns == 2 && numbers_with(row, ' ') == 2);
    if (starts_as_number(row.text))
      sample = row;
    else if (!sample.text && strspn(row.text, " \t,") < (size_t)row.length)
      heading = row;
  }
  if (!sample.text) return ',';
  for (const char *mark = aligned ? ";|" : ";|\t"; *mark; mark++)
    if (count(&sample, *mark) && numbers_with(sample, *mark) >= n_columns) return *mark;
  if (n_columns == 1 && !count(&heading, ',') && numbers_with(sample, '\n') == 1) return '\n';
  if (count(&sample, ',') && numbers_with(sample, ',') >= n_columns &&
      (numbers_with(sample, ' ') < 2 || strstr(text, ", ") || numbers_with(sample, ',') == 2))
    return ',';
  if (numbers_with(sample, ' ') >= 2 && numbers_with(sample, '\n') < n_columns) return ' ';
  return n_columns == 1 ? '\n' : count(&sample, ';') ? ';' : count(&sample, ',') ? ',' : ' ';
}
