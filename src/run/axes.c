#include "run/axes.h"

#include "base/text.h"

static PetscBool is_set_again(const FvpTexts *sets, PetscInt i) {
  const size_t length = strcspn(sets->texts[i], "=") + 1;

  for (PetscInt later = i + 1; later < sets->n_texts; later++)
    if (!strncmp(sets->texts[i], sets->texts[later], length)) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode fvp_axes_read(const FvpTexts *sets, FvpAxes *axes) {
  double n_combinations = 1;

  FVP_CALLOC(sets->n_texts, &axes->axes);
  for (PetscInt i = 0; i < sets->n_texts; i++) {
    if (is_set_again(sets, i)) continue;
    const char *text = sets->texts[i], *equals = strchr(text, '=');
    FvpAxis *axis = &axes->axes[axes->n_axes++];
    int length = (int)(equals - text);
    while (length && text[length - 1] == ' ') length--;
    PetscCall(fvp_text_format(&axis->name, "%.*s", length, text));
    PetscCall(fvp_texts_split(&axis->values, "-set", equals + 1));
    n_combinations *= axis->values.n_texts;
  }
  FVP_REQUIRE(n_combinations <= FVP_MOST_COMBINATIONS,
              "-set: the lists make %.0f combinations, more than the limit of %d", n_combinations,
              FVP_MOST_COMBINATIONS);
  axes->n_combinations = (PetscInt)n_combinations;
  return 0;
}

void fvp_axes_clear(FvpAxes *axes) {
  for (PetscInt a = 0; a < axes->n_axes; a++) {
    free(axes->axes[a].name);
    fvp_texts_clear(&axes->axes[a].values);
  }
  free(axes->axes);
  *axes = (FvpAxes){0};
}

const char *fvp_axes_value(const FvpAxes *axes, PetscInt combination, PetscInt axis) {
  const FvpTexts *values = &axes->axes[axis].values;

  for (PetscInt a = axis + 1; a < axes->n_axes; a++) combination /= axes->axes[a].values.n_texts;
  return values->texts[combination % values->n_texts];
}

PetscErrorCode fvp_axes_apply(const FvpAxes *axes, PetscInt combination, FvpCase *spec) {
  FVP_SCOPED const char **names = NULL, **texts = NULL;

  if (!axes->n_axes) return 0;
  FVP_ALLOC(axes->n_axes, &names);
  FVP_ALLOC(axes->n_axes, &texts);
  for (PetscInt a = 0; a < axes->n_axes; a++) {
    names[a] = axes->axes[a].name;
    texts[a] = fvp_axes_value(axes, combination, a);
  }
  return fvp_case_set_parameters(spec, axes->n_axes, names, texts);
}
