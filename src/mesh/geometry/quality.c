#include "mesh/geometry/quality.h"

#include "mesh/geometry/geometry.h"

const char *const fvp_measure_names[FVP_N_MEASURES] = {"non_orthogonality", "skewness",
                                                       "unevenness"};

static void measure_face(const FvpMesh *mesh, PetscInt c, PetscInt neighbour, FvpFace face,
                         PetscReal *measures) {
  const FvpVector d = fvp_subtract(mesh->centroids[neighbour], mesh->centroids[c]);
  const FvpVector to_face = fvp_subtract(face.centroid, mesh->centroids[c]);
  const PetscReal w = fvp_geometry_weight(to_face, d);
  const FvpVector skew = fvp_step(to_face, -w, d);

  measures[FVP_NON_ORTHOGONALITY] =
      180 / PETSC_PI * atan2(fvp_norm(fvp_cross(d, face.area)), fvp_dot(d, face.area));
  measures[FVP_SKEWNESS] = sqrt(fvp_dot(skew, skew) / fvp_dot(d, d));
  measures[FVP_UNEVENNESS] = fabs(w - 0.5);
}

/* Turns this rank's sum and worst cell into the whole mesh's mean and worst cell. */
static PetscErrorCode reduce(const FvpMesh *mesh, PetscInt64 n_faces, FvpStatistic *statistic) {
  struct {
    double value;
    int rank;
  } worst = {statistic->worst_cell < 0 ? -1 : statistic->max, 0};
  PetscReal sum;

  PetscCallMPI(MPI_Comm_rank(mesh->comm, &worst.rank));
  PetscCallMPI(MPI_Allreduce(&statistic->mean, &sum, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE_INT, MPI_MAXLOC, mesh->comm));
  PetscCallMPI(MPI_Bcast(statistic, sizeof *statistic, MPI_BYTE, worst.rank, mesh->comm));
  statistic->mean = n_faces ? sum / (PetscReal)n_faces : 0;
  return 0;
}

static void record(const FvpMesh *mesh, PetscInt c, PetscReal value, FvpStatistic *statistic) {
  statistic->mean += value;
  if (statistic->worst_cell >= 0 && !(value > statistic->max)) return;
  statistic->max = value;
  statistic->worst_cell = mesh->cells->cell_ids[c];
  statistic->worst_place = fvp_mesh_to_space(mesh, mesh->centroids[c]);
}

PetscErrorCode fvp_quality_measure(const FvpMesh *mesh, FvpQuality *quality, PetscReal *fields) {
  FVP_SCOPED FvpFace *faces = NULL;
  const PetscInt *ids = mesh->cells->cell_ids;
  PetscInt64 counts[2] = {0, mesh->n_owned_boundary};

  FVP_ALLOC(mesh->most_sides, &faces);
  for (int m = 0; m < FVP_N_MEASURES; m++) quality->measures[m] = (FvpStatistic){.worst_cell = -1};
  if (fields) PetscCall(PetscArrayzero(fields, (size_t)FVP_N_MEASURES * mesh->n_owned));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscInt n_sides = fvp_mesh_faces(mesh, c, faces);
    for (PetscInt s = 0; s < n_sides; s++) {
      const PetscInt neighbour = mesh->across[mesh->side_start[c] + s];
      if (neighbour >= mesh->n_cells) continue;
      PetscReal values[FVP_N_MEASURES];
      measure_face(mesh, c, neighbour, faces[s], values);
      counts[0] += ids[c] < ids[neighbour];
      for (size_t m = 0; m < FVP_N_MEASURES; m++) {
        if (ids[c] < ids[neighbour]) record(mesh, c, values[m], quality->measures + m);
        if (fields && values[m] > fields[m * mesh->n_owned + c])
          fields[m * mesh->n_owned + c] = values[m];
      }
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPIU_INT64, MPI_SUM, mesh->comm));
  quality->n_interior_faces = counts[0];
  quality->n_boundary_faces = counts[1];
  for (int m = 0; m < FVP_N_MEASURES; m++)
    PetscCall(reduce(mesh, counts[0], quality->measures + m));
  return 0;
}

PetscErrorCode fvp_quality_warn(const FvpQuality *quality, FvpNotes *notes) {
  const FvpStatistic *angle = quality->measures + FVP_NON_ORTHOGONALITY;
  const FvpStatistic *skewness = quality->measures + FVP_SKEWNESS;

  if (angle->max <= FVP_POOR_ANGLE && skewness->max <= FVP_POOR_SKEWNESS) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "the mesh is poor: non-orthogonality reaches %.1f degrees and skewness %.2g, "
      "worst near (%.4g, %.4g, %.4g); expect larger errors and more iterations. "
      "-flux hybrid copes better with such cells",
      angle->max, skewness->max,
      FVP_POINT((angle->max > FVP_POOR_ANGLE ? angle : skewness)->worst_place));
}
