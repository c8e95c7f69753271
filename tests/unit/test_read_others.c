/* What the UNV, Abaqus and Fluent readers refuse, and the spellings that they accept. */
#include "reading.h"

static void check_damage(const char *path, size_t count, const Damage *damages) {
  FVP_OWNED(fvp_scanner_close) FvpScanner file = {0};

  assert_ok(fvp_scanner_open(path, &file));
  assert_damage_refused(file.data, count, damages);
}

/* A triangle in the oldest datasets, with a group of an element and one of nodes. */
static const char old_unv[] =
    "    -1\n    15\n1 0 0 8 0 0 0\n2 0 0 8 3 0 0\n7 0 0 8 0 2.0D+00 0\n    -1\n"
    "    -1\n  9999\n        -1\n    -1\n"
    "    -1\n   780\n5 91 1 1 1 1 7 3\n1 2 7\n    -1\n"
    "    -1\n  2417\n1 0 0 0 0 1\nplate 1\n8 5\n2 0 0 0 0 2\n\n7 1 7 2\n    -1\n";

static void universal_files_give_the_box_that_gmsh_does(void **state) {
  static const char *const paths[] = {MESHES "unv/box_1.unv", MESHES "unv/box_2.unv"};

  (void)state;
  for (size_t i = 0; i < COUNT(paths); i++) {
    OWNED_MESH *mesh = NULL;
    assert_ok(load_mesh(paths[i], &mesh));
    assert_size(mesh, 6, 2);
    assert_near(region_volume(mesh, "left"), 1, 1e-12);
    assert_near(boundary_area(mesh, "côté"), 2, 1e-12);
  }
}

static void older_unv_datasets_are_read(void **state) {
  OWNED_MESH *mesh = mesh_of_text(old_unv);

  (void)state;
  assert_size(mesh, 1, 3);
  assert_near(region_volume(mesh, "plate 1"), 3, 1e-12);
  assert_near(boundary_area(mesh, "2"), 3, 1e-12);
}

static void damaged_unv_is_refused_with_its_place(void **state) {
  static const Damage damages[] = {
      {"7 0 0 8", "2 0 0 8", "m:5: node 2 is defined twice"},
      {"1 2 7\n", "1 2 8\n", "m:14: an element names node 8"},
      {"1 2 7\n", "1 2 7 1\n", "m:14: expected the end of the line"},
      {"7 3\n", "7 5\n", "type 91 with 5 nodes is not known"},
      {"0 0 2\n", "0 0 3\n", "fewer members than it announces"},
      {"7 2\n    -1\n", "7 2\n", "truncated"},
      {"2.0D+00", "2,0", "m:5: expected a coordinate"},
  };

  (void)state;
  assert_damage_refused(old_unv, COUNT(damages), damages);
}

static void damaged_abaqus_is_refused_with_its_place(void **state) {
  static const Damage damages[] = {
      {"2, 1., 0.", "1, 1., 0.", "m:6: node 1 is defined twice"},
      {"2, 1., 0., 0.", "2 1. 0. 0.", "m:6: expected a comma"},
      {"2, 1., 0., 0.", "2, 1,0, 0,25, 0,0", "decimal commas"},
      {"5, 6, 7, 8\n", "5, 6, 7\n", "element 10, before this line, has too few nodes"},
      {"5, 6, 7, 8\n", "5, 6, 7, 8, 1\n", "does not have the 8 nodes"},
      {"5, 6, 7, 8\n", "5, 6, 7, 9\n", "names node 9, which is not defined"},
      {"11, 1", "10, 1", "element 10 is defined twice"},
      {"DC3D8", "U99", "no 2D or 3D elements"},
      {"*End Part", "", "no *END PART"},
      {"part=BLOCK", "part=Rod", "no part \"ROD\""},
      {"A.10", "C.10", "no instance \"C\""},
      {"S3", "S9", "expected a face"},
      {"\nsecond", "\nthird", "no set of elements \"third\""},
      {"*Step", "*Ngen", "*NGEN is not read"},
      {"*Step", "*System\n0, 0, 0, 0, 0, 1\n*Node", "do not fix its axes"},
      {"*Step", "*Include, input=no such file", "no such file does not exist"},
  };

  (void)state;
  check_damage(MESHES "abaqus/assembly.inp", COUNT(damages), damages);
}

static void abaqus_warns_of_what_it_leaves_out(void **state) {
  OWNED_MESH *mesh =
      mesh_of_text("*node\n1\n2,3\n3,,2\n*element,type=s3\n1,1,2,3\n"
                   "*element,type=u7\n2,1,2,3\n*elset,elset=a\n1,9\n"
                   "*elset,elset=b,generate\n1,2000000000\n*surface,name=edge\nb,s3\n");

  (void)state;
  assert_near(region_volume(mesh, "b"), 3, 1e-12);
  assert_near(boundary_area(mesh, "edge"), 3, 1e-12);
  assert_true(has_note(mesh, FVP_WARNING, "type U7"));
  assert_true(has_note(mesh, FVP_WARNING, "\"a\" has members"));
}

static void damaged_fluent_is_refused_with_its_place(void **state) {
  static const Damage damages[] = {
      {"(10 (1 1 8", "(3010 (1 1 8", "m:7: this Fluent file is binary"},
      {"(0 1 c 0)", "(0 1 d 0)", "face 0xd is declared but not given"},
      {"(0 1 4 0)", "(0 1 fffffff 0)", "too large for a file of this size"},
      {"6 1 1 0", "9 1 1 0", "names node 0x9"},
      {"6 1 1 0", "6 1 5 0", "one that does not exist"},
      {"6 1 1 0", "6 3 1 0", "edges do not make one loop"},
      {"6 1 1 0", "6 1 1 g", "m:21: expected a face's cell"},
      {"(5 4 4 c 2)", "(5 3 3 c 2)", "face 0x3 is defined twice"},
      {"outer:016)())", "outer:016)(", "truncated"},
  };

  (void)state;
  check_damage(MESHES "fluent/refined.cas", COUNT(damages), damages);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(universal_files_give_the_box_that_gmsh_does),
      cmocka_unit_test(older_unv_datasets_are_read),
      cmocka_unit_test(damaged_unv_is_refused_with_its_place),
      cmocka_unit_test(damaged_abaqus_is_refused_with_its_place),
      cmocka_unit_test(abaqus_warns_of_what_it_leaves_out),
      cmocka_unit_test(damaged_fluent_is_refused_with_its_place),

  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
