#include "operator/hybrid/solver/stiff.h"

#include "operator/hybrid/solver/factor.h"

/* A face is stiff from this many times the ratio that a well-shaped cell has. */
static const PetscReal first_threshold = 3;

/* The factor may have this many times the entries of the whole matrix. Past that, the threshold is
 * raised fourfold, which about doubles the iterations, and so the allowance doubles too. */
static const double first_allowance = 0.5;

/* The energy of the cheapest linear function that departs from the centroid's value by 1 at a
 * vertex:  |T| / max (x - c) . k^-1 (x - c). */
static PetscReal tilting_energy(const FvpProblem *problem, PetscInt c) {
  const FvpMesh *mesh = problem->mesh;
  const FvpVector centroid = mesh->centroids[c];
  const FvpTensor k = fvp_problem_conductivity(problem, c, centroid);
  const PetscReal s = 1 / k.xx;
  const FvpMatrix shape = {
      {1, s * k.xy, s * k.xz}, {s * k.xy, s * k.yy, s * k.yz}, {s * k.xz, s * k.yz, s * k.zz}};
  FvpMatrix inverse;
  PetscReal reach = 0;

  (void)fvp_matrix_invert(mesh->dim, &shape, &inverse);
  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    const FvpVector arm = fvp_subtract(mesh->points[*node.vertex], centroid);
    reach = fmax(reach, fvp_dot(arm, fvp_matrix_apply(&inverse, arm)));
  }
  return k.xx * mesh->volumes[c] * fvp_problem_measure(problem, centroid) / reach;
}

/* A cell is well shaped if its faces' ratios are near this. */
static PetscReal usual_ratio(const FvpHybrid *hybrid, PetscInt c) {
  const FvpMesh *mesh = hybrid->mesh;
  const PetscBool simplex = fvp_mesh_n_sides(mesh, c) == mesh->dim + 1;

  return (simplex ? 1.5 : 0.5) * (PetscReal)(mesh->dim * mesh->dim) *
         (PetscReal)(1 + PetscMax(hybrid->degree, 1));
}

/* Gives `ratios` [n_free], which are infinite on faces that have a ghost. */
static PetscErrorCode rate_faces(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                 PetscReal *ratios) {
  enum { OWN, TILT, COPIES, N_SUMS };
  FVP_SCOPED PetscReal(*sums)[N_SUMS] = NULL;
  const FvpHybrid *hybrid = matrix->hybrid;
  const FvpHybridFaces *faces = matrix->faces;
  const size_t size = faces->size;

  FVP_CALLOC(faces->n_faces, &sums);
  for (PetscInt c = 0; c < hybrid->mesh->n_owned; c++) {
    const PetscReal energy =
        (scales ? scales[c] : 1) * usual_ratio(hybrid, c) * tilting_energy(hybrid->base.problem, c);
    for (PetscInt i = faces->start[c]; i < faces->start[c + 1]; i++)
      sums[faces->of_cell[i]][TILT] += energy;
  }
  for (PetscInt f = 0; f < faces->n_free; f++) {
    sums[f][OWN] = matrix->parts.blocks[matrix->parts.start[f] * size * size];
    sums[f][TILT] += fabs(matrix->parts.leaks[f * size]);
    sums[f][COPIES] = 1;
  }
  PetscCall(fvp_faces_share(matrix->faces, MPIU_REAL, N_SUMS, MPI_SUM, sums));
  for (PetscInt f = 0; f < faces->n_free; f++)
    ratios[f] = sums[f][COPIES] > 1 ? INFINITY : fmin(sums[f][OWN] / sums[f][TILT], 1e30);
  return 0;
}

static PetscErrorCode choose(const FvpFaceMatrix *matrix, const PetscReal *ratios,
                             PetscReal threshold, FvpStiffFaces *stiff) {
  const FvpHybridFaces *faces = matrix->faces;
  PetscInt n_all;

  stiff->n_owned = stiff->n_faces = 0;
  for (PetscInt f = 0; f < faces->n_free; f++) {
    stiff->flags[f] = ratios[f] > threshold;
    if (!stiff->flags[f]) continue;
    stiff->list[stiff->n_faces++] = f;
    stiff->n_owned += f < faces->n_owned;
  }
  PetscCallMPI(MPI_Allreduce(&stiff->n_owned, &n_all, 1, MPIU_INT, MPI_SUM, matrix->comm));
  stiff->share = (PetscReal)n_all / (PetscReal)PetscMax(faces->n_global, 1);
  return 0;
}

PetscErrorCode fvp_stiff_faces_create(const FvpFaceMatrix *matrix, const PetscReal *scales,
                                      FvpStiffFaces *stiff) {
  FVP_SCOPED PetscReal *ratios = NULL;
  const FvpHybridFaces *faces = matrix->faces;
  const double n_entries = matrix->n_entries;
  double room;

  FVP_ALLOC(faces->n_free, &ratios);
  FVP_ALLOC(faces->n_free, &stiff->flags);
  FVP_ALLOC(faces->n_free, &stiff->list);
  PetscCall(rate_faces(matrix, scales, ratios));
  PetscCall(fvp_factor_room(matrix->comm, &room));
  for (int attempt = 0; attempt < 64; attempt++) {
    const double allowed = fmin(ldexp(first_allowance, attempt) * n_entries, room);
    PetscCall(choose(matrix, ratios, ldexp(first_threshold, 2 * attempt), stiff));
    if (stiff->share == 0) return 0;
    PetscCall(fvp_clusters_create(matrix, stiff->flags, allowed, &stiff->clusters));
    if (stiff->clusters.matrix) return 0;
  }
  FVP_FAIL(PETSC_ERR_MEM, "the faces between the ranks cannot be factorised; use fewer ranks");
}

void fvp_stiff_faces_clear(FvpStiffFaces *stiff) {
  free(stiff->flags);
  free(stiff->list);
  fvp_clusters_clear(&stiff->clusters);
  *stiff = (FvpStiffFaces){0};
}
