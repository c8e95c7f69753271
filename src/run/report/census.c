#include "run/report/census.h"

typedef struct FvpTally Tally;

static const FvpBounds nowhere = {{INFINITY, INFINITY, INFINITY},
                                  {-INFINITY, -INFINITY, -INFINITY}};

static void widen(FvpBounds *bounds, FvpBounds more) {
  const FvpVector a = bounds->lower, b = bounds->upper;

  bounds->lower = fvp_least(a, more.lower);
  bounds->upper = fvp_greatest(b, more.upper);
}

static FvpBounds bounds_of_side(const FvpCells *cells, PetscInt c, PetscInt index) {
  FvpBounds bounds = nowhere;
  FvpSideWalk side;

  fvp_cells_side(cells, c, index, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++) {
    const FvpVector x = cells->vertices[side.vertices[i]];
    widen(&bounds, (FvpBounds){x, x});
  }
  return bounds;
}

static FvpBounds bounds_of_cell(const FvpCells *cells, PetscInt c) {
  FvpBounds bounds = nowhere;

  for (FvpNodeWalk walk = fvp_cells_walk_nodes(cells, c); fvp_node_next(&walk);) {
    const FvpVector x = cells->vertices[*walk.vertex];
    widen(&bounds, (FvpBounds){x, x});
  }
  return bounds;
}

/* Until all are counted, an extent's centroid holds its first moment. */
static void count_member(Tally *tally, PetscInt label, FvpExtent member, FvpBounds bounds) {
  const FvpGroups *groups = tally->groups;

  for (PetscInt i = groups->member_start[label]; i < groups->member_start[label + 1]; i++) {
    FvpExtent *extent = &tally->extents[groups->members[i]];
    extent->count += member.count;
    extent->size += member.size;
    extent->centroid = fvp_step(extent->centroid, member.size, member.centroid);
    widen(&tally->bounds[groups->members[i]], bounds);
  }
}

static PetscErrorCode count_owned(const FvpMesh *mesh, FvpCensus *census) {
  const FvpCells *cells = mesh->cells;
  FVP_SCOPED FvpFace *faces = NULL;

  for (const FvpBoundaryFace *b = mesh->boundary; b < mesh->boundary + mesh->n_owned_boundary; b++)
    count_member(&census->lists[FVP_CENSUS_BOUNDARIES], b->label,
                 (FvpExtent){1, fvp_norm(b->face.area), b->face.centroid},
                 bounds_of_side(cells, b->cell, b->side));
  FVP_ALLOC(mesh->most_sides, &faces);
  /* A face inside has a tag on each of its sides. */
  for (PetscInt i = 0; i < cells->n_inner_tags; i++) {
    const FvpTag tag = cells->inner_tags[i];
    if (tag.cell >= mesh->n_owned) continue;
    fvp_mesh_faces(mesh, tag.cell, faces);
    count_member(&census->lists[FVP_CENSUS_INNER], tag.label,
                 (FvpExtent){0.5, fvp_norm(faces[tag.side].area) / 2, faces[tag.side].centroid},
                 bounds_of_side(cells, tag.cell, tag.side));
  }
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    census->shapes[cells->shapes[c]]++;
    if (cells->labels[c] == FVP_NO_LABEL) continue;
    count_member(&census->lists[FVP_CENSUS_REGIONS], cells->labels[c],
                 (FvpExtent){1, mesh->volumes[c], mesh->centroids[c]}, bounds_of_cell(cells, c));
  }
  return 0;
}

static void negate_lower(Tally *tally) {
  for (PetscInt g = 0; g < tally->groups->n_groups; g++)
    tally->bounds[g].lower = fvp_scale(-1, tally->bounds[g].lower);
}

static PetscErrorCode combine_ranks(const FvpMesh *mesh, Tally *tally) {
  const int n = (int)tally->groups->n_groups;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, tally->extents,
                             n * (int)(sizeof(FvpExtent) / sizeof(PetscReal)), MPIU_REAL, MPI_SUM,
                             mesh->comm));
  negate_lower(tally);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, tally->bounds,
                             n * (int)(sizeof(FvpBounds) / sizeof(PetscReal)), MPIU_REAL, MPI_MAX,
                             mesh->comm));
  negate_lower(tally);
  for (FvpExtent *extent = tally->extents; extent < tally->extents + n; extent++)
    extent->centroid = fvp_mesh_to_space(mesh, fvp_scale(1 / extent->size, extent->centroid));
  return 0;
}

PetscErrorCode fvp_census_take(const FvpMesh *mesh, FvpCensus *census) {
  census->lists[FVP_CENSUS_BOUNDARIES].groups = &mesh->cells->boundaries;
  census->lists[FVP_CENSUS_INNER].groups = &mesh->cells->inner_groups;
  census->lists[FVP_CENSUS_REGIONS].groups = &mesh->cells->regions;
  for (Tally *tally = census->lists; tally < census->lists + FVP_N_CENSUS_LISTS; tally++) {
    FVP_CALLOC(tally->groups->n_groups, &tally->extents);
    FVP_ALLOC(tally->groups->n_groups, &tally->bounds);
    for (PetscInt g = 0; g < tally->groups->n_groups; g++) tally->bounds[g] = nowhere;
  }
  PetscCall(count_owned(mesh, census));
  for (int i = 0; i < FVP_N_CENSUS_LISTS; i++) PetscCall(combine_ranks(mesh, &census->lists[i]));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, census->shapes, FVP_N_SHAPES, MPIU_REAL, MPI_SUM, mesh->comm));
  return 0;
}

void fvp_census_clear(FvpCensus *census) {
  for (int i = 0; i < FVP_N_CENSUS_LISTS; i++) {
    free(census->lists[i].extents);
    free(census->lists[i].bounds);
  }
  *census = (FvpCensus){0};
}
