/* dx: the divergence theorem on the auxiliary cell whose corners are the neighbours. In 2D that is
 * the polygon through them. In 3D it is the dual polyhedron: each vertex of the cell gives a face,
 * a fan through the neighbours across the sides that meet there. Syrakos et al. (2017) describe
 * it at the end of section 3.
 *
 * phi is linear on each edge or triangle, so the scheme is exact for linear fields and first order
 * on any mesh. Where the auxiliary cell collapses, least squares takes over. */
#include "gradient/least_squares.h"

static FvpVector corner(const FvpPatch *patch, PetscInt s) {
  return fvp_scale(patch->links[s].share, patch->links[s].offset);
}

static void sum_polygon(FvpPatch *patch) {
  const PetscInt n = patch->n_sides;

  for (PetscInt s = 0; s < n; s++) {
    const FvpVector along =
        fvp_subtract(corner(patch, (s + 1) % n), corner(patch, (s + n - 1) % n));
    patch->vectors[s] = (FvpVector){0.5 * along.y, -0.5 * along.x, 0};
  }
}

/* A side at a vertex, with the vertices before and after it there. */
typedef struct {
  PetscInt side, vertex, before, after;
} Wedge;

static PetscErrorCode list_wedges(const FvpPatch *patch, PetscInt *n_wedges, Wedge **wedges) {
  size_t capacity = 0;

  for (FvpSideWalk side = fvp_cells_walk(patch->mesh->cells, patch->cell); fvp_side_next(&side);) {
    const PetscInt n = side.n_vertices, *v = side.vertices;
    FVP_RESERVE(*n_wedges + n, &capacity, wedges);
    for (PetscInt i = 0; i < n; i++)
      (*wedges)[(*n_wedges)++] = (Wedge){side.index, v[i], v[(i + n - 1) % n], v[(i + 1) % n]};
  }
  return 0;
}

/* Adds the triangle from the hub of a wedge's vertex to its side's neighbour and the next one's. */
static void add_triangle(FvpPatch *patch, PetscInt n_wedges, const Wedge *wedges, Wedge wedge) {
  FvpVector hub = {0, 0, 0};
  PetscInt n_around = 0, next = -1;

  for (PetscInt i = 0; i < n_wedges; i++) {
    if (wedges[i].vertex != wedge.vertex) continue;
    hub = fvp_add(hub, corner(patch, wedges[i].side));
    n_around++;
    if (wedges[i].after == wedge.before) next = wedges[i].side;
  }
  if (next < 0) return;
  hub = fvp_scale(1.0 / n_around, hub);
  const FvpVector third = fvp_scale(1.0 / 6, fvp_cross(fvp_subtract(corner(patch, wedge.side), hub),
                                                       fvp_subtract(corner(patch, next), hub)));
  patch->vectors[wedge.side] = fvp_add(patch->vectors[wedge.side], third);
  patch->vectors[next] = fvp_add(patch->vectors[next], third);
  for (PetscInt i = 0; i < n_wedges; i++)
    if (wedges[i].vertex == wedge.vertex)
      patch->vectors[wedges[i].side] =
          fvp_step(patch->vectors[wedges[i].side], 1.0 / n_around, third);
}

static PetscErrorCode sum_polyhedron(FvpPatch *patch) {
  FVP_SCOPED Wedge *wedges = NULL;
  PetscInt n_wedges = 0;

  PetscCall(list_wedges(patch, &n_wedges, &wedges));
  for (PetscInt s = 0; s < patch->n_sides; s++) patch->vectors[s] = (FvpVector){0, 0, 0};
  for (PetscInt i = 0; i < n_wedges; i++) add_triangle(patch, n_wedges, wedges, wedges[i]);
  return 0;
}

static PetscErrorCode build(FvpPatch *patch) {
  FvpMatrix volume = {0};

  if (patch->mesh->dim == 2)
    sum_polygon(patch);
  else
    PetscCall(sum_polyhedron(patch));
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    patch->vectors[s] = fvp_scale(patch->links[s].share, patch->vectors[s]);
    fvp_matrix_add_outer(&volume, patch->vectors[s], patch->links[s].offset);
  }
  return fvp_least_squares_or_solve(patch, &volume, NULL);
}

const FvpGradientScheme fvp_gradient_auxiliary = {
    .name = "dx",
    .summary = "Green-Gauss on the auxiliary cell through the neighbours",
    .consistent = PETSC_TRUE,
    .halo_depth = 1,
    .build = build,
};
