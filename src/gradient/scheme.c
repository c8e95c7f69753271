#include "gradient/scheme.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

const FvpGradientScheme *const fvp_gradient_schemes[] = {
    &fvp_gradient_least_squares, &fvp_gradient_corrected, &fvp_gradient_converged,
    &fvp_gradient_arithmetic,    &fvp_gradient_auxiliary, &fvp_gradient_vertex,
    &fvp_gradient_taylor_gauss,  &fvp_gradient_quadratic, NULL,
};

const char *const fvp_weights_names[] = {"distance", "interface", "area", NULL};

/* Larger numbers only waste time or overflow the weights. */
static const PetscReal most_sweeps = 1e4, largest_exponent = 100;

static PetscBool read_parameter(const FvpGradientScheme *scheme, const char *text,
                                PetscReal *parameter) {
  const PetscBool counted = scheme->sweeps == FVP_SWEEPS_COUNTED;
  char *end;

  *parameter = scheme->implied;
  if (!*text) return scheme->implied != 0;
  if (text[strspn(text, counted ? "0123456789" : "0123456789.-")]) return PETSC_FALSE;
  *parameter = fvp_text_to_real(text, &end);
  return !*end && fabs(*parameter) <= (counted ? most_sweeps : largest_exponent);
}

PetscBool fvp_gradient_choose(const char *name, FvpGradientChoice *choice) {
  if (strlen(name) >= sizeof choice->name) return PETSC_FALSE;
  for (const FvpGradientScheme *const *row = fvp_gradient_schemes; *row; row++) {
    const size_t stem = strcspn((*row)->name, "<");
    PetscReal parameter = 0;
    if (strncasecmp(name, (*row)->name, stem) != 0) continue;
    if ((*row)->name[stem] ? !read_parameter(*row, name + stem, &parameter) : name[stem]) continue;
    choice->scheme = *row;
    choice->parameter = parameter;
    snprintf(choice->name, sizeof choice->name, "%.*s%s", (int)stem, (*row)->name, name + stem);
    return PETSC_TRUE;
  }
  return PETSC_FALSE;
}
