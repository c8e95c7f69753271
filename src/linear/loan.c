#include "linear/loan.h"

PetscErrorCode fvp_loan_option(const char *prefix, const char *name, const char *value,
                               FvpLoan *loan) {
  FvpLoan made;
  PetscBool given;

  PetscCall(PetscSNPrintf(made.name, sizeof made.name, "-%s%s", prefix, name));
  PetscCall(PetscOptionsHasName(NULL, NULL, made.name, &given));
  if (given) return 0;
  *loan = made;
  return PetscOptionsSetValue(NULL, made.name, value);
}

void fvp_loan_clear(FvpLoan *loan) {
  if (*loan->name) (void)PetscOptionsClearValue(NULL, loan->name);
  *loan->name = '\0';
}
