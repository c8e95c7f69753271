/* Volumes, centroids, quadrature and quality, against what can be worked out by hand. */
#include "grids.h"
#include "mesh/geometry/quadrature.h"
#include "mesh/geometry/quality.h"
#include "odd_cells.h"

#define MESH FVP_OWNED(fvp_mesh_destroy) FvpMesh

static void cells_close_and_both_sides_of_a_face_agree(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    MESH *mesh = build_mesh(cells_of(kind));
    FvpFace own[2 + MOST_CORNERS], far[2 + MOST_CORNERS];
    assert_near(mesh->volume, 1, 1e-13);
    assert_near(boundary_area(mesh, mesh->cells->boundaries.n_groups > 1 ? "xmin" : "untagged"),
                mesh->cells->boundaries.n_groups > 1 ? 1 : 2 * mesh->dim, 1e-13);
    for (PetscInt c = 0; c < mesh->n_cells; c++) {
      FvpVector sum = {0, 0, 0};
      for (PetscInt s = 0, n = fvp_mesh_faces(mesh, c, own); s < n; s++) {
        const PetscInt neighbour = mesh->across[mesh->side_start[c] + s];
        int n_twins = 0;
        sum = fvp_add(sum, own[s].area);
        if (neighbour >= mesh->n_cells) continue;
        for (PetscInt t = fvp_mesh_faces(mesh, neighbour, far); t-- > 0;)
          n_twins += mesh->across[mesh->side_start[neighbour] + t] == c &&
                     fvp_norm(fvp_add(own[s].area, far[t].area)) < 1e-15 &&
                     fvp_norm(fvp_subtract(own[s].centroid, far[t].centroid)) < 1e-15;
        assert_int_equal(n_twins, 1);
      }
      assert_near(fvp_norm(sum), 0, 1e-15);
    }
  }
}

/* A square of side 3 less one of side 2 has its centroid at (9 * 1.5 - 4 * 2) / 5 = 1.1. */
static void the_centroid_of_a_concave_cell_may_lie_outside_it(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    MESH *mesh = build_mesh(dim == 2 ? tiled(&hooks, 1) : extruded(tiled(&hooks, 1), 1));
    const PetscInt c = mesh->cells->cell_ids[0] == 0 ? 0 : 1;
    const FvpVector centroid = {1.1 / 3, 1.1 / 3, dim == 2 ? 0 : 0.5};
    assert_near(mesh->volumes[c], 5.0 / 9, 1e-15);
    assert_near(fvp_norm(fvp_subtract(mesh->centroids[c], centroid)), 0, 1e-15);
  }
}

/* Coordinates of 1e8 are known to 1.5e-8; sums about the origin would keep no digit at all. */
static void centroids_and_volumes_keep_their_digits_far_from_the_origin(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    const FvpVector shift = {1e8, -1e8, kind < WARPED_HEXAHEDRA ? 0 : 1e8};
    const FvpVector back = fvp_scale(-1, shift);
    MESH *far = build_mesh(shifted(cells_of(kind), shift));
    MESH *near = build_mesh(shifted(shifted(cells_of(kind), shift), back));
    for (PetscInt c = 0; c < far->n_cells; c++) {
      PetscInt same = 0;
      while (near->cells->cell_ids[same] != far->cells->cell_ids[c]) same++;
      const FvpVector moved = fvp_add(far->centroids[c], back);
      assert_near(fvp_norm(fvp_subtract(moved, near->centroids[same])), 0, 3e-8);
      assert_between(far->volumes[c] / near->volumes[same], 1 - 1e-6, 1 + 1e-6, "kind %d", kind);
    }
  }
}

static PetscReal monomial(FvpVector x, const int *powers) {
  return pow(x.x, powers[0]) * pow(x.y, powers[1]) * pow(x.z, powers[2]);
}

/* Over the unit box the integral of x^a y^b z^c is 1 / ((a + 1) (b + 1) (c + 1)). By the divergence
 * theorem, its flux along x out of each cell is the integral of its derivative there. */
static void assert_integrates(const FvpMesh *mesh, const int *powers) {
  FVP_OWNED(fvp_quadrature_clear) FvpQuadrature rule = {0};
  const int lower[] = {PetscMax(powers[0] - 1, 0), powers[1], powers[2]};
  PetscReal whole = 0;

  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    PetscReal part = 0, inside = 0, through = 0;
    assert_ok(fvp_quadrature_cell(mesh, c, 4, &rule));
    for (const FvpNode *node = rule.nodes; node < rule.nodes + rule.n_nodes; node++) {
      part += node->weight * monomial(node->point, powers);
      inside += node->weight * powers[0] * monomial(node->point, lower);
    }
    for (PetscInt s = 0; s < fvp_mesh_n_sides(mesh, c); s++) {
      assert_ok(fvp_quadrature_side(mesh, c, s, 4, &rule));
      for (const FvpNode *node = rule.nodes; node < rule.nodes + rule.n_nodes; node++)
        through += node->area.x * monomial(node->point, powers);
    }
    assert_near(through, inside, 1e-15);
    whole += part;
  }
  assert_near(whole, 1.0 / ((powers[0] + 1) * (powers[1] + 1) * (powers[2] + 1)), 1e-13);
}

static void quadrature_is_exact_for_cubics(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    if (kind == HANGING_EDGES || kind == BRACKETED_COLUMNS) continue;
    MESH *mesh = build_mesh(cells_of(kind));
    for (int code = 0; code < (mesh->dim == 2 ? 16 : 64); code++) {
      const int powers[] = {code % 4, code / 4 % 4, code / 16};
      if (powers[0] + powers[1] + powers[2] <= 3) assert_integrates(mesh, powers);
    }
  }
}

/* A unit square P, a triangle N beside it and a square below it. Between the first two,
 * P = (1/2, 1/2), N = (2, 4/3) and c = (1, 1/2), so d = (9, 5) / 6, and c - P = (1/2, 0) is
 * 27/106 d along d and 15/106 |d| across it. The face between the squares is perfect. */
static FvpCells *three_cells(void) {
  static const FvpVector vertices[] = {{0, 0, 0},  {1, 0, 0},  {1, 1, 0}, {0, 1, 0},
                                       {0, -1, 0}, {1, -1, 0}, {4, 3, 0}};
  static const PetscInt corners[][4] = {{4, 5, 1, 0}, {0, 1, 2, 3}, {1, 6, 2}};
  FvpCells *cells = NULL;

  assert_ok(fvp_cells_create("three cells", 2, &cells));
  for (int v = 0; v < COUNT(vertices); v++) assert_ok(fvp_cells_add_vertex(cells, vertices[v]));
  for (int c = 0; c < 3; c++)
    assert_ok(fvp_cells_add_cell(cells, FVP_POLYGON, c < 2 ? 4 : 3, corners[c], FVP_NO_LABEL));
  return cells;
}

static void quality_is_as_worked_out_by_hand(void **state) {
  const double worst[] = {[FVP_NON_ORTHOGONALITY] = atan(5.0 / 9) * 180 / PETSC_PI,
                          [FVP_SKEWNESS] = 15.0 / 106,
                          [FVP_UNEVENNESS] = 0.5 - 27.0 / 106};

  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    MESH *mesh = build_mesh(dim == 2 ? three_cells() : extruded(three_cells(), 1));
    PetscReal fields[FVP_N_MEASURES * 3];
    FvpQuality quality;
    assert_ok(fvp_quality_measure(mesh, &quality, fields));
    assert_int_equal(quality.n_interior_faces, 2);
    assert_int_equal(quality.n_boundary_faces, dim == 2 ? 7 : 13);
    for (int m = 0; m < FVP_N_MEASURES; m++) {
      const FvpStatistic *found = quality.measures + m;
      assert_near(found->max, worst[m], 1e-13);
      assert_near(found->mean, worst[m] / 2, 1e-13);
      assert_in_range(found->worst_cell, 1, 2);
      assert_near(found->worst_place.x, found->worst_cell == 1 ? 0.5 : 2, 1e-13);
      for (int c = 0; c < 3; c++)
        assert_near(fields[3 * m + c], mesh->cells->cell_ids[c] ? worst[m] : 0, 1e-13);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cells_close_and_both_sides_of_a_face_agree),
      cmocka_unit_test(the_centroid_of_a_concave_cell_may_lie_outside_it),
      cmocka_unit_test(centroids_and_volumes_keep_their_digits_far_from_the_origin),
      cmocka_unit_test(quadrature_is_exact_for_cubics),
      cmocka_unit_test(quality_is_as_worked_out_by_hand),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
