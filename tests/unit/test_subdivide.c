#include "grids.h"

#include "mesh/refine/subdivide.h"

typedef struct {
  FvpShape shape;
  PetscInt n_corners, n_children;
  PetscReal volume, first_side;
  FvpVector corners[8];
} Sample;

/* clang-format off */
static const Sample samples[] = {
    {FVP_POLYGON, 3, 4, 3, 2, {{0, 0, 0}, {2, 0, 0}, {1, 3, 0}}},
    {FVP_POLYGON, 4, 4, 5, 3, {{0, 0, 0}, {3, 0, 0}, {2, 2, 0}, {0, 2, 0}}},
    {FVP_TETRAHEDRON, 4, 8, 4, 3, {{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {1, 2, 4}}},
    {FVP_PYRAMID, 5, 10, 6, 6, {{0, 0, 0}, {2, 0, 0}, {2, 3, 0}, {0, 3, 0}, {1, 1, 3}}},
    {FVP_PRISM, 6, 8, 6, 3, {{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {1, 0, 2}, {3, 0, 2}, {1, 3, 2}}},
    {FVP_HEXAHEDRON, 8, 8, 6, 3, {{0, 0, 0}, {2, 0, 0}, {2, 3, 0}, {0, 3, 0},
                                  {0, 1, 1}, {2, 1, 1}, {2, 4, 1}, {0, 4, 1}}},
};
/* clang-format on */

static PetscInt add_group(FvpGroups *groups, char *name) {
  PetscInt group, label;

  assert_ok(fvp_groups_add(groups, (FvpGroup){name, FVP_NO_NUMBER, FVP_GROUP_ORDINARY}, &group));
  assert_ok(fvp_groups_label(groups, 1, &group, &label));
  return label;
}

/* One cell in the region "body", with its first side in "first" and the others in "rest". */
static FvpCells *make_cell(const Sample *sample) {
  const PetscInt nodes[] = {0, 1, 2, 3, 4, 5, 6, 7};
  FvpCells *cells = NULL;

  assert_ok(fvp_cells_create("sample", sample->shape == FVP_POLYGON ? 2 : 3, &cells));
  for (PetscInt v = 0; v < sample->n_corners; v++)
    assert_ok(fvp_cells_add_vertex(cells, sample->corners[v]));
  const PetscInt first = add_group(&cells->boundaries, "first");
  const PetscInt rest = add_group(&cells->boundaries, "rest");
  const PetscInt body = add_group(&cells->regions, "body");
  assert_ok(fvp_cells_add_cell(cells, sample->shape, sample->n_corners, nodes, body));
  for (PetscInt s = 0; s < fvp_cells_walk(cells, 0).n_sides; s++)
    assert_ok(fvp_cells_add_tag(cells, (FvpTag){0, s, s ? rest : first}));
  return cells;
}

static FvpMesh *subdivide(FvpCells *cells, int times) {
  for (int i = 0; i < times; i++) {
    FVP_OWNED(fvp_cells_destroy) FvpCells *coarse = FVP_TAKE(&cells);
    assert_ok(fvp_subdivide_cells(PETSC_COMM_SELF, coarse, &cells));
  }
  return build_mesh(cells);
}

static void children_fill_their_parent_and_inherit_its_names(void **state) {
  (void)state;
  for (size_t i = 0; i < sizeof samples / sizeof *samples; i++)
    for (int times = 1; times <= 3; times++) {
      FVP_OWNED(fvp_mesh_destroy) FvpMesh *parent = build_mesh(make_cell(&samples[i]));
      FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = subdivide(make_cell(&samples[i]), times);
      if (times == 1) assert_int_equal(mesh->n_owned, samples[i].n_children);
      assert_near(mesh->volume, samples[i].volume, 1e-12);
      assert_int_equal(mesh->cells->boundaries.n_groups, 2);
      assert_near(boundary_area(mesh, "first"), samples[i].first_side, 1e-12);
      assert_near(boundary_area(mesh, "rest"), boundary_area(parent, "rest"), 1e-12);
      for (PetscInt c = 0; c < mesh->n_owned; c++)
        assert_true(fvp_groups_contain(&mesh->cells->regions, mesh->cells->labels[c], 0));
    }
}

static void neighbours_share_their_new_vertices(void **state) {
  const char *const names[] = {"perturbed", "triangles"};

  (void)state;
  for (int i = 0; i < 2; i++)
    for (PetscInt dim = 2; dim <= 3; dim++) {
      FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = subdivide(generate_cells(names[i], 3, dim, 1), 1);
      assert_int_equal(mesh->n_global_vertices, dim == 2 ? 7 * 7 : 7 * 7 * 7);
      assert_int_equal(mesh->cells->boundaries.n_groups, 2 * dim);
      assert_near(mesh->volume, 1, 1e-13);
    }
}

/* The least thickness of any cell, in units of the edge lengths of that level. */
static PetscReal thinnest_tetrahedron(int times) {
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = subdivide(make_cell(&samples[2]), times);
  PetscReal least = INFINITY;

  for (PetscInt c = 0; c < mesh->n_owned; c++) least = fmin(least, mesh->thicknesses[c]);
  return least * (1 << times);
}

static void tetrahedra_do_not_flatten_level_after_level(void **state) {
  (void)state;
  assert_true(thinnest_tetrahedron(4) > 0.99 * thinnest_tetrahedron(1));
}

static void general_cells_are_refused(void **state) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *polygons = generate_cells("composite", 4, 2, 1);
  FVP_OWNED(fvp_cells_destroy) FvpCells *polyhedra = generate_cells("composite", 4, 3, 1);
  FvpCells *fine = NULL;

  (void)state;
  assert_refused(fvp_subdivide_cells(PETSC_COMM_SELF, polygons, &fine), "polygon with 5 sides");
  assert_refused(fvp_subdivide_cells(PETSC_COMM_SELF, polyhedra, &fine), "general polyhedron");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(children_fill_their_parent_and_inherit_its_names),
      cmocka_unit_test(neighbours_share_their_new_vertices),
      cmocka_unit_test(tetrahedra_do_not_flatten_level_after_level),
      cmocka_unit_test(general_cells_are_refused),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
