#include "operator/hybrid/basis.h"

int fvp_monomials_find(const FvpMonomials *monomials, const int powers[3]) {
  int t = 0;
  while (memcmp(monomials->powers[t], powers, sizeof monomials->powers[t]) != 0) t++;
  return t;
}

static void add_monomial(FvpMonomials *monomials, int t, const int powers[3]) {
  memcpy(monomials->powers[t], powers, sizeof monomials->powers[t]);
  for (int a = 0; a < 3; a++) {
    int fewer[3] = {powers[0], powers[1], powers[2]};
    if (fewer[a]-- == 0) continue;
    monomials->lower[t][a] = fvp_monomials_find(monomials, fewer);
    monomials->axis[t] = a;
  }
}

FvpMonomials fvp_monomials_list(PetscInt dim) {
  FvpMonomials monomials = {0};
  int t = 0;

  for (int degree = 0; degree <= 4; degree++)
    for (int z = 0; z <= (dim > 2 ? degree : 0); z++)
      for (int y = 0; y <= (dim > 1 ? degree - z : 0); y++)
        add_monomial(&monomials, t++, (int[]){degree - y - z, y, z});
  return monomials;
}

PetscBool fvp_simplex_order(const FvpMesh *mesh, PetscInt c, int order[4]) {
  const FvpCells *cells = mesh->cells;
  const PetscInt *nodes = cells->nodes + cells->node_start[c], *ids = cells->vertex_ids;
  const int n = (int)mesh->dim + 1;

  if (cells->shapes[c] == FVP_POLYHEDRON || fvp_mesh_n_sides(mesh, c) != n) return PETSC_FALSE;
  for (int i = 0; i < n; i++) {
    int rank = 0;
    for (int j = 0; j < n; j++) rank += ids[nodes[j]] < ids[nodes[i]];
    order[rank] = i;
  }
  return PETSC_TRUE;
}

static FvpMatrix simplex_axes(const FvpMesh *mesh, PetscInt c, const int order[4]) {
  const PetscInt *nodes = mesh->cells->nodes + mesh->cells->node_start[c];
  FvpVector e[3] = {[2] = {0, 0, 1}};

  for (int i = 0; i < mesh->dim; i++)
    e[i] = fvp_subtract(mesh->points[nodes[order[i + 1]]], mesh->points[nodes[order[0]]]);
  if (mesh->dim == 2) e[0].z = e[1].z = 0;
  const PetscReal s = 1 / fvp_dot(fvp_cross(e[0], e[1]), e[2]);
  return (FvpMatrix){fvp_scale(s, fvp_cross(e[1], e[2])), fvp_scale(s, fvp_cross(e[2], e[0])),
                     fvp_scale(mesh->dim == 3 ? s : 0, fvp_cross(e[0], e[1]))};
}

/* The mean over the vertices of the product of two linear functions. */
static PetscReal correlate(const FvpMesh *mesh, PetscInt c, FvpVector a, FvpVector b) {
  PetscReal sum = 0;
  int count = 0;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node); count++) {
    const FvpVector x = fvp_subtract(mesh->points[*node.vertex], mesh->centroids[c]);
    sum += fvp_dot(a, x) * fvp_dot(b, x);
  }
  return sum / count;
}

/* Gram and Schmidt's process on the coordinates, the widest first, so that the thin directions of
 * a cell do not leak into its long ones. */
static FvpMatrix round_axes(const FvpMesh *mesh, PetscInt c) {
  FvpVector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, mesh->dim == 3}};

  for (int i = 0; i < mesh->dim; i++) {
    PetscReal widest = 0;
    for (int j = i; j < mesh->dim; j++) {
      const FvpVector axis = axes[j];
      const PetscReal width = correlate(mesh, c, axis, axis);
      if (width <= widest) continue;
      widest = width;
      axes[j] = axes[i];
      axes[i] = axis;
    }
    axes[i] = fvp_scale(1 / sqrt(widest), axes[i]);
    for (int j = i + 1; j < mesh->dim; j++)
      axes[j] = fvp_step(axes[j], -correlate(mesh, c, axes[i], axes[j]), axes[i]);
  }
  return (FvpMatrix){axes[0], axes[1], axes[2]};
}

FvpCellFrame fvp_cell_frame(const FvpMesh *mesh, PetscInt c) {
  int order[4] = {0};
  const PetscBool simplex = fvp_simplex_order(mesh, c, order);
  return (FvpCellFrame){mesh->centroids[c],
                        simplex ? simplex_axes(mesh, c, order) : round_axes(mesh, c)};
}
