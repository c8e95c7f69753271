#include "solver/physics/time/pulses.h"

#include "linear/reals.h"

enum { MOST_HALVINGS = 45 };

/* A peak counts if it leaves the samples' range by that range and this share of the whole run's. */
static const PetscReal least_height = 1e-3;

/* A function starts small if it is below this share of its peak. */
static const PetscReal quiet = 0.1;

static FvpRange bounds(const FvpPulses *pulses, PetscInt i, PetscReal from, PetscReal to) {
  FvpPointBox box = pulses->box;

  box.lower.t = from;
  box.upper.t = to;
  return fvp_function_range(pulses->uses.uses[i].function, &box);
}

/* How far one range reaches beyond another; not a number if it has no bounds. */
static PetscReal excess(FvpRange range, FvpRange over) {
  if (!isfinite(range.upper - range.lower)) return NAN;
  return fmax(range.upper - over.upper, over.lower - range.lower);
}

static PetscReal excess_at(const FvpPulses *pulses, PetscInt i, PetscReal t, FvpRange over) {
  return excess(bounds(pulses, i, t, t), over);
}

/* Halves an interval again and again, towards the bounds that reach farthest beyond a range, while
 * they do so by more than `least`. Gives the time that is in fact farthest out. */
static PetscReal search(const FvpPulses *pulses, PetscInt i, FvpRange interval, FvpRange over,
                        PetscReal least) {
  PetscReal best = interval.upper, most = excess_at(pulses, i, best, over);

  for (int k = 0; k < MOST_HALVINGS; k++) {
    const PetscReal middle = 0.5 * (interval.lower + interval.upper);
    const PetscReal here = excess_at(pulses, i, middle, over);
    const PetscReal before = excess(bounds(pulses, i, interval.lower, middle), over);
    const PetscReal after = excess(bounds(pulses, i, middle, interval.upper), over);
    if (here > most) best = middle, most = here;
    if (!(fmax(before, after) > fmax(least, most))) break;
    *(after > before || isnan(before) ? &interval.lower : &interval.upper) = middle;
  }
  return best;
}

static PetscErrorCode enclose(const FvpMesh *mesh, FvpPointBox *box) {
  FvpVector most[2] = {{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

  for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) {
    for (int k = 0; k < 2; k++) {
      const FvpVector x = fvp_scale(k ? 1 : -1, fvp_mesh_to_space(mesh, mesh->points[v]));
      most[k] =
          (FvpVector){PetscMax(most[k].x, x.x), PetscMax(most[k].y, x.y), PetscMax(most[k].z, x.z)};
    }
  }
  PetscCall(fvp_reals_max(mesh->comm, 2 * FVP_N_REALS(FvpVector), most));
  box->lower.x = fvp_scale(-1, most[0]);
  box->upper.x = most[1];
  return 0;
}

PetscErrorCode fvp_pulses_create(const FvpProblem *problem, PetscReal start, PetscReal phi,
                                 FvpPulses *pulses) {
  FvpUses *list = &pulses->uses;
  PetscInt n = 0;

  PetscCall(fvp_roles_list(problem->spec, list));
  for (const FvpUse *use = list->uses; use < list->uses + list->n_uses; use++)
    if (use->role != FVP_ROLE_EXACT && use->role != FVP_ROLE_INITIAL &&
        (fvp_function_depends(use->function) & FVP_ON_T))
      list->uses[n++] = *use;
  list->n_uses = n;
  if (n == 0) return 0;
  PetscCall(enclose(problem->mesh, &pulses->box));
  pulses->box.lower.phi = pulses->box.upper.phi = phi;
  FVP_ALLOC(n, &pulses->spreads);
  for (PetscInt i = 0; i < n; i++) {
    const FvpRange whole = bounds(pulses, i, start, problem->spec->transient.end);
    pulses->spreads[i] = isfinite(whole.upper - whole.lower) ? whole.upper - whole.lower : 0;
  }
  return 0;
}

void fvp_pulses_clear(FvpPulses *pulses) {
  fvp_roles_clear(&pulses->uses);
  free(pulses->spreads);
  *pulses = (FvpPulses){0};
}

PetscBool fvp_pulses_hidden(const FvpPulses *pulses, const PetscReal times[3]) {
  /* At a corner the data still have their earlier values. */
  const PetscReal first = times[0] + 1e-6 * (times[2] - times[0]);

  for (PetscInt i = 0; i < pulses->uses.n_uses; i++) {
    FvpRange seen = bounds(pulses, i, first, first);
    PetscReal change = 0;
    for (int k = 1; k < 3; k++) {
      const FvpRange sample = bounds(pulses, i, times[k], times[k]);
      change = fmax(change, fabs(sample.upper - seen.upper) + fabs(sample.lower - seen.lower));
      seen = (FvpRange){fmin(seen.lower, sample.lower), fmax(seen.upper, sample.upper)};
    }
    const PetscReal least = change + least_height * pulses->spreads[i] +
                            1e3 * PETSC_MACHINE_EPSILON * fmax(seen.upper, -seen.lower);
    const PetscReal time = search(pulses, i, (FvpRange){first, times[2]}, seen, least);
    if (excess_at(pulses, i, time, seen) > least) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

PetscBool fvp_pulses_loudest(const FvpPulses *pulses, PetscReal start, PetscReal end,
                             PetscReal *time, PetscReal *duration) {
  const FvpRange zero = {0, 0};
  PetscReal least_share = quiet;

  for (PetscInt i = 0; i < pulses->uses.n_uses; i++) {
    const PetscReal when = search(pulses, i, (FvpRange){start, end}, zero, 0);
    const PetscReal peak = excess_at(pulses, i, when, zero);
    const PetscReal share = excess_at(pulses, i, start, zero) / peak;
    if (!(share < least_share)) continue;
    least_share = share;
    *time = when;
    *duration = 0.5 * (when - start);
    for (int k = 0; k < MOST_HALVINGS && excess_at(pulses, i, when - *duration, zero) < 0.5 * peak;
         k++)
      *duration *= 0.5;
  }
  return least_share < quiet;
}
