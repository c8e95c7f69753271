#include "reading.h"

#include "io/read/foam/foam.h"

#define PATCH(name, type, n_faces, start)                                                          \
  name " {type " type "; nFaces " #n_faces "; startFace " #start ";}\n"

/* Two tetrahedra of volume 1/2 on either side of z = 0. No file has a header. */
static const char *const pair[FVP_FOAM_N_PARTS] = {
    "5((0 0 0) (1 0 0) (0 1 0) (0 0 3) (0 0 -3))",
    "7(3(0 2 1) 3(0 1 3) 3(1 2 3) 3(2 0 3)\n3(1 0 4) 3(2 1 4) 3(0 2 4))",
    "7(0 0 0 0 1 1 1)",
    "1(1)",
    "2(\n" PATCH("top", "wall", 3, 1) PATCH("bottom", "patch", 3, 4) ")",
    "1(upper {type cellZone; cellLabels List<label> 1(0);})"};

typedef struct {
  FvpFoamPart part;
  const char *old, *replacement, *message;
} Edit;

/* Reads the pair with other bytes for one part. Messages call each file "m". */
static PetscErrorCode read_pair(FvpFoamPart part, size_t size, const char *bytes, FvpMesh **mesh) {
  FVP_OWNED(fvp_foam_close) FvpFoamFiles files = {0};
  FvpCells *cells = NULL;

  for (FvpFoamPart p = 0; p <= FVP_FOAM_ZONES; p++)
    PetscCall(fvp_scanner_open_bytes("m", p == part ? size : strlen(pair[p]),
                                     p == part ? bytes : pair[p], files.parts + p));
  PetscCall(fvp_foam_parse("pair", &files, &cells));
  return finish_mesh(&cells, mesh);
}

static PetscErrorCode read_edited(Edit edit, FvpMesh **mesh) {
  FVP_SCOPED char *text = edited(pair[edit.part], edit.old, edit.replacement);
  return read_pair(edit.part, strlen(text), text, mesh);
}

static void assert_is_pair(const FvpMesh *mesh) {
  assert_size(mesh, 2, 1);
  assert_int_equal(mesh->cells->shapes[0], FVP_TETRAHEDRON);
  assert_int_equal(mesh->cells->boundaries.n_groups, 2);
  assert_near(boundary_area(mesh, "top"), 3 + sqrt(19) / 2, 1e-12);
  assert_near(region_volume(mesh, "upper"), 0.5, 1e-12);
}

static void block_mesh_output_is_read_with_its_kinds_of_patch(void **state) {
  static const char *const paths[] = {MESHES "foam/ascii", MESHES "foam/binary/",
                                      MESHES "foam/binary/owner"};

  (void)state;
  for (size_t i = 0; i < COUNT(paths); i++) {
    OWNED_MESH *mesh = NULL;
    assert_ok(load_mesh(paths[i], &mesh));
    assert_size(mesh, 6, 2);
    assert_int_equal(mesh->cells->shapes[0], FVP_HEXAHEDRON);
    assert_near(region_volume(mesh, "left"), 1, 1e-12);
    assert_near(boundary_area(mesh, "inlet"), 1, 1e-12);
    assert_near(boundary_area(mesh, "floor"), 2, 1e-12);
    assert_near(boundary_area(mesh, "defaultFaces"), 4, 1e-12);
    assert_int_equal(boundary_named(mesh, "inlet")->kind, FVP_GROUP_PERIODIC);
    assert_int_equal(boundary_named(mesh, "floor")->kind, FVP_GROUP_ORDINARY);
    assert_int_equal(boundary_named(mesh, "mirror")->kind, FVP_GROUP_INSULATED);
    assert_int_equal(boundary_named(mesh, "defaultFaces")->kind, FVP_GROUP_INSULATED);
    assert_int_equal(fvp_groups_find(&mesh->cells->boundaries, "unused"), -1);
  }
}

static void oddities_leave_the_pair_as_it_is(void **state) {
  static const Edit edits[] = {
      {FVP_FOAM_POINTS, "5(", "/* ( */ FoamFile {note \"a;}\"; meta {n (1 2);}} // )\r\n5(", NULL},
      {FVP_FOAM_POINTS, "5((0 0 0)", "((0/**/0 0)", NULL},
      {FVP_FOAM_POINTS, "-3))", "-3));", NULL},
      {FVP_FOAM_FACES, "7(3(0 2 1)", "((0 2 1)", NULL},
      {FVP_FOAM_FACES, "3(0 1 3)", "4(0 1 3 3)", NULL},
      {FVP_FOAM_FACES, "3(0 1 3)", "3(1 0 3)", NULL},
      {FVP_FOAM_NEIGHBOUR, "1(1)", "1{1}", NULL},
      {FVP_FOAM_NEIGHBOUR, "1(1)", "7(1 -1 -1 -1 -1 -1 -1)", NULL},
      {FVP_FOAM_BOUNDARY, "2(", "3(" PATCH("none", "processor", 0, 7), NULL},
      {FVP_FOAM_BOUNDARY, "2(", "3(", NULL},
      {FVP_FOAM_BOUNDARY, "top {", "\"top\"{inGroups List<word> 1(wall); sub {a b;}", NULL},
      {FVP_FOAM_BOUNDARY, "bottom", "wall(2):a-b", NULL},
      {FVP_FOAM_ZONES, "List<label> 1(0)", "(0)", NULL},
      {FVP_FOAM_ZONES, "1(upper", "2(none {cellLabels List<label> 0;} upper", NULL},
      {FVP_FOAM_ZONES, "1(upper", "2(both {cellLabels 2(1 0);} upper", NULL},
  };
  static const char compact[] = "8(0 3 6 9 12 15 18 21) 21(0 2 1 0 1 3 1 2 3 2 0 3 1 0 4 2 1 4 0 "
                                "2 4)";

  (void)state;
  for (size_t i = 0; i <= COUNT(edits); i++) {
    OWNED_MESH *mesh = NULL;
    assert_ok(i < COUNT(edits) ? read_edited(edits[i], &mesh)
                               : read_pair(FVP_FOAM_FACES, strlen(compact), compact, &mesh));
    assert_is_pair(mesh);
  }
}

typedef struct {
  const char *architecture;
  int label_width, scalar_width;
  PetscBool big_endian;
} Encoding;

static void put_number(FILE *out, double value, PetscBool real, const Encoding *encoding) {
  const int width = real ? encoding->scalar_width : encoding->label_width;
  const float single = (float)value;
  uint64_t bits = (uint64_t)(int64_t)value;
  uint32_t half;

  memcpy(&half, &single, sizeof half);
  if (real) bits = half;
  if (real && width == 8) memcpy(&bits, &value, sizeof bits);
  for (int i = 0; i < width; i++)
    fputc((int)(bits >> 8 * (encoding->big_endian ? width - 1 - i : i) & 0xFF), out);
}

/* The numbers inside the innermost brackets become bytes; points lose those brackets too. */
static void put_part(FILE *out, FvpFoamPart part, const Encoding *encoding) {
  const int raw_depth = part == FVP_FOAM_OWNER ? 1 : 2;
  const PetscBool real = part == FVP_FOAM_POINTS;
  int depth = 0;

  fprintf(out, "FoamFile {format binary; %s}\n", encoding->architecture);
  for (const char *c = pair[part]; *c; c++) {
    depth += (*c == '(') - (*c == ')');
    if (depth == raw_depth && *c != '(' && *c != ' ') {
      char *end;
      put_number(out, strtod(c, &end), real, encoding);
      c = end - 1;
    } else if (real ? !depth || (depth == 1 && *c == '(') : depth < raw_depth || *c == '(') {
      fputc(*c, out);
    }
  }
}

static void binary_of_any_width_and_order_is_read(void **state) {
  static const Encoding encodings[] = {{"arch \"LSB;label=64;scalar=32\";", 8, 4, PETSC_FALSE},
                                       {"arch \"MSB;label=32;scalar=64\";", 4, 8, PETSC_TRUE},
                                       {"", 4, 8, PETSC_FALSE},
                                       {"", 8, 4, PETSC_FALSE}};
  static const FvpFoamPart parts[] = {FVP_FOAM_POINTS, FVP_FOAM_FACES, FVP_FOAM_OWNER,
                                      FVP_FOAM_ZONES};

  (void)state;
  for (size_t i = 0; i < COUNT(encodings) * COUNT(parts); i++) {
    const FvpFoamPart part = parts[i % COUNT(parts)];
    OWNED_MESH *mesh = NULL;
    FVP_SCOPED char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    put_part(out, part, encodings + i / COUNT(parts));
    fclose(out);
    for (size_t cut = 0; cut < size; cut++)
      assert_refused(read_pair(part, cut, bytes, &mesh), "m:");
    assert_ok(read_pair(part, size, bytes, &mesh));
    assert_is_pair(mesh);
  }
}

static void an_empty_patch_all_round_is_an_ordinary_boundary(void **state) {
  static const char all[] = "1(" PATCH("all", "empty", 6, 1) ")";
  OWNED_MESH *covered = NULL;
  OWNED_MESH *wedge = NULL;

  (void)state;
  assert_ok(read_pair(FVP_FOAM_BOUNDARY, strlen(all), all, &covered));
  assert_int_equal(boundary_named(covered, "all")->kind, FVP_GROUP_ORDINARY);
  assert_ok(read_edited((Edit){FVP_FOAM_BOUNDARY, "wall", "wedge", NULL}, &wedge));
  assert_int_equal(boundary_named(wedge, "top")->kind, FVP_GROUP_INSULATED);
}

static void one_cell_has_uniform_owners_and_no_neighbours(void **state) {
  static const char *const parts[] = {"5((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 3))",
                                      "5(4(0 3 2 1) 3(0 1 4) 3(1 2 4) 3(2 3 4) 3(3 0 4))", "5{0}",
                                      "0()", "1(" PATCH("all", "wall", 5, 0) ")"};
  FVP_OWNED(fvp_foam_close) FvpFoamFiles files = {0};
  FvpCells *cells = NULL;

  (void)state;
  for (size_t p = 0; p < COUNT(parts); p++)
    assert_ok(fvp_scanner_open_bytes("m", strlen(parts[p]), parts[p], files.parts + p));
  assert_ok(fvp_foam_parse("pyramid", &files, &cells));
  OWNED_MESH *mesh = build_mesh(cells);
  assert_size(mesh, 1, 1);
  assert_int_equal(mesh->cells->shapes[0], FVP_PYRAMID);
}

static void damage_is_refused_with_its_place(void **state) {
  static const Edit edits[] = {
      {FVP_FOAM_POINTS, "5(", "2000000000(", "m:1: 2000000000 points cannot fit"},
      {FVP_FOAM_POINTS, "5(", "4(", "m:1: expected \")\" after as many items"},
      {FVP_FOAM_POINTS, "-3", "nan", "m:1: expected a coordinate"},
      {FVP_FOAM_POINTS, "-3", "0", "zero volume"},
      {FVP_FOAM_POINTS, "5(", "FoamFile {class decomposedBlockData;} 5(", "split mesh"},
      {FVP_FOAM_POINTS, "5(", "FoamFile {format coherent;} 5(", "ascii or binary"},
      {FVP_FOAM_FACES, "3(0 2 4)", "3(0 2 5)", "m:2: a face's point is 5"},
      {FVP_FOAM_FACES, "3(0 2 4)", "2(0 2)", "m:2: face 6 has fewer than three"},
      {FVP_FOAM_FACES, "3(0 2 4)", "3(0 2 3)", "is open"},
      {FVP_FOAM_FACES, "7(", "2(0 4) 3(0 1 2) (", "m:1: the faces' offsets"},
      {FVP_FOAM_OWNER, "7(0 ", "6(", "6 owners for 7 faces"},
      {FVP_FOAM_OWNER, "1 1 1", "1 1 0", "cell 1 is open"},
      {FVP_FOAM_OWNER, "1 1 1", "1 1 2000000000", "a face's owner is 2000000000"},
      {FVP_FOAM_NEIGHBOUR, "1(1)", "2000000000{1}", "a uniform list's length"},
      {FVP_FOAM_NEIGHBOUR, "1(1)", "1(0)", "its owner for a neighbour"},
      {FVP_FOAM_NEIGHBOUR, "1(1)", "2(-1 1)", "face 0 has no neighbour"},
      {FVP_FOAM_NEIGHBOUR, "1(1)", "1(1) 2", "the end of the file"},
      {FVP_FOAM_BOUNDARY, "type patch", "type processor", "m:3: this is one piece of a split mesh"},
      {FVP_FOAM_BOUNDARY, "startFace 4", "startFace 5", "m:3: patch \"bottom\" starts at face 5"},
      {FVP_FOAM_BOUNDARY, "3; startFace 4", "2; startFace 4", "the patches end at face 6"},
      {FVP_FOAM_BOUNDARY, "3; startFace 4", "4; startFace 4", "only 3 are left"},
      {FVP_FOAM_BOUNDARY, "nFaces 3;", "", "m:2: patch \"top\" has no nFaces"},
      {FVP_FOAM_BOUNDARY, "bottom", "top", "two patches are named \"top\""},
      {FVP_FOAM_BOUNDARY, "type wall;", "#include \"wall\"", "directives"},
      {FVP_FOAM_ZONES, "1(0)", "1(2)", "a zone's cell is 2"},
      {FVP_FOAM_ZONES, "cellLabels", "labels", "has no cellLabels"},
  };
  FvpMesh *mesh = NULL;

  (void)state;
  for (size_t i = 0; i < COUNT(edits); i++)
    assert_refused(read_edited(edits[i], &mesh), edits[i].message);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(block_mesh_output_is_read_with_its_kinds_of_patch),
      cmocka_unit_test(oddities_leave_the_pair_as_it_is),
      cmocka_unit_test(binary_of_any_width_and_order_is_read),
      cmocka_unit_test(an_empty_patch_all_round_is_an_ordinary_boundary),
      cmocka_unit_test(one_cell_has_uniform_owners_and_no_neighbours),
      cmocka_unit_test(damage_is_refused_with_its_place),
  };
  return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
