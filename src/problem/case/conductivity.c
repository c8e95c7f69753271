#include "problem/case/conductivity.h"

#include <float.h>

/* Off-diagonal entries may differ by this much of the geometric mean of their diagonal ones. */
static const PetscReal symmetry_tolerance = 1e-10;

/* The least determinant of a tensor scaled to a unit diagonal: any less is round-off. */
static const PetscReal least_determinant = 16 * DBL_EPSILON;

/* A jump is looked for down to this fraction of the segment, and this fraction of the value. */
static const PetscReal finest_interval = 1e-9, least_jump = 1e-8;

enum { N_PARTS = 4, MOST_JUMPS = 8 };

void fvp_conductivity_clear(FvpConductivity *conductivity) {
  for (int i = 0; i < 9; i++) fvp_function_destroy(&conductivity->entries[i]);
  conductivity->size = 0;
}

static PetscInt n_entries(const FvpConductivity *conductivity) {
  return conductivity->size * conductivity->size;
}

unsigned fvp_conductivity_depends(const FvpConductivity *conductivity) {
  unsigned depends = 0;
  for (PetscInt i = 0; i < n_entries(conductivity); i++)
    depends |= fvp_function_depends(conductivity->entries[i]);
  return depends;
}

PetscBool fvp_conductivity_may_jump(const FvpConductivity *conductivity) {
  for (PetscInt i = 0; i < n_entries(conductivity); i++)
    if (fvp_function_may_jump(conductivity->entries[i])) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscBool fvp_conductivity_same(const FvpConductivity *a, const FvpConductivity *b) {
  if (a->size != b->size) return PETSC_FALSE;
  for (PetscInt i = 0; i < n_entries(a); i++)
    if (!fvp_function_same(a->entries[i], b->entries[i])) return PETSC_FALSE;
  return PETSC_TRUE;
}

FvpTensor fvp_conductivity_value(const FvpConductivity *conductivity, const FvpPoint *point) {
  FvpFunction *const *entries = conductivity->entries;
  const PetscInt n = conductivity->size;
  FvpTensor k = {.xx = fvp_function_at(entries[0], point)};

  k.yy = n > 1 ? fvp_function_at(entries[n + 1], point) : k.xx;
  k.zz = n > 2 ? fvp_function_at(entries[8], point) : k.xx / 2 + k.yy / 2;
  if (n > 1) k.xy = fvp_function_at(entries[1], point);
  if (n > 2) k.xz = fvp_function_at(entries[2], point);
  if (n > 2) k.yz = fvp_function_at(entries[5], point);
  return k;
}

/* What is wrong with an n by n tensor, or NULL. */
static const char *tensor_fault(PetscInt n, const PetscReal k[9]) {
  PetscReal r[3] = {0}; /* xy, xz and yz of the tensor scaled to a unit diagonal */

  for (PetscInt i = 0; i < n; i++)
    if (k[i * n + i] <= 0) return "positive definite";
  for (PetscInt i = 0; i < n; i++) {
    for (PetscInt j = i + 1; j < n; j++) {
      const PetscReal scale = sqrt(k[i * n + i]) * sqrt(k[j * n + j]);
      if (fabs(k[i * n + j] - k[j * n + i]) > symmetry_tolerance * scale) return "symmetric";
      r[i + j - 1] = k[i * n + j] / scale;
    }
  }
  const PetscReal minor = 1 - r[0] * r[0];
  const PetscReal determinant = minor + 2 * r[0] * r[1] * r[2] - r[1] * r[1] - r[2] * r[2];
  return minor > 0 && determinant > least_determinant ? NULL : "positive definite";
}

PetscErrorCode fvp_conductivity_check(const FvpConductivity *conductivity, const FvpPoint *point) {
  const char *place = fvp_function_place(conductivity->entries[0]);
  PetscReal k[9] = {0};
  char at[FVP_WHEREABOUTS_SIZE];

  for (PetscInt i = 0; i < n_entries(conductivity); i++)
    PetscCall(fvp_function_evaluate_at(conductivity->entries[i], point, &k[i], NULL));
  const char *fault = tensor_fault(conductivity->size, k);
  if (!fault) return 0;
  fvp_function_whereabouts(fvp_conductivity_depends(conductivity), point, at);
  FVP_REQUIRE(conductivity->size > 1, "%s is %.6g%s, but must be positive", place, k[0], at);
  FVP_FAIL(FVP_ERR_INPUT, "%s is not %s%s; a tensor must be symmetric and positive definite", place,
           fault, at);
}

/* The points from + t along, with t from start to start + width, and a function's values there. */
typedef struct {
  const FvpPoint *from;
  FvpVector along;
  PetscReal start, width;
  PetscReal values[N_PARTS + 1];
} Interval;

static PetscReal value_at(const FvpFunction *function, const FvpPoint *from, FvpVector x) {
  return fvp_function_at(function, &(FvpPoint){x, from->t, from->phi, from->row});
}

/* Samples the inside of an interval, and returns the part whose rise is least like the others'. */
static int oddest_part(const FvpFunction *function, Interval *interval, PetscReal *oddness) {
  PetscReal *values = interval->values;
  const PetscReal mean_rise = (values[N_PARTS] - values[0]) / N_PARTS;
  int oddest = 0;

  for (int i = 1; i < N_PARTS; i++) {
    const PetscReal t = interval->start + interval->width * i / N_PARTS;
    values[i] = value_at(function, interval->from, fvp_step(interval->from->x, t, interval->along));
  }
  *oddness = 0;
  for (int i = 0; i < N_PARTS; i++) {
    const PetscReal deviation = fabs(values[i + 1] - values[i] - mean_rise);
    if (!(deviation > *oddness)) continue;
    *oddness = deviation;
    oddest = i;
  }
  return oddest;
}

/* Closes in on the oddest part again and again. A continuous function soon looks straight; at a
 * jump one part keeps nearly all of the change, however short the interval. */
static PetscBool find_jump(const FvpFunction *function, const FvpPoint *from, FvpVector *to) {
  Interval interval = {from, fvp_subtract(*to, from->x), 0, 1, {fvp_function_at(function, from)}};
  PetscReal *values = interval.values, oddness;
  const PetscReal round_off = 64 * DBL_EPSILON * fvp_norm(from->x) / fvp_norm(interval.along);

  values[N_PARTS] = value_at(function, from, *to);
  for (;;) {
    const int part = oddest_part(function, &interval, &oddness);
    const PetscReal left = values[part], right = values[part + 1];
    if (!(oddness > least_jump * fmax(fabs(left), fabs(right)))) return PETSC_FALSE;
    interval.width /= N_PARTS;
    interval.start += part * interval.width;
    if (!(interval.width > fmax(finest_interval, round_off))) {
      const PetscReal others = fabs(left - values[0]) + fabs(values[N_PARTS] - right);
      if (!(fabs(right - left) > 10 * others)) return PETSC_FALSE;
      *to = fvp_step(from->x, fmax(interval.start - interval.width, 0), interval.along);
      return PETSC_TRUE;
    }
    values[0] = left;
    values[N_PARTS] = right;
  }
}

PetscBool fvp_conductivity_reach(const FvpConductivity *conductivity, const FvpPoint *from,
                                 FvpVector *to) {
  PetscBool found = PETSC_FALSE;

  for (PetscInt i = 0; i < n_entries(conductivity); i++) {
    const FvpFunction *entry = conductivity->entries[i];
    if (!fvp_function_may_jump(entry)) continue;
    for (int j = 0; j < MOST_JUMPS && find_jump(entry, from, to); j++) found = PETSC_TRUE;
  }
  return found;
}
