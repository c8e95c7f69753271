#include "operator/hybrid/fan.h"

#include "mesh/curved/integration.h"

/* The vertices' distance from a side's plane, over the side's width, that counts as none. A linear
 * field is then missed by about that at degree 0, and by its square at higher degrees. */
static const PetscReal least_warp[3] = {1e-11, 1e-6, 1e-6};

/* A quadrilateral's warp is mild if that distance is below this times the volume over the surface
 * of its cells, which is a sixth of a cube's edge. */
static const PetscReal mild_warp = 0.1;

/* A triangle is a line if the sine of its angle at the hub is below this. */
static const PetscReal least_sine = 1e-12;

void fvp_fan_start(const FvpMesh *mesh, PetscInt c, PetscInt side, FvpFan *fan) {
  const PetscInt *ids = mesh->cells->vertex_ids;

  fvp_cells_side(mesh->cells, c, side, &fan->side);
  const PetscInt *v = fan->side.vertices, n = fan->side.n_vertices;
  fan->points = mesh->points;
  fan->first = 0;
  for (PetscInt i = 1; i < n; i++)
    if (ids[v[i]] < ids[v[fan->first]]) fan->first = i;
  fan->step =
      ids[v[fan->first + 1 < n ? fan->first + 1 : 0]] <= ids[v[(fan->first ? fan->first : n) - 1]]
          ? 1
          : -1;
}

static FvpVector offset(const FvpFan *fan, PetscInt i) {
  return fvp_subtract(fan->points[fvp_fan_vertex(fan, i)], fan->points[fvp_fan_vertex(fan, 0)]);
}

FvpVector fvp_fan_triangle(const FvpFan *fan, PetscInt i, FvpVector corners[3]) {
  const PetscInt n = fan->side.n_vertices;
  FvpVector hub = {0, 0, 0};

  for (PetscInt j = 1; j < n; j++) hub = fvp_step(hub, 1.0 / n, offset(fan, j));
  corners[0] = fvp_add(fan->points[fvp_fan_vertex(fan, 0)], hub);
  corners[1] = fan->points[fvp_fan_vertex(fan, i)];
  corners[2] = fan->points[fvp_fan_vertex(fan, i + 1)];
  return fvp_scale(0.5 * fan->step, fvp_cross(fvp_subtract(offset(fan, i), hub),
                                              fvp_subtract(offset(fan, i + 1), hub)));
}

PetscBool fvp_fan_has_triangle(const FvpFan *fan, PetscInt i) {
  FvpVector corners[3];
  const PetscReal area = fvp_norm(fvp_fan_triangle(fan, i, corners));
  const FvpVector a = fvp_subtract(corners[1], corners[0]);
  const FvpVector b = fvp_subtract(corners[2], corners[0]);
  return area > least_sine * (fvp_dot(a, a) + fvp_dot(b, b));
}

PetscBool fvp_fan_is_needed(const FvpMesh *mesh, PetscInt c, PetscInt side, PetscInt degree) {
  FvpVector area = {0, 0, 0};
  PetscReal height = 0, length = 0;
  FvpFan fan;

  if (mesh->dim == 2 || mesh->cells->shapes[c] == FVP_TETRAHEDRON) return PETSC_FALSE;
  if (fvp_integration_side_form(mesh, c, side) != FVP_SIDE_WARPED) return PETSC_FALSE;
  fvp_fan_start(mesh, c, side, &fan);
  const PetscInt n = fan.side.n_vertices;
  for (PetscInt i = 2; i < n; i++)
    area = fvp_step(area, 0.5, fvp_cross(offset(&fan, i - 1), offset(&fan, i)));
  for (PetscInt i = 1; i < n; i++) {
    height = fmax(height, fabs(fvp_dot(offset(&fan, i), fvp_unit(area))));
    length = fmax(length, fvp_norm(offset(&fan, i)));
  }
  const FvpMesh *whole = mesh->whole ? mesh->whole : mesh;
  const PetscInt other = whole->across[mesh->side_start[c] + side];
  const PetscReal thickness =
      fmin(mesh->thicknesses[c], mesh->thicknesses[other < mesh->n_cells ? other : c]);
  if (degree > 0 && n == 4 && height <= mild_warp * thickness) return PETSC_FALSE;
  return height * length > least_warp[degree] * fvp_norm(area);
}

PetscInt fvp_fan_twin_side(const FvpMesh *mesh, PetscInt c, PetscInt side) {
  const PetscInt other = mesh->across[mesh->side_start[c] + side];
  const PetscInt *across = mesh->across + mesh->side_start[other];
  const PetscInt n_sides = fvp_mesh_n_sides(mesh, other);
  PetscInt twin = 0, n_shared = 0;
  FvpFan mine, theirs;

  for (PetscInt s = 0; s < n_sides; s++)
    if (across[s] == c) twin = s, n_shared++;
  if (n_shared == 1) return twin;
  fvp_fan_start(mesh, c, side, &mine);
  for (PetscInt s = 0; s < n_sides; s++) {
    if (across[s] != c) continue;
    fvp_fan_start(mesh, other, s, &theirs);
    PetscBool same = mine.side.n_vertices == theirs.side.n_vertices;
    for (PetscInt i = 0; same && i < mine.side.n_vertices; i++)
      same = fvp_fan_vertex(&mine, i) == fvp_fan_vertex(&theirs, i);
    if (same) return s;
  }
  return twin;
}
