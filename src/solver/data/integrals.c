/* On a simplex of dimension d with centroid c and corners v, these rules give the mean of f:
 *   degree 2   ((d + 1) f(c) + mean f(v)) / (d + 2)
 *   degree 3   ((d + 3)^2 mean f(c + 2 (v - c) / (d + 3)) - (d + 1)^2 f(c)) / (4 (d + 2))
 * The second is Grundmann and Moeller's. It gives the value, and their difference the doubt. */
#include "solver/data/integrals.h"

#include "mesh/geometry/geometry.h"

/* A simplex is left whole once its doubt is below this share of the whole integral's size. */
static const PetscReal negligible = 1e-6;

/* Corners are sampled this far towards the centroid: data may jump at a face, or be infinite at a
 * vertex. */
static const PetscReal inset = 1e-3;

/* Data are rough where the doubt is above this share of the largest sample. */
static const PetscReal rough = 1e-2;

enum { DEEPEST = 60, MOST_SIMPLICES = 1 << 18 }; /* bisections, and simplices in one item */

/* A ceiling may be far too high, so the bisections that follow it alone are limited. */
enum { MOST_BLIND = 1 << 16 };

typedef struct {
  FvpVector corners[4];
  PetscReal size;                     /* negative where a concave fan doubles back */
  PetscReal mean, doubt, peak, total; /* per unit size; the last two are of the samples' sizes */
  PetscReal ceiling;
} Simplex;

typedef struct {
  FvpIntegrator *integrator;
  PetscInt item;
  int dim, n_simplices;
  PetscBool search;
  FvpIntegral sum;
} Job;

PetscReal fvp_integrator_sample(const FvpIntegrator *integrator, PetscInt item, FvpVector x) {
  const FvpTerms *terms = integrator->terms;
  FvpNode node = {.point = x, .weight = 1};
  FvpCondition condition = {0};
  PetscReal value = 0;

  if (integrator->datum == FVP_DATUM_SOURCE
          ? terms->density(terms, item, &(FvpQuadrature){.n_nodes = 1, .nodes = &node}, &value,
                           NULL)
          : terms->condition(terms, item, x, &condition))
    return NAN;
  if (integrator->datum != FVP_DATUM_SOURCE)
    value = integrator->datum == FVP_DATUM_FLUX ? condition.flux : condition.h;
  return value * fvp_problem_measure(terms->problem, x);
}

const FvpFunction *fvp_integrator_formula(const FvpIntegrator *integrator, PetscInt item) {
  const FvpProblem *problem = integrator->terms->problem;
  const FvpFunction *formula = NULL;

  if (integrator->datum == FVP_DATUM_SOURCE) {
    formula = fvp_problem_source(problem, item);
  } else {
    const FvpCaseBoundary *entry = fvp_problem_entry(problem, item);
    if (entry && integrator->datum == FVP_DATUM_H) formula = entry->h;
    if (entry && integrator->datum == FVP_DATUM_FLUX)
      formula = entry->kind == FVP_FLUX ? entry->datum : entry->flux;
  }
  const unsigned depends = formula ? fvp_function_depends(formula) : 0;
  return (depends & FVP_ON_X) && !(depends & FVP_ON_PHI) ? formula : NULL;
}

typedef struct {
  FvpVector lower, upper; /* in space */
  PetscReal measure;
} Box;

static void enclose(const FvpProblem *problem, FvpVector corner, Box *box) {
  const FvpVector x = fvp_mesh_to_space(problem->mesh, corner);

  box->lower = fvp_least(box->lower, x);
  box->upper = fvp_greatest(box->upper, x);
  box->measure = PetscMax(box->measure, fvp_problem_measure(problem, corner));
}

PetscReal fvp_integrator_ceiling(const FvpIntegrator *integrator, PetscInt item, int n_corners,
                                 const FvpVector *corners) {
  const FvpFunction *formula = fvp_integrator_formula(integrator, item);
  const FvpProblem *problem = integrator->terms->problem;
  const FvpMesh *mesh = problem->mesh;
  const PetscBool of_cell = integrator->datum == FVP_DATUM_SOURCE;
  const PetscInt c = of_cell ? item : mesh->boundary[item].cell;
  Box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, 0};

  if (!formula) return 0;
  for (int i = 0; i < n_corners; i++) enclose(problem, corners[i], &box);
  for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); !n_corners && fvp_side_next(&side);)
    for (PetscInt i = 0;
         i < side.n_vertices && (of_cell || side.index == mesh->boundary[item].side); i++)
      enclose(problem, mesh->points[side.vertices[i]], &box);
  const FvpPoint point = fvp_problem_point(problem, c, mesh->centroids[c], 0);
  FvpPointBox points = {point, point};
  points.lower.x = box.lower;
  points.upper.x = box.upper;
  const FvpRange range = fvp_function_range(formula, &points);
  const PetscReal ceiling = fmax(-range.lower, range.upper);
  return isfinite(ceiling) ? box.measure * ceiling : 0;
}

static PetscReal sample(const Job *job, FvpVector x, Simplex *simplex) {
  const PetscReal value = fvp_integrator_sample(job->integrator, job->item, x);

  if (!isfinite(value)) return 0;
  simplex->peak = fmax(simplex->peak, fabs(value));
  simplex->total += fabs(value);
  return value;
}

static void apply_rules(Job *job, Simplex *simplex) {
  const PetscReal d = job->dim;
  FvpVector centroid = {0, 0, 0};
  PetscReal outer = 0, inner = 0;

  job->n_simplices++;
  simplex->peak = simplex->total = 0;
  for (int i = 0; i <= job->dim; i++)
    centroid = fvp_step(centroid, 1 / (d + 1), simplex->corners[i]);
  const PetscReal middle = sample(job, centroid, simplex);
  for (int i = 0; i <= job->dim; i++) {
    const FvpVector spoke = fvp_subtract(simplex->corners[i], centroid);
    outer += (sample(job, fvp_step(centroid, 1 - inset, spoke), simplex) - middle) / (d + 1);
    inner += (sample(job, fvp_step(centroid, 2 / (d + 3), spoke), simplex) - middle) / (d + 1);
  }
  const PetscReal excess = (d + 3) * (d + 3) * inner / (4 * (d + 2));
  simplex->mean = middle + excess;
  if (simplex->ceiling > 0)
    simplex->ceiling =
        fvp_integrator_ceiling(job->integrator, job->item, job->dim + 1, simplex->corners);
  simplex->doubt = fabs(excess - outer / ((d + 2) * (1 - inset) * (1 - inset)));
}

static void bisect(Job *job, const Simplex *simplex, Simplex halves[2]) {
  PetscReal longest = -1;
  int ends[2] = {0, 1};

  for (int i = 0; i < job->dim; i++) {
    for (int j = i + 1; j <= job->dim; j++) {
      const FvpVector edge = fvp_subtract(simplex->corners[i], simplex->corners[j]);
      if (fvp_dot(edge, edge) <= longest) continue;
      longest = fvp_dot(edge, edge);
      ends[0] = i, ends[1] = j;
    }
  }
  for (int i = 0; i < 2; i++) {
    halves[i] = *simplex;
    halves[i].size *= 0.5;
    halves[i].corners[ends[i]] =
        fvp_scale(0.5, fvp_add(simplex->corners[ends[0]], simplex->corners[ends[1]]));
    apply_rules(job, halves + i);
  }
}

/* A search goes on into the half with the larger samples for `patience` more bisections, which a
 * higher peak renews. A peak that no sample sees is found by its ceiling. */
static void refine(Job *job, const Simplex *simplex, int depth, int patience) {
  const PetscReal size = fabs(simplex->size), whole = job->integrator->size + job->sum.size;
  const PetscBool counts = size * simplex->doubt > negligible * fmax(whole, size * simplex->peak);
  const PetscBool follows = patience > 0 && simplex->doubt > rough * simplex->peak;
  const PetscBool blind = !counts && !follows && job->integrator->n_blind < MOST_BLIND &&
                          fvp_integrator_may_hide(size, simplex->ceiling, simplex->peak, whole);
  Simplex halves[2];

  if (!(counts || follows || blind) || depth == DEEPEST || job->n_simplices > MOST_SIMPLICES) {
    job->sum.value += simplex->size * simplex->mean;
    job->sum.size += size * fabs(simplex->mean);
    job->sum.doubt += size * simplex->doubt;
    return;
  }
  bisect(job, simplex, halves);
  job->integrator->n_blind += blind;
  const int first = blind && halves[1].ceiling != halves[0].ceiling
                        ? halves[1].ceiling > halves[0].ceiling
                        : halves[1].total > halves[0].total;
  if (job->search && halves[first].peak > 1.5 * simplex->peak) patience = 2 * job->dim + 1;
  refine(job, halves + first, depth + 1, patience - 1);
  refine(job, halves + !first, depth + 1, 0);
}

/* Adds a side's simplex, with the area vector `area`: itself, or the cell's cone over it. */
static void add(Job *job, Simplex simplex, FvpVector area) {
  const FvpMesh *mesh = job->integrator->terms->problem->mesh;

  if (job->dim == mesh->dim) {
    simplex.corners[job->dim] = mesh->centroids[job->item];
    simplex.size =
        fvp_dot(area, fvp_subtract(simplex.corners[0], mesh->centroids[job->item])) / job->dim;
  } else {
    simplex.size = fvp_dot(area, fvp_unit(mesh->boundary[job->item].face.area));
  }
  simplex.ceiling = INFINITY;
  apply_rules(job, &simplex);
  refine(job, &simplex, 0, job->search ? 2 * job->dim : 0);
}

static void add_triangle(Job *job, FvpVector a, FvpVector b, FvpVector c) {
  add(job, (Simplex){.corners = {a, b, c}},
      fvp_scale(0.5, fvp_cross(fvp_subtract(b, a), fvp_subtract(c, a))));
}

static void add_side(Job *job, const FvpVector *points, const FvpSideWalk *side) {
  const PetscInt *v = side->vertices, n = side->n_vertices;

  if (n == 2)
    add(job, (Simplex){.corners = {points[v[0]], points[v[1]]}},
        fvp_geometry_face(points, side).area);
  if (n == 3) add_triangle(job, points[v[0]], points[v[1]], points[v[2]]);
  for (PetscInt i = 0; i < n && n > 3; i++)
    add_triangle(job, fvp_side_hub(points, side), points[v[i]], points[v[(i + 1) % n]]);
}

FvpIntegral fvp_integrator_run(FvpIntegrator *integrator, PetscInt item, PetscBool search) {
  const FvpMesh *mesh = integrator->terms->problem->mesh;
  const PetscBool of_cell = integrator->datum == FVP_DATUM_SOURCE;
  Job job = {integrator, item, (int)mesh->dim - !of_cell, .search = search};
  FvpSideWalk side;

  if (of_cell) {
    for (side = fvp_cells_walk(mesh->cells, item); fvp_side_next(&side);)
      add_side(&job, mesh->points, &side);
  } else {
    fvp_mesh_boundary_side(mesh, item, &side);
    add_side(&job, mesh->points, &side);
  }
  integrator->size = fmax(integrator->size, job.sum.size);
  return job.sum;
}
