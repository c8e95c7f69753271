/* The kinds of value that a case file's keys take. Each reader leaves its result as it is if the
 * field is not given. */
#pragma once

#include "problem/case/case.h"
#include "problem/case/document.h"

/* "file:line", which the caller frees. */
PetscErrorCode fvp_case_read_place(const FvpDocument *document, FvpField field, char **place);

PetscErrorCode fvp_case_read_function(const FvpDocument *document, FvpField field,
                                      FvpFunction **function);

/* A number, or an expression without x, y and z. */
PetscErrorCode fvp_case_read_number(const FvpDocument *document, FvpField field, PetscReal *number);

PetscErrorCode fvp_case_read_integer(const FvpDocument *document, FvpField field, PetscInt least,
                                     PetscInt most, PetscInt *integer);

PetscErrorCode fvp_case_read_word(const FvpDocument *document, FvpField field, FvpCaseWord *word);

/* Checks a constant conductivity at once. */
PetscErrorCode fvp_case_read_conductivity(const FvpDocument *document, FvpField field,
                                          FvpConductivity *conductivity);

/* A generator's name, or a path from the document's folder, which becomes one from the working
 * folder. */
PetscErrorCode fvp_case_read_mesh(const FvpDocument *document, FvpField field, char **mesh);
