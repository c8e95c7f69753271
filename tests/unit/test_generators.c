#include "grids.h"

#include "mesh/generators/winslow.h"
#include "mesh/geometry/quality.h"

static const char *const sides[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

static FvpQuality quality_of(const char *name, PetscInt n, PetscInt dim) {
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh(name, n, dim);
  FvpQuality quality;

  assert_ok(fvp_quality_measure(mesh, &quality, NULL));
  return quality;
}

static void assert_numbered_once(PetscInt n_ids, const PetscInt *ids) {
  FVP_SCOPED char *seen = calloc(n_ids, 1);

  for (PetscInt i = 0; i < n_ids; i++) {
    assert_in_range(ids[i], 0, n_ids - 1);
    assert_int_equal(seen[ids[i]]++, 0);
  }
}

/* A side that failed to meet its neighbour would form a further boundary, "untagged". */
static void every_grid_closes_and_is_numbered_without_gaps(void **state) {
  (void)state;
  for (const FvpGenerator *const *generator = fvp_generators; *generator; generator++)
    for (PetscInt dim = 2; dim <= (*generator)->most_dim; dim++)
      for (PetscInt n = 1; n <= 9; n++) {
        FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh((*generator)->name, n, dim);
        assert_int_equal(mesh->cells->boundaries.n_groups, 2 * dim);
        assert_numbered_once(mesh->n_owned, mesh->cells->cell_ids);
        assert_numbered_once(mesh->cells->n_vertices, mesh->cells->vertex_ids);
      }
}

static void assert_is_the_unit_box(const FvpMesh *mesh) {
  assert_near(mesh->volume, 1, 1e-13);
  for (PetscInt side = 0; side < 2 * mesh->dim; side++) {
    const PetscInt group = fvp_groups_find(&mesh->cells->boundaries, sides[side]);
    assert_near(boundary_area(mesh, sides[side]), 1, 1e-13);
    for (const FvpBoundaryFace *b = mesh->boundary; b < mesh->boundary + mesh->n_boundary; b++)
      if (fvp_groups_contain(&mesh->cells->boundaries, b->label, group))
        assert_near(fvp_component(b->face.centroid, side / 2), side % 2, 1e-14);
  }
}

static void box_grids_fill_the_unit_box_and_name_its_sides(void **state) {
  const char *const names[] = {"cartesian", "perturbed", "triangles", "composite"};

  (void)state;
  for (int i = 0; i < 4; i++)
    for (PetscInt dim = 2; dim <= 3; dim++)
      for (PetscInt n = 1; n <= 6; n++) {
        FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh(names[i], n, dim);
        assert_is_the_unit_box(mesh);
      }
}

static void perturbed_nodes_move_by_less_than_a_quarter_step(void **state) {
  enum { N = 16 };
  FVP_OWNED(fvp_cells_destroy) FvpCells *straight = generate_cells("cartesian", N, 3, 1);
  FVP_OWNED(fvp_cells_destroy) FvpCells *moved = generate_cells("perturbed", N, 3, 1);
  PetscReal least = 0, most = 0;

  (void)state;
  for (PetscInt v = 0; v < moved->n_vertices; v++)
    for (PetscInt axis = 0; axis < 3; axis++) {
      const FvpVector move = fvp_subtract(moved->vertices[v], straight->vertices[v]);
      least = fmin(least, N * fvp_component(move, axis));
      most = fmax(most, N * fvp_component(move, axis));
    }
  assert_near(least, -0.249, 0.001);
  assert_near(most, 0.249, 0.001);
}

static void the_seed_alone_decides_the_perturbation(void **state) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *first = generate_cells("perturbed", 4, 2, 7);
  FVP_OWNED(fvp_cells_destroy) FvpCells *again = generate_cells("perturbed", 4, 2, 7);
  FVP_OWNED(fvp_cells_destroy) FvpCells *other = generate_cells("perturbed", 4, 2, 8);

  (void)state;
  assert_memory_equal(first->vertices, again->vertices, 25 * sizeof(FvpVector));
  assert_memory_not_equal(first->vertices, other->vertices, 25 * sizeof(FvpVector));
}

static void split_squares_are_neither_skewed_nor_uneven(void **state) {
  const FvpQuality quality = quality_of("triangles", 5, 2);

  (void)state;
  assert_near(quality.measures[FVP_SKEWNESS].max, 0, 1e-13);
  assert_near(quality.measures[FVP_UNEVENNESS].max, 0, 1e-13);
}

/* At a level interface d = (3/2, 1/2) h and c = (1/2, 0) h, so c' = 0.3 d and |c - c'| = |d| / 10.
 */
static void local_distortion_does_not_fall_with_h(void **state) {
  (void)state;
  for (PetscInt n = 4; n <= 32; n *= 2) {
    assert_near(quality_of("composite", n, 2).measures[FVP_SKEWNESS].max, 0.1, 1e-12);
    assert_near(quality_of("composite", n, 2).measures[FVP_UNEVENNESS].max, 0.2, 1e-12);
    assert_near(quality_of("kinked", n, 2).measures[FVP_SKEWNESS].max, 0.25, 1e-12);
  }
}

static void each_patch_of_the_composite_grid_halves_the_cells_of_its_middle(void **state) {
  (void)state;
  for (PetscInt dim = 2; dim <= 3; dim++) {
    FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh("composite", 8, dim);
    for (PetscInt c = 0; c < mesh->n_owned; c++) {
      PetscReal reach = 0;
      for (PetscInt axis = 0; axis < dim; axis++)
        reach = fmax(reach, fabs(fvp_component(mesh->centroids[c], axis) - 0.5));
      const PetscReal step = reach < 0.125 ? 1.0 / 32 : reach < 0.25 ? 1.0 / 16 : 1.0 / 8;
      assert_near(mesh->volumes[c], pow(step, dim), 1e-15);
    }
  }
}

static void curved_cells_are_over_a_thousand_times_longer_than_thick(void **state) {
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = generate_mesh("curved", 32, 2);

  (void)state;
  assert_near(boundary_area(mesh, "ymin"), 64 * sin(M_PI / 128), 1e-13);
  assert_near(boundary_area(mesh, "xmin"), 1e-3, 1e-15);
  assert_near(mesh->volume, 16 * sin(M_PI / 64) * (1.001 * 1.001 - 1), 1e-15);
}

/* The grid lines of a conformal map are harmonic. The bulge only spoils the first guess. */
static FvpVector exponential(PetscReal xi, PetscReal eta) {
  const PetscReal bulge = xi * (1 - xi) * eta * (1 - eta);
  return (FvpVector){exp(xi) * cos(eta) + bulge, exp(xi) * sin(eta), 0};
}

static void the_elliptic_solver_finds_a_conformal_map(void **state) {
  enum { N = 64 };
  FVP_SCOPED FvpVector *nodes = NULL;

  (void)state;
  assert_ok(fvp_winslow_solve(exponential, N, &nodes));
  for (PetscInt j = 0; j <= N; j++)
    for (PetscInt i = 0; i <= N; i++) {
      const PetscReal radius = exp((PetscReal)i / N), angle = (PetscReal)j / N;
      assert_near(nodes[j * (N + 1) + i].x, radius * cos(angle), 0.1 / N / N);
      assert_near(nodes[j * (N + 1) + i].y, radius * sin(angle), 0.1 / N / N);
    }
}

static PetscErrorCode try_generator(const char *name, PetscInt n, PetscInt dim) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  return fvp_generator_run(PETSC_COMM_SELF, fvp_generator_find(name),
                           &(FvpGeneratorOptions){n, dim, 1}, &cells);
}

static void impossible_grids_are_refused(void **state) {
  (void)state;
  assert_refused(try_generator("cartesian", 0, 2), "must be at least 1");
  assert_refused(try_generator("cartesian", 4, 4), "must be 2 or 3");
  assert_refused(try_generator("elliptic", 4, 3), "must be 2 for this generator");
  assert_refused(try_generator("perturbed", PETSC_MAX_INT, 3), "indices");
  assert_refused(try_generator("composite", PETSC_MAX_INT, 3), "indices");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_grid_closes_and_is_numbered_without_gaps),
      cmocka_unit_test(box_grids_fill_the_unit_box_and_name_its_sides),
      cmocka_unit_test(perturbed_nodes_move_by_less_than_a_quarter_step),
      cmocka_unit_test(the_seed_alone_decides_the_perturbation),
      cmocka_unit_test(split_squares_are_neither_skewed_nor_uneven),
      cmocka_unit_test(local_distortion_does_not_fall_with_h),
      cmocka_unit_test(each_patch_of_the_composite_grid_halves_the_cells_of_its_middle),
      cmocka_unit_test(curved_cells_are_over_a_thousand_times_longer_than_thick),
      cmocka_unit_test(the_elliptic_solver_finds_a_conformal_map),
      cmocka_unit_test(impossible_grids_are_refused),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
