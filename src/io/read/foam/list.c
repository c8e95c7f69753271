/* Lists: N(items), (items), or N{item} for N equal ones. */
#include "io/read/foam/syntax.h"

PetscErrorCode fvp_foam_list_open(FvpFoamFile *file, const char *things, int n_numbers,
                                  FvpFoamList *list) {
  FvpScanner *scanner = file->scanner;

  *list = (FvpFoamList){.length = -1};
  if (fvp_scanner_peek(scanner) != '(')
    PetscCall(fvp_scanner_count(scanner, 0, things, n_numbers, &list->length));
  list->bare = !list->length && fvp_scanner_peek(scanner) != '(';
  return list->bare ? 0 : fvp_scanner_expect(scanner, "(");
}

PetscBool fvp_foam_list_next(FvpFoamFile *file, FvpFoamList *list) {
  if (list->length < 0 ? fvp_scanner_peek(file->scanner) == ')' : list->n_read == list->length)
    return PETSC_FALSE;
  list->n_read++;
  return PETSC_TRUE;
}

PetscErrorCode fvp_foam_list_close(FvpFoamFile *file, const FvpFoamList *list) {
  file->scanner->binary = PETSC_FALSE;
  if (list->bare || fvp_scanner_accept(file->scanner, ")")) return 0;
  return fvp_scanner_refuse(file->scanner, "\")\" after as many items as were announced");
}

/* How sure it is that a list closes after that many bytes: 1 for a bracket, 2 if text follows. */
static int closing_odds(const FvpScanner *scanner, int64_t n_bytes) {
  enum { TEXT_LENGTH = 5 }; /* reaches the zeros of a 64-bit label that begins like a bracket */
  const int64_t n_left = scanner->end - scanner->at - n_bytes;

  if (n_left <= 0 || scanner->at[n_bytes] != ')') return 0;
  return memchr(scanner->at + n_bytes, 0, PetscMin(n_left, TEXT_LENGTH)) ? 1 : 2;
}

/* Older headers do not give the widths, so the place where the list closes has to. */
static void start_numbers(FvpFoamFile *file, int64_t n_numbers, int usual_width, int *width) {
  FvpScanner *scanner = file->scanner;
  const int other_width = usual_width == 4 ? 8 : 4;

  if (!file->binary || n_numbers <= 0) return;
  scanner->binary = scanner->by_offset = PETSC_TRUE;
  if (*width) return;
  const PetscBool unusual = closing_odds(scanner, n_numbers * other_width) >
                            closing_odds(scanner, n_numbers * usual_width);
  *width = unusual ? other_width : usual_width;
}

PetscErrorCode fvp_foam_append_label(FvpFoamLabels *labels, PetscInt label) {
  FVP_REQUIRE(labels->n_labels < PETSC_MAX_INT - 1,
              "the mesh is too large for this PETSc's %d-bit indices (PetscInt)",
              (int)(8 * sizeof(PetscInt)));
  FVP_RESERVE(labels->n_labels + 1, &labels->capacity, &labels->labels);
  labels->labels[labels->n_labels++] = label;
  return 0;
}

static PetscBool is_uniform(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;

  if (fvp_scanner_peek(&ahead) == '(') return PETSC_FALSE;
  fvp_scanner_word(&ahead);
  return fvp_scanner_peek(&ahead) == '{';
}

static PetscErrorCode read_uniform(FvpScanner *scanner, const FvpFoamLabelKind *kind,
                                   FvpFoamLabels *labels) {
  PetscInt length = 0, label = 0;

  PetscCall(
      fvp_scanner_index(scanner, 0, "a uniform list's length", 0, kind->most_uniform, &length));
  PetscCall(fvp_scanner_expect(scanner, "{"));
  PetscCall(fvp_scanner_index(scanner, 0, kind->what, kind->least, kind->most, &label));
  for (PetscInt i = 0; i < length; i++) PetscCall(fvp_foam_append_label(labels, label));
  return fvp_scanner_expect(scanner, "}");
}

PetscErrorCode fvp_foam_read_labels(FvpFoamFile *file, const FvpFoamLabelKind *kind,
                                    FvpFoamLabels *labels) {
  FvpFoamList list;

  if (kind->most_uniform && is_uniform(file->scanner))
    return read_uniform(file->scanner, kind, labels);
  PetscCall(fvp_foam_list_open(file, kind->things, 1, &list));
  start_numbers(file, list.length, 4, &file->label_width);
  for (PetscInt label = 0; fvp_foam_list_next(file, &list);) {
    PetscCall(fvp_scanner_index(file->scanner, file->label_width, kind->what, kind->least,
                                kind->most, &label));
    PetscCall(fvp_foam_append_label(labels, label));
  }
  return fvp_foam_list_close(file, &list);
}

void fvp_foam_clear_labels(FvpFoamLabels *labels) {
  free(labels->labels);
  *labels = (FvpFoamLabels){0};
}

PetscErrorCode fvp_foam_read_points(FvpFoamFile *file, PetscInt *n_points, FvpVector **points) {
  FvpScanner *scanner = file->scanner;
  size_t capacity = 0;
  FvpFoamList list;

  FVP_SCAN_REQUIRE(scanner, !file->binary || file->scalar_width <= 8,
                   "128-bit scalars are not read. Set writeFormat to ascii and run "
                   "foamFormatConvert");
  PetscCall(fvp_foam_list_open(file, "points", 3, &list));
  start_numbers(file, 3 * (int64_t)list.length, 8, &file->scalar_width);
  while (fvp_foam_list_next(file, &list)) {
    FVP_RESERVE(list.n_read, &capacity, points);
    if (!scanner->binary) PetscCall(fvp_scanner_expect(scanner, "("));
    PetscCall(fvp_scanner_point(scanner, file->scalar_width, 3, *points + list.n_read - 1));
    if (!scanner->binary) PetscCall(fvp_scanner_expect(scanner, ")"));
  }
  *n_points = list.n_read;
  return fvp_foam_list_close(file, &list);
}
