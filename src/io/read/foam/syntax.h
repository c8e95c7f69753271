/* The syntax that OpenFOAM's files share: a header, dictionaries and lists. In a binary file only
 * the items of a list of numbers are binary. */
#pragma once

#include "io/read/scanner.h"

typedef struct {
  FvpScanner *scanner;
  PetscBool binary;
  int label_width, scalar_width; /* in bytes; 0 until the header or a list shows it */
} FvpFoamFile;

/* All zeros is empty. */
typedef struct {
  PetscInt n_labels;
  size_t capacity;
  PetscInt *labels;
} FvpFoamLabels;

/* What a list of labels may hold. */
typedef struct {
  const char *things, *what; /* for messages: "faces", "a face's owner" */
  PetscInt least, most;
  PetscInt most_uniform; /* the length that N{label} may have */
} FvpFoamLabelKind;

/* A list that is being read. It need not give its length. */
typedef struct {
  PetscInt length; /* -1 if not given */
  PetscInt n_read;
  PetscBool bare; /* a binary list of length 0 has no brackets */
} FvpFoamList;

/* Is called after an entry's key; reads the value and its ';', or calls fvp_foam_skip_value(). */
typedef PetscErrorCode FvpFoamEntryReader(FvpFoamFile *file, FvpWord key, void *context);

/* dictionary.c */

/* Reads the header, if there is one. */
PetscErrorCode fvp_foam_start(FvpScanner *scanner, FvpFoamFile *file);

/* Reads a word, or a string with its quotes. */
FvpWord fvp_foam_token(FvpScanner *scanner);
PetscErrorCode fvp_foam_read_dictionary(FvpFoamFile *file, FvpFoamEntryReader *read, void *context);
PetscErrorCode fvp_foam_skip_value(FvpFoamFile *file);

/* Refuses anything but comments before the file's end. */
PetscErrorCode fvp_foam_finish(FvpFoamFile *file);

/* list.c: for (open; fvp_foam_list_next();) read an item; close. Each item is at least `n_numbers`
 * numbers long. */
PetscErrorCode fvp_foam_list_open(FvpFoamFile *file, const char *things, int n_numbers,
                                  FvpFoamList *list);
PetscBool fvp_foam_list_next(FvpFoamFile *file, FvpFoamList *list);
PetscErrorCode fvp_foam_list_close(FvpFoamFile *file, const FvpFoamList *list);

/* Appends a list's labels. */
PetscErrorCode fvp_foam_read_labels(FvpFoamFile *file, const FvpFoamLabelKind *kind,
                                    FvpFoamLabels *labels);
PetscErrorCode fvp_foam_append_label(FvpFoamLabels *labels, PetscInt label);
void fvp_foam_clear_labels(FvpFoamLabels *labels);

/* Reads a list of vectors into a new array, which the caller frees even on failure. */
PetscErrorCode fvp_foam_read_points(FvpFoamFile *file, PetscInt *n_points, FvpVector **points);
