#include "solver/physics/kirchhoff.h"

enum { N_PIECES = 48 };

/* The integral of k from `first`, at equal strides. */
typedef struct {
  PetscReal first, stride;
  PetscReal sums[N_PIECES + 1];
} Integral;

typedef struct {
  const FvpProblem *problem;
  PetscReal guess;
  FvpRange kept;
  const FvpMaterial *material; /* that `inside` is for */
  Integral inside;             /* over the range that is kept */
  PetscBool positive;
} Map;

static PetscReal k_at(const FvpProblem *problem, PetscInt c, PetscReal phi) {
  const FvpPoint point = fvp_problem_point(problem, c, problem->mesh->centroids[c], phi);

  return fvp_function_at(fvp_problem_material(problem, c)->formula->entries[0], &point);
}

static void tabulate(Map *map, PetscInt c) {
  Integral *table = &map->inside;

  map->material = fvp_problem_material(map->problem, c);
  map->positive = PETSC_TRUE;
  *table = (Integral){map->kept.lower, (map->kept.upper - map->kept.lower) / N_PIECES, {0}};
  for (int i = 0; i < N_PIECES; i++) {
    const PetscReal k = k_at(map->problem, c, table->first + (i + 0.5) * table->stride);
    map->positive = map->positive && k > 0 && isfinite(k);
    table->sums[i + 1] = table->sums[i] + k * table->stride;
  }
}

static PetscReal map_inside(const Integral *table, PetscReal value) {
  const PetscReal sum = table->sums[N_PIECES] * (value - table->first) / (N_PIECES * table->stride);
  int i = 0;

  while (i < N_PIECES - 1 && table->sums[i + 1] < sum) i++;
  return table->first +
         table->stride * (i + (sum - table->sums[i]) / (table->sums[i + 1] - table->sums[i]));
}

/* Goes from an end of the kept range until the integral of k is what the solve took it to be, in
 * strides over which k changes little; but no farther than the value itself. */
static PetscReal map_outside(const Map *map, PetscInt c, PetscReal end, PetscReal value) {
  PetscReal left = k_at(map->problem, c, map->guess) * (value - end);
  PetscReal phi = end, stride = value - end, k = k_at(map->problem, c, end);

  for (int i = 0; i < N_PIECES && k > 0 && phi != value; i++) {
    if (fabs(stride) > fabs(value - phi)) stride = value - phi;
    const PetscReal next = k_at(map->problem, c, phi + stride), mean = 0.5 * (k + next);
    if (!(fabs(next - k) < 0.5 * mean)) {
      stride *= 0.25;
      continue;
    }
    if (fabs(mean * stride) >= fabs(left)) return phi + left / mean;
    left -= mean * stride;
    phi += stride;
    stride *= 1.5;
    k = next;
  }
  return phi;
}

static PetscReal map_value(Map *map, PetscInt c, PetscReal value) {
  const FvpMaterial *material = fvp_problem_material(map->problem, c);

  if (!(material->depends & FVP_ON_PHI)) return value;
  if (value <= map->kept.lower) return map_outside(map, c, map->kept.lower, value);
  if (value >= map->kept.upper) return map_outside(map, c, map->kept.upper, value);
  if (material != map->material || (material->depends & (FVP_ON_X | FVP_ON_FIELDS)))
    tabulate(map, c);
  return map->positive ? map_inside(&map->inside, value) : value;
}

PetscErrorCode fvp_kirchhoff_invert(const FvpProblem *problem, PetscReal guess, FvpProfile *image) {
  const FvpMesh *mesh = problem->mesh;
  Map map = {.problem = problem, .guess = guess};
  FvpRange data;

  PetscCall(fvp_problem_data_range(problem, &data));
  if (data.lower > data.upper) data = (FvpRange){guess, guess};
  map.kept = (FvpRange){PetscClipInterval(data.lower, image->least, image->most),
                        PetscClipInterval(data.upper, image->least, image->most)};
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal *terms = fvp_profile_cell(image, c);
    const PetscReal value = terms[0], reach = fvp_profile_reach(image, c);
    const PetscReal rise = map_value(&map, c, value + reach) - map_value(&map, c, value - reach);
    if (reach > 0) fvp_dense_scale(image->n_terms - 1, rise / (2 * reach), terms + 1);
    terms[0] = map_value(&map, c, value);
  }
  PetscReal *walls = fvp_profile_walls(image);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    walls[b] = map_value(&map, mesh->boundary[b].cell, walls[b]);
  return fvp_profile_complete(image);
}
