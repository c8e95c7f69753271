#include "results/bands/wells.h"

/* The peak counts within this many times the cell's reach, and no nearer than the second. */
static const PetscReal widest = 2, nearest = 1e-12;

PetscReal fvp_wells_miss(const FvpProblem *problem, PetscInt p, PetscInt probe) {
  const FvpMesh *mesh = problem->mesh;
  const FvpPointSource *source = problem->points + p;
  const FvpTensor k = fvp_problem_conductivity(problem, source->cell, source->point);
  FvpVector offset =
      fvp_subtract(fvp_mesh_from_space(mesh, problem->spec->probes[probe].point), source->point);
  PetscReal far = 0;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, source->cell); fvp_node_next(&node);)
    far = fmax(far, widest * fvp_norm(fvp_subtract(mesh->points[*node.vertex],
                                                   mesh->centroids[source->cell])));
  if (mesh->dim == 2) offset.z = 0;
  const PetscReal near = fmin(fmax(fvp_norm(offset), nearest * far), far);
  const PetscReal strength =
      fabs(source->power) / (2 * M_PI * fmin(fmin(k.xx, k.yy), mesh->dim == 3 ? k.zz : INFINITY));
  const PetscReal in_space = strength * (1 / near - 1 / far), in_plane = strength * log(far / near);

  if (mesh->dim == 3) return in_space;
  /* Turned about an axis, the source is a ring, which from afar is a point. */
  return problem->axisymmetric
             ? fmin(in_space, in_plane / fvp_problem_measure(problem, source->point))
             : in_plane;
}
