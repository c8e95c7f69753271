#include "results/probes.h"

#include "mesh/curved/map.h"
#include "mesh/geometry/bend.h"
#include "mesh/geometry/locate.h"

/* A probe is on a face if it is within this fraction of the cell's thickness, or a few roundings of
 * the coordinates. It may be outside the mesh by `typing_error` of the mesh's size, which covers
 * coordinates typed or stored with seven digits. */
static const PetscReal touching = 1e-9, typing_error = 1e-6;

typedef struct {
  FvpVector point;
  PetscInt probe;
} Place;

typedef struct {
  const FvpProblem *problem;
  Place *places;  /* [n_probes] by x */
  FvpBend *bends; /* [n_owned_boundary] */
  PetscReal slack, round_off;
} Search;

static void clear_search(Search *search) {
  free(search->places);
  free(search->bends);
}

static int compare_places(const void *a, const void *b) {
  const PetscReal first = ((const Place *)a)->point.x, second = ((const Place *)b)->point.x;
  return (first > second) - (first < second);
}

static PetscReal tolerance(const Search *search, PetscInt c) {
  return touching * search->problem->mesh->thicknesses[c] + search->round_off;
}

/* The gap is infinite if the cell has no claim on the probe. */
static FvpHit test_cell(const Search *search, PetscInt c, const Place *place) {
  const FvpMesh *mesh = search->problem->mesh;
  const PetscBool inside = fvp_locate_is_inside(mesh, c, place->point);
  FvpHit hit = {place->probe, c, -1, place->point, inside ? 0 : INFINITY};
  PetscReal wall_distance = INFINITY;

  for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
    const PetscInt b = mesh->across[mesh->side_start[c] + side.index] - mesh->n_cells;
    const PetscReal distance = fvp_locate_distance(mesh, &side, place->point);
    if (distance <= (b < 0 ? tolerance(search, c) : search->bends[b].gap + search->slack))
      hit.gap = fmin(hit.gap, distance);
    if (b < 0 || !fvp_probes_is_held(search->problem, b) || distance >= wall_distance) continue;
    wall_distance = distance;
    hit.wall = b;
  }
  if (wall_distance > hit.gap + tolerance(search, c)) hit.wall = -1;
  return hit;
}

/* A curved cell claims what its flat self does, and what it truly holds; gap and wall are the true
 * cell's. Its own surface misses the part's by a power of its bulge. */
static FvpHit test_curved_cell(const Search *search, PetscInt c, PetscReal size, FvpHit hit) {
  const FvpMesh *mesh = search->problem->mesh;
  const PetscReal bulge = fvp_curves_reach(mesh->cells, c) / size;
  const PetscReal miss =
      0.25 * size * pow(bulge, fvp_curves_get(mesh->cells, c).order + 1) + tolerance(search, c);
  const PetscReal gap = fvp_map_distance(mesh, c, hit.point);
  PetscReal wall_distance = gap + miss;

  if (isinf(hit.gap) && gap > miss + search->slack) return hit;
  hit.gap = gap;
  hit.wall = -1;
  for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
    const PetscInt b = mesh->across[mesh->side_start[c] + side.index] - mesh->n_cells;
    if (b < 0 || !fvp_probes_is_held(search->problem, b)) continue;
    const PetscReal distance = fvp_map_side_distance(mesh, c, &side, hit.point);
    if (distance > wall_distance) continue;
    wall_distance = distance;
    hit.wall = b;
  }
  return hit;
}

/* No point that the cell may claim is farther from its centroid. */
static PetscReal reach_of(const Search *search, PetscInt c) {
  const FvpMesh *mesh = search->problem->mesh;
  PetscReal squared = 0;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    const FvpVector r = fvp_subtract(mesh->points[*node.vertex], mesh->centroids[c]);
    squared = PetscMax(squared, fvp_dot(r, r));
  }
  return 1.5 * sqrt(squared) + fvp_curves_reach(mesh->cells, c) + search->slack;
}

static PetscErrorCode search_cell(const Search *search, PetscInt c, FvpProbes *probes) {
  const PetscInt n_places = search->problem->spec->n_probes;
  const FvpVector centroid = search->problem->mesh->centroids[c];
  const PetscReal reach = reach_of(search, c);
  PetscInt first = 0;

  for (PetscInt end = n_places; first < end;) {
    const PetscInt middle = (first + end) / 2;
    if (search->places[middle].point.x < centroid.x - reach)
      first = middle + 1;
    else
      end = middle;
  }
  for (PetscInt i = first; i < n_places && search->places[i].point.x <= centroid.x + reach; i++) {
    if (fvp_norm(fvp_subtract(search->places[i].point, centroid)) > reach) continue;
    FvpHit hit = test_cell(search, c, search->places + i);
    if (fvp_curves_is_curved(search->problem->mesh->cells, c))
      hit = test_curved_cell(search, c, reach, hit);
    if (isinf(hit.gap)) continue;
    FVP_RESERVE(probes->n_hits + 1, &probes->capacity, &probes->hits);
    probes->hits[probes->n_hits++] = hit;
  }
  return 0;
}

/* On a 2D mesh, a probe with two coordinates lies in the mesh's plane. */
static FvpVector place_in_frame(const FvpMesh *mesh, const FvpProbe *probe) {
  FvpVector point = fvp_mesh_from_space(mesh, probe->point);

  if (mesh->dim == 2 && !mesh->turned && probe->n_coordinates == 2 && mesh->n_owned)
    point.z = mesh->centroids[0].z;
  return point;
}

static PetscErrorCode search_all(Search *search, FvpProbes *probes) {
  const FvpMesh *mesh = search->problem->mesh;
  const FvpCase *spec = search->problem->spec;

  search->round_off = 8 * PETSC_MACHINE_EPSILON * (fvp_norm(mesh->lower) + fvp_norm(mesh->upper));
  search->slack =
      search->round_off + typing_error * fvp_norm(fvp_subtract(mesh->upper, mesh->lower));
  PetscCall(fvp_bend_measure(mesh, &search->bends));
  FVP_ALLOC(spec->n_probes, &search->places);
  for (PetscInt p = 0; p < spec->n_probes; p++)
    search->places[p] = (Place){place_in_frame(mesh, spec->probes + p), p};
  qsort(search->places, spec->n_probes, sizeof *search->places, compare_places);
  for (PetscInt c = 0; c < mesh->n_owned; c++) PetscCall(search_cell(search, c, probes));
  return 0;
}

PetscErrorCode fvp_probes_locate(const FvpProblem *problem, FvpProbes *probes) {
  FVP_OWNED(clear_search) Search search = {.problem = problem};
  FVP_SCOPED PetscReal *gaps = NULL;
  const FvpMesh *mesh = problem->mesh;
  const FvpCase *spec = problem->spec;
  PetscInt n_kept = 0;

  if (!spec->n_probes) return 0;
  FVP_TOGETHER(mesh->comm, search_all(&search, probes));
  FVP_ALLOC(spec->n_probes, &gaps);
  for (PetscInt p = 0; p < spec->n_probes; p++) gaps[p] = INFINITY;
  for (PetscInt i = 0; i < probes->n_hits; i++)
    gaps[probes->hits[i].probe] = fmin(gaps[probes->hits[i].probe], probes->hits[i].gap);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, gaps, (int)spec->n_probes, MPIU_REAL, MPI_MIN, mesh->comm));
  for (PetscInt p = 0; p < spec->n_probes; p++)
    FVP_REQUIRE(isfinite(gaps[p]),
                "%s: probe \"%s\" at " FVP_POINT_FORMAT " is outside the mesh, whose bounding box "
                "is " FVP_POINT_FORMAT " to " FVP_POINT_FORMAT "%s",
                spec->probes[p].place, spec->probes[p].name, FVP_POINT(spec->probes[p].point),
                FVP_POINT(mesh->lower), FVP_POINT(mesh->upper),
                spec->scale != 1 ? " after scaling" : "");
  for (PetscInt i = 0; i < probes->n_hits; i++) {
    const FvpHit hit = probes->hits[i];
    if (hit.gap <= gaps[hit.probe] + tolerance(&search, hit.cell)) probes->hits[n_kept++] = hit;
  }
  probes->n_hits = n_kept;
  return 0;
}

void fvp_probes_clear(FvpProbes *probes) {
  free(probes->hits);
  *probes = (FvpProbes){0};
}
