#include "operator/settings.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

const char *const fvp_outer_names[] = {"krylov", "plain", NULL};
const char *const fvp_linear_names[] = {"auto", "ilu", "amg", NULL};

enum { MOST_NAMES = 16 };

/* One setting as the user gave it. */
typedef struct {
  const char *text, *place;
} Given;

FvpSettings fvp_settings_default(void) {
  FvpSettings settings = {.flux = &fvp_flux_overrelaxed};

  (void)fvp_gradient_choose("ls", &settings.gradient);
  return settings;
}

static PetscErrorCode refuse_name(Given given, const char *kind, const char *const *names) {
  FVP_SCOPED char *list = NULL;
  PetscInt n_names = 0;

  for (; names[n_names]; n_names++)
    PetscCall(fvp_text_append(&list, "%s%s", n_names ? ", " : "", names[n_names]));
  const char *nearest = fvp_text_nearest(given.text, n_names, names);
  if (nearest) PetscCall(fvp_text_append(&list, "; did you mean %s?", nearest));
  FVP_FAIL(FVP_ERR_INPUT, "%s: \"%.64s\" is not %s; the choices are: %s", given.place, given.text,
           kind, list);
}

static PetscErrorCode choose_name(Given given, const char *kind, const char *const *names,
                                  int *index) {
  for (*index = 0; names[*index]; ++*index)
    if (!strcasecmp(given.text, names[*index])) return 0;
  return refuse_name(given, kind, names);
}

static PetscErrorCode set_gradient(FvpSettings *settings, Given given) {
  const char *names[MOST_NAMES] = {"ls", "d0", "d1"};

  if (fvp_gradient_choose(given.text, &settings->gradient)) return 0;
  for (int i = 0; fvp_gradient_schemes[i]; i++) names[3 + i] = fvp_gradient_schemes[i]->name;
  return refuse_name(given, "a gradient scheme", names);
}

static PetscErrorCode set_flux(FvpSettings *settings, Given given) {
  const char *names[MOST_NAMES] = {NULL};
  int index;

  if (!strcasecmp(given.text, "hybrid")) given.text = fvp_flux_hybrid[1].name;
  for (int i = 0; fvp_flux_schemes[i]; i++) names[i] = fvp_flux_schemes[i]->name;
  PetscCall(choose_name(given, "a flux scheme", names, &index));
  settings->flux = fvp_flux_schemes[index];
  return 0;
}

static PetscErrorCode set_weights(FvpSettings *settings, Given given) {
  int index;

  PetscCall(choose_name(given, "a kind of weights", fvp_weights_names, &index));
  settings->gradient.weights = (FvpWeights)index;
  return 0;
}

static PetscErrorCode set_outer(FvpSettings *settings, Given given) {
  int index;

  PetscCall(choose_name(given, "an outer iteration", fvp_outer_names, &index));
  settings->outer = (FvpOuter)index;
  return 0;
}

static PetscErrorCode set_linear(FvpSettings *settings, Given given) {
  int index;

  PetscCall(choose_name(given, "a linear solver", fvp_linear_names, &index));
  settings->linear = (FvpLinear)index;
  return 0;
}

/* NaN unless the whole text is a number. */
static PetscReal number_in(const char *text) {
  char *end;
  const PetscReal value = fvp_text_to_real(text, &end);

  return end == text || *end ? NAN : value;
}

static PetscErrorCode set_tol(FvpSettings *settings, Given given) {
  const PetscReal value = number_in(given.text);

  FVP_REQUIRE(value > 0 && value < 1,
              "%s: \"%.64s\" is not a number between 0 and 1, such as 1e-10", given.place,
              given.text);
  settings->tol = value;
  return 0;
}

static PetscErrorCode set_cell_tol(FvpSettings *settings, Given given) {
  const PetscReal value = number_in(given.text);

  FVP_REQUIRE(value > 0 && isfinite(value), "%s: \"%.64s\" is not a positive number, such as 1e-8",
              given.place, given.text);
  settings->cell_tol = value;
  return 0;
}

static PetscErrorCode set_max_outer(FvpSettings *settings, Given given) {
  const PetscReal value = number_in(given.text);

  FVP_REQUIRE(value >= 1 && value <= 1e9 && value == floor(value),
              "%s: \"%.64s\" is not a whole number from 1 to 1e9", given.place, given.text);
  settings->max_outer = (PetscInt)value;
  return 0;
}

PetscErrorCode fvp_settings_set(FvpSettings *settings, const char *key, const char *text,
                                const char *place) {
  static const char *const keys[] = {"grad", "ls_weights", "flux",      "outer", "linear",
                                     "tol",  "cell_tol",   "max_outer", NULL};
  static PetscErrorCode (*const setters[])(FvpSettings *, Given) = {
      set_gradient, set_weights, set_flux,     set_outer,
      set_linear,   set_tol,     set_cell_tol, set_max_outer};
  int index;

  PetscCall(choose_name((Given){key, place}, "a setting", keys, &index));
  return setters[index](settings, (Given){text, place});
}

FvpGradientChoice fvp_settings_reconstruction(const FvpSettings *settings) {
  FvpGradientChoice choice = settings->gradient;

  if (settings->flux->reconstruction) {
    choice.scheme = settings->flux->reconstruction;
    snprintf(choice.name, sizeof choice.name, "%s", choice.scheme->name);
  }
  choice.literal = settings->outer == FVP_OUTER_PLAIN;
  return choice;
}

PetscInt fvp_settings_halo_depth(const FvpSettings *settings) {
  return settings->flux->hybrid ? 1 : fvp_settings_reconstruction(settings).scheme->halo_depth;
}

const char *fvp_settings_gradient_name(const FvpSettings *settings) {
  return settings->flux->own_gradient ? settings->flux->name : settings->gradient.name;
}
