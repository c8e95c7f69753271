#include "reading.h"

#define HEADER "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES "$Nodes\n4\n1 0 0 0\n2 3 0 0\n3 3 2 0\n4 0 2 0\n$EndNodes\n"
#define ELEMENTS(list) "$Elements\n" list "$EndElements\n"
#define HALVES "1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n"
#define NAMES(list) "$PhysicalNames\n" list "$EndPhysicalNames\n"

/* A 3 x 2 rectangle in two triangles. */
static const char rectangle[] = HEADER NODES ELEMENTS("2\n" HALVES);
static const char rectangle_41[] = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                                   "$Nodes\n1 4 5 9000000000\n2 1 0 4\n70\n5\n9000000000\n8\n"
                                   "0 0 0\n3 0 0\n3 2 0\n0 2 0\n$EndNodes\n"
                                   "$Elements\n1 2 1 2\n2 1 2 2\n1 70 5 9000000000\n"
                                   "2 70 9000000000 8\n$EndElements\n";

static FvpMesh *fixture(const char *name) {
  FVP_SCOPED char *path = NULL;
  FvpMesh *mesh = NULL;

  assert_ok(fvp_text_format(&path, MESHES "gmsh/%s.msh", name));
  assert_ok(load_mesh(path, &mesh));
  return mesh;
}

static void every_encoding_gives_the_same_box(void **state) {
  static const char *const names[] = {
      "box_22",          "box_22_binary",      "box_22_parametric",
      "box_22_order_2",  "box_22_partitioned", "box_40",
      "box_41",          "box_40_partitioned", "box_41_binary",
      "box_41_save_all", "box_41_partitioned", "box_41_partitioned_binary",
      "box_41_order_2"};

  (void)state;
  for (size_t i = 0; i < COUNT(names); i++) {
    OWNED_MESH *mesh = fixture(names[i]);
    assert_size(mesh, 6, 2);
    assert_near(region_volume(mesh, "left"), 1, 1e-12);
    assert_near(region_volume(mesh, "all"), 2, 1e-12);
    assert_int_equal(mesh->cells->boundaries.n_groups, 4);
    assert_near(boundary_area(mesh, "hot side"), 1, 1e-12);
    assert_near(boundary_area(mesh, "côté"), 2, 1e-12);
    assert_near(boundary_area(mesh, "7"), 2, 1e-12);
    assert_near(boundary_area(mesh, "untagged"), 6, 1e-12);
    assert_int_equal(boundary_named(mesh, "hot side")->number, 3);
    assert_true(fvp_groups_find(&mesh->cells->inner_groups, "joint") >= 0);
    assert_false(has_note(mesh, FVP_WARNING, ""));
  }
}

static void either_byte_order_and_width_is_read(void **state) {
  static const char *const names[] = {"triangle_22_big", "triangle_41_big_32", "triangle_41_big_64",
                                      "triangle_41_little_32"};

  (void)state;
  for (size_t i = 0; i < COUNT(names); i++) {
    OWNED_MESH *mesh = fixture(names[i]);
    assert_size(mesh, 1, 3);
  }
}

static void pyramids_join_tetrahedra(void **state) {
  OWNED_MESH *mesh = fixture("pyramids");

  (void)state;
  assert_non_null(memchr(mesh->cells->shapes, FVP_PYRAMID, mesh->n_cells));
  assert_near(mesh->volume, 2, 1e-12);
  assert_near(boundary_area(mesh, "untagged"), 10, 1e-12);
}

static void periodic_faces_are_marked_with_or_without_a_group(void **state) {
  static const char *const names[] = {"periodic_22", "periodic_22_binary", "periodic_40",
                                      "periodic_41", "periodic_41_binary"};

  (void)state;
  for (size_t i = 0; i < COUNT(names); i++) {
    OWNED_MESH *mesh = fixture(names[i]);
    assert_int_equal(boundary_named(mesh, "inlet")->kind, FVP_GROUP_PERIODIC);
    assert_int_equal(boundary_named(mesh, "periodic")->kind, FVP_GROUP_PERIODIC);
    assert_near(boundary_area(mesh, "periodic"), 1, 1e-12);
    assert_near(boundary_area(mesh, "untagged"), 4, 1e-12);
  }
}

static void oddities_leave_the_rectangle_as_it_is(void **state) {
  static const char *const edits[][2] = {
      {"2.2 0", "2 0"},
      {"2.2 0", "2.1 0"},
      {"$MeshFormat", "\xEF\xBB\xBF$MeshFormat"},
      {"$MeshFormat", "$Comments\nby hand\n$EndComments\n$MeshFormat"},
      {"$Nodes", "$Notes\n$Nodes come next\n$EndNotes\n$Nodes"},
      {"$EndElements\n", "$EndElements\n$NodeData\n1\n\"T\"\n$EndNodeData"},
      {"4\n1 0 0 0", "5\n99 7 7 7\n1 0 0 0"},                 /* an unused node, out of the plane */
      {"1 2 2 1 1 1 2 3", "1 2 0 1 2 3"},                     /* no tags */
      {"1 2 2 1 1 1 2 3", "1 2 6 1 1 9 9 9 9 1 2 3"},         /* many */
      {"1 1 3 4", "1 4 3 1"},                                 /* clockwise */
      {"2 2 2 1 1 1 3 4", "2 3 2 1 1 1 3 4 4"},               /* a collapsed quadrangle */
      {"2\n1 2 2", "3\n9 15 2 0 1 1\n1 2 2"},                 /* a point */
      {"2 3 0 0", "2\t+0.3E+1   -0.0  0e-400"},               /* other spellings */
      {"2 3 0 0", "2 3.00000000000000000000000000001 .0 0."}, /* more digits than 64 bits */
  };

  (void)state;
  for (size_t i = 0; i < COUNT(edits); i++) {
    FVP_SCOPED char *text = edited(rectangle, edits[i][0], edits[i][1]);
    OWNED_MESH *mesh = mesh_of_text(text);
    assert_size(mesh, 2, 6);
    assert_near(boundary_area(mesh, "untagged"), 10, 1e-12);
    assert_int_equal(mesh->cells->notes.n_notes, 0);
  }
}

static void sparse_tags_need_no_entities(void **state) {
  OWNED_MESH *mesh = mesh_of_text(rectangle_41);

  (void)state;
  assert_size(mesh, 2, 6);
}

static void windows_lines_and_letters_are_read(void **state) {
  static const char text[] =
      HEADER NAMES("1\n1 5 \"c\xF4t\xE9 \x80\"\n") NODES ELEMENTS("3\n" HALVES "3 1 2 5 1 1 2\n");
  FVP_SCOPED char *windows = NULL;

  (void)state;
  for (const char *c = text; *c; c++)
    assert_ok(fvp_text_append(&windows, "%s%c", *c == '\n' ? "\r" : "", *c));
  OWNED_MESH *mesh = mesh_of_text(windows);
  assert_near(boundary_area(mesh, "côté €"), 3, 1e-12);
}

static void a_planar_mesh_may_lie_in_any_plane(void **state) {
  static const char *const nodes[] = {"1 0 0 -10\n2 3 0 -10\n3 3 5 -10\n4 0 5 -10\n",
                                      "1 1 0 0\n2 1 3 0\n3 1 3 5\n4 1 0 5\n",
                                      "1 0 0 0\n2 3 0 0\n3 3 3 4\n4 0 3 4\n"};

  (void)state;
  for (size_t i = 0; i < COUNT(nodes); i++) {
    FVP_SCOPED char *text = edited(rectangle, "1 0 0 0\n2 3 0 0\n3 3 2 0\n4 0 2 0\n", nodes[i]);
    OWNED_MESH *mesh = mesh_of_text(text);
    assert_int_equal(mesh->dim, 2);
    assert_size(mesh, 2, 15);
  }
}

static void inverted_tetrahedra_are_turned(void **state) {
  OWNED_MESH *mesh = mesh_of_text(
      HEADER "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 3\n5 0 0 -3\n$EndNodes\n" ELEMENTS(
          "3\n1 4 0 1 2 3 4\n2 4 0 1 2 3 5\n3 2 1 6 1 2 5\n"));

  (void)state;
  assert_size(mesh, 2, 1);
  assert_int_equal(mesh->n_boundary, 6);
  assert_near(boundary_area(mesh, "6"), 1.5, 1e-12);
}

static void groups_of_one_name_are_one(void **state) {
  OWNED_MESH *mesh = mesh_of_text(HEADER NAMES("3\n1 5 \"wall\"\n1 6 \"wall\"\n1 7 \"unused\"\n")
                                      NODES ELEMENTS("4\n" HALVES "3 1 1 5 1 2\n4 1 1 -6 2 3\n"));

  (void)state;
  assert_near(boundary_area(mesh, "wall"), 5, 1e-12);
  assert_int_equal(mesh->cells->boundaries.n_groups, 2);
}

static void faces_off_the_boundary_are_left_out_of_their_group(void **state) {
  OWNED_MESH *mesh =
      mesh_of_text(HEADER NODES ELEMENTS("5\n" HALVES "3 1 1 5 1 2\n4 1 1 5 1 3\n5 1 1 5 2 4\n"));

  (void)state;
  assert_near(boundary_area(mesh, "5"), 3, 1e-12);
  assert_true(fvp_groups_find(&mesh->cells->inner_groups, "5") >= 0);
  assert_true(has_note(mesh, FVP_WARNING, "1 of the 3 faces of group \"5\" belong to no cell"));
}

static void groups_lost_by_save_all_get_a_warning(void **state) {
  OWNED_MESH *mesh = mesh_of_text(HEADER NAMES("1\n1 5 \"wall\"\n")
                                      NODES ELEMENTS("2\n1 2 2 0 1 1 2 3\n2 1 2 0 1 1 2\n"));

  (void)state;
  assert_true(has_note(mesh, FVP_WARNING, "Mesh.SaveAll"));
}

static void damage_is_refused_with_its_place(void **state) {
  static const Damage damages[] = {
      {"2.2 0", "3.0 0", "m:2: this is Gmsh format 3"},
      {"2.2 0", "2.2 1", "no binary 1"},
      {"$Nodes\n4", "$Nodes\n2000000000", "m:5: 2000000000 nodes cannot fit"},
      {"$Nodes\n4", "$Nodes\n-4", "m:5: the number of nodes is -4"},
      {"$Nodes\n4", "$Nodes\n3", "m:9: expected \"$EndNodes\""},
      {"$Nodes\n4", "$Nodes\n5", "m:10: expected a node's tag"},
      {"$Elements\n2", "$Elements\n9223372036854775807", "m:12: 9223372036854775807 elements are "},
      {"2 3 0 0", "2 nan 0 0", "m:7: expected a coordinate, but found \"nan\""},
      {"2 3 0 0", "2 1e999 0 0", "m:7: a coordinate is inf"},
      {"2 3 0 0", "2 3,0 0 0", "m:7: expected a coordinate"},
      {"2 3 0 0", "1 3 0 0", "m:7: node 1 is defined twice"},
      {"1 3 4", "1 3 5", "m:14: an element names node 5"},
      {"2 2 2", "2 34 2", "m:14: element type 34"},
      {"4 0 2 0", "4 6 4 0", "zero volume"},
      {"4 0 2 0", "4 0 2 1", "curved surface"},
      {"2\n1 2 2", "3\n3 2 2 1 1 1 3 4\n1 2 2", "three cells"},
      {HALVES, "1 1 0 1 2\n2 1 0 2 3\n", "only lines"},
      {"$Elements", "$Other", "no $EndOther"},
  };
  static const Damage damages_41[] = {
      {"1 2 1 2\n", "1 3 1 2\n", "m:17: 3 elements are announced, but the blocks hold 2"},
      {"2 1 0 4", "2 1 0 400", "m:6: 400 nodes cannot fit"},
      {"2 1 0 4", "4 1 0 4", "m:6: a block's dimension is 4"},
  };

  (void)state;
  assert_damage_refused(rectangle, COUNT(damages), damages);
  assert_damage_refused(rectangle_41, COUNT(damages_41), damages_41);
}

static void a_piece_of_a_split_mesh_is_refused(void **state) {
  FvpMesh *mesh = NULL;

  (void)state;
  assert_refused(load_mesh(MESHES "gmsh/piece_22.msh", &mesh), "one piece of a split mesh");
  assert_refused(load_mesh(MESHES "gmsh/piece_41.msh", &mesh), "one piece of a split mesh");
}

static void a_file_cut_anywhere_is_refused(void **state) {
  static const char *const paths[] = {MESHES "gmsh/box_22.msh", MESHES "gmsh/box_22_binary.msh",
                                      MESHES "gmsh/box_40.msh", MESHES "gmsh/box_41.msh",
                                      MESHES "gmsh/box_41_binary.msh"};

  (void)state;
  for (size_t i = 0; i < COUNT(paths); i++) {
    FVP_OWNED(fvp_scanner_close) FvpScanner whole = {0};
    FvpMesh *mesh = NULL;
    assert_ok(fvp_scanner_open(paths[i], &whole));
    for (ptrdiff_t size = 0; size < whole.end - whole.data - 1; size++)
      assert_refused(read_bytes(size, whole.data, &mesh), "m:");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_encoding_gives_the_same_box),
      cmocka_unit_test(either_byte_order_and_width_is_read),
      cmocka_unit_test(pyramids_join_tetrahedra),
      cmocka_unit_test(periodic_faces_are_marked_with_or_without_a_group),
      cmocka_unit_test(oddities_leave_the_rectangle_as_it_is),
      cmocka_unit_test(sparse_tags_need_no_entities),
      cmocka_unit_test(windows_lines_and_letters_are_read),
      cmocka_unit_test(a_planar_mesh_may_lie_in_any_plane),
      cmocka_unit_test(inverted_tetrahedra_are_turned),
      cmocka_unit_test(groups_of_one_name_are_one),
      cmocka_unit_test(faces_off_the_boundary_are_left_out_of_their_group),
      cmocka_unit_test(groups_lost_by_save_all_get_a_warning),
      cmocka_unit_test(damage_is_refused_with_its_place),
      cmocka_unit_test(a_piece_of_a_split_mesh_is_refused),
      cmocka_unit_test(a_file_cut_anywhere_is_refused),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
