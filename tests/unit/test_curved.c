/* Curved cells and quadrature over true cells, against Gauss's theorem and known maps. */
#include "grids.h"
#include "mesh/curved/integration.h"
#include "mesh/curved/map.h"
#include "mesh/mirror.h"
#include "odd_cells.h"

#define MESH FVP_OWNED(fvp_mesh_destroy) FvpMesh
#define INTEGRATION FVP_OWNED(fvp_integration_clear) FvpIntegration

/* A shear of degree 2, which keeps volumes. */
static FvpVector bend(FvpVector p, PetscInt dim) {
  return (FvpVector){p.x + 0.3 * p.y * p.y + (dim == 3 ? 0.2 * p.z * p.y : 0), p.y, p.z};
}

/* Bends the cells, and mirrors every other one. */
static FvpCells *bent(FvpCells *cells, int order, FvpNodeLayout layout) {
  FVP_SCOPED FvpVector *flat = malloc(cells->n_vertices * sizeof *flat);
  FvpVector nodes[2000];

  for (PetscInt v = 0; v < cells->n_vertices; v++) {
    flat[v] = cells->vertices[v];
    cells->vertices[v] = bend(flat[v], cells->dim);
  }
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    const PetscBool by_sides = fvp_curves_element(cells, c) == FVP_ELEMENT_NONE;
    fvp_curves_flat_nodes(cells, flat, c, order, by_sides, nodes);
    for (PetscInt m = fvp_curves_count(cells, c, order, by_sides); m-- > 0;)
      nodes[m] = bend(nodes[m], cells->dim);
    assert_ok(fvp_curves_add(cells, c, order, by_sides ? FVP_NODES_BY_SIDES : layout, nodes));
    if (c % 2) fvp_mirror_cell(cells, c);
  }
  cells->n_tags = 0;
  return cells;
}

static PetscReal total(const FvpMesh *mesh, int degree, int power) {
  INTEGRATION integration = {0};
  PetscReal sum = 0;

  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    assert_ok(fvp_integration_cell(mesh, c, degree, &integration));
    for (const FvpNode *node = integration.rule.nodes;
         node < integration.rule.nodes + integration.rule.n_nodes; node++)
      sum += node->weight * pow(node->point.x, power);
  }
  return sum;
}

static void lagrange_functions_are_one_at_their_own_node_alone(void **state) {
  (void)state;
  for (FvpElement element = 0; element < FVP_ELEMENT_NONE; element++) {
    for (int order = 1; order <= FVP_MOST_ORDER; order++) {
      FvpLatticePoint points[FVP_MOST_LATTICE_NODES];
      FvpJet functions[FVP_MOST_LATTICE_NODES];
      const int n = fvp_element_lattice(element, order, points);
      assert_int_equal(n, fvp_element_n_nodes(element, order));
      for (int i = 0; i < n; i++) {
        assert_int_equal(fvp_element_index(element, order, points[i]), i);
        fvp_element_functions(element, order, fvp_lattice_coordinates(points[i], order), functions);
        for (int j = 0; j < n; j++) assert_near(functions[j].value, i == j, 1e-11);
      }
    }
  }
}

/* The integral of w^n over a cell, with w linear, is that of w^(n + 1) / (n + 1) over its surface.
 */
static void assert_gauss(const FvpMesh *mesh, int power, int degree) {
  INTEGRATION integration = {0};
  const FvpQuadrature *rule = &integration.rule;
  const FvpVector slope = {1, 0.7, -0.4};

  for (PetscInt c = 0; c < mesh->n_cells; c += 7) {
    const PetscReal size = pow(mesh->volumes[c], 1.0 / mesh->dim);
    PetscReal inside = 0, across = 0;
    for (PetscInt s = -1; s < fvp_mesh_n_sides(mesh, c); s++) {
      assert_ok(s < 0 ? fvp_integration_cell(mesh, c, degree, &integration)
                      : fvp_integration_side(mesh, c, s, degree + 1, &integration));
      for (const FvpNode *node = rule->nodes; node < rule->nodes + rule->n_nodes; node++) {
        const PetscReal w =
            0.5 + fvp_dot(slope, fvp_subtract(node->point, mesh->centroids[c])) / size;
        if (s < 0) inside += node->weight * pow(w, power);
        if (s >= 0) across += node->area.x * size * pow(w, power + 1) / (power + 1);
      }
    }
    assert_near(across, inside, 1e-11 * (fabs(inside) + mesh->volumes[c]));
  }
}

static void assert_both_cells_agree(const FvpMesh *mesh) {
  INTEGRATION own = {0}, far = {0};

  for (PetscInt c = 0; c < mesh->n_cells; c += 5) {
    for (PetscInt s = 0; s < fvp_mesh_n_sides(mesh, c); s++) {
      const PetscInt other = mesh->across[mesh->side_start[c] + s];
      int n_twins = 0;
      if (other >= mesh->n_cells) continue;
      assert_ok(fvp_integration_side(mesh, c, s, 2, &own));
      assert_int_equal(own.form, fvp_integration_side_form(mesh, c, s));
      for (PetscInt t = 0; t < fvp_mesh_n_sides(mesh, other); t++) {
        if (mesh->across[mesh->side_start[other] + t] != c) continue;
        assert_ok(fvp_integration_side(mesh, other, t, 2, &far));
        if (far.rule.n_nodes != own.rule.n_nodes || far.form != own.form) continue;
        PetscReal miss = 0;
        for (PetscInt i = 0; i < own.rule.n_nodes; i++)
          miss += fvp_norm(fvp_subtract(own.rule.nodes[i].point, far.rule.nodes[i].point)) +
                  fvp_norm(fvp_add(own.rule.nodes[i].area, far.rule.nodes[i].area)) +
                  fvp_norm(fvp_subtract(own.parameters[i], far.parameters[i]));
        n_twins += miss < 1e-12;
      }
      assert_int_equal(n_twins, 1);
    }
  }
}

static void flat_cells_of_every_kind_have_exact_rules(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    MESH *mesh = build_mesh(cells_of(kind));
    for (int degree = 0; degree < FVP_MOST_DEGREE; degree += degree < 3 ? 1 : 5) {
      assert_near(total(mesh, degree, degree), 1.0 / (degree + 1), 1e-13);
      assert_gauss(mesh, degree, degree);
    }
    assert_both_cells_agree(mesh);
  }
}

/* Over the bent unit box the mean of x is 1/2 + 0.3/3, and 0.2/4 more in 3D. */
static void curved_cells_of_every_kind_and_order_fill_their_shape(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    for (int order = 2; order <= FVP_MOST_ORDER; order++) {
      MESH *mesh = build_mesh(bent(cells_of(kind), order, FVP_NODES_ALL));
      assert_int_equal(mesh->cells->notes.n_notes, 0);
      assert_near(total(mesh, 0, 0), 1, 1e-12);
      assert_near(total(mesh, 2, 1), mesh->dim == 2 ? 0.6 : 0.65, 1e-12);
      assert_gauss(mesh, 1, order);
      assert_both_cells_agree(mesh);
    }
  }
}

static void edges_alone_give_a_quadratic_shape_on_affine_cells(void **state) {
  (void)state;
  for (int order = 2; order <= FVP_MOST_ORDER; order++) {
    FvpCells *all[] = {generate_cells("cartesian", 2, 2, 1),
                       generate_cells("cartesian", 2, 3, 1),
                       pyramids_of(generate_cells("cartesian", 2, 3, 1)),
                       cells_of(TRIANGLES),
                       cells_of(TETRAHEDRA),
                       cells_of(PRISMS)};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
      MESH *mesh = build_mesh(bent(all[i], order, FVP_NODES_ON_EDGES));
      assert_near(total(mesh, 2, 1), mesh->dim == 2 ? 0.6 : 0.65, 1e-12);
      assert_both_cells_agree(mesh);
    }
  }
}

static void nodes_where_the_flat_cell_has_them_are_not_kept(void **state) {
  (void)state;
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = cells_of(WARPED_HEXAHEDRA);
  FvpVector nodes[FVP_MOST_LATTICE_NODES];

  fvp_curves_flat_nodes(cells, cells->vertices, 5, 3, PETSC_FALSE, nodes);
  nodes[1].x += 1e-12;
  assert_ok(fvp_curves_add(cells, 5, 3, FVP_NODES_ALL, nodes));
  assert_null(cells->curves.entries);
  assert_refused(fvp_curves_add(cells, 5, 5, FVP_NODES_ALL, nodes), "order 5");
  nodes[1].x = NAN;
  assert_refused(fvp_curves_add(cells, 5, 3, FVP_NODES_ALL, nodes), "not finite");
}

static void curvature_survives_scaling_turning_and_copying(void **state) {
  (void)state;
  FvpCells *cells = bent(cells_of(TRIANGLES), 2, FVP_NODES_ALL);

  fvp_cells_scale(cells, 2);
  for (PetscInt v = 0; v < cells->n_vertices; v++)
    cells->vertices[v] = (FvpVector){cells->vertices[v].x, 1, cells->vertices[v].y};
  MESH *first = build_mesh(cells);
  assert_ok(fvp_mesh_copy_cells(first, &cells));
  MESH *mesh = build_mesh(cells);
  assert_true(mesh->turned);
  assert_near(total(mesh, 2, 1), 8 * 0.6, 1e-12);
}

static void points_are_found_in_the_true_cell(void **state) {
  (void)state;
  for (Kind kind = 0; kind < N_KINDS; kind++) {
    MESH *mesh = build_mesh(bent(cells_of(kind), 2, FVP_NODES_ALL));
    const FvpVector on_wall = {1, 0.37, mesh->dim == 3 ? 0.61 : 0};
    for (int side = -1; side <= 1; side += 2) {
      const FvpVector point = bend(fvp_step(on_wall, side * 1e-5, (FvpVector){1, 0, 0}), mesh->dim);
      PetscReal least = INFINITY;
      for (PetscInt c = 0; c < mesh->n_cells; c++)
        if (fvp_norm(fvp_subtract(mesh->centroids[c], point)) < 0.4)
          least = fmin(least, fvp_map_distance(mesh, c, point));
      assert_near(least, side < 0 ? 0 : 0.95e-5, side < 0 ? 1e-13 : 0.05e-5);
    }
  }
}

static void a_tangled_cell_is_flattened_with_its_neighbours_and_a_warning(void **state) {
  (void)state;
  FvpCells *cells = generate_cells("cartesian", 3, 2, 1);
  FvpVector nodes[9];

  for (PetscInt c = 0; c < cells->n_cells; c++) {
    fvp_curves_flat_nodes(cells, cells->vertices, c, 2, PETSC_FALSE, nodes);
    for (int m = 0; m < 9; m++) {
      if (fvp_norm(fvp_subtract(nodes[m], (FvpVector){0.5, 1.0 / 3, 0})) < 1e-9) nodes[m].y += 0.2;
      if (fvp_norm(fvp_subtract(nodes[m], (FvpVector){0.5, 1, 0})) < 1e-9) nodes[m].y += 0.09;
    }
    assert_ok(fvp_curves_add(cells, c, 2, FVP_NODES_ALL, nodes));
  }
  MESH *mesh = build_mesh(cells);
  assert_int_equal(mesh->cells->notes.n_notes, 1);
  assert_int_equal(mesh->cells->notes.notes[0].severity, FVP_WARNING);
  assert_non_null(strstr(mesh->cells->notes.notes[0].text, "at (0.5, 0.5, 0)"));
  assert_near(total(mesh, 0, 0), 1 + 2.0 / 3 * 0.09 / 3, 1e-14);
  assert_both_cells_agree(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(lagrange_functions_are_one_at_their_own_node_alone),
      cmocka_unit_test(flat_cells_of_every_kind_have_exact_rules),
      cmocka_unit_test(curved_cells_of_every_kind_and_order_fill_their_shape),
      cmocka_unit_test(edges_alone_give_a_quadratic_shape_on_affine_cells),
      cmocka_unit_test(nodes_where_the_flat_cell_has_them_are_not_kept),
      cmocka_unit_test(curvature_survives_scaling_turning_and_copying),
      cmocka_unit_test(points_are_found_in_the_true_cell),
      cmocka_unit_test(a_tangled_cell_is_flattened_with_its_neighbours_and_a_warning),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
