/* A ray from a point leaves through the boundary once more than it enters, for each body that holds
 * the point. So the boundary alone tells which of the points just inside it lie in two bodies, and
 * only then are the cells searched. The rays run along a direction that no mesh favours; shearing
 * that on to the last axis lets a tree of points find those below a face. */
#include "mesh/bodies/overlapping.h"

#include "mesh/curved/map.h"
#include "mesh/geometry/point_tree.h"
#include "mesh/parallel/share.h"

/* A probe is this share of its cell's thickness inside the face. */
static const PetscReal probe_depth = 0.4;

static const PetscReal slants[2] = {0.0137035999, 0.0183615267};

/* In thicknesses: a point this near a cell is in it. */
static const PetscReal round_off = 1e-9;

typedef struct {
  FvpParty party;
  FvpVector point;
} Probe;

typedef struct {
  const FvpMesh *mesh;
  FvpInbox inbox; /* the probes of all ranks */
  PetscInt n_points;
  FvpTreePoint *tree;
  PetscInt
      *counts; /* [2][probes] the bodies that hold each, and the joined faces that are near it */

  /* What is in hand. */
  FvpVector corners[3]; /* sheared */
  FvpBounds near;
  PetscInt cell;
  FvpMeetings *list;
  PetscErrorCode failure;
} Search;

static void clear_search(Search *search) {
  fvp_inbox_clear(&search->inbox);
  free(search->tree);
  free(search->counts);
}

/* Across the rays in x and y, and along them in z. */
static FvpVector shear(FvpVector p, PetscInt dim) {
  if (dim == 2) return (FvpVector){p.x - slants[0] * p.y, 0, p.y};
  return (FvpVector){p.x - slants[0] * p.z, p.y - slants[1] * p.z, p.z};
}

static const Probe *probe_at(const Search *search, PetscInt item) {
  return (const Probe *)search->inbox.records + item;
}

static FvpVector inner_point(const FvpMesh *mesh, const FvpBoundaryFace *at) {
  FvpMap map;

  if (!fvp_curves_is_curved(mesh->cells, at->cell))
    return fvp_step(at->face.centroid, -probe_depth * mesh->thicknesses[at->cell],
                    fvp_unit(at->face.area));
  if (!fvp_map_in_frame(mesh, at->cell, &map)) return mesh->centroids[at->cell];
  return fvp_map_apply(&map, (FvpVector){0.3, 0.3, mesh->dim == 3 ? 0.2 : 0}).point;
}

static PetscErrorCode share_probes(const FvpJoints *joints, Search *search) {
  FVP_SCOPED Probe *probes = NULL;
  const FvpMesh *mesh = search->mesh;
  const FvpVector size = fvp_subtract(mesh->upper, mesh->lower);
  const PetscReal room = size.x * size.y * (mesh->dim == 3 ? size.z : 1);
  const PetscBool overfull = !mesh->turned && mesh->volume > (1 + 1e-6) * room;
  PetscInt n = 0;

  FVP_ALLOC(mesh->n_owned_boundary, &probes);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    if (!overfull && !fvp_meetings_is_exposed(mesh, joints, b)) continue;
    probes[n++] = (Probe){
        {mesh->cells->cell_ids[at->cell], at->side, at->label, mesh->cells->labels[at->cell]},
        inner_point(mesh, at)};
  }
  return fvp_share_with_all(mesh->comm, n, sizeof *probes, probes, &search->inbox);
}

static void cross_simplex(PetscInt item, void *context) {
  Search *search = context;
  const PetscInt dim = search->mesh->dim;
  const FvpVector p = shear(probe_at(search, item)->point, dim);
  const FvpVector a = fvp_subtract(search->corners[0], p), b = fvp_subtract(search->corners[1], p);
  const FvpVector c = fvp_subtract(search->corners[2], p);

  /* Barycentric weights, times the area as the ray sees it from within. */
  const FvpVector w = dim == 2
                          ? (FvpVector){-b.x, a.x, 0}
                          : (FvpVector){fvp_cross(b, c).z, fvp_cross(c, a).z, fvp_cross(a, b).z};
  const int sign = w.x + w.y + w.z > 0 ? 1 : -1;
  if (sign * w.x < 0 || sign * w.y < 0 || sign * w.z < 0) return;
  if (sign * (w.x * a.z + w.y * b.z + w.z * c.z) > 0) search->counts[item] += sign;
}

static void mark_near(PetscInt item, void *context) {
  Search *search = context;
  search->counts[search->inbox.n_records + item] +=
      fvp_bounds_contain(&search->near, probe_at(search, item)->point);
}

static void visit_shadow(Search *search, PetscInt n_corners, const FvpVector *sheared,
                         PetscReal margin, FvpTreeVisitor *visit) {
  FvpBounds box = fvp_bounds_empty();

  for (PetscInt i = 0; i < n_corners; i++)
    fvp_bounds_include(&box, (FvpVector){sheared[i].x, sheared[i].y, 0}, margin);
  fvp_point_tree_visit(search->n_points, search->tree, &box, visit, search);
}

/* `margin` is how near a probe must be to be excused, or negative if the face is not joined. */
static void cross_face(Search *search, const FvpSideWalk *side, PetscReal margin) {
  const FvpVector *points = search->mesh->points;
  const PetscInt n = side->n_vertices, dim = search->mesh->dim;
  const FvpVector last = n > 3 ? fvp_side_hub(points, side) : points[side->vertices[n - 1]];

  for (PetscInt i = 0; i < (n > 3 ? n : 1); i++) {
    const FvpVector corners[3] = {points[side->vertices[i]], points[side->vertices[(i + 1) % n]],
                                  last};
    search->near = fvp_bounds_empty();
    for (int j = 0; j < 3; j++) {
      search->corners[j] = shear(corners[j], dim);
      fvp_bounds_include(&search->near, corners[j], margin);
    }
    visit_shadow(search, 3, search->corners, 0, cross_simplex);
    if (margin >= 0) visit_shadow(search, 3, search->corners, 2 * margin, mark_near);
  }
}

static PetscErrorCode count_bodies(const FvpJoints *joints, Search *search) {
  const FvpMesh *mesh = search->mesh;
  const PetscInt n = search->inbox.n_records;
  FvpSideWalk side = {.index = -1};
  PetscMPIInt n_counts;

  PetscCall(PetscMPIIntCast(n, &n_counts));
  FVP_ALLOC(n, &search->tree);
  FVP_CALLOC(2 * (size_t)n, &search->counts);
  for (PetscInt i = 0; i < n; i++) {
    const FvpVector p = shear(probe_at(search, i)->point, mesh->dim);
    search->tree[i] = (FvpTreePoint){{p.x, p.y, 0}, i, 0};
  }
  fvp_point_tree_build(search->n_points = n, search->tree);
  for (PetscInt b = 0, c = -1; b < mesh->n_owned_boundary; b++) {
    if (mesh->boundary[b].cell != c) side = fvp_cells_walk(mesh->cells, c = mesh->boundary[b].cell);
    while (side.index < mesh->boundary[b].side) fvp_side_next(&side);
    cross_face(search, &side, fvp_joints_open(joints, b) < 1 ? joints->deepest : -1);
  }
  for (PetscInt *counts = search->counts, i = 0; i < 2; i++, counts += n)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, n_counts, MPIU_INT, MPI_SUM, mesh->comm));
  return 0;
}

static void try_cell(PetscInt item, void *context) {
  Search *search = context;
  const FvpMesh *mesh = search->mesh;
  const Probe *probe = probe_at(search, item);
  const PetscInt c = search->cell;
  const FvpParty host = {mesh->cells->cell_ids[c], 0, FVP_NO_LABEL, mesh->cells->labels[c]};

  if (search->failure || host.cell_id == probe->party.cell_id ||
      fvp_map_distance(mesh, c, probe->point) > round_off * mesh->thicknesses[c])
    return;
  search->failure =
      fvp_meetings_add(search->list, (FvpMeeting){{probe->party, host}, probe->point});
}

static PetscErrorCode find_hosts(Search *search) {
  const FvpMesh *mesh = search->mesh;
  const PetscInt n = search->inbox.n_records;

  search->n_points = 0;
  for (PetscInt i = 0; i < n; i++)
    if (search->counts[i] > 1 && !search->counts[n + i])
      search->tree[search->n_points++] = (FvpTreePoint){probe_at(search, i)->point, i, 0};
  fvp_point_tree_build(search->n_points, search->tree);
  for (PetscInt c = 0; c < mesh->n_owned && search->n_points; c++) {
    const PetscReal margin = fvp_curves_reach(mesh->cells, c) + round_off * mesh->thicknesses[c];
    FvpBounds box = fvp_bounds_empty();
    for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);)
      fvp_bounds_include(&box, mesh->points[*node.vertex], margin);
    search->cell = c;
    fvp_point_tree_visit(search->n_points, search->tree, &box, try_cell, search);
  }
  return search->failure;
}

PetscErrorCode fvp_overlapping_find(const FvpMesh *mesh, const FvpJoints *joints,
                                    FvpMeetings *list) {
  FVP_OWNED(clear_search) Search search = {.mesh = mesh, .list = list};

  PetscCall(share_probes(joints, &search));
  if (!search.inbox.n_records) return 0;
  PetscCall(count_bodies(joints, &search));
  return fvp_error_agree(mesh->comm, find_hosts(&search));
}
