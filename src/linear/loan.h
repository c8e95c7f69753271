/* Some settings can only be made through PETSc's options. They are lent to the database and taken
 * out again, since it may belong to a program that embeds us. */
#pragma once

#include <petscsys.h>

/* All zeros is empty. */
typedef struct {
  char name[96];
} FvpLoan;

/* Sets the option -PREFIXNAME, unless the user has. */
PetscErrorCode fvp_loan_option(const char *prefix, const char *name, const char *value,
                               FvpLoan *loan);
void fvp_loan_clear(FvpLoan *loan);
