/* A file is a series of datasets, each a line with -1, a line with its number, its records, and -1
 * again. Nodes, elements and groups each have had several datasets over the years. */
#include "io/read/unv.h"

#include <inttypes.h>

#include "base/text.h"
#include "io/read/elements.h"
#include "io/read/gmsh/gmsh.h"
#include "io/read/names.h"
#include "io/read/numbering.h"

enum { NODE_ENTITY = 7, ELEMENT_ENTITY = 8, LAST_BEAM = 39, DELIMITER_COLUMNS = 6 };

typedef struct {
  FvpScanner *scanner;
  FvpElements mesh;
  FvpNumbering node_tags, element_tags;
  struct Place {
    PetscInt dim, index; /* dimension 0 for an element that is left out */
  } * places;            /* by element_tags */
  size_t capacity;
  int64_t descriptor; /* of the last element */
  FvpElementType type;
  PetscInt n_missing; /* members of groups */
  double length_factor;
} Model;

static void clear_model(Model *model) {
  fvp_elements_clear(&model->mesh);
  fvp_numbering_clear(&model->node_tags);
  fvp_numbering_clear(&model->element_tags);
  free(model->places);
}

PetscBool fvp_unv_recognise(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;

  if (!fvp_scanner_accept(&ahead, "-1") || fvp_scanner_line(&ahead).length) return PETSC_FALSE;
  const int next = fvp_scanner_peek(&ahead);
  return next >= '1' && next <= '9';
}

/* A record of data may be -1 too, but in a wider field. */
static PetscErrorCode skip_dataset(FvpScanner *scanner) {
  for (const char *start = scanner->mark;;) {
    const char *column = scanner->at;
    const FvpWord line = fvp_scanner_line(scanner);
    if (fvp_word_is(line, "-1") && line.text + 2 - column <= DELIMITER_COLUMNS) return 0;
    if (scanner->at < scanner->end) continue;
    scanner->mark = start;
    FVP_SCAN_FAIL(scanner, "this dataset has no closing -1: the file is truncated");
  }
}

static PetscErrorCode read_units(Model *model, PETSC_UNUSED int form) {
  fvp_scanner_line(model->scanner);
  PetscCall(fvp_scanner_real(model->scanner, 0, "the factor for lengths", &model->length_factor));
  return skip_dataset(model->scanner);
}

static PetscErrorCode read_new_tag(Model *model, const char *thing, FvpNumbering *tags) {
  int64_t tag = 0;

  PetscCall(fvp_scanner_integer(model->scanner, 0, "a label, or the closing -1", &tag));
  FVP_SCAN_REQUIRE(model->scanner, fvp_numbering_find(tags, tag) < 0,
                   "%s %" PRId64 " is defined twice", thing, tag);
  return fvp_numbering_add(tags, tag);
}

static PetscErrorCode end_record(FvpScanner *scanner) {
  return fvp_scanner_line(scanner).length ? fvp_scanner_refuse(scanner, "the end of the line") : 0;
}

static PetscErrorCode read_nodes(Model *model, PETSC_UNUSED int form) {
  while (!fvp_scanner_accept(model->scanner, "-1")) {
    FvpVector point;
    PetscCall(read_new_tag(model, "node", &model->node_tags));
    PetscCall(fvp_scanner_skip(model->scanner, 0, "a node's system or colour", 3));
    PetscCall(fvp_scanner_point(model->scanner, 0, 3, &point));
    PetscCall(end_record(model->scanner));
    PetscCall(fvp_cells_add_vertex(model->mesh.nodes, point));
  }
  return 0;
}

/* Rigid links, springs, dampers and masses come after the solids, and have no shape. */
static int dim_of(int64_t descriptor) {
  if (descriptor <= LAST_BEAM || descriptor == 171 || descriptor == 172) return 1;
  if (descriptor < 100) return 2;
  return descriptor < 120 || descriptor == 312 || descriptor == 313 ? 3 : 0;
}

/* Gmsh writes an element that the format lacks as the linear one, with its own order of nodes. */
static PetscBool find_gmsh_type(int64_t descriptor, PetscInt n_nodes, FvpElementType *type) {
  static const int linear[FVP_ELEMENT_NONE] = {21, 91, 94, 111, 0, 112, 115};

  for (FvpElement element = 0; element < FVP_ELEMENT_NONE; element++) {
    for (int order = 2; linear[element] == descriptor && descriptor && order <= FVP_MOST_ORDER;
         order++) {
      if (n_nodes != fvp_element_n_nodes(element, order)) continue;
      *type = fvp_gmsh_order_nodes(element, order, (int)n_nodes);
      return PETSC_TRUE;
    }
  }
  return PETSC_FALSE;
}

/* Nodes go round an element, layer by layer. Of 9 in a plane, a quadrilateral's last is its centre.
 */
static PetscErrorCode choose_type(Model *model, int64_t descriptor, PetscInt n_nodes) {
  static const FvpElementSpelling spellings[] = {
      {FVP_ELEMENT_SEGMENT, 2, 3, "0 01 1"},
      {FVP_ELEMENT_SEGMENT, 3, 4, "0 001 011 1"},
      {FVP_ELEMENT_TRIANGLE, 2, 6, "0 01 1 12 2 20"},
      {FVP_ELEMENT_TRIANGLE, 2, 7, "0 01 1 12 2 20"},
      {FVP_ELEMENT_QUADRILATERAL, 2, 8, "0 01 1 12 2 23 3 30"},
      {FVP_ELEMENT_QUADRILATERAL, 2, 9, "0 01 1 12 2 23 3 30 02"},
      {FVP_ELEMENT_QUADRILATERAL, 3, 12, "0 001 011 1 112 122 2 223 233 3 330 300"},
      {FVP_ELEMENT_TETRAHEDRON, 2, 10, "0 01 1 12 2 20 03 13 23 3"},
      {FVP_ELEMENT_PYRAMID, 2, 13, "0 01 1 12 2 23 3 30 04 14 24 34 4"},
      {FVP_ELEMENT_PRISM, 2, 15, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"},
      {FVP_ELEMENT_PRISM, 3, 24,
       "0 001 011 1 112 122 2 220 200 003 114 225 033 144 255 3 334 344 4 445 455 5 553 533"},
      {FVP_ELEMENT_HEXAHEDRON, 2, 20, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"},
      {FVP_ELEMENT_HEXAHEDRON, 3, 32,
       "0 001 011 1 112 122 2 223 233 3 330 300 004 115 226 337 044 155 266 377 "
       "4 445 455 5 556 566 6 667 677 7 774 744"},
      {0}};
  static const FvpElementSpelling cubic_triangle[] = {
      {FVP_ELEMENT_TRIANGLE, 3, 9, "0 001 011 1 112 122 2 220 200"}, {0}};
  const int dim = dim_of(descriptor);

  if (descriptor == model->descriptor && n_nodes == model->type.n_nodes) return 0;
  model->descriptor = descriptor;
  model->type = (FvpElementType){.n_nodes = (int)n_nodes};
  if (find_gmsh_type(descriptor, n_nodes, &model->type)) return 0;
  const FvpElementSpelling *known =
      dim == 2 && descriptor % 10 == 3 && n_nodes == 9 ? cubic_triangle : spellings;
  FVP_SCAN_REQUIRE(model->scanner,
                   !dim || fvp_element_type_find(known, dim, (int)n_nodes, &model->type),
                   "an element of type %" PRId64 " with %" PetscInt_FMT " nodes is not known",
                   descriptor, n_nodes);
  return 0;
}

static PetscErrorCode read_element_head(Model *model, int form) {
  FvpScanner *scanner = model->scanner;
  int64_t descriptor = 0;
  PetscInt n_nodes = 0;

  PetscCall(fvp_scanner_skip(scanner, 0, "an element's graphic code", form == 71));
  PetscCall(fvp_scanner_integer(scanner, 0, "an element's type", &descriptor));
  PetscCall(fvp_scanner_skip(scanner, 0, "an element's tables or colour", form == 780 ? 5 : 3));
  PetscCall(fvp_scanner_count(scanner, 0, "an element's nodes", 1, &n_nodes));
  PetscCall(choose_type(model, descriptor, PetscMin(n_nodes, INT32_MAX)));
  PetscCall(end_record(scanner));
  if (descriptor > LAST_BEAM || form == 71) return 0;
  return fvp_scanner_skip(scanner, 0, "a beam's orientation", form == 780 ? 5 : 3);
}

static PetscErrorCode read_element(Model *model, int form) {
  const PetscInt e = model->element_tags.n_tags;
  const FvpElementType *type = &model->type;
  PetscInt nodes[FVP_MOST_LATTICE_NODES];

  FVP_RESERVE(e + 1, &model->capacity, &model->places);
  PetscCall(read_new_tag(model, "element", &model->element_tags));
  PetscCall(read_element_head(model, form));
  model->places[e] = (struct Place){type->dim, model->mesh.layers[type->dim].elements->n_cells};
  if (!type->dim) return fvp_scanner_skip(model->scanner, 0, "an element's node", type->n_nodes);
  for (int i = 0; i < type->n_nodes; i++) {
    int64_t tag = 0;
    PetscCall(fvp_scanner_integer(model->scanner, 0, "an element's node", &tag));
    nodes[i] = fvp_numbering_find(&model->node_tags, tag);
    FVP_SCAN_REQUIRE(model->scanner, nodes[i] >= 0,
                     "an element names node %" PRId64 ", which is not defined before it", tag);
  }
  PetscCall(end_record(model->scanner));
  return fvp_elements_add(&model->mesh, type, nodes, FVP_NO_LABEL);
}

static PetscErrorCode read_elements(Model *model, int form) {
  while (!fvp_scanner_accept(model->scanner, "-1")) PetscCall(read_element(model, form));
  return 0;
}

static PetscErrorCode read_member(Model *model, const char *name, int n_numbers) {
  int64_t kind = 0, tag = 0;

  PetscCall(fvp_scanner_integer(model->scanner, 0, "the kind of a group's member", &kind));
  FVP_SCAN_REQUIRE(model->scanner, kind >= 0, "group \"%s\" has fewer members than it announces",
                   name);
  PetscCall(fvp_scanner_integer(model->scanner, 0, "a group's member", &tag));
  PetscCall(fvp_scanner_skip(model->scanner, 0, "a member's leaf or component", n_numbers - 2));
  if (kind != NODE_ENTITY && kind != ELEMENT_ENTITY) return 0;
  const PetscInt i =
      fvp_numbering_find(kind == NODE_ENTITY ? &model->node_tags : &model->element_tags, tag);
  model->n_missing += i < 0;
  if (i < 0) return 0;
  if (kind == NODE_ENTITY) return fvp_elements_join_node(&model->mesh, i, name);
  const struct Place place = model->places[i];
  return place.dim ? fvp_elements_join(&model->mesh, (int)place.dim, place.index, name) : 0;
}

/* The first record has the group's number, then more in later datasets, and last its size. */
static PetscErrorCode read_group(Model *model, int n_numbers) {
  FvpScanner *scanner = model->scanner;
  FVP_SCOPED char *name = NULL;
  int64_t number = 0;
  PetscInt n_members = 0;

  PetscCall(fvp_scanner_integer(scanner, 0, "a group's number, or the closing -1", &number));
  do {
    PetscCall(fvp_scanner_index(scanner, 0, "a group's size", -1, PETSC_MAX_INT, &n_members));
  } while (!strchr("\r\n", scanner->at[strspn(scanner->at, " \t")]));
  fvp_scanner_line(scanner);
  PetscCall(fvp_names_decode(fvp_scanner_line(scanner), &name));
  if (!name[0]) PetscCall(fvp_text_format(&name, "%" PRId64, number));
  for (PetscInt i = 0; i < n_members; i++) PetscCall(read_member(model, name, n_numbers));
  return 0;
}

static PetscErrorCode read_groups(Model *model, int form) {
  while (!fvp_scanner_accept(model->scanner, "-1"))
    PetscCall(read_group(model, form < 2435 ? 2 : 4));
  return 0;
}

static PetscErrorCode read_dataset(Model *model) {
  static const struct {
    int forms[10];
    PetscErrorCode (*read)(Model *model, int form);
  } readers[] = {{{164}, read_units},
                 {{15, 781, 2411}, read_nodes},
                 {{71, 780, 2412}, read_elements},
                 {{752, 2417, 2429, 2430, 2432, 2435, 2452, 2467, 2477}, read_groups}};
  FvpScanner *scanner = model->scanner;
  int64_t form = 0;

  PetscCall(fvp_scanner_expect(scanner, "-1"));
  PetscCall(fvp_scanner_integer(scanner, 0, "a dataset's number", &form));
  fvp_scanner_line(scanner);
  for (size_t r = 0; r < PETSC_STATIC_ARRAY_LENGTH(readers); r++)
    for (const int *known = readers[r].forms; *known; known++)
      if (*known == form) return readers[r].read(model, *known);
  return skip_dataset(scanner);
}

PetscErrorCode fvp_unv_read(FvpScanner *scanner, FvpCells **cells) {
  FVP_OWNED(clear_model) Model model = {.scanner = scanner, .length_factor = 1};

  PetscCall(fvp_elements_start(scanner->path, &model.mesh));
  while (fvp_scanner_peek(scanner) != EOF) PetscCall(read_dataset(&model));
  FvpNotes *notes = fvp_elements_notes(&model.mesh);
  if (model.n_missing)
    PetscCall(fvp_notes_add(notes, FVP_WARNING,
                            "%s: %" PetscInt_FMT " members of groups are not defined before their "
                            "group, and are left out",
                            scanner->path, model.n_missing));
  if (model.length_factor != 1 && model.length_factor > 0)
    PetscCall(fvp_notes_add(notes, FVP_NOTICE,
                            "%s: the coordinates are taken as they stand; by the file's units, a "
                            "scale of %.6g makes them metres",
                            scanner->path, 1 / model.length_factor));
  return fvp_elements_assemble(&model.mesh, cells);
}
