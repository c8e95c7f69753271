/* Adaptive refinement keeps the body, its names and its curvature, on every kind of cell. */
#include "grids.h"
#include "odd_cells.h"

#include "mesh/curved/integration.h"
#include "mesh/curved/map.h"
#include "mesh/refine/refiner.h"
#include "mesh/refine/subdivide.h"

typedef struct {
  PetscReal volume, surface, first_wall, inner; /* the last two: of labels 0 */
} Sizes;

static PetscReal side_size(const FvpMesh *mesh, PetscInt c, PetscInt side, FvpIntegration *room) {
  PetscReal sum = 0;

  assert_ok(fvp_integration_side(mesh, c, side, 6, room));
  for (PetscInt i = 0; i < room->rule.n_nodes; i++) sum += room->rule.nodes[i].weight;
  return sum;
}

static Sizes measure(const FvpMesh *mesh) {
  FVP_OWNED(fvp_integration_clear) FvpIntegration room = {0};
  Sizes sizes = {0};

  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    assert_ok(fvp_integration_cell(mesh, c, 0, &room));
    for (PetscInt i = 0; i < room.rule.n_nodes; i++) sizes.volume += room.rule.nodes[i].weight;
  }
  for (const FvpBoundaryFace *b = mesh->boundary; b < mesh->boundary + mesh->n_boundary; b++) {
    const PetscReal size = side_size(mesh, b->cell, b->side, &room);
    sizes.surface += size;
    if (b->label == 0) sizes.first_wall += size;
  }
  for (PetscInt t = 0; t < mesh->cells->n_inner_tags; t++) {
    const FvpTag tag = mesh->cells->inner_tags[t];
    sizes.inner += side_size(mesh, tag.cell, tag.side, &room);
  }
  return sizes;
}

/* A face that found no neighbour would add to the surface. */
static void assert_same_body(const FvpMesh *mesh, Sizes expected, PetscReal tolerance) {
  const Sizes sizes = measure(mesh);

  assert_near(sizes.volume, expected.volume, tolerance * expected.volume);
  assert_near(sizes.surface, expected.surface, tolerance * expected.surface);
  assert_near(sizes.first_wall, expected.first_wall, tolerance * expected.surface);
  assert_near(sizes.inner, expected.inner, tolerance * expected.surface);
}

/* Splits the cell nearest to a point into `wish` pieces, and every `stride`th into up to 8. */
static void refine(FvpRefiner *refiner, FvpMesh **mesh, FvpVector focus, PetscReal wish,
                   int stride) {
  FVP_SCOPED PetscReal *wishes = calloc((*mesh)->n_cells, sizeof *wishes);
  FvpCells *cells = NULL;
  PetscInt nearest = 0, n_cells;

  for (PetscInt c = 0; c < (*mesh)->n_cells; c++) {
    if (fvp_norm(fvp_subtract((*mesh)->centroids[c], focus)) <
        fvp_norm(fvp_subtract((*mesh)->centroids[nearest], focus)))
      nearest = c;
    if (stride && c % stride == 0) wishes[c] = 2 + c % 7;
  }
  wishes[nearest] = 4 * wish;
  assert_ok(fvp_refiner_plan(refiner, *mesh, wishes, &n_cells));
  wishes[nearest] = wish;
  assert_ok(fvp_refiner_plan(refiner, *mesh, wishes, &n_cells));
  assert_ok(fvp_refiner_apply(refiner, &cells));
  fvp_mesh_destroy(mesh);
  *mesh = build_mesh(cells);
  assert_int_equal((*mesh)->n_cells, n_cells);
}

static void refine_thrice(FvpMesh **mesh, int stride) {
  FVP_OWNED(fvp_refiner_destroy) FvpRefiner *refiner = NULL;

  assert_ok(fvp_refiner_create(*mesh, &refiner));
  for (int step = 0; step < 3; step++) refine(refiner, mesh, (FvpVector){0.3, 0.1, 0}, 16, stride);
}

/* Names the first face between two cells. */
static void name_an_inner_face(FvpMesh *mesh) {
  PetscInt label, side = 0, back = 0;

  assert_ok(fvp_groups_label_name(&mesh->cells->inner_groups, "film", FVP_GROUP_ORDINARY, &label));
  while (mesh->across[side] >= mesh->n_cells) side++;
  const PetscInt other = mesh->across[side];
  while (mesh->across[mesh->side_start[other] + back] != 0) back++;
  assert_ok(fvp_cells_add_inner_tag(mesh->cells, (FvpTag){0, side, label}));
  assert_ok(fvp_cells_add_inner_tag(mesh->cells, (FvpTag){other, back, label}));
}

static void every_kind_of_mesh_keeps_its_body_and_names(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = build_mesh(cells_of(kind));
    const PetscInt n_cells = mesh->n_cells;
    const PetscBool warped = kind == WARPED_HEXAHEDRA || kind == WARPED_PYRAMIDS;
    if (!warped) name_an_inner_face(mesh);
    const Sizes sizes = measure(mesh);
    refine_thrice(&mesh, 23);
    assert_true(mesh->n_cells > n_cells + 30);
    assert_same_body(mesh, sizes, 1e-11);
    assert_int_equal(mesh->cells->n_roots, n_cells);
  }
}

/* A quadratic map, which elements of order 2 and their children hold exactly. */
static FvpCells *bent(FvpCells *cells, int order) {
  FVP_SCOPED FvpVector *flat = calloc(cells->n_vertices, sizeof *flat);
  FvpVector nodes[FVP_MOST_LATTICE_NODES];

  for (PetscInt v = 0; v < cells->n_vertices; v++) {
    flat[v] = cells->vertices[v];
    cells->vertices[v].y += 0.3 * flat[v].x * flat[v].x;
  }
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    fvp_curves_flat_nodes(cells, flat, c, order, PETSC_FALSE, nodes);
    for (PetscInt i = 0; i < fvp_curves_count(cells, c, order, PETSC_FALSE); i++)
      nodes[i].y += 0.3 * nodes[i].x * nodes[i].x;
    assert_ok(fvp_curves_add(cells, c, order, FVP_NODES_ALL, nodes));
  }
  return cells;
}

static FvpCells *even_cells(int kind) {
  if (kind < 4) return generate_cells(kind % 2 ? "triangles" : "cartesian", 2, 2 + kind / 2, 1);
  return kind == 4 ? extruded(even_cells(1), 2) : pyramids_of(even_cells(2));
}

static void assert_on_the_parabola(const FvpMesh *mesh) {
  for (const FvpBoundaryFace *b = mesh->boundary; b < mesh->boundary + mesh->n_boundary; b++) {
    FvpSideWalk side;
    fvp_cells_side(mesh->cells, b->cell, b->side, &side);
    for (PetscInt i = 0; b->face.area.y < -0.5 * fvp_norm(b->face.area) && i < side.n_vertices;
         i++) {
      const FvpVector at = mesh->points[side.vertices[i]];
      assert_near(at.y, 0.3 * at.x * at.x, 1e-13);
    }
  }
}

/* The second refiner starts from cells that are curved by sides. */
static void children_lie_on_their_curved_parents(void **state) {
  (void)state;
  for (int kind = 0; kind < 6; kind++) {
    FVP_OWNED(fvp_cells_destroy) FvpCells *coarse = bent(even_cells(kind), 2 + kind % 2);
    FvpCells *halved = NULL;
    assert_ok(fvp_subdivide_cells(PETSC_COMM_SELF, coarse, &halved));
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *uniform = build_mesh(halved);
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = build_mesh(FVP_TAKE(&coarse));
    const Sizes sizes = measure(mesh);
    assert_near(sizes.volume, 1, 1e-13);
    assert_same_body(uniform, sizes, 1e-7);
    assert_on_the_parabola(uniform);
    for (int again = 0; again < 2; again++) {
      refine_thrice(&mesh, 0);
      assert_same_body(mesh, sizes, 1e-7);
      assert_on_the_parabola(mesh);
    }
  }
}

static PetscReal worst_shape(const FvpMesh *mesh) {
  PetscReal worst = INFINITY;

  for (PetscInt c = 0; c < mesh->n_cells; c++)
    worst = PetscMin(worst, mesh->thicknesses[c] / pow(mesh->volumes[c], 1.0 / mesh->dim));
  return worst;
}

static void simplices_stay_conforming_and_well_shaped(void **state) {
  (void)state;
  for (PetscInt dim = 2; dim <= 3; dim++) {
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh("triangles", 3, dim);
    FVP_OWNED(fvp_refiner_destroy) FvpRefiner *refiner = NULL;
    const PetscReal first = worst_shape(mesh);
    assert_ok(fvp_refiner_create(mesh, &refiner));
    for (int step = 0; step < 10; step++) refine(refiner, &mesh, (FvpVector){0.3, 0.4, 0}, 16, 0);
    assert_int_equal(mesh->most_sides, dim + 1);
    assert_true(worst_shape(mesh) > 0.5 * first);
  }
}

/* Equal wishes tie for the peak: at all corners of a lone cell, which is then split evenly; and all
 * over a wall, toward which the pieces are graded until they are 16 times the wished ones. */
static void even_wishes_make_about_the_pieces_that_they_ask_for(void **state) {
  const PetscReal most_closure = 4;

  (void)state;
  for (int kind = 0; kind < 4; kind++) {
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh("cartesian", 5, 2 + kind % 2);
    FVP_OWNED(fvp_refiner_destroy) FvpRefiner *refiner = NULL;
    FVP_SCOPED PetscReal *wishes = calloc(mesh->n_cells, sizeof *wishes);
    const FvpVector middle = {0.5, 0.5, mesh->dim == 3 ? 0.5 : 0};
    PetscReal wished = 0;
    PetscInt n_cells;
    for (PetscInt c = 0; c < mesh->n_cells; c++) {
      const FvpVector at = mesh->centroids[c];
      if (kind < 2 ? fvp_norm(fvp_subtract(at, middle)) < 0.1 : at.x < 0.2) wishes[c] = 256;
      wished += wishes[c];
    }
    assert_ok(fvp_refiner_create(mesh, &refiner));
    assert_ok(fvp_refiner_plan(refiner, mesh, wishes, &n_cells));
    assert_in_range(n_cells, wished, (kind < 2 ? 1 : 16) * most_closure * wished);
  }
}

static void thin_layers_keep_their_thickness(void **state) {
  (void)state;
  for (int kind = 0; kind < 2; kind++) {
    FvpCells *cells = extruded(even_cells(kind), 2);
    for (PetscInt v = 0; v < cells->n_vertices; v++) cells->vertices[v].z *= 1e-8;
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = build_mesh(cells);
    refine_thrice(&mesh, 5);
    for (PetscInt v = 0; v < mesh->cells->n_vertices; v++)
      assert_near(remainder(mesh->points[v].z, 5e-9), 0, 1e-20);
  }
}

static void each_cell_inherits_from_the_parent_that_holds_it(void **state) {
  (void)state;
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *first = generate_mesh("composite", 8, 2);
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh("composite", 8, 2);
  FVP_OWNED(fvp_refiner_destroy) FvpRefiner *refiner = NULL;
  FVP_SCOPED PetscReal *numbers = calloc(first->n_cells, sizeof *numbers);

  for (PetscInt c = 0; c < first->n_cells; c++) numbers[c] = c;
  assert_ok(fvp_refiner_create(mesh, &refiner));
  refine(refiner, &mesh, (FvpVector){0, 0, 0}, 16, 2);
  FVP_SCOPED PetscReal *parents = calloc(mesh->n_cells, sizeof *parents);
  assert_ok(fvp_refiner_inherit(refiner, first, 1, numbers, mesh, parents));
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    assert_near(fvp_map_distance(first, (PetscInt)parents[c], mesh->centroids[c]), 0, 1e-12);
    assert_int_equal(mesh->cells->root_ids[c], first->cells->cell_ids[(PetscInt)parents[c]]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_kind_of_mesh_keeps_its_body_and_names),
      cmocka_unit_test(children_lie_on_their_curved_parents),
      cmocka_unit_test(simplices_stay_conforming_and_well_shaped),
      cmocka_unit_test(even_wishes_make_about_the_pieces_that_they_ask_for),
      cmocka_unit_test(thin_layers_keep_their_thickness),
      cmocka_unit_test(each_cell_inherits_from_the_parent_that_holds_it),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
