/* The FVCA formats, the formats that are only named, and the numbers that all text readers use. */
#include "reading.h"

#include "mesh/lists.h"

static const char square[] = "Vertices\n4\n0 0\n1 0\n1 1\n0 1\ncells\n1\n4 1 2 3 4\n";

static void fvca5_hanging_nodes_are_ordinary_vertices(void **state) {
  static const char *const paths[] = {MESHES "fvca5/hanging.typ2", MESHES "fvca5/by_shape.typ1"};

  (void)state;
  for (size_t i = 0; i < COUNT(paths); i++) {
    OWNED_MESH *mesh = NULL;
    assert_ok(load_mesh(paths[i], &mesh));
    assert_size(mesh, 3, 2);
    assert_near(boundary_area(mesh, "untagged"), 6, 1e-12);
  }
}

static void fvca5_is_read_by_words_and_not_lines(void **state) {
  OWNED_MESH *mesh = mesh_of_text("VERTICES 4 0 0 1 0 1\n1 0 1 Control volumes 1 4 4\n3 2 1");

  (void)state;
  assert_size(mesh, 1, 1);
}

static void fvca5_damage_is_refused(void **state) {
  static const Damage damages[] = {
      {"3 4\n", "3 5\n", "m:9: a cell's vertex is 5"},
      {"4 1 2", "4 0 2", "m:9: a cell's vertex is 0"},
      {"4 1 2 3 4", "2 1 2", "m:9: a cell's number of vertices is 2"},
      {"3 4\n", "3", "truncated"},
      {"3 4\n", "3 4\n3 1 2 3", "m:10: expected a keyword"},
      {"\n4\n", "\n400\n", "m:2: 400 vertices cannot fit"},
      {"\n4\n", "\n3\n", "m:6: expected \"cells\""},
      {"1 1", "1 NaN", "m:5: expected a coordinate"},
  };

  (void)state;
  assert_damage_refused(square, COUNT(damages), damages);
}

static void fvca6_faces_may_point_either_way_on_a_concave_cell(void **state) {
  OWNED_MESH *mesh = NULL;

  (void)state;
  assert_ok(load_mesh(MESHES "fvca6/notch.msh", &mesh));
  assert_size(mesh, 2, 4);
  assert_near(PetscMax(mesh->volumes[0], mesh->volumes[1]), 3, 1e-12);
  assert_near(boundary_area(mesh, "untagged"), 16, 1e-12);
}

static void fvca6_damage_is_refused(void **state) {
  static const Damage damages[] = {
      {" 8 1 2 3", " 8 1 2 30", "m:22: a cell's face is 30"},
      {" 8 1 2 3", " 7 1 2", "is open"},
      {" 8 1 2 3", " 9 1 2 3 5", "face 5 has three cells"},
      {"Volumes->faces", "Volumes->other", "Volumes->faces"},
      {"Faces->Vertices 12", "Faces->Vertices 11", "expected a keyword"},
      {"Faces->Vertices 12", "Faces->Vertices 1200000", "cannot fit"},
  };
  FVP_OWNED(fvp_scanner_close) FvpScanner file = {0};

  (void)state;
  assert_ok(fvp_scanner_open(MESHES "fvca6/notch.msh", &file));
  assert_damage_refused(file.data, COUNT(damages), damages);
}

static void other_formats_are_named_with_a_remedy(void **state) {
  static const char *const samples[][2] = {
      {"$NOD\n1\n1 0 0 0\n$ENDNOD\n", "Gmsh format 1, which fvpoisson does not read. Convert it "
                                      "with: gmsh -0 m -format msh41"},
      {"# vtk DataFile Version 2.0\n", "legacy VTK"},
      {"<?xml version=\"1.0\"?>\n<VTKFile>", "Mesh.from_meshio"},
      {"MeshVersionFormatted 2\nDimension 3\nVertices\n1\n0 0 0 1\n", "Medit"},
      {"$ plate\nGRID    1\n", "Nastran"},
      {"solid part\n", "STL"},
      {"// plate\nPoint(1) = {0, 0, 0};\n", "a name that ends in .geo"},
      {"BZh91AY", "bzip2"},
      {"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
      {" \n", "the file is empty"},
      {"hello", "m:1: expected a mesh in a known format"},
  };

  (void)state;
  for (size_t i = 0; i < COUNT(samples); i++) assert_text_refused(samples[i][0], samples[i][1]);
}

static void reals_are_rounded_as_by_the_c_library(void **state) {
  uint64_t random = 1;

  (void)state;
  for (int i = 0; i < 20000; i++) {
    FVP_OWNED(fvp_scanner_close) FvpScanner scanner = {0};
    char text[64];
    double value = 0;
    random = fvp_lists_scramble(random);
    const double x = ldexp((double)(int64_t)random, (int)(random % 200) - 160);
    snprintf(text, sizeof text, i % 2 ? "%.*g" : "%.*e", 1 + i / 2 % 20, x);
    assert_ok(fvp_scanner_open_bytes("m", strlen(text), text, &scanner));
    assert_ok(fvp_scanner_real(&scanner, 0, "a real", &value));
    assert_near(value, strtod(text, NULL), 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(fvca5_hanging_nodes_are_ordinary_vertices),
      cmocka_unit_test(fvca5_is_read_by_words_and_not_lines),
      cmocka_unit_test(fvca5_damage_is_refused),
      cmocka_unit_test(fvca6_faces_may_point_either_way_on_a_concave_cell),
      cmocka_unit_test(fvca6_damage_is_refused),
      cmocka_unit_test(other_formats_are_named_with_a_remedy),
      cmocka_unit_test(reals_are_rounded_as_by_the_c_library),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
