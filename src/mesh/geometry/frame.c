#include "mesh/geometry/frame.h"

/* A planar mesh strays from its plane by no more than this times its size: coordinates are often
 * saved in single precision. */
static const PetscReal plane_tolerance = 1e-6;

void fvp_frame_bounds(const FvpCells *cells, FvpVector *lower, FvpVector *upper) {
  FvpVector low = {PETSC_MAX_REAL, PETSC_MAX_REAL, PETSC_MAX_REAL}, high = fvp_scale(-1, low);

  for (PetscInt v = 0; v < cells->n_vertices; v++) {
    const FvpVector p = cells->vertices[v];
    low = fvp_least(low, p);
    high = fvp_greatest(high, p);
  }
  *lower = low;
  *upper = high;
}

/* The part of `a` at right angles to the first n_axes of the orthonormal `axes`. */
static FvpVector remainder_of(FvpVector a, PetscInt n_axes, const FvpVector *axes) {
  for (PetscInt i = 0; i < n_axes; i++) a = fvp_step(a, -fvp_dot(a, axes[i]), axes[i]);
  return a;
}

/* The vertex of the whole mesh that is farthest from the point, line or plane through `origin`. */
static PetscErrorCode farthest(const FvpMesh *mesh, FvpVector origin, PetscInt n_axes,
                               const FvpVector *axes, FvpVector *found) {
  struct {
    double distance;
    int rank;
  } best = {-1, 0};

  *found = origin;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &best.rank));
  for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) {
    const FvpVector p = mesh->cells->vertices[v];
    const PetscReal distance = fvp_norm(remainder_of(fvp_subtract(p, origin), n_axes, axes));
    if (!(distance > best.distance)) continue;
    best.distance = distance;
    *found = p;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &best, 1, MPI_DOUBLE_INT, MPI_MAXLOC, mesh->comm));
  PetscCallMPI(MPI_Bcast(found, 3, MPIU_REAL, best.rank, mesh->comm));
  return 0;
}

/* Axes that depend on the plane alone, and are coordinate axes where the plane has them. */
static void choose_axes(FvpVector normal, FvpVector *axes) {
  const FvpVector guide = fabs(normal.x) < 0.9 ? (FvpVector){1, 0, 0} : (FvpVector){0, 1, 0};

  axes[0] = fvp_unit(remainder_of(guide, 1, &normal));
  axes[1] = fvp_cross(normal, axes[0]);
  if (axes[1].x + axes[1].y + 1.01 * axes[1].z < 0) axes[1] = fvp_scale(-1, axes[1]);
  axes[2] = fvp_cross(axes[0], axes[1]);
}

static PetscErrorCode find_plane(FvpMesh *mesh, PetscReal size, FvpVector *origin) {
  FvpVector axes[2], p;

  PetscCall(farthest(mesh, mesh->lower, 0, NULL, origin));
  for (PetscInt i = 0; i < 2; i++) {
    PetscCall(farthest(mesh, *origin, i, axes, &p));
    const FvpVector along = remainder_of(fvp_subtract(p, *origin), i, axes);
    FVP_REQUIRE(fvp_norm(along) > 0 && isfinite(fvp_norm(along)),
                "%s: the cells have zero area: all vertices lie on one line", mesh->cells->source);
    axes[i] = fvp_unit(along);
  }
  PetscCall(farthest(mesh, *origin, 2, axes, &p));
  const PetscReal stray = fvp_norm(remainder_of(fvp_subtract(p, *origin), 2, axes));
  FVP_REQUIRE(stray <= plane_tolerance * size,
              "%s: the mesh is a curved surface: the vertex at " FVP_POINT_FORMAT
              " is %.3g out of plane. A 2D mesh must be planar; for a solid, mesh the volume and "
              "save its cells too",
              mesh->cells->source, FVP_POINT(p), stray);
  choose_axes(fvp_unit(fvp_cross(axes[0], axes[1])), mesh->axes);
  mesh->turned = PETSC_TRUE;
  return 0;
}

static PetscErrorCode flatten(FvpMesh *mesh, FvpVector origin) {
  const PetscReal height = fvp_mesh_from_space(mesh, origin).z;

  FVP_ALLOC(mesh->cells->n_vertices, &mesh->points);
  for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) {
    mesh->points[v] = fvp_mesh_from_space(mesh, mesh->cells->vertices[v]);
    mesh->points[v].z = height;
  }
  return 0;
}

PetscErrorCode fvp_frame_compute(FvpMesh *mesh) {
  fvp_frame_bounds(mesh->cells, &mesh->lower, &mesh->upper);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &mesh->lower, 3, MPIU_REAL, MPI_MIN, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &mesh->upper, 3, MPIU_REAL, MPI_MAX, mesh->comm));
  mesh->axes[0] = (FvpVector){1, 0, 0};
  mesh->axes[1] = (FvpVector){0, 1, 0};
  mesh->axes[2] = (FvpVector){0, 0, 1};

  const FvpVector extent = fvp_subtract(mesh->upper, mesh->lower);
  if (mesh->dim == 3 || extent.z == 0) {
    mesh->points = mesh->cells->vertices;
    return 0;
  }
  FvpVector origin = mesh->lower;
  if (extent.z > plane_tolerance * PetscMin(extent.x, extent.y))
    PetscCall(find_plane(mesh, fvp_norm(extent), &origin));
  FVP_TOGETHER(mesh->comm, flatten(mesh, origin));
  return 0;
}
