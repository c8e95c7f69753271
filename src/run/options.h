/* What a command is asked to do. The program fills this from its command line, and the library
 * from its caller, both through the one table in option_table.c. */
#pragma once

#include "base/memory.h"

/* Bits, so that an option can list the commands that take it. */
typedef enum {
  FVP_COMMAND_SOLVE = 1,
  FVP_COMMAND_STUDY = 2,
  FVP_COMMAND_MESH = 4,
  FVP_COMMAND_SWEEP = 8,
  FVP_COMMAND_MATRIX = 16
} FvpCommand;

/* A list that owns its texts. All zeros is empty. */
typedef struct {
  PetscInt n_texts;
  char **texts; /* [n_texts + 1], which ends with NULL */
} FvpTexts;

/* What is not given is NULL for a text, -1 for a count, and 0 for a number. */
typedef struct {
  FvpCommand command;
  const char *case_name, *mesh, *output;
  PetscInt n, dim, seed;
  PetscReal scale, mesh_size;
  FvpTexts sets;                        /* each NAME=VALUE */
  const char *grad, *ls_weights, *flux; /* in a study, mesh, grad and flux may be lists */
  const char *outer, *linear, *tol, *cell_tol, *max_outer;
  PetscBool bands;
  PetscReal accuracy;
  const char *goals;
  PetscInt max_cells;
  PetscInt levels;
  const char *of, *csv, *terminals;
  PetscInt parts;
  PetscBool json, quiet, help, version;

  char mistake[FVP_MESSAGE_SIZE]; /* why the options are refused, or empty */
  PetscInt64 given;               /* a bit for each row of the table */
  FvpTexts copies;                /* which the texts point into */
  char *command_line;             /* quoted for a shell; NULL in the library */
  FvpTexts petsc_words;           /* the program's name, then PETSc's options */
} FvpOptions;

/* No option is given. */
FvpOptions fvp_options_default(void);
void fvp_options_clear(FvpOptions *options);

/* The next three may run before PETSc has started and can keep a message. So they put the first
 * mistake into `mistake`, and only a lack of memory fails. */
void fvp_options_refuse(FvpOptions *options, const char *format, ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* `name` has no dash, and a flag's value is NULL. The last of repeated options counts, but for
 * "set". */
PetscErrorCode fvp_options_set(FvpOptions *options, const char *name, const char *value);

/* Finds options that the command does not take. */
void fvp_options_check(FvpOptions *options);

/* Adds the first `length` bytes of a text. */
PetscErrorCode fvp_texts_add(FvpTexts *list, const char *text, size_t length);

/* Adds the items between the commas of an option's value, without blanks around them. A comma
 * within brackets is part of its item. Refuses an empty item. */
PetscErrorCode fvp_texts_split(FvpTexts *list, const char *option, const char *value);
void fvp_texts_clear(FvpTexts *list);
