#include "run/given.h"

#include "base/text.h"

const char fvp_given_mesh_name[] = "the caller's mesh";

PetscErrorCode fvp_given_set_field(FvpGiven *given, const char *name, PetscInt n_values,
                                   const PetscReal *values) {
  FVP_SCOPED PetscReal *copy = NULL;
  PetscInt i = 0;

  FVP_ALLOC(n_values, &copy);
  memcpy(copy, values, n_values * sizeof *copy);
  while (i < given->n_fields && strcmp(given->fields[i].name, name) != 0) i++;
  if (i == given->n_fields) {
    FVP_RESIZE(i + 1, &given->fields);
    given->fields[i] = (FvpGivenField){0};
    PetscCall(fvp_text_format(&given->fields[i].name, "%s", name));
    given->n_fields++;
  }
  free(given->fields[i].values);
  given->fields[i].values = FVP_TAKE(&copy);
  given->fields[i].n_values = n_values;
  return 0;
}

void fvp_given_clear(FvpGiven *given) {
  for (PetscInt i = 0; i < given->n_fields; i++) {
    free(given->fields[i].name);
    free(given->fields[i].values);
  }
  free(given->fields);
  free(given->case_text);
  *given = (FvpGiven){0};
}
