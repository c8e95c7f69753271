/* An element of order p and width H that stands for an arc misses it by a mean of  c H kink,  where
 * the kink is the angle to the next element, and c is 1/12, 1/60, 1/120 and 1/250 for p = 1 to 4.
 * Each rank lists its faces and their edges; all ranks then join the whole list into facets. */
#include "results/bands/surface.h"

#include "mesh/curved/map.h"

static const PetscReal gap_factors[FVP_MOST_ORDER + 1] = {0, 1.0 / 12, 1.0 / 60, 1.0 / 120,
                                                          1.0 / 250};

/* The margin, by dimension. In 3D the width is twice the area over the rim, which is a third of a
 * triangle's side. */
static const PetscReal margins[] = {[2] = 2, [3] = 10};

/* In radians: less is no kink, and more is a true corner, between flat and between curved faces. */
static const PetscReal least_kink = 1e-7, flat_corner = 0.95, curved_corner = 0.35;

/* Flat facets of one surface differ in width by less than a chamfer does from the faces beside it.
 * Those of a kink steeper than the last, as of a small hole with seven sides, differ less still. */
static const PetscReal most_unlike = 4, most_unlike_if_steep = 1.6, steep_kink = 0.7;

typedef struct {
  PetscInt ends[2]; /* rising vertex ids; in 2D the edge is one vertex, twice */
  PetscInt region, face;
  PetscReal length;
  FvpVector normal; /* at its middle */
} Edge;

typedef struct {
  PetscInt parent; /* toward the face that stands for the facet, and holds its sums */
  int order;
  PetscReal area, curvature;
  PetscReal rim;           /* the length of its edges */
  PetscReal kinked, kinks; /* the length of those with a kink, and its integral over them */
  PetscInt first_beside;   /* a facet across a kink, or -1 */
  PetscBool between;       /* there is another */
} Facet;

typedef struct {
  PetscInt n_edges, n_facets;
  Edge *edges;
  Facet *facets;
  size_t capacities[2];
} Lists;

static void clear_lists(Lists *lists) {
  free(lists->edges);
  free(lists->facets);
}

static PetscReal angle_between(FvpVector a, FvpVector b) {
  return atan2(fvp_norm(fvp_cross(a, b)), fvp_dot(a, b));
}

static FvpVector corner_of(const FvpMap *map, int a) {
  return fvp_lattice_coordinates(fvp_element_corner(map->element, a), 1);
}

/* Adds the patch that the walk has just given to the last facet. */
static PetscErrorCode add_patch(const FvpPatchWalk *walk, const FvpMap *map, Lists *lists) {
  const FvpMesh *mesh = walk->mesh;
  const PetscInt n = walk->side->n_vertices;
  const int n_corners = fvp_element_n_corners(map->element), is_fan = n > 4;
  Facet *facet = lists->facets + lists->n_facets - 1;
  FvpVector middle = {0, 0, 0};

  for (int a = 0; a < n_corners; a++) middle = fvp_step(middle, 1.0 / n_corners, corner_of(map, a));
  const FvpImage centre = fvp_map_apply(map, middle);
  const FvpVector normal = fvp_image_normal(&centre, mesh->dim);
  facet->area += fvp_norm(normal) * (n_corners == 3 ? 0.5 : 1);
  facet->order = PetscMax(facet->order, map->order);
  for (int a = is_fan; a < (is_fan ? 2 : n_corners); a++) {
    const int b = mesh->dim == 2 ? a : (a + 1) % n_corners;
    const FvpImage at =
        fvp_map_apply(map, fvp_scale(0.5, fvp_add(corner_of(map, a), corner_of(map, b))));
    PetscInt ids[2];
    for (int end = 0; end < 2; end++) {
      const PetscInt step = walk->n_visited - 1 - is_fan + (end ? b : a);
      ids[end] =
          mesh->cells
              ->vertex_ids[walk->side->vertices[(walk->first + 2 * n + walk->sign * step) % n]];
    }
    const Edge edge = {{PetscMin(ids[0], ids[1]), PetscMax(ids[0], ids[1])},
                       mesh->cells->labels[walk->cell],
                       lists->n_facets - 1,
                       a == b ? 1 : fvp_norm(fvp_subtract(map->corners[a], map->corners[b])),
                       fvp_scale(walk->sign, fvp_image_normal(&at, mesh->dim))};
    if (map->order > 1)
      facet->curvature =
          fmax(facet->curvature, angle_between(fvp_scale(walk->sign, normal), edge.normal) /
                                     fvp_norm(fvp_subtract(at.point, centre.point)));
    FVP_RESERVE(lists->n_edges + 1, &lists->capacities[0], &lists->edges);
    lists->edges[lists->n_edges++] = edge;
  }
  return 0;
}

static PetscBool is_on_surface(const FvpProblem *problem, PetscInt c, PetscInt index) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt side = mesh->side_start[c] + index, across = mesh->across[side];

  return across >= mesh->n_cells || (mesh->cells->labels[c] != mesh->cells->labels[across] &&
                                     fvp_problem_contact(problem, side) != FVP_SMOOTH);
}

static PetscErrorCode list_faces(const FvpProblem *problem, FvpSurface *surface, Lists *lists) {
  const FvpMesh *mesh = problem->mesh;
  size_t capacity = 0;
  FvpSideWalk side;
  FvpMap map;

  for (PetscInt c = 0; c < mesh->n_owned; c++)
    for (PetscInt index = 0; index < fvp_mesh_n_sides(mesh, c); index++) {
      if (!is_on_surface(problem, c, index)) continue;
      FVP_RESERVE(surface->n_faces + 1, &capacity, &surface->faces);
      FVP_RESERVE(lists->n_facets + 1, &lists->capacities[1], &lists->facets);
      surface->faces[surface->n_faces++] = (FvpSurfaceFace){.cell = c, .side = index};
      lists->facets[lists->n_facets++] = (Facet){.order = 1, .first_beside = -1};
      fvp_cells_side(mesh->cells, c, index, &side);
      for (FvpPatchWalk walk = fvp_map_walk_patches(mesh, c, &side); fvp_patch_next(&walk, &map);)
        PetscCall(add_patch(&walk, &map, lists));
    }
  return 0;
}

/* Replaces `*records`, of which there are `*n`, with those of all ranks. */
static PetscErrorCode gather(MPI_Comm comm, size_t size, PetscInt *n, void *records) {
  FVP_SCOPED int *counts = NULL, *starts = NULL;
  FVP_SCOPED char *all = NULL;
  char **own = records;
  MPI_Datatype record;
  const int n_own = (int)*n;
  int n_ranks;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  if (n_ranks == 1) return 0;
  FVP_ALLOC(n_ranks, &counts);
  FVP_CALLOC(n_ranks + 1, &starts);
  PetscCallMPI(MPI_Allgather(&n_own, 1, MPI_INT, counts, 1, MPI_INT, comm));
  for (int r = 0; r < n_ranks; r++) {
    FVP_REQUIRE(counts[r] < INT_MAX - starts[r], "the surface has too many faces for bands");
    starts[r + 1] = starts[r] + counts[r];
  }
  FVP_ALLOC(starts[n_ranks] * size, &all);
  PetscCallMPI(MPI_Type_contiguous((int)size, MPI_BYTE, &record));
  PetscCallMPI(MPI_Type_commit(&record));
  PetscCallMPI(MPI_Allgatherv(*own, n_own, record, all, counts, starts, record, comm));
  PetscCallMPI(MPI_Type_free(&record));
  free(*own);
  *own = FVP_TAKE(&all);
  *n = starts[n_ranks];
  return 0;
}

static int compare_edges(const void *first, const void *second) {
  const Edge *a = first, *b = second;

  for (int i = 0; i < 2; i++)
    if (a->ends[i] != b->ends[i]) return a->ends[i] < b->ends[i] ? -1 : 1;
  return (a->region > b->region) - (a->region < b->region);
}

static Facet *facet_of(Facet *facets, PetscInt face) {
  while (facets[face].parent != face)
    face = facets[face].parent = facets[facets[face].parent].parent;
  return facets + face;
}

/* The other edge at the place of edge i, in the sorted list; NULL unless there is just one. */
static const Edge *twin_of(const Lists *lists, PetscInt i) {
  const Edge *edge = lists->edges + i, *twin = NULL;
  int n_twins = 0;

  for (PetscInt j = PetscMax(i - 2, 0); j < PetscMin(i + 3, lists->n_edges); j++) {
    if (j == i || compare_edges(edge, lists->edges + j)) continue;
    twin = lists->edges + j;
    n_twins++;
  }
  return n_twins == 1 ? twin : NULL;
}

static void join_facets(Lists *lists) {
  for (PetscInt f = 0; f < lists->n_facets; f++) lists->facets[f].parent = f;
  for (PetscInt i = 0; i < lists->n_edges; i++) {
    const Edge *edge = lists->edges + i, *twin = twin_of(lists, i);
    if (!twin || twin < edge || angle_between(edge->normal, twin->normal) > least_kink) continue;
    Facet *a = facet_of(lists->facets, edge->face), *b = facet_of(lists->facets, twin->face);
    if (a == b) continue;
    b->parent = a->parent;
    a->area += b->area;
    a->order = PetscMax(a->order, b->order);
    a->curvature = fmax(a->curvature, b->curvature);
  }
}

static PetscReal width_of(const Facet *facet) {
  return facet->rim > 0 ? 2 * facet->area / facet->rim : 0;
}

/* A curved element's own kinks are small beside the angle through which it turns. */
static PetscBool is_kink(const Facet *facet, const Facet *beside, PetscReal angle, PetscInt dim) {
  const PetscReal ratio = width_of(facet) / width_of(beside);

  if (facet->order == 1)
    return beside->order == 1 && angle < flat_corner &&
           fmax(ratio, 1 / ratio) < (angle < steep_kink ? most_unlike : most_unlike_if_steep);
  const PetscReal turn = (dim == 2 ? 1 : 3) * width_of(facet) * facet->curvature;
  return angle < fmin(curved_corner, turn * turn);
}

static void sum_kinks(PetscInt dim, Lists *lists) {
  for (int pass = 0; pass < 2; pass++)
    for (PetscInt i = 0; i < lists->n_edges; i++) {
      const Edge *edge = lists->edges + i, *twin = twin_of(lists, i);
      Facet *facet = facet_of(lists->facets, edge->face);
      const Facet *beside = twin ? facet_of(lists->facets, twin->face) : NULL;
      const PetscReal angle = twin ? angle_between(edge->normal, twin->normal) : INFINITY;
      if (angle <= least_kink) continue;
      if (pass == 0) facet->rim += edge->length;
      if (pass == 0 || !beside || !is_kink(facet, beside, angle, dim)) continue;
      facet->kinked += edge->length;
      facet->kinks += edge->length * angle;
      if (facet->first_beside < 0) facet->first_beside = beside->parent;
      if (facet->first_beside != beside->parent) facet->between = PETSC_TRUE;
    }
}

/* A flat facet counts only between two kinks, so that a roof is no vault. A curved one that has
 * none is taken for an arc of a circle, whose kink is half the cube of its half angle. */
static void rate_face(const Facet *facet, PetscInt dim, FvpSurfaceFace *face) {
  const PetscReal width = width_of(facet);
  PetscReal kink = facet->kinked > 0 ? facet->kinks / facet->kinked : 0;

  face->flat = facet->order == 1;
  face->curvature = face->flat && width > 0 ? kink / width : facet->curvature;
  if (face->flat && !facet->between) return;
  if (facet->kinked == 0)
    kink = 0.5 * pow(0.5 * width * face->curvature, facet->order == FVP_MOST_ORDER ? 5 : 3);
  face->gap = margins[dim] * gap_factors[facet->order] * width * kink;
}

PetscErrorCode fvp_surface_measure(const FvpProblem *problem, FvpSurface *surface) {
  FVP_OWNED(clear_lists) Lists lists = {0};
  const FvpMesh *mesh = problem->mesh;
  PetscInt first, n_kept = 0;

  FVP_TOGETHER(mesh->comm, list_faces(problem, surface, &lists));
  PetscCallMPI(MPI_Scan(&lists.n_facets, &first, 1, MPIU_INT, MPI_SUM, mesh->comm));
  first -= lists.n_facets;
  for (PetscInt i = 0; i < lists.n_edges; i++) lists.edges[i].face += first;
  PetscCall(gather(mesh->comm, sizeof(Edge), &lists.n_edges, &lists.edges));
  PetscCall(gather(mesh->comm, sizeof(Facet), &lists.n_facets, &lists.facets));
  if (!lists.edges || !lists.facets) return 0;
  qsort(lists.edges, lists.n_edges, sizeof *lists.edges, compare_edges);
  join_facets(&lists);
  sum_kinks(mesh->dim, &lists);
  for (PetscInt f = 0; f < surface->n_faces; f++) {
    rate_face(facet_of(lists.facets, first + f), mesh->dim, surface->faces + f);
    if (surface->faces[f].gap > 0) surface->faces[n_kept++] = surface->faces[f];
  }
  surface->n_faces = n_kept;
  return 0;
}

void fvp_surface_clear(FvpSurface *surface) {
  free(surface->faces);
  *surface = (FvpSurface){0};
}
