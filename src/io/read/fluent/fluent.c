/* A file is a series of sections in brackets, each beginning with its index. Those of the mesh are
 *   (2 dim)
 *   (10 (zone first last type dim) (coordinates))
 *   (12 (zone first last type shape) (shapes))
 *   (13 (zone first last condition shape) (each face's nodes, and its two cells))
 *   (39 or 45 (zone type name) ...)
 * with hexadecimal numbers, but for the last. Zone 0 declares a total. Sections 58 and 59 list the
 * parents of refined cells and faces, and 61 and 62 the pieces that were cut from an interface. */
#include "io/read/fluent/fluent.h"

#include <ctype.h>

#include "io/read/fluent/model.h"
#include "io/read/names.h"

enum { MIXED = 0, POLYGONAL = 5, FIRST_BINARY = 2000 };
enum { SHADOW = 8, PERIODIC = 12, PARENT_FACE = 31, PARENT_CELL = 32, INTERSECTION = 1000 };

typedef struct {
  PetscInt zone, first, last, type, shape;
} Head;

static void clear_model(FvpFluentModel *model) {
  for (PetscInt z = 0; z < model->zones.length; z++)
    free(((FvpFluentZone *)model->zones.items)[z].name);
  free(model->nodes.items);
  free(model->faces.items);
  free(model->cells.items);
  free(model->face_vertices.items);
  free(model->zones.items);
  fvp_numbering_clear(&model->zone_ids);
}

PetscBool fvp_fluent_recognise(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;

  if (!fvp_scanner_accept(&ahead, "(") || !isdigit(fvp_scanner_peek(&ahead))) return PETSC_FALSE;
  const char after = ahead.at[strspn(ahead.at, "0123456789")];
  return fvp_scanner_is_blank(after) || after == '"' || after == '(';
}

static PetscErrorCode lengthen(FvpFluentArray *array, PetscInt length, size_t size) {
  if (length <= array->length) return 0;
  if ((size_t)length > array->capacity)
    PetscCall(fvp_memory_grow(length, &array->capacity, size, &array->items));
  memset((char *)array->items + array->length * size, 0, (length - array->length) * size);
  array->length = length;
  return 0;
}

/* Reads past the bracket that closes the `depth` that are open. Settings are Scheme, with strings
 * and characters such as #\( in them. A comment's text may have a stray quote. */
static PetscErrorCode skip_rest(FvpScanner *scanner, int64_t depth) {
  const char *c = scanner->at;

  for (; depth && c < scanner->end; c++) {
    depth += (*c == '(') - (*c == ')');
    if (c[0] == '#' && c[1] == '\\' && c[2])
      c += 2;
    else if (*c == '"' && (fvp_scanner_ends_word(c[-1]) || isdigit((unsigned char)c[-1])))
      for (c++; c < scanner->end && *c != '"'; c++)
        c += c[0] == '\\' && (c[1] == '\\' || (c[1] == '"'));
  }
  FVP_SCAN_REQUIRE(scanner, !depth, "this section has no closing bracket: the file is truncated");
  scanner->at = c;
  return 0;
}

/* Nothing in a file has a number above the file's size, which bounds the memory. */
static PetscErrorCode read_hex(FvpScanner *scanner, const char *what, PetscInt least,
                               PetscInt *value) {
  const int64_t most = PetscMin(PetscMax(scanner->end - scanner->data, 1 << 16), PETSC_MAX_INT - 1);
  int64_t wide = 0;

  fvp_scanner_peek(scanner);
  const char *c = scanner->at;
  for (; isxdigit((unsigned char)*c) && wide <= most; c++)
    wide = 16 * wide + (*c <= '9' ? *c - '0' : (*c | ' ') - 'a' + 10);
  FVP_SCAN_REQUIRE(scanner, wide <= most,
                   "%s is too large for a file of this size: it is truncated or damaged", what);
  if (c == scanner->at || !fvp_scanner_ends_word(*c) || wide < least)
    return fvp_scanner_refuse(scanner, what);
  scanner->at = c;
  *value = (PetscInt)wide;
  return 0;
}

/* What is left off the end is -1. */
static PetscErrorCode read_head(FvpScanner *scanner, Head *head) {
  PetscInt *const values[] = {&head->zone, &head->first, &head->last, &head->type, &head->shape};

  *head = (Head){-1, -1, -1, -1, -1};
  PetscCall(fvp_scanner_expect(scanner, "("));
  for (int i = 0; i < 5 && (i < 3 || fvp_scanner_peek(scanner) != ')'); i++)
    PetscCall(read_hex(scanner, "a hexadecimal number of a section's header", 0, values[i]));
  FVP_SCAN_REQUIRE(scanner, !head->zone || head->last < head->first || head->first > 0,
                   "a zone must begin at 1 or later");
  return skip_rest(scanner, 1);
}

static PetscErrorCode find_zone(FvpFluentModel *model, int64_t id, PetscInt *zone) {
  *zone = fvp_numbering_find(&model->zone_ids, id);
  if (*zone >= 0) return 0;
  *zone = model->zones.length;
  PetscCall(lengthen(&model->zones, *zone + 1, sizeof(FvpFluentZone)));
  return fvp_numbering_add(&model->zone_ids, id);
}

static PetscErrorCode close_list(FvpScanner *scanner) {
  PetscCall(fvp_scanner_expect(scanner, ")"));
  return fvp_scanner_expect(scanner, ")");
}

static PetscErrorCode read_nodes(FvpFluentModel *model) {
  FvpScanner *scanner = model->scanner;
  Head head;

  PetscCall(read_head(scanner, &head));
  if (!model->dim && head.shape > 0) model->dim = head.shape;
  if (!head.zone) model->declared_nodes = head.last;
  if (!head.zone || head.last < head.first) return skip_rest(scanner, 1);
  const PetscInt dim = head.shape > 0 ? head.shape : model->dim;
  FVP_SCAN_REQUIRE(scanner, dim == 2 || dim == 3, "the nodes must have 2 or 3 dimensions");
  PetscCall(fvp_scanner_expect(scanner, "("));
  PetscCall(lengthen(&model->nodes, head.last, sizeof(FvpFluentNode)));
  for (PetscInt v = head.first - 1; v < head.last; v++) {
    FvpFluentNode *node = (FvpFluentNode *)model->nodes.items + v;
    PetscCall(fvp_scanner_point(scanner, 0, (int)dim, &node->point));
    FVP_SCAN_REQUIRE(scanner, !node->given, "node 0x%llx is defined twice", v + 1LL);
    node->given = PETSC_TRUE;
  }
  return close_list(scanner);
}

static PetscErrorCode read_cells(FvpFluentModel *model) {
  PetscInt zone;
  Head head;

  PetscCall(read_head(model->scanner, &head));
  if (!head.zone) model->declared_cells = head.last;
  if (head.zone && head.last >= head.first) {
    PetscCall(find_zone(model, head.zone, &zone));
    PetscCall(lengthen(&model->cells, head.last, sizeof(FvpFluentCell)));
    for (PetscInt c = head.first - 1; c < head.last; c++) {
      FvpFluentCell *cell = (FvpFluentCell *)model->cells.items + c;
      FVP_SCAN_REQUIRE(model->scanner, !cell->zone, "cell 0x%llx is in two zones", c + 1LL);
      cell->zone = zone + 1;
      if (head.type == PARENT_CELL) cell->replaced = PETSC_TRUE;
    }
  }
  return skip_rest(model->scanner, 1);
}

static PetscErrorCode read_face(FvpFluentModel *model, PetscInt shape, FvpFluentFace *face) {
  FvpScanner *scanner = model->scanner;

  face->n_vertices = shape;
  if (shape == MIXED || shape == POLYGONAL)
    PetscCall(read_hex(scanner, "the number of a face's nodes", 2, &face->n_vertices));
  face->start = model->face_vertices.length;
  FVP_SCAN_REQUIRE(scanner, face->start < PETSC_MAX_INT - face->n_vertices,
                   "the faces have more nodes than this PETSc's indices can hold");
  PetscCall(lengthen(&model->face_vertices, face->start + face->n_vertices, sizeof(PetscInt)));
  PetscInt *vertices = (PetscInt *)model->face_vertices.items + face->start;
  for (PetscInt i = 0; i < face->n_vertices; i++) {
    PetscCall(read_hex(scanner, "a face's node", 1, vertices + i));
    vertices[i]--;
  }
  PetscCall(read_hex(scanner, "a face's cell", 0, face->cells));
  return read_hex(scanner, "a face's cell", 0, face->cells + 1);
}

static PetscErrorCode read_faces(FvpFluentModel *model) {
  FvpScanner *scanner = model->scanner;
  PetscInt zone;
  Head head;

  PetscCall(read_head(scanner, &head));
  if (!head.zone) model->declared_faces = head.last;
  if (!head.zone || head.last < head.first) return skip_rest(scanner, 1);
  FVP_SCAN_REQUIRE(scanner, head.shape == MIXED || (head.shape >= 2 && head.shape <= POLYGONAL),
                   "a zone's type of face must be 0, 2, 3, 4 or 5");
  PetscCall(find_zone(model, head.zone, &zone));
  ((FvpFluentZone *)model->zones.items)[zone].periodic =
      head.type == SHADOW || head.type == PERIODIC;
  PetscCall(fvp_scanner_expect(scanner, "("));
  PetscCall(lengthen(&model->faces, head.last, sizeof(FvpFluentFace)));
  for (PetscInt f = head.first - 1; f < head.last; f++) {
    FvpFluentFace *face = (FvpFluentFace *)model->faces.items + f;
    FVP_SCAN_REQUIRE(scanner, !face->n_vertices, "face 0x%llx is defined twice", f + 1LL);
    face->zone = zone;
    if (head.type == PARENT_FACE || head.type >= INTERSECTION) face->replaced = PETSC_TRUE;
    PetscCall(read_face(model, head.shape, face));
  }
  return close_list(scanner);
}

static PetscErrorCode replace(FvpFluentModel *model, PetscBool of_cells, PetscInt first,
                              PetscInt last) {
  PetscCall(of_cells ? lengthen(&model->cells, last, sizeof(FvpFluentCell))
                     : lengthen(&model->faces, last, sizeof(FvpFluentFace)));
  for (PetscInt i = first - 1; i < last; i++) {
    if (of_cells)
      ((FvpFluentCell *)model->cells.items)[i].replaced = PETSC_TRUE;
    else
      ((FvpFluentFace *)model->faces.items)[i].replaced = PETSC_TRUE;
  }
  return 0;
}

/* The header begins with the range of the parents, or of an interface's pieces. */
static PetscErrorCode read_replaced(FvpFluentModel *model, PetscBool of_cells) {
  PetscInt first = 0, last = 0;

  PetscCall(fvp_scanner_expect(model->scanner, "("));
  PetscCall(read_hex(model->scanner, "the start of a range", 1, &first));
  PetscCall(read_hex(model->scanner, "the end of a range", 0, &last));
  PetscCall(replace(model, of_cells, first, last));
  return skip_rest(model->scanner, 2);
}

static PetscErrorCode read_pieces(FvpFluentModel *model) {
  FvpScanner *scanner = model->scanner;

  PetscCall(fvp_scanner_expect(scanner, "("));
  PetscCall(skip_rest(scanner, 1));
  PetscCall(fvp_scanner_expect(scanner, "("));
  for (PetscInt piece = 0, parent = 0; fvp_scanner_peek(scanner) != ')';) {
    PetscCall(read_hex(scanner, "a piece of a face", 1, &piece));
    PetscCall(read_hex(scanner, "its parent", 1, &parent));
    PetscCall(replace(model, PETSC_FALSE, piece, piece));
  }
  return close_list(scanner);
}

static PetscErrorCode read_name(FvpFluentModel *model) {
  FvpScanner *scanner = model->scanner;
  PetscInt id = 0, zone;

  PetscCall(fvp_scanner_expect(scanner, "("));
  PetscCall(fvp_scanner_index(scanner, 0, "a zone's decimal number", 0, INT32_MAX, &id));
  PetscCall(find_zone(model, id, &zone));
  if (fvp_scanner_peek(scanner) != ')') fvp_scanner_word(scanner);
  const char *closing = fvp_scanner_peek(scanner) == '"' ? strchr(scanner->at + 1, '"') : NULL;
  const FvpWord name = {scanner->at, closing ? (size_t)(closing + 1 - scanner->at)
                                             : strcspn(scanner->at, " \t\r\n()")};
  scanner->at += name.length;
  PetscCall(fvp_names_decode(name, &((FvpFluentZone *)model->zones.items)[zone].name));
  return skip_rest(scanner, 2);
}

static PetscErrorCode read_section(FvpFluentModel *model) {
  FvpScanner *scanner = model->scanner;
  int index = 0;

  PetscCall(fvp_scanner_expect(scanner, "("));
  if (!isdigit(fvp_scanner_peek(scanner))) return skip_rest(scanner, 1);
  for (; isdigit((unsigned char)*scanner->at); scanner->at++)
    index = PetscMin(10 * index + *scanner->at - '0', 10 * FIRST_BINARY);
  FVP_SCAN_REQUIRE(scanner, index < FIRST_BINARY,
                   "this Fluent file is binary, and only text is read. Write it again with \"Write "
                   "Binary Files\" off (/file/binary-legacy-files? no)");
  switch (index) {
  case 2:
    PetscCall(fvp_scanner_index(scanner, 0, "the dimension", 2, 3, &model->dim));
    return fvp_scanner_expect(scanner, ")");
  case 10:
    return read_nodes(model);
  case 12:
    return read_cells(model);
  case 13:
    return read_faces(model);
  case 39:
  case 45:
    return read_name(model);
  case 58:
  case 59:
  case 61:
    return read_replaced(model, index == 58);
  case 62:
    return read_pieces(model);
  default:
    return skip_rest(scanner, 1);
  }
}

PetscErrorCode fvp_fluent_read(FvpScanner *scanner, FvpCells **cells) {
  FVP_OWNED(clear_model) FvpFluentModel model = {.scanner = scanner};

  /* Some writers leave a bracket too many after a section. */
  while (fvp_scanner_peek(scanner) != EOF)
    if (!fvp_scanner_accept(scanner, ")")) PetscCall(read_section(&model));
  PetscCall(lengthen(&model.nodes, model.declared_nodes, sizeof(FvpFluentNode)));
  PetscCall(lengthen(&model.faces, model.declared_faces, sizeof(FvpFluentFace)));
  PetscCall(lengthen(&model.cells, model.declared_cells, sizeof(FvpFluentCell)));
  return fvp_fluent_assemble(&model, cells);
}
