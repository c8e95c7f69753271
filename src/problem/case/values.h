/* The kinds of value that a case file's keys take. Each reader leaves its result as it is if the
 * field is not given. */
#pragma once

#include "problem/case/document.h"
#include "problem/case/numbers.h"

typedef struct {
  MPI_Comm comm; /* of the ranks that read the case together */
  const FvpDocument *document;
  FvpCase *spec;
} FvpCaseReader;

/* "file:line", which the caller frees. */
PetscErrorCode fvp_case_read_place(const FvpCaseReader *reader, FvpField field, char **place);

PetscErrorCode fvp_case_read_function(const FvpCaseReader *reader, FvpField field,
                                      FvpFunction **function);

/* A number, or an expression of the parameters, for the target that `number` describes. */
PetscErrorCode fvp_case_read_tracked(const FvpCaseReader *reader, FvpField field,
                                     FvpCaseNumber number);

/* The same for a target that stays where it is, and is no symbol's. */
PetscErrorCode fvp_case_read_number(const FvpCaseReader *reader, FvpField field, FvpNumberRule rule,
                                    void *target);

/* In lower case. */
PetscErrorCode fvp_case_read_word(const FvpCaseReader *reader, FvpField field, FvpCaseWord *word);

/* The index of a word in a list that ends with NULL, in any letter case. */
PetscErrorCode fvp_case_read_choice(const FvpCaseReader *reader, FvpField field,
                                    const char *const *words, const char *expected, int *index);

/* Checks a constant conductivity at once. */
PetscErrorCode fvp_case_read_conductivity(const FvpCaseReader *reader, FvpField field,
                                          FvpConductivity *conductivity);

/* A path from the document's folder, which becomes one from the working folder. */
PetscErrorCode fvp_case_read_path(const FvpCaseReader *reader, FvpField field, char **path);

/* A generator's name, or such a path. */
PetscErrorCode fvp_case_read_mesh(const FvpCaseReader *reader, FvpField field, char **mesh);
