#include "run/adapt/marks.h"

#include <math.h>

enum { N_HALVINGS = 16, MOST_TRIALS = 6 };

/* A step aims at this part of the target, since one more would cost more than the margin. */
static const double aim = 0.75;
/* Ratios of cells: a stride's, the most for a step that should be the last, and the least. */
static const double stride = 2.5;
static const double last_stride = 5.5;
static const double least_stride = 1.35;

/* A step has at least this part of the cells of all before it. */
static const double least_of_spent = 0.6;

/* The part of a forecast fall, in logarithms, that a first step brings. Later steps go by the power
 * of the cells that the error has been falling as, which is taken to be at least the second. */
static const PetscReal trust = 0.6, least_power = 0.5;

/* A plan's new cells may miss those that are wanted by this ratio. */
static const double slack = 1.15;

/* The effort is the wish of the worst cell. The least splits any shape. */
static const PetscReal least_effort = 4, most_effort = 1e9;

/* No estimate from one cell is good for more pieces. */
static const double most_wish = 1024;

typedef struct {
  FvpRefiner *refiner;
  const FvpMesh *mesh;
  const PetscReal *shares;
  PetscReal rate;
  PetscReal *urges;  /* [n_owned] the wishes at an effort of 1 */
  PetscReal *wishes; /* [n_owned] */
  double closure;    /* new cells in a plan, over those that are wished */
} Search;

typedef struct {
  double added, fall; /* the wished new cells, and the logarithm of the error's fall */
} Forecast;

static PetscReal wish_of(const Search *search, PetscInt c, PetscReal effort) {
  return fmin(effort * search->urges[c], most_wish);
}

static PetscErrorCode forecast(const Search *search, PetscReal effort, Forecast *result) {
  enum { ADDED, BEFORE, AFTER, N_SUMS };
  double sums[N_SUMS] = {0};

  for (PetscInt c = 0; c < search->mesh->n_owned; c++) {
    const PetscReal wish = wish_of(search, c, effort);
    sums[ADDED] += wish > M_SQRT2 ? wish - 1 : 0;
    sums[BEFORE] += search->shares[c];
    sums[AFTER] += search->shares[c] * (wish > M_SQRT2 ? pow(wish, -search->rate) : 1);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, N_SUMS, MPI_DOUBLE, MPI_SUM, search->mesh->comm));
  *result = (Forecast){sums[ADDED], log(sums[BEFORE] / sums[AFTER])};
  return 0;
}

/* The least effort whose forecast reaches either number of `wanted`. */
static PetscErrorCode find_effort(const Search *search, Forecast wanted, PetscReal *effort,
                                  Forecast *found) {
  PetscReal low = M_SQRT2;

  *effort = most_effort;
  for (int i = 0; i < N_HALVINGS; i++) {
    const PetscReal middle = sqrt(low * *effort);
    PetscCall(forecast(search, middle, found));
    *(found->added < wanted.added && found->fall < wanted.fall ? &low : effort) = middle;
  }
  return forecast(search, *effort, found);
}

static PetscErrorCode try_effort(Search *search, PetscReal effort, PetscInt *n_cells) {
  for (PetscInt c = 0; c < search->mesh->n_owned; c++)
    search->wishes[c] = search->urges[c] < 1 ? wish_of(search, c, effort)
                                             : fmax(wish_of(search, c, effort), least_effort);
  return fvp_refiner_plan(search->refiner, search->mesh, search->wishes, n_cells);
}

/* How many cells the next mesh should have, if the target needs `needed`. */
static double choose_cells(const FvpMarks *marks, double now, double needed) {
  double next = needed;

  if (needed > last_stride * now) {
    const double n_strides = fmax(2, round(log(needed / now) / log(stride)));
    next = now * pow(needed / now, 1 / n_strides);
  }
  next = fmax(next, fmax(least_stride * now, least_of_spent * marks->spent));
  /* A step that would leave no room for another takes all that there is. */
  return next * (next < needed ? 1.5 : 1) > marks->most_cells ? marks->most_cells / sqrt(slack)
                                                              : next;
}

static PetscErrorCode rank_cells(Search *search, PetscReal *worst) {
  const PetscInt n = search->mesh->n_owned;

  *worst = 0;
  for (PetscInt c = 0; c < n; c++) *worst = fmax(*worst, search->shares[c]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, worst, 1, MPIU_REAL, MPI_MAX, search->mesh->comm));
  for (PetscInt c = 0; c < n; c++)
    search->urges[c] = pow(search->shares[c] / *worst, 1 / (1 + search->rate));
  return 0;
}

/* Neighbours that must be split add cells that no forecast knows, so plans are tried. The error is
 * to fall by `fall`, in logarithms, and falls as a `power` of the cells, which is 0 if not yet
 * known. */
static PetscErrorCode settle(const FvpMarks *marks, Search *search, double fall, double power,
                             PetscInt *n_cells) {
  const double now = search->mesh->n_global_cells;
  Forecast at_target = {0}, planned;
  PetscReal effort;

  if (power == 0)
    PetscCall(find_effort(search, (Forecast){INFINITY, fall / trust}, &effort, &at_target));
  for (int trial = 0; trial < 2 * MOST_TRIALS; trial++) {
    const double needed =
        power > 0 ? now * exp(fall / power) : now + search->closure * at_target.added;
    const double wanted = choose_cells(marks, now, needed) - now, added = *n_cells - now;
    const PetscBool near = added < slack * wanted && added > wanted / sqrt(slack);
    if (wanted < 1 || (*n_cells <= marks->most_cells && (near || trial >= MOST_TRIALS))) break;
    const double shyness = trial < MOST_TRIALS ? 1 : ldexp(1, MOST_TRIALS - trial - 1);
    PetscCall(find_effort(search, (Forecast){shyness * wanted / search->closure, INFINITY}, &effort,
                          &planned));
    PetscCall(try_effort(search, effort, n_cells));
    search->closure = fmax((*n_cells - now) / planned.added, 0.1);
  }
  if (*n_cells > marks->most_cells) *n_cells = search->mesh->n_global_cells;
  return 0;
}

PetscErrorCode fvp_marks_plan(FvpMarks *marks, FvpRefiner *refiner, const FvpMesh *mesh,
                              const PetscReal *shares, PetscReal error, PetscReal target,
                              PetscInt *n_cells) {
  FVP_SCOPED PetscReal *room = NULL;
  PetscReal worst, power = 0;

  FVP_TOGETHER(mesh->comm, fvp_memory_allocate(mesh->n_owned, 2 * sizeof *room, &room));
  Search search = {refiner, mesh, shares, marks->rate, room, room + mesh->n_owned, mesh->dim - 0.5};
  *n_cells = mesh->n_global_cells;
  PetscCall(rank_cells(&search, &worst));
  if (!(worst > 0 && isfinite(worst))) return 0;
  if (marks->cells > 0) {
    power = log(marks->error / error) / log(mesh->n_global_cells / marks->cells);
    power = fmin(fmax(power, least_power), marks->rate);
  }
  marks->cells = mesh->n_global_cells;
  marks->error = error;
  return settle(marks, &search, log(error / (aim * target)), power, n_cells);
}

PetscErrorCode fvp_marks_find_stuck(const FvpMesh *mesh, const PetscReal *shares, PetscReal *part) {
  PetscReal sums[2] = {0, 0};

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscReal place = fvp_norm(fvp_mesh_to_space(mesh, mesh->centroids[c]));
    sums[mesh->thicknesses[c] < FVP_LEAST_SPLIT_LENGTH * place] += shares[c];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, mesh->comm));
  *part = sums[1] > 0 ? sums[1] / (sums[0] + sums[1]) : 0;
  return 0;
}
