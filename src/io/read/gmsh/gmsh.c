/* The sections of a file: $Name, the content, and $EndName. */
#include "io/read/gmsh/gmsh.h"

#include "io/read/gmsh/model.h"
#include "io/read/names.h"

enum { LONGEST_PREAMBLE = 1 << 16, LONGEST_SECTION_NAME = 48 };

typedef PetscErrorCode SectionReader(FvpGmshModel *model);

static const char *find_header(const FvpScanner *scanner) {
  static const char header[] = "$MeshFormat";
  const char *end = scanner->at + PetscMin(scanner->end - scanner->at, LONGEST_PREAMBLE);

  for (const char *c = scanner->at; (c = memmem(c, end - c, header, strlen(header))); c++)
    if ((c == scanner->at || fvp_scanner_is_blank(c[-1])) &&
        fvp_scanner_ends_word(c[strlen(header)]))
      return c;
  return NULL;
}

PetscBool fvp_gmsh_recognise(const FvpScanner *scanner) {
  return find_header(scanner) != NULL;
}

static PetscErrorCode read_byte_order(FvpScanner *scanner) {
  int64_t one = 0;

  fvp_scanner_line(scanner);
  scanner->binary = scanner->by_offset = PETSC_TRUE;
  PetscCall(fvp_scanner_integer(scanner, FVP_GMSH_INT, "the byte-order mark", &one));
  FVP_SCAN_REQUIRE(scanner, one == 1 || one == 1 << 24,
                   "the file claims to be binary, but has no binary 1 to give its byte order");
  scanner->swapped = one != 1;
  return 0;
}

static PetscErrorCode read_format(FvpGmshModel *model) {
  FvpScanner *scanner = model->scanner;
  PetscInt binary = 0, width = 0;
  double version = 0;

  scanner->binary = scanner->swapped = model->has_elements = PETSC_FALSE;
  PetscCall(fvp_scanner_real(scanner, 0, "the format's version", &version));
  FVP_SCAN_REQUIRE(scanner, (version >= 2 && version < 3) || version == 4 || version == 4.1,
                   "this is Gmsh format %g, and only 2.x, 4.0 and 4.1 are read. Convert it with: "
                   "gmsh -0 FILE -format msh41 -o new.msh",
                   version);
  model->version = version == 4 ? FVP_GMSH_4_0 : FVP_GMSH_4_1;
  if (version < 3) model->version = FVP_GMSH_2;
  PetscCall(fvp_scanner_index(scanner, 0, "the binary flag", 0, 1, &binary));
  PetscCall(fvp_scanner_index(scanner, 0, "the data size", 0, 16, &width));
  FVP_SCAN_REQUIRE(scanner, !binary || width == 8 || (width == 4 && model->version != FVP_GMSH_2),
                   "binary data of size %" PetscInt_FMT " cannot be read", width);
  model->binary = binary != 0;
  model->size_width = (int)width;
  model->tag_width = model->version == FVP_GMSH_4_1 ? (int)width : FVP_GMSH_INT;
  if (binary) PetscCall(read_byte_order(scanner));
  return fvp_scanner_expect(scanner, "$EndMeshFormat");
}

/* Version 2.0 leaves out the dimension, and then the name holds for all. */
static PetscErrorCode read_physical_name(FvpGmshModel *model) {
  FvpScanner *scanner = model->scanner;
  int64_t tag = 0, least_dim = 0, most_dim = 3;

  PetscCall(fvp_scanner_integer(scanner, 0, "a physical group's dimension", &tag));
  if (fvp_scanner_peek(scanner) != '"') {
    FVP_SCAN_REQUIRE(scanner, tag >= 0 && tag <= 3,
                     "a physical group has the dimension %" PRId64 ", and not 0 to 3", tag);
    least_dim = most_dim = tag;
    PetscCall(fvp_scanner_integer(scanner, 0, "a physical tag", &tag));
  }
  const FvpWord name = fvp_scanner_line(scanner);
  for (int dim = (int)least_dim; dim <= most_dim; dim++) {
    PetscInt g = 0;
    PetscCall(fvp_gmsh_find_physical(model, dim, tag, &g));
    PetscCall(fvp_names_decode(name, model->layers[dim].names + g));
  }
  return 0;
}

static PetscErrorCode read_physical_names(FvpGmshModel *model) {
  PetscInt n_names = 0;

  model->scanner->binary = PETSC_FALSE;
  PetscCall(fvp_scanner_count(model->scanner, 0, "physical names", 2, &n_names));
  for (PetscInt i = 0; i < n_names; i++) PetscCall(read_physical_name(model));
  return 0;
}

static SectionReader *find_reader(const FvpGmshModel *model, FvpWord name) {
  static const struct {
    const char *name;
    SectionReader *version_2, *version_4;
  } sections[] = {
      {"$PhysicalNames", read_physical_names, read_physical_names},
      {"$Entities", NULL, fvp_gmsh_read_entities},
      {"$PartitionedEntities", NULL, fvp_gmsh_read_partitioned_entities},
      {"$Nodes", fvp_gmsh_read_nodes_2, fvp_gmsh_read_nodes_4},
      {"$ParametricNodes", fvp_gmsh_read_parametric_nodes_2, NULL},
      {"$Elements", fvp_gmsh_read_elements_2, fvp_gmsh_read_elements_4},
      {"$Periodic", fvp_gmsh_read_periodic, fvp_gmsh_read_periodic},
  };

  for (size_t s = 0; s < PETSC_STATIC_ARRAY_LENGTH(sections); s++)
    if (fvp_word_is(name, sections[s].name))
      return model->version == FVP_GMSH_2 ? sections[s].version_2 : sections[s].version_4;
  return NULL;
}

static PetscBool is_section_name(FvpWord word) {
  for (size_t i = 0; i < word.length; i++)
    if (word.text[i] <= ' ' || word.text[i] > '~') return PETSC_FALSE;
  return word.length <= LONGEST_SECTION_NAME && strncmp(word.text, "$End", 4) != 0;
}

static PetscErrorCode read_section(FvpGmshModel *model) {
  FvpScanner *scanner = model->scanner;
  const FvpWord name = fvp_scanner_word(scanner);
  SectionReader *read = find_reader(model, name);
  char closing[LONGEST_SECTION_NAME + sizeof "$End"];

  /* Gmsh appends a view to a file by writing the whole mesh again, from its header on. */
  if (fvp_word_is(name, "$MeshFormat")) return read_format(model);
  if (!is_section_name(name)) return fvp_scanner_refuse(scanner, "the start of a section");
  snprintf(closing, sizeof closing, "$End%.*s", (int)name.length - 1, name.text + 1);
  if (!read) {
    const char *end = memmem(scanner->at, scanner->end - scanner->at, closing, strlen(closing));
    FVP_SCAN_REQUIRE(scanner, end, "this section has no %s: the file is truncated", closing);
    scanner->at = end + strlen(closing);
    return 0;
  }
  if (model->binary) fvp_scanner_line(scanner);
  scanner->binary = model->binary;
  model->n_earlier_nodes = model->node_tags.n_tags;
  PetscCall(read(model));
  return fvp_scanner_expect(scanner, closing);
}

PetscErrorCode fvp_gmsh_read(FvpScanner *scanner, FvpCells **cells) {
  FVP_OWNED(fvp_gmsh_clear) FvpGmshModel model = {0};
  const char *header = find_header(scanner);

  if (header) scanner->at = header;
  PetscCall(fvp_gmsh_start(scanner, &model));
  PetscCall(fvp_scanner_expect(scanner, "$MeshFormat"));
  PetscCall(read_format(&model));
  for (int next; (next = fvp_scanner_peek(scanner)) != EOF;) {
    /* Like Gmsh, pass over any text between sections. */
    if (next == '$')
      PetscCall(read_section(&model));
    else
      fvp_scanner_line(scanner);
  }
  return fvp_gmsh_assemble(&model, cells);
}
