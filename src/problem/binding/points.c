/* The cells that point sources lie in. Those that meet at a point share it equally. And the probes
 * that lie on a resistance, which cannot tell which side is meant. */
#include "mesh/curved/map.h"
#include "mesh/geometry/locate.h"
#include "mesh/geometry/point_tree.h"
#include "problem/binding/binding.h"

/* A point is on a face within this part of the mesh's size. It may be outside the mesh by the
 * second, which covers coordinates typed with seven digits. */
static const PetscReal touching = 1e-11, typing_error = 1e-6;

typedef struct {
  FvpProblem *problem;
  FvpVector *places; /* [spec->n_points] in the mesh's frame */
  PetscReal size;
  PetscInt cell;
  size_t capacity;
  PetscErrorCode code;
} Search;

/* With two coordinates a point lies halfway through whatever depth the mesh has. */
static FvpVector place_in_frame(const FvpMesh *mesh, const FvpProbe *at) {
  FvpVector point = at->point;
  if (at->n_coordinates == 2) point.z = (mesh->lower.z + mesh->upper.z) / 2;
  return fvp_mesh_from_space(mesh, point);
}

/* A candidate's share holds its distance for now. */
static PetscErrorCode consider(Search *search, PetscInt entry) {
  FvpProblem *problem = search->problem;
  const FvpVector point = search->places[entry];
  const PetscReal gap = fvp_map_distance(problem->mesh, search->cell, point);

  if (!(gap <= typing_error * search->size)) return 0;
  FVP_RESERVE(problem->n_points + 1, &search->capacity, &problem->points);
  problem->points[problem->n_points++] = (FvpPointSource){search->cell, point, 0, entry, gap};
  return 0;
}

static void visit(PetscInt entry, void *context) {
  Search *search = context;
  if (!search->code) search->code = consider(search, entry);
}

static PetscErrorCode find_candidates(FvpProblem *problem, PetscReal size) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt n = problem->spec->n_points;
  FVP_SCOPED FvpVector *places = NULL;
  FVP_SCOPED FvpTreePoint *tree = NULL;

  FVP_ALLOC(n, &places);
  FVP_ALLOC(n, &tree);
  for (PetscInt p = 0; p < n; p++) {
    places[p] = place_in_frame(mesh, &problem->spec->points[p].at);
    tree[p] = (FvpTreePoint){places[p], p, 0};
  }
  fvp_point_tree_build(n, tree);
  Search search = {problem, places, .size = size};
  for (; search.cell < mesh->n_owned && !search.code; search.cell++) {
    const PetscReal margin = typing_error * size + fvp_curves_reach(mesh->cells, search.cell);
    FvpBounds box = fvp_bounds_empty();
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, search.cell); fvp_node_next(&node);)
      fvp_bounds_include(&box, mesh->points[*node.vertex], margin);
    fvp_point_tree_visit(n, tree, &box, visit, &search);
  }
  return search.code;
}

/* Keeps the nearest candidates of each point, and counts them over all ranks. */
static PetscErrorCode keep_nearest(FvpProblem *problem, PetscReal size, PetscInt *counts) {
  const int n = (int)problem->spec->n_points;
  FvpPointSource *points = problem->points;
  FVP_SCOPED PetscReal *gaps = NULL;
  PetscInt n_kept = 0;

  FVP_ALLOC(n, &gaps);
  for (int p = 0; p < n; p++) gaps[p] = INFINITY;
  for (PetscInt i = 0; i < problem->n_points; i++)
    gaps[points[i].entry] = fmin(gaps[points[i].entry], points[i].share);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, gaps, n, MPIU_REAL, MPI_MIN, problem->mesh->comm));
  for (PetscInt i = 0; i < problem->n_points; i++) {
    if (points[i].share > gaps[points[i].entry] + touching * size) continue;
    counts[points[i].entry]++;
    points[n_kept++] = points[i];
  }
  problem->n_points = n_kept;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, n, MPIU_INT, MPI_SUM, problem->mesh->comm));
  return 0;
}

static PetscErrorCode share_out(FvpProblem *problem, const PetscInt *counts) {
  const FvpMesh *mesh = problem->mesh;
  const FvpCase *spec = problem->spec;

  for (PetscInt p = 0; p < spec->n_points; p++) {
    const FvpProbe *at = &spec->points[p].at;
    FVP_REQUIRE(counts[p],
                "%s: point \"%s\" at " FVP_POINT_FORMAT " is outside the mesh, whose bounding box "
                "is " FVP_POINT_FORMAT " to " FVP_POINT_FORMAT "%s",
                at->place, at->name, FVP_POINT(at->point), FVP_POINT(mesh->lower),
                FVP_POINT(mesh->upper), spec->scale != 1 ? " after scaling" : "");
  }
  for (FvpPointSource *point = problem->points; point < problem->points + problem->n_points;
       point++) {
    const FvpProbe *at = &spec->points[point->entry].at;
    const PetscInt r = problem->source_regions ? problem->source_regions[point->cell] : -1;
    FVP_REQUIRE(r < 0 || !spec->regions[r].hold.datum,
                "%s: point \"%s\" is in region \"%s\", which is held and so takes no source",
                at->place, at->name, spec->regions[r].name);
    point->share = 1.0 / counts[point->entry];
  }
  return 0;
}

PetscErrorCode fvp_problem_bind_points(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  const PetscReal size = fvp_norm(fvp_subtract(mesh->upper, mesh->lower));
  FVP_SCOPED PetscInt *counts = NULL;

  if (!problem->spec->n_points) return 0;
  FVP_CALLOC(problem->spec->n_points, &counts);
  FVP_TOGETHER(mesh->comm, find_candidates(problem, size));
  PetscCall(keep_nearest(problem, size, counts));
  return fvp_error_agree(mesh->comm, share_out(problem, counts));
}

typedef struct {
  const FvpProblem *problem;
  const FvpEnd *end; /* in hand */
  PetscReal margin;
  PetscInt (*joints)[2]; /* [n_probes] 1 + the joint on whose first and second side each lies */
} Straddle;

static void try_probe(PetscInt p, void *context) {
  const Straddle *search = context;
  const FvpMesh *mesh = search->problem->mesh;
  const FvpBoundaryFace *at = mesh->boundary + search->end->face;
  const FvpVector point = place_in_frame(mesh, search->problem->spec->probes + p);
  FvpSideWalk side;

  fvp_cells_side(mesh->cells, at->cell, at->side, &side);
  if (fvp_locate_distance(mesh, &side, point) <= search->margin)
    search->joints[p][search->end->side] = 1 + search->end->joint;
}

static PetscErrorCode find_straddlers(Straddle *search) {
  FVP_SCOPED FvpTreePoint *tree = NULL;
  const FvpProblem *problem = search->problem;
  const FvpMesh *mesh = problem->mesh;
  const PetscInt n = problem->spec->n_probes;

  FVP_ALLOC(n, &tree);
  for (PetscInt p = 0; p < n; p++)
    tree[p] = (FvpTreePoint){place_in_frame(mesh, problem->spec->probes + p), p, 0};
  fvp_point_tree_build(n, tree);
  for (PetscInt e = 0; e < problem->joints->n_ends; e++) {
    const FvpEnd *end = search->end = problem->joints->ends + e;
    FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, mesh->boundary[end->face].cell);
    FvpBounds box = fvp_bounds_empty();
    FvpInterfaceData data;
    PetscCall(fvp_problem_interface(problem, end->joint, end->flat.centroid, &data));
    if (data.resistance == 0) continue;
    while (fvp_node_next(&node))
      fvp_bounds_include(&box, mesh->points[*node.vertex], search->margin);
    fvp_point_tree_visit(n, tree, &box, try_probe, search);
  }
  return 0;
}

PetscErrorCode fvp_problem_warn_of_probes(FvpProblem *problem) {
  FVP_SCOPED PetscInt(*joints)[2] = NULL;
  const FvpMesh *mesh = problem->mesh;
  const FvpCase *spec = problem->spec;

  if (!problem->joints || !spec->n_probes) return 0;
  FVP_CALLOC(spec->n_probes, &joints);
  Straddle search = {problem, .joints = joints,
                     .margin = touching * fvp_norm(fvp_subtract(mesh->upper, mesh->lower))};
  FVP_TOGETHER(mesh->comm, find_straddlers(&search));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, joints, 2 * (int)spec->n_probes, MPIU_INT, MPI_MAX, mesh->comm));
  for (PetscInt p = 0; p < spec->n_probes; p++)
    if (joints[p][0] && joints[p][1])
      PetscCall(fvp_notes_add(&problem->notes, FVP_WARNING,
                              "%s: probe \"%s\" lies on the resistance \"%s\", where phi has two "
                              "values, and reads between them; move it a little to one side",
                              spec->probes[p].place, spec->probes[p].name,
                              spec->interfaces[joints[p][0] - 1].name));
  return 0;
}
