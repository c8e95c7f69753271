/* Both formats are sections of a keyword, a count and that many records, with indices from 1.
 *
 * FVCA5 has "vertices", then "cells" or "control volumes" of k v1 ... vk; or instead of those,
 * "triangles", "quadrangles", "pentagons" and "hexagons". FVCA6 has a free header, "Vertices", and
 * tables of which "Volumes->faces" and "Faces->Vertices" define the mesh. */
#include "io/read/fvca.h"

#include <strings.h>

#include "mesh/polyhedron.h"

/* Records of indices, kept from 0, each after its length. All zeros is empty. */
typedef struct {
  PetscInt n_records;
  size_t n_values, capacity;
  PetscInt *values;
  size_t *start; /* [n_records] into values */
} Table;

static void clear_table(Table *table) {
  free(table->values);
  free(table->start);
}

/* In any letter case, and with or without the doubled s of some files. */
static PetscBool is_keyword(FvpWord word, const char *keyword) {
  const size_t length = strlen(keyword);

  if (word.length == length + 1 && word.text[length] == 's') word.length--;
  return word.length == length && !strncasecmp(word.text, keyword, length);
}

static PetscErrorCode read_vertices(FvpScanner *scanner, FvpCells *cells) {
  const int dim = (int)cells->dim;

  PetscCall(fvp_scanner_count(scanner, 0, "vertices", dim, &cells->n_vertices));
  FVP_ALLOC(cells->n_vertices, &cells->vertices);
  for (PetscInt v = 0; v < cells->n_vertices; v++)
    PetscCall(fvp_scanner_point(scanner, 0, dim, cells->vertices + v));
  return 0;
}

static PetscErrorCode append_indices(FvpScanner *scanner, const char *what, PetscInt count,
                                     PetscInt most, Table *table) {
  for (PetscInt i = 0, index = 0; i < count; i++) {
    PetscCall(fvp_scanner_index(scanner, 0, what, 1, most, &index));
    FVP_RESERVE(table->n_values + 1, &table->capacity, &table->values);
    table->values[table->n_values++] = index - 1;
  }
  return 0;
}

/* Reads polygons that have `size` vertices each, or that give their size if that is 0. */
static PetscErrorCode read_polygons(FvpScanner *scanner, PetscInt size, FvpCells *cells) {
  FVP_OWNED(clear_table) Table polygon = {0};
  PetscInt n_cells = 0;

  PetscCall(fvp_scanner_count(scanner, 0, "cells", 3, &n_cells));
  for (PetscInt c = 0, n = size; c < n_cells; c++) {
    if (!size)
      PetscCall(fvp_scanner_index(scanner, 0, "a cell's number of vertices", 3,
                                  PetscMax(cells->n_vertices, 3), &n));
    polygon.n_values = 0;
    PetscCall(append_indices(scanner, "a cell's vertex", n, cells->n_vertices, &polygon));
    PetscCall(fvp_cells_add_cell(cells, FVP_POLYGON, n, polygon.values, FVP_NO_LABEL));
  }
  return 0;
}

/* The size of the polygons in a section of that name, or 0. */
static PetscInt polygon_size(FvpWord word) {
  static const char *const keywords[] = {"triangles", "quadrangles", "pentagons", "hexagons"};

  for (PetscInt k = 0; k < 4; k++)
    if (is_keyword(word, keywords[k])) return 3 + k;
  return 0;
}

/* Refuses a number where a keyword or the end is due, which shows that a count was too small. */
static PetscErrorCode check_section_end(FvpScanner *scanner) {
  const int next = fvp_scanner_peek(scanner);

  if (next == EOF || (next >= 'A' && next <= 'Z') || (next >= 'a' && next <= 'z')) return 0;
  return fvp_scanner_refuse(scanner, "a keyword after as many records as were announced");
}

PetscBool fvp_fvca5_recognise(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;
  return is_keyword(fvp_scanner_word(&ahead), "vertices");
}

PetscErrorCode fvp_fvca5_read(FvpScanner *scanner, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;

  PetscCall(fvp_cells_create(scanner->path, 2, &cells));
  if (!is_keyword(fvp_scanner_word(scanner), "vertices"))
    return fvp_scanner_refuse(scanner, "\"Vertices\"");
  PetscCall(read_vertices(scanner, cells));
  FvpWord word = fvp_scanner_word(scanner);
  if (is_keyword(word, "control")) word = fvp_scanner_word(scanner);
  if (is_keyword(word, "cells") || is_keyword(word, "volumes")) {
    PetscCall(read_polygons(scanner, 0, cells));
    PetscCall(check_section_end(scanner));
  } else if (!polygon_size(word)) {
    return fvp_scanner_refuse(scanner, "\"cells\" after the vertices");
  }
  for (; polygon_size(word); word = fvp_scanner_word(scanner)) {
    PetscCall(read_polygons(scanner, polygon_size(word), cells));
    PetscCall(check_section_end(scanner));
  }
  *result = FVP_TAKE(&cells);
  return 0;
}

/* Reads to the keyword "Vertices" at the start of a line and before a number. */
static PetscBool skip_header(FvpScanner *scanner) {
  enum { MOST_LINES = 200 };

  for (int line = 0; line < MOST_LINES; line++) {
    if (is_keyword(fvp_scanner_word(scanner), "vertices")) {
      const int next = fvp_scanner_peek(scanner);
      if (next >= '0' && next <= '9') return PETSC_TRUE;
    } else {
      fvp_scanner_line(scanner);
    }
  }
  return PETSC_FALSE;
}

PetscBool fvp_fvca6_recognise(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;

  if (!skip_header(&ahead)) return PETSC_FALSE;
  return memmem(scanner->at, ahead.at - scanner->at, "Number of", 9) ||
         memmem(ahead.at, ahead.end - ahead.at, "->", 2);
}

typedef struct {
  const char *records, *size, *index; /* for messages */
  PetscInt least_size;
} TableKind;

static PetscErrorCode read_table(FvpScanner *scanner, const TableKind *kind, PetscInt most,
                                 Table *table) {
  FVP_SCAN_REQUIRE(scanner, !table->start, "this section comes twice");
  PetscCall(fvp_scanner_count(scanner, 0, kind->records, 4, &table->n_records));
  FVP_ALLOC(table->n_records, &table->start);
  for (PetscInt r = 0, size = 0; r < table->n_records; r++) {
    PetscCall(fvp_scanner_index(scanner, 0, kind->size, kind->least_size,
                                PetscMax(most, kind->least_size), &size));
    table->start[r] = table->n_values;
    FVP_RESERVE(table->n_values + 1, &table->capacity, &table->values);
    table->values[table->n_values++] = size;
    PetscCall(append_indices(scanner, kind->index, size, most, table));
  }
  return check_section_end(scanner);
}

/* Passes over a table that the mesh can do without, whose records give their size if `size` is 0.
 */
static PetscErrorCode skip_table(FvpScanner *scanner, PetscInt size) {
  PetscInt n_records = 0;

  PetscCall(fvp_scanner_count(scanner, 0, "records", 1, &n_records));
  for (PetscInt r = 0, n = size; r < n_records; r++) {
    if (!size) PetscCall(fvp_scanner_index(scanner, 0, "a list's length", 0, PETSC_MAX_INT, &n));
    PetscCall(fvp_scanner_skip(scanner, 0, "an index", n));
  }
  return check_section_end(scanner);
}

/* The cells come before the faces that they name, so their place is kept to read them last. */
static PetscErrorCode read_tables(FvpScanner *scanner, PetscInt n_vertices, Table *volumes,
                                  Table *faces) {
  static const TableKind face_kind = {"faces", "a face's number of vertices", "a face's vertex", 3};
  static const TableKind cell_kind = {"cells", "a cell's number of faces", "a cell's face", 4};
  const char *cell_table = NULL;

  PetscCall(check_section_end(scanner));
  for (FvpWord word; (word = fvp_scanner_word(scanner)).length;) {
    if (is_keyword(word, "Volumes->faces")) cell_table = scanner->at;
    if (is_keyword(word, "Faces->Vertices")) {
      PetscCall(read_table(scanner, &face_kind, n_vertices, faces));
    } else if (is_keyword(word, "Faces->Control")) {
      fvp_scanner_word(scanner);
      PetscCall(skip_table(scanner, 2));
    } else if (is_keyword(word, "Edges")) {
      PetscCall(skip_table(scanner, 2));
    } else if (is_keyword(word, "Volumes->faces") || is_keyword(word, "Volumes->Vertices") ||
               is_keyword(word, "Faces->Edges")) {
      PetscCall(skip_table(scanner, 0));
    }
  }
  if (!cell_table) return fvp_scanner_refuse(scanner, "the section \"Volumes->faces\"");
  if (!faces->start) return fvp_scanner_refuse(scanner, "the section \"Faces->Vertices\"");
  scanner->at = cell_table;
  return read_table(scanner, &cell_kind, faces->n_records, volumes);
}

/* A face has at most two cells, which also keeps the cells in proportion to the file. */
static PetscErrorCode check_face_use(const char *path, const Table *volumes, PetscInt n_faces) {
  FVP_SCOPED unsigned char *n_uses = NULL;

  FVP_CALLOC(n_faces, &n_uses);
  for (PetscInt c = 0; c < volumes->n_records; c++) {
    const PetscInt *record = volumes->values + volumes->start[c];
    for (PetscInt i = 1; i <= record[0]; i++)
      FVP_REQUIRE(++n_uses[record[i]] <= 2,
                  "%s: face %" PetscInt_FMT " has three cells; the third is cell %" PetscInt_FMT
                  " of Volumes->faces",
                  path, record[i] + 1, c + 1);
  }
  return 0;
}

static PetscErrorCode add_polyhedra(const Table *volumes, const Table *faces, FvpCells *cells) {
  FVP_SCOPED PetscInt *nodes = NULL;
  size_t capacity = 0;

  for (PetscInt c = 0; c < volumes->n_records; c++) {
    const PetscInt *record = volumes->values + volumes->start[c];
    size_t n_nodes = 1;
    for (PetscInt i = 1; i <= record[0]; i++) {
      const PetscInt *face = faces->values + faces->start[record[i]];
      const size_t length = 1 + (size_t)face[0];
      FVP_RESERVE(n_nodes + length, &capacity, &nodes);
      nodes[0] = i;
      memcpy(nodes + n_nodes, face, length * sizeof *nodes);
      n_nodes += length;
    }
    PetscCall(fvp_polyhedron_add(cells, (PetscInt)n_nodes, nodes, FVP_NO_LABEL, NULL));
  }
  return 0;
}

PetscErrorCode fvp_fvca6_read(FvpScanner *scanner, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *cells = NULL;
  FVP_OWNED(clear_table) Table volumes = {0};
  FVP_OWNED(clear_table) Table faces = {0};

  PetscCall(fvp_cells_create(scanner->path, 3, &cells));
  if (!skip_header(scanner)) return fvp_scanner_refuse(scanner, "\"Vertices\" and their number");
  PetscCall(read_vertices(scanner, cells));
  PetscCall(read_tables(scanner, cells->n_vertices, &volumes, &faces));
  PetscCall(check_face_use(scanner->path, &volumes, faces.n_records));
  PetscCall(add_polyhedra(&volumes, &faces, cells));
  *result = FVP_TAKE(&cells);
  return 0;
}
