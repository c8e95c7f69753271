/* The cards of a file, with its included files, parts and instances. */
#include "io/read/abaqus/abaqus.h"

#include <ctype.h>
#include <unistd.h>

#include "base/text.h"
#include "io/read/abaqus/model.h"
#include "io/read/names.h"

enum { MOST_DEPTH = 16, MOST_FILES = 10000 };

typedef struct {
  char *key;
  FvpScanner cards; /* borrows its file, and stands after *PART */
} Part;

typedef struct {
  FvpAbaqusModel model;
  PetscBool includes;
  int depth;
  PetscInt n_parts, n_files;
  Part *parts;
  FvpScanner *files; /* that were included; they stay open for the parts in them */
  size_t part_capacity, file_capacity;
  FvpLookup parts_by_key;
  PetscInt pending; /* the part that the present instance has yet to read, or -1 */
  PetscBool in_part;
} Reader;

static void clear_reader(Reader *reader) {
  FvpAbaqusModel *model = &reader->model;

  for (PetscInt s = 0; s < model->n_sets; s++) {
    free(model->sets[s].name);
    free(model->sets[s].key);
    free(model->sets[s].ranges);
  }
  for (PetscInt i = 0; i < model->n_instances; i++) {
    free(model->instances[i].name);
    free(model->instances[i].key);
  }
  for (PetscInt p = 0; p < reader->n_parts; p++) free(reader->parts[p].key);
  for (PetscInt f = 0; f < reader->n_files; f++) fvp_scanner_close(reader->files + f);
  fvp_elements_clear(&model->mesh);
  fvp_numbering_clear(&model->node_keys);
  fvp_numbering_clear(&model->element_keys);
  fvp_lookup_clear(&model->sets_by_key);
  fvp_lookup_clear(&model->instances_by_key);
  fvp_lookup_clear(&reader->parts_by_key);
  free(model->nodes);
  free(model->elements);
  free(model->sets);
  free(model->instances);
  free(reader->parts);
  free(reader->files);
}

/* The next line that is not blank or a comment; empty at the end. A keyword line that ends in a
 * comma goes on in the next, if that begins with a parameter. */
static FvpWord next_line(FvpScanner *scanner) {
  FvpWord line;

  do {
    if (fvp_scanner_peek(scanner) == EOF) return (FvpWord){scanner->at, 0};
    line = fvp_scanner_line(scanner);
  } while (!strncmp(line.text, "**", 2));
  while (line.text[0] == '*' && line.text[line.length - 1] == ',') {
    FvpScanner ahead = *scanner;
    const FvpWord more = fvp_scanner_line(&ahead);
    const FvpWord first = {more.text, strcspn(more.text, ",\r\n")};
    if (!isalpha((unsigned char)more.text[0]) ||
        !(fvp_word_has(more, "=") || fvp_abaqus_is(first, "GENERATE") ||
          fvp_abaqus_is(first, "INTERNAL")))
      break;
    line.length = (size_t)(more.text + more.length - line.text);
    scanner->at = ahead.at;
  }
  return line;
}

static PetscBool has_keyword(FvpWord line, const char *keyword) {
  FvpWord field;
  return line.text[0] == '*' && fvp_abaqus_field(&line, &field) && fvp_abaqus_is(field, keyword);
}

PetscBool fvp_abaqus_recognise(const FvpScanner *scanner) {
  FvpScanner ahead = *scanner;

  if (fvp_scanner_peek(&ahead) != '*') return PETSC_FALSE;
  const FvpWord line = next_line(&ahead);
  return line.length > 1 && line.text[0] == '*' &&
         isalpha((unsigned char)line.text[1 + strspn(line.text + 1, " ")]);
}

static PetscErrorCode read_cards(Reader *reader, FvpScanner scanner, PetscBool of_part);

/* Beside the file that names it, and failing that in the present folder, as the solvers have it. */
static PetscErrorCode include(Reader *reader, FvpWord name) {
  FvpScanner *scanner = reader->model.scanner;
  FVP_SCOPED char *given = NULL, *path = NULL;
  const char *slash = strrchr(scanner->path, '/');

  FVP_SCAN_REQUIRE(scanner, name.length && reader->includes, "no file can be included here");
  FVP_SCAN_REQUIRE(scanner, reader->depth < MOST_DEPTH && reader->n_files < MOST_FILES,
                   "files are included more than %d deep or %d times", MOST_DEPTH, MOST_FILES);
  PetscCall(fvp_text_format(&given, "%.*s", (int)name.length, name.text));
  for (char *c = given; (c = strchr(c, '\\'));) *c = '/';
  PetscCall(fvp_text_format(&path, "%.*s%s",
                            slash && given[0] != '/' ? (int)(slash + 1 - scanner->path) : 0,
                            scanner->path, given));
  FVP_SCAN_REQUIRE(scanner, !access(path, F_OK) || !access(given, F_OK),
                   "the included file %s does not exist", path);
  FVP_RESERVE(reader->n_files + 1, &reader->file_capacity, &reader->files);
  FvpScanner *file = reader->files + reader->n_files++;
  *file = (FvpScanner){0};
  PetscCall(fvp_scanner_open(access(path, F_OK) ? given : path, file));
  return read_cards(reader, *file, PETSC_FALSE);
}

static PetscErrorCode pass_part(Reader *reader, FvpWord line) {
  FvpScanner *scanner = reader->model.scanner;
  const FvpWord name = fvp_abaqus_parameter(line, "NAME");

  FVP_SCAN_REQUIRE(scanner, name.length && !reader->model.scope,
                   "a part needs a NAME, and cannot be in an instance");
  FVP_RESERVE(reader->n_parts + 1, &reader->part_capacity, &reader->parts);
  Part *part = reader->parts + reader->n_parts++;
  *part = (Part){.cards = *scanner};
  PetscCall(fvp_abaqus_capitals("", name, &part->key));
  PetscCall(fvp_lookup_add(&reader->parts_by_key, part->key, reader->n_parts - 1));
  while ((line = next_line(scanner)).length)
    if (has_keyword(line, "*ENDPART")) return 0;
  FVP_SCAN_FAIL(&part->cards, "this part has no *END PART: the file is truncated");
}

/* The first line is a shift, and the second a turn about the axis through two points. */
static PetscErrorCode read_placement(FvpAbaqusModel *model, FvpWord line) {
  FvpAbaqusInstance *instance = model->instances + model->scope - 1;
  PetscReal x[7] = {0};
  FvpWord field;

  for (int i = 0; i < 7 && fvp_abaqus_field(&line, &field); i++)
    PetscCall(fvp_abaqus_real(model->scanner, field, "an instance's shift or turn", x + i));
  const FvpVector first = {x[0], x[1], x[2]}, axis = {x[3] - x[0], x[4] - x[1], x[5] - x[2]};
  if (!x[3] && !x[4] && !x[5] && !x[6] && !model->card.continues) {
    instance->shift = first;
  } else {
    FVP_SCAN_REQUIRE(model->scanner, fvp_norm(axis) > 0 || !x[6], "this turn has no axis");
    instance->from = first;
    instance->axis = fvp_unit(axis);
    instance->angle = x[6] * PETSC_PI / 180;
  }
  model->card.continues = PETSC_TRUE;
  return 0;
}

static PetscErrorCode add_instance(Reader *reader, FvpWord name, PetscInt part) {
  FvpAbaqusModel *model = &reader->model;

  FVP_RESERVE(model->n_instances + 1, &model->capacity.instances, &model->instances);
  FvpAbaqusInstance *instance = model->instances + model->n_instances++;
  *instance = (FvpAbaqusInstance){0};
  PetscCall(fvp_names_decode(name, &instance->name));
  PetscCall(fvp_abaqus_capitals("", name, &instance->key));
  FVP_SCAN_REQUIRE(model->scanner,
                   instance->name[0] &&
                       fvp_lookup_find(&model->instances_by_key, instance->key) < 0,
                   "an instance needs a NAME of its own");
  model->scope = model->n_instances;
  reader->pending = part;
  return fvp_lookup_add(&model->instances_by_key, instance->key, model->n_instances - 1);
}

static PetscErrorCode start_instance(Reader *reader, FvpWord line) {
  const FvpWord name = fvp_abaqus_parameter(line, "NAME"),
                part = fvp_abaqus_parameter(line, "PART");
  FvpAbaqusModel *model = &reader->model;
  FVP_SCOPED char *key = NULL;

  FVP_SCAN_REQUIRE(model->scanner, name.length && part.length && !model->scope,
                   "an instance needs a NAME and a PART, and cannot be in another");
  PetscCall(fvp_abaqus_capitals("", part, &key));
  const PetscInt p = fvp_lookup_find(&reader->parts_by_key, key);
  FVP_SCAN_REQUIRE(model->scanner, p >= 0, "there is no part \"%s\" before this line", key);
  model->card.read = read_placement;
  return add_instance(reader, name, p);
}

/* An instance's place is known once its lines of data have passed. */
static PetscErrorCode end_card(Reader *reader) {
  FvpAbaqusModel *model = &reader->model;
  const PetscInt part = reader->pending;

  FVP_SCAN_REQUIRE(model->scanner, !model->card.n_read,
                   "element %" PRId64 ", before this line, has too few nodes",
                   model->card.numbers[0]);
  memset(&model->card, 0, sizeof model->card);
  model->card.set = reader->pending = -1;
  model->card.scope = model->scope;
  if (part < 0) return 0;
  reader->in_part = PETSC_TRUE;
  PetscCall(read_cards(reader, reader->parts[part].cards, PETSC_TRUE));
  reader->in_part = model->system.is_local = PETSC_FALSE;
  return 0;
}

static PetscErrorCode start_card(Reader *reader, FvpWord line) {
  static const char *const unread[] = {"*NGEN",  "*NFILL",  "*NCOPY", "*NMAP",
                                       "*ELGEN", "*ELCOPY", "*IMPORT"};
  static const struct {
    const char *keyword;
    PetscErrorCode (*start)(FvpAbaqusModel *model, FvpWord line);
  } cards[] = {{"*NODE", fvp_abaqus_start_nodes},      {"*ELEMENT", fvp_abaqus_start_elements},
               {"*NSET", fvp_abaqus_start_node_set},   {"*ELSET", fvp_abaqus_start_element_set},
               {"*SURFACE", fvp_abaqus_start_surface}, {"*SOLIDSECTION", fvp_abaqus_start_section},
               {"*SYSTEM", fvp_abaqus_start_system}};
  FvpAbaqusModel *model = &reader->model;
  const FvpWord input = fvp_abaqus_parameter(line, "INPUT");

  if (has_keyword(line, "*INCLUDE")) return include(reader, input);
  PetscCall(end_card(reader));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(unread); i++)
    FVP_SCAN_REQUIRE(model->scanner, !has_keyword(line, unread[i]),
                     "%s is not read; write the mesh with every node and element listed",
                     unread[i]);
  if (has_keyword(line, "*PART")) return pass_part(reader, line);
  if (has_keyword(line, "*INSTANCE")) return start_instance(reader, line);
  if (has_keyword(line, "*ENDINSTANCE") && !reader->in_part) model->scope = 0;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cards); i++) {
    if (!has_keyword(line, cards[i].keyword)) continue;
    PetscCall(cards[i].start(model, line));
    if (input.text) return include(reader, input);
  }
  return 0;
}

/* An included file may begin with data for the card before it. */
static PetscErrorCode read_cards(Reader *reader, FvpScanner scanner, PetscBool of_part) {
  FvpAbaqusModel *model = &reader->model;
  FvpScanner *outer = model->scanner;

  model->scanner = &scanner;
  reader->depth++;
  for (FvpWord line; (line = next_line(&scanner)).length;) {
    model->n_bytes += line.length;
    if (line.text[0] == '*')
      PetscCall(start_card(reader, line));
    else if (model->card.read)
      PetscCall(model->card.read(model, line));
    if (of_part && has_keyword(line, "*ENDPART")) break;
  }
  reader->depth--;
  model->scanner = outer;
  return 0;
}

/* A file that has parts but no assembly has each part once, where it is. */
static PetscErrorCode finish(Reader *reader) {
  FvpAbaqusModel *model = &reader->model;
  const PetscInt n_loose = model->n_instances ? 0 : reader->n_parts;

  model->scanner->mark = model->scanner->end;
  PetscCall(end_card(reader));
  FVP_SCAN_REQUIRE(model->scanner, !model->scope,
                   "an instance has no *END INSTANCE: the file is truncated");
  for (PetscInt p = 0; p < n_loose; p++) {
    PetscCall(
        add_instance(reader, (FvpWord){reader->parts[p].key, strlen(reader->parts[p].key)}, p));
    PetscCall(end_card(reader));
  }
  for (PetscInt v = 0; v < model->node_keys.n_tags; v++)
    FVP_REQUIRE(model->nodes[v].defined, "%s: an element names node %d, which is not defined",
                model->scanner->path, (int)(model->node_keys.tags[v] & INT32_MAX));
  if (model->unknown_type[0])
    PetscCall(fvp_notes_add(fvp_elements_notes(&model->mesh), FVP_WARNING,
                            "%s: elements of the type %s are not known, and are left out",
                            model->scanner->path, model->unknown_type));
  return fvp_abaqus_make_groups(model);
}

static PetscErrorCode read_file(FvpScanner *scanner, PetscBool includes, FvpCells **cells) {
  FVP_OWNED(clear_reader)
  Reader reader = {.model.scanner = scanner, .includes = includes, .pending = -1};

  PetscCall(fvp_elements_start(scanner->path, &reader.model.mesh));
  PetscCall(read_cards(&reader, *scanner, PETSC_FALSE));
  PetscCall(finish(&reader));
  return fvp_elements_assemble(&reader.model.mesh, cells);
}

PetscErrorCode fvp_abaqus_read(FvpScanner *scanner, FvpCells **cells) {
  return read_file(scanner, PETSC_TRUE, cells);
}

PetscErrorCode fvp_abaqus_read_alone(FvpScanner *scanner, FvpCells **cells) {
  return read_file(scanner, PETSC_FALSE, cells);
}
