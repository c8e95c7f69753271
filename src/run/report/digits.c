#include "run/report/digits.h"

enum { MOST_DIGITS = 15, MOST_DECIMALS = 12 };

static int decade(PetscReal size) {
  return (int)floor(log10(size));
}

/* The decade of the last digit to print. */
static int last_place(PetscReal value, PetscReal band) {
  const int first = decade(band), place = band < 2 * pow(10, first) ? first - 1 : first;
  return value == 0 ? place : PetscMax(place, decade(fabs(value)) - MOST_DIGITS + 1);
}

static PetscReal round_at(PetscReal value, int place) {
  return round(value / pow(10, place)) * pow(10, place) + 0.0;
}

static PetscBool suits_fixed_point(PetscReal size, int place) {
  return size >= 1e-4 && size < 1e6 && place >= -MOST_DECIMALS;
}

/* `value` is a multiple of ten to the power of `place`. */
static FvpDigits spell(PetscReal value, int place, PetscBool fixed) {
  FvpDigits digits = {"0"};

  if (fixed)
    snprintf(digits.text, sizeof digits.text, "%.*f", PetscMax(-place, 0), value);
  else if (value != 0)
    snprintf(digits.text, sizeof digits.text, "%.*e", decade(fabs(value) * (1 + 4e-16)) - place,
             value);
  return digits;
}

FvpDigits fvp_digits_banded(PetscReal value, PetscReal band) {
  FvpDigits digits;

  if (isinf(band)) return (FvpDigits){"infinite"};
  if (!isnormal(band) || !isfinite(value)) {
    snprintf(digits.text, sizeof digits.text, "%.*g +- %g", MOST_DIGITS, value, band);
    return digits;
  }
  const int place = last_place(value, band);
  const PetscReal unit = pow(10, place), shown = round_at(value, place);
  const PetscReal width = unit * ceil((band + fabs(shown - value)) / unit * (1 - 1e-9));
  const PetscBool fixed = suits_fixed_point(PetscMax(fabs(shown), width), place);
  snprintf(digits.text, sizeof digits.text, "%.28s +- %.28s", spell(shown, place, fixed).text,
           spell(width, place, fixed && place >= -6).text);
  return digits;
}

FvpDigits fvp_digits_within(PetscReal value, PetscReal band, int most_digits) {
  FvpDigits digits;

  if (isnormal(band) && isnormal(value)) {
    const int place = last_place(value, band);
    const PetscReal shown = round_at(value, place);
    if (decade(fabs(value)) - place < most_digits)
      return spell(shown, place, suits_fixed_point(fabs(shown), place));
  }
  snprintf(digits.text, sizeof digits.text, "%.*g", most_digits, value + 0.0);
  return digits;
}
