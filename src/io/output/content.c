#include "io/output/content.h"

#include "mesh/geometry/quality.h"
#include "mesh/parallel/partition.h"

static void add_field(FvpContent *content, FvpOutputField field) {
  content->fields[content->n_fields++] = field;
}

static void compute_centroid(const void *context, PetscInt c, void *row) {
  const FvpMesh *mesh = context;
  *(FvpVector *)row = fvp_mesh_to_space(mesh, mesh->centroids[c]);
}

static void compute_heat_flux(const void *context, PetscInt c, void *row) {
  const FvpFrameSource *source = context;
  const FvpSolution state = {.phi = (PetscReal *)source->phi,
                             .gradient = (FvpVector *)source->gradient};
  *(FvpVector *)row = fvp_solution_heat_flux(source->problem, &state, c);
}

FvpOutputField fvp_content_frame_field(const FvpFrameSource *source, int field) {
  const FvpFrameSource given = source ? *source : (FvpFrameSource){0};
  const FvpOutputField fields[FVP_N_FRAME_FIELDS] = {
      {"/solution", "phi", FVP_REAL, 1, given.phi, NULL},
      {"/solution", "gradient", FVP_REAL, 3, given.gradient, NULL},
      {"/solution", "heat_flux", FVP_REAL, 3, source, compute_heat_flux},
      {"/solution", "vertex_phi", FVP_REAL, 1, given.vertex_phi, NULL}};

  return fields[field];
}

/* Of overlapping regions, the one that gave the cell its material; else the last. */
static PetscInt region_of(const FvpContent *content, PetscInt c) {
  const FvpGroups *regions = content->regions;
  const PetscInt label = content->region_labels[c];
  const FvpProblem *problem = content->problem;

  if (problem && problem->materials && problem->materials[c] >= 0)
    return problem->region_groups[problem->materials[c]];
  if (label == FVP_NO_LABEL || regions->member_start[label] == regions->member_start[label + 1])
    return -1;
  return regions->members[regions->member_start[label + 1] - 1];
}

static void compute_region(const void *content, PetscInt c, void *row) {
  *(PetscInt *)row = region_of(content, c);
}

/* Ranks without cells may have no array of original ids. */
static PetscErrorCode add_mesh_fields(const FvpMesh *mesh, FvpContent *content) {
  const PetscInt *original = mesh->cells->original_ids;
  int renumbered = original || content->n_parts > 0;

  add_field(content, (FvpOutputField){"/mesh", "cell_volume", FVP_REAL, 1, mesh->volumes, NULL});
  add_field(content,
            mesh->turned
                ? (FvpOutputField){"/mesh", "cell_centroid", FVP_REAL, 3, mesh, compute_centroid}
                : (FvpOutputField){"/mesh", "cell_centroid", FVP_REAL, 3, mesh->centroids, NULL});
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &renumbered, 1, MPI_INT, MPI_LOR, mesh->comm));
  if (renumbered)
    add_field(content, (FvpOutputField){"/mesh", "original_cell", FVP_INDEX, 1,
                                        original ? original : mesh->cells->cell_ids, NULL});
  return 0;
}

static PetscErrorCode lay_out_as_input(const FvpMesh *mesh, FvpContent *content) {
  return fvp_layout_create(mesh, mesh->cells->cell_ids, mesh->cells->vertex_ids,
                           mesh->n_global_vertices, &content->layout);
}

PetscErrorCode fvp_content_of_problem(const FvpProblem *problem, FvpContent *content) {
  const FvpMesh *mesh = problem->mesh->whole ? problem->mesh->whole : problem->mesh;

  content->problem = problem;
  content->regions = &problem->regions;
  content->region_labels = problem->region_labels;
  if (problem->regions.n_groups > 0)
    add_field(content,
              (FvpOutputField){"/solution", "region", FVP_INDEX, 1, content, compute_region});
  PetscCall(add_mesh_fields(mesh, content));
  return lay_out_as_input(mesh, content);
}

PetscErrorCode fvp_content_of_run(const FvpRun *run, FvpContent *content) {
  const FvpSolution *solution = run->solution;

  *content = (FvpContent){
      .run = run,
      .source = {run->problem, solution->phi, solution->gradient, solution->vertex_phi}};
  for (int f = 0; f < FVP_FRAME_VERTEX_PHI; f++)
    add_field(content, fvp_content_frame_field(&content->source, f));
  if (content->source.vertex_phi)
    content->vertex_field = fvp_content_frame_field(&content->source, FVP_FRAME_VERTEX_PHI);
  if (solution->error)
    add_field(content, (FvpOutputField){"/solution", "error", FVP_REAL, 1, solution->error, NULL});
  if (solution->bands)
    add_field(content, (FvpOutputField){"/solution", "error_share", FVP_REAL, 1,
                                        solution->bands->shares, NULL});
  content->n_solved = content->n_fields;
  return fvp_content_of_problem(run->problem, content);
}

/* A stable sort by part, so that each part keeps the mesh's order. */
static PetscErrorCode number_by_part(const FvpMesh *mesh, FvpContent *content, PetscInt *sorted) {
  FVP_CALLOC((size_t)content->n_parts + 2, &content->part_start);
  FVP_ALLOC(mesh->n_owned, &content->cell_ids);
  PetscInt *start = content->part_start, *ids = content->cell_ids;
  PetscCall(fvp_partition_mesh(mesh, content->n_parts, ids));
  for (PetscInt c = 0; c < mesh->n_owned; c++) start[ids[c] + 2]++;
  for (PetscInt p = 0; p < content->n_parts; p++) start[p + 2] += start[p + 1];
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    ids[c] = start[ids[c] + 1]++;
    sorted[ids[c]] = c;
  }
  return 0;
}

static PetscErrorCode lay_out_in_parts(const FvpMesh *mesh, FvpContent *content) {
  const FvpCells *cells = mesh->cells;
  FVP_SCOPED PetscInt *sorted = NULL;
  PetscInt n_used = 0;

  FVP_CALLOC(mesh->n_owned, &sorted);
  PetscCall(number_by_part(mesh, content, sorted));
  FVP_ALLOC(cells->n_vertices, &content->vertex_ids);
  PetscInt *ids = content->vertex_ids;
  for (PetscInt v = 0; v < cells->n_vertices; v++) ids[v] = -1;
  for (PetscInt i = 0; i < mesh->n_owned; i++)
    for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, sorted[i]); fvp_node_next(&node);)
      if (ids[*node.vertex] < 0) ids[*node.vertex] = n_used++;
  return fvp_layout_create(mesh, content->cell_ids, ids, n_used, &content->layout);
}

PetscErrorCode fvp_content_of_mesh(const FvpMesh *mesh, const PetscReal *quality, PetscInt n_parts,
                                   FvpContent *content) {
  *content = (FvpContent){
      .regions = &mesh->cells->regions, .region_labels = mesh->cells->labels, .n_parts = n_parts};
  for (int m = 0; quality && m < FVP_N_MEASURES; m++)
    add_field(content, (FvpOutputField){"/quality", fvp_measure_names[m], FVP_REAL, 1,
                                        quality + (size_t)m * mesh->n_owned, NULL});
  if (content->regions->n_groups > 0)
    add_field(content, (FvpOutputField){"/mesh", "region", FVP_INDEX, 1, content, compute_region});
  PetscCall(add_mesh_fields(mesh, content));
  return n_parts > 0 ? lay_out_in_parts(mesh, content) : lay_out_as_input(mesh, content);
}

PetscErrorCode fvp_content_reorder(FvpContent *content, PetscInt **ids) {
  const FvpMesh *mesh = content->layout.mesh;

  add_field(content, (FvpOutputField){"/mesh", "cell", FVP_INDEX, 1, mesh->cells->cell_ids, NULL});
  content->cell_ids = FVP_TAKE(ids);
  fvp_layout_clear(&content->layout);
  return fvp_layout_create(mesh, content->cell_ids, mesh->cells->vertex_ids,
                           mesh->n_global_vertices, &content->layout);
}

void fvp_content_clear(FvpContent *content) {
  fvp_layout_clear(&content->layout);
  free(content->part_start);
  free(content->cell_ids);
  free(content->vertex_ids);
  *content = (FvpContent){0};
}
