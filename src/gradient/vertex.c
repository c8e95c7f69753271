/* dv: the divergence theorem on the cell itself, with each interior face's value the mean of its
 * vertices' values. A vertex's value comes from a linear fit, with weights 1/distance, to the cells
 * around it and to the walls and jumps that end them.
 *
 * Exact for linear fields, so first order on any mesh. Where too few cells surround a vertex, the
 * value is that of the nearest point which they do determine, and the scheme stays exact. Where
 * hundreds do, as at a pole, each would depend on all the others, so they get least squares. */
#include "gradient/least_squares.h"
#include "mesh/geometry/geometry.h"

/* A direction is missing if the points span it by less than this fraction. */
static const PetscReal rank_threshold = 1e-9;

/* The most samples at a vertex. Ordinary tetrahedra give about 25, and seldom 60. */
static const PetscInt most_samples = 128;

/* phi(vertex + offset) = (1 - share) phi(cell) + share field[slot] */
typedef struct {
  PetscInt cell, slot;
  PetscReal share;
  FvpVector offset;
} Sample;

typedef struct {
  PetscInt n_samples;
  Sample *samples;
  PetscReal *columns; /* [dim + 1][n_samples] */
  size_t sample_capacity, column_capacity;
} Star;

static void clear_star(Star *star) {
  free(star->samples);
  free(star->columns);
}

static PetscErrorCode add_sample(Star *star, Sample sample) {
  for (PetscInt i = 0; i < star->n_samples; i++)
    if (star->samples[i].cell == sample.cell && star->samples[i].slot == sample.slot) return 0;
  FVP_RESERVE(star->n_samples + 1, &star->sample_capacity, &star->samples);
  star->samples[star->n_samples++] = sample;
  return 0;
}

static PetscBool has_vertex(const FvpSideWalk *side, PetscInt v) {
  for (PetscInt i = 0; i < side->n_vertices; i++)
    if (side->vertices[i] == v) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* What a side of a cell at vertex v adds to the star. */
static Sample sample_across(const FvpPatch *patch, const Sample *from, const FvpSideWalk *side,
                            PetscInt v) {
  const FvpMesh *mesh = patch->mesh;
  const PetscInt s = mesh->side_start[from->cell] + side->index, slot = mesh->across[s];

  if (slot < mesh->n_cells && fvp_problem_contact(patch->problem, s) != FVP_JUMP)
    return (Sample){slot, slot, 1, fvp_subtract(mesh->centroids[slot], mesh->points[v])};
  const FvpFace face = fvp_geometry_face(mesh->points, side);
  FvpLink link;
  fvp_link_make(patch->problem, patch->walls, from->cell, side->index, &face, &link);
  return (Sample){from->cell, slot, link.share, fvp_step(from->offset, link.share, link.offset)};
}

/* Walks round the vertex from the patch's cell, so it never passes a jump or a baffle. */
static PetscErrorCode gather_star(const FvpPatch *patch, PetscInt v, Star *star) {
  const FvpMesh *mesh = patch->mesh;
  const FvpVector to_cell = fvp_subtract(mesh->centroids[patch->cell], mesh->points[v]);

  star->n_samples = 0;
  PetscCall(add_sample(star, (Sample){patch->cell, patch->cell, 1, to_cell}));
  for (PetscInt i = 0; i < star->n_samples && star->n_samples <= most_samples; i++) {
    const Sample from = star->samples[i];
    if (from.slot != from.cell) continue;
    for (FvpSideWalk side = fvp_cells_walk(mesh->cells, from.cell); fvp_side_next(&side);)
      if (has_vertex(&side, v)) PetscCall(add_sample(star, sample_across(patch, &from, &side, v)));
  }
  return 0;
}

/* Leaves each sample's part in the vertex's value in the first column. */
static PetscErrorCode fit_star(PetscInt dim, Star *star) {
  const PetscInt n = star->n_samples;

  FVP_RESERVE((dim + 1) * n, &star->column_capacity, &star->columns);
  FvpQr qr = {.n_rows = n, .n_columns = dim + 1, .columns = star->columns};
  for (PetscInt j = 0; j < n; j++) {
    qr.columns[j] = 1 / fvp_norm(star->samples[j].offset);
    for (PetscInt i = 0; i < dim; i++)
      qr.columns[(i + 1) * n + j] = qr.columns[j] * fvp_component(star->samples[j].offset, i);
  }
  (void)fvp_qr_factor(&qr, rank_threshold);
  fvp_qr_invert(&qr);
  for (PetscInt j = 0; j < n; j++) qr.columns[j] /= fvp_norm(star->samples[j].offset);
  return 0;
}

static PetscErrorCode add_to_slot(FvpPatch *patch, PetscInt slot, PetscReal part, FvpVector area) {
  if (slot == patch->cell) return 0;
  if (fvp_patch_column(patch, slot) < 0) {
    PetscCall(fvp_patch_add_slot(patch, slot));
    patch->vectors[patch->n_slots - 1] = (FvpVector){0, 0, 0};
  }
  FvpVector *vector = patch->vectors + fvp_patch_column(patch, slot);
  *vector = fvp_step(*vector, part, area);
  return 0;
}

/* Adds `area` times the value of vertex v, whose star has been gathered. */
static PetscErrorCode add_vertex(FvpPatch *patch, PetscInt v, FvpVector area, Star *star,
                                 FvpMatrix *volume) {
  FvpVector place = fvp_subtract(patch->mesh->points[v], patch->mesh->centroids[patch->cell]);

  PetscCall(fit_star(patch->mesh->dim, star));
  for (PetscInt j = 0; j < star->n_samples; j++) {
    const Sample *sample = star->samples + j;
    PetscCall(add_to_slot(patch, sample->slot, star->columns[j] * sample->share, area));
    PetscCall(add_to_slot(patch, sample->cell, star->columns[j] * (1 - sample->share), area));
    place = fvp_step(place, star->columns[j], sample->offset);
  }
  fvp_matrix_add_outer(volume, area, place);
  return 0;
}

/* The vertex's share of the interior sides' area vectors. */
static FvpVector vertex_area(const FvpPatch *patch, PetscInt v) {
  FvpVector area = {0, 0, 0};

  for (FvpSideWalk side = fvp_cells_walk(patch->mesh->cells, patch->cell); fvp_side_next(&side);)
    if (patch->links[side.index].kind != FVP_LINK_WALL && has_vertex(&side, v))
      area = fvp_step(area, 1.0 / side.n_vertices, patch->links[side.index].area);
  return area;
}

static PetscBool is_first_mention(const FvpPatch *patch, const PetscInt *vertex) {
  FvpNodeWalk node = fvp_cells_walk_nodes(patch->mesh->cells, patch->cell);

  while (fvp_node_next(&node) && *node.vertex != *vertex) continue;
  return node.vertex == vertex;
}

static PetscErrorCode build(FvpPatch *patch) {
  FVP_OWNED(clear_star) Star star = {0};
  FvpMatrix volume = {0};

  fvp_patch_index_sides(patch);
  for (PetscInt s = 0; s < patch->n_sides; s++) {
    const FvpLink *link = patch->links + s;
    patch->vectors[s] = fvp_scale(link->kind == FVP_LINK_WALL, link->area);
    fvp_matrix_add_outer(&volume, patch->vectors[s], link->offset);
  }
  for (FvpNodeWalk node = fvp_cells_walk_nodes(patch->mesh->cells, patch->cell);
       fvp_node_next(&node);) {
    if (!is_first_mention(patch, node.vertex)) continue;
    PetscCall(gather_star(patch, *node.vertex, &star));
    if (star.n_samples > most_samples) return fvp_least_squares_fit(patch);
    PetscCall(add_vertex(patch, *node.vertex, vertex_area(patch, *node.vertex), &star, &volume));
  }
  return fvp_least_squares_or_solve(patch, &volume, NULL);
}

const FvpGradientScheme fvp_gradient_vertex = {
    .name = "dv",
    .summary = "Green-Gauss through values fitted at the vertices",
    .consistent = PETSC_TRUE,
    .halo_depth = 2,
    .build = build,
};
