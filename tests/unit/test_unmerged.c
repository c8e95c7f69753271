#include "reading.h"

#include "mesh/geometry/point_tree.h"
#include "mesh/lists.h"

/* Adds the cells of a generated unit box, moved by `shift`, without joining them to any. */
static void add_body(FvpCells *cells, const char *generator, PetscInt n, FvpVector shift) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *body = generate_cells(generator, n, cells->dim, 1);
  const PetscInt first = cells->n_vertices;

  for (PetscInt v = 0; v < body->n_vertices; v++)
    assert_ok(fvp_cells_add_vertex(cells, fvp_add(body->vertices[v], shift)));
  for (PetscInt c = 0; c < body->n_cells; c++) {
    const PetscInt *start = body->node_start + c;
    for (FvpNodeWalk node = fvp_cells_walk_nodes(body, c); fvp_node_next(&node);)
      *node.vertex += first;
    assert_ok(fvp_cells_add_cell(cells, body->shapes[c], start[1] - start[0],
                                 body->nodes + start[0], FVP_NO_LABEL));
  }
}

static PetscBool warns(FvpCells *cells, const char *text) {
  OWNED_MESH *mesh = NULL;

  assert_ok(finish_mesh(&cells, &mesh));
  return has_note(mesh, FVP_WARNING, text);
}

static FvpCells *two_bodies(PetscInt dim, const char *generator, PetscInt n, FvpVector shift) {
  FvpCells *cells = NULL;

  assert_ok(fvp_cells_create("two", dim, &cells));
  add_body(cells, "cartesian", 4, (FvpVector){0, 0, 0});
  add_body(cells, generator, n, shift);
  return cells;
}

static void bodies_that_touch_get_a_warning_with_the_place(void **state) {
  (void)state;
  for (PetscInt dim = 2; dim <= 3; dim++) {
    assert_true(warns(two_bodies(dim, "cartesian", 4, (FvpVector){1, 0, 0}), "at (1, 0.125, 0"));
    assert_true(warns(two_bodies(dim, "triangles", 7, (FvpVector){1, 0, 0}), "at (1, "));
    assert_true(warns(two_bodies(dim, "perturbed", 3, (FvpVector){0.6, 1, 0}), ", 1, "));
  }
}

static void a_narrow_gap_or_a_shared_corner_gets_none(void **state) {
  (void)state;
  for (PetscInt dim = 2; dim <= 3; dim++) {
    assert_false(warns(two_bodies(dim, "cartesian", 4, (FvpVector){1.001, 0, 0}), "unmerged"));
    assert_false(warns(two_bodies(dim, "triangles", 9, (FvpVector){1, 1, 0}), "unmerged"));
  }
}

static void add_ring(FvpCells *cells, PetscInt n, PetscReal inner, PetscReal outer) {
  const PetscInt first = cells->n_vertices;

  for (PetscInt i = 0; i < n; i++) {
    const FvpVector ray = {cos(2 * PETSC_PI * i / n), sin(2 * PETSC_PI * i / n), 0};
    const PetscInt a = first + 2 * i, b = first + 2 * ((i + 1) % n);
    assert_ok(fvp_cells_add_vertex(cells, fvp_scale(inner, ray)));
    assert_ok(fvp_cells_add_vertex(cells, fvp_scale(outer, ray)));
    assert_ok(
        fvp_cells_add_cell(cells, FVP_POLYGON, 4, (PetscInt[]){a, a + 1, b + 1, b}, FVP_NO_LABEL));
  }
}

static void two_meshes_of_a_circle_touch_but_a_thin_ring_does_not(void **state) {
  FvpCells *cells = NULL;

  (void)state;
  assert_ok(fvp_cells_create("rings", 2, &cells));
  add_ring(cells, 23, 0.7, 1);
  add_ring(cells, 32, 1, 1.3);
  assert_true(warns(cells, "unmerged"));
  assert_ok(fvp_cells_create("ring", 2, &cells));
  add_ring(cells, 40, 1, 1 + 1e-6);
  assert_false(warns(cells, "unmerged"));
}

static void count_item(PetscInt item, void *counts) {
  ((int *)counts)[item]++;
}

static void the_tree_finds_just_the_points_in_a_box(void **state) {
  enum { N = 500 };
  FvpTreePoint points[N];

  (void)state;
  for (PetscInt i = 0; i < N; i++) {
    const uint64_t random = fvp_lists_scramble(i);
    points[i] = (FvpTreePoint){{random % 9, (random >> 8) % 5, (random >> 16) % 7}, i, 0};
  }
  fvp_point_tree_build(N, points);
  for (PetscInt centre = 0; centre < N; centre++) {
    FvpBounds box = fvp_bounds_empty();
    int counts[N] = {0};
    fvp_bounds_include(&box, points[centre].position, centre % 3);
    fvp_point_tree_visit(N, points, &box, count_item, counts);
    for (PetscInt i = 0; i < N; i++)
      assert_int_equal(counts[points[i].item], fvp_bounds_contain(&box, points[i].position));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bodies_that_touch_get_a_warning_with_the_place),
      cmocka_unit_test(a_narrow_gap_or_a_shared_corner_gets_none),
      cmocka_unit_test(two_meshes_of_a_circle_touch_but_a_thin_ring_does_not),
      cmocka_unit_test(the_tree_finds_just_the_points_in_a_box),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
