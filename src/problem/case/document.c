#include "problem/case/document.h"

#include <string.h>

#include "base/text.h"

static const char quote_hint[] = "; put a value in quotes if it holds \": \", \"?\" or a comma, or "
                                 "starts with a symbol, and check the indentation and brackets";

static const char *hint(const char *problem, const char *text, const char *line) {
  if (memchr(line, '\t', strspn(line, " \t"))) return "; indent with spaces, not tabs";
  if (!strncmp(line, "```", 3)) return "; remove the lines of backquotes around the case";
  if (strstr(text, "\n//") || strstr(text, " //") || strstr(text, "\t//") ||
      !strncmp(text, "//", 2))
    return "; a comment starts with #, not //, and a value with \": \" or \"?\" needs quotes";
  if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
    return "; write a path with /, or in single quotes";
  return strstr(problem, "control characters") ? "" : quote_hint;
}

static PetscErrorCode refuse_syntax(const char *path, const char *text,
                                    const yaml_parser_t *parser) {
  const PetscBool by_offset = parser->error == YAML_READER_ERROR;
  const char *start = text;
  char context[128] = "";
  size_t line = 0;

  if (parser->error == YAML_MEMORY_ERROR) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  for (const char *end; (end = strchr(start, '\n')); start = end + 1, line++)
    if (by_offset ? end >= text + parser->problem_offset : line == parser->problem_mark.line) break;
  if (!by_offset) line = parser->problem_mark.line;
  if (parser->context && parser->context_mark.line != line)
    snprintf(context, sizeof context, " %s from line %zu", parser->context,
             parser->context_mark.line + 1);
  FVP_FAIL(FVP_ERR_INPUT, "%s:%zu: not valid YAML: %s%s%s", path, line + 1, parser->problem,
           context, hint(parser->problem, text, start));
}

typedef struct {
  int depth, n_nodes, n_roots, n_anchors;
} Tally;

static PetscBool has_anchor(const yaml_event_t *event) {
  if (event->type == YAML_MAPPING_START_EVENT) return event->data.mapping_start.anchor != NULL;
  if (event->type == YAML_SEQUENCE_START_EVENT) return event->data.sequence_start.anchor != NULL;
  return event->type == YAML_SCALAR_EVENT && event->data.scalar.anchor;
}

static PetscErrorCode check_event(const char *path, const yaml_event_t *event, Tally *tally) {
  const size_t line = event->start_mark.line + 1;
  const yaml_event_type_t type = event->type;
  const PetscBool opens = type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;

  if (type == YAML_SCALAR_EVENT) {
    const char *tag = (const char *)event->data.scalar.tag;
    FVP_REQUIRE(!tag || !strncmp(tag, "tag:yaml.org,", 13),
                "%s:%zu: YAML takes \"%.40s\" for a tag; no value starts with \"!\"", path, line,
                tag);
    FVP_REQUIRE(strlen((const char *)event->data.scalar.value) == event->data.scalar.length,
                "%s:%zu: the text holds a zero byte", path, line);
  }
  if (!tally->depth && (opens || (type == YAML_SCALAR_EVENT && event->data.scalar.length)))
    FVP_REQUIRE(!tally->n_roots++, "%s:%zu: a second document starts here; a file holds one case",
                path, line);
  tally->depth += opens - (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
  FVP_REQUIRE(tally->depth <= FVP_DEEPEST_DOCUMENT,
              "%s:%zu: lists and maps nest deeper than the limit of %d", path, line,
              FVP_DEEPEST_DOCUMENT);
  tally->n_anchors += has_anchor(event);
  FVP_REQUIRE(tally->n_anchors <= FVP_MOST_ANCHORS,
              "%s:%zu: the file has more than the limit of %d anchors", path, line,
              FVP_MOST_ANCHORS);
  FVP_REQUIRE(++tally->n_nodes <= FVP_MOST_NODES,
              "%s:%zu: the file has more than the limit of %d keys and values", path, line,
              FVP_MOST_NODES);
  return 0;
}

static PetscErrorCode start_parser(const char *text, yaml_parser_t *parser) {
  if (!yaml_parser_initialize(parser)) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  yaml_parser_set_input_string(parser, (const unsigned char *)text, strlen(text));
  return 0;
}

/* libyaml's loader has no limits, and takes quadratic time over deep nesting and anchors. */
static PetscErrorCode check_limits(const char *path, const char *text) {
  FVP_OWNED(yaml_parser_delete) yaml_parser_t parser = {0};
  Tally tally = {0};

  PetscCall(start_parser(text, &parser));
  for (;;) {
    FVP_OWNED(yaml_event_delete) yaml_event_t event = {0};
    if (!yaml_parser_parse(&parser, &event)) return refuse_syntax(path, text, &parser);
    if (event.type == YAML_STREAM_END_EVENT) return 0;
    PetscCall(check_event(path, &event, &tally));
  }
}

static PetscBool is_surrogate(const char *text, unsigned long first, unsigned long *bits) {
  char digits[5];
  if (strncmp(text, "\\u", 2) != 0) return PETSC_FALSE;
  snprintf(digits, sizeof digits, "%.4s", text + 2);
  *bits = strtoul(digits, NULL, 16) - first;
  return *bits < 0x400;
}

/* Respells, in place, what libyaml would stumble on: JSON's pairs of surrogates, and the no-break
 * spaces that text copied from a web page has for indentation and after punctuation. */
static void respell(char *text) {
  const PetscBool json = text[strspn(text, " \t\r\n")] == '{';
  unsigned long high, low;
  char *out = text;

  for (const char *in = text; *in;) {
    if (json && !strncmp(in, "\\\\", 2)) {
      *out++ = *in++;
      *out++ = *in++;
    } else if (json && is_surrogate(in, 0xD800, &high) && is_surrogate(in + 6, 0xDC00, &low)) {
      out += snprintf(out, 11, "\\U%08lX", 0x10000 + (high << 10) + low);
      in += 12;
    } else if (!strncmp(in, "\u00a0", 2) && (out == text || strchr("\n :,-", out[-1]))) {
      *out++ = ' ';
      in += 2;
    } else {
      *out++ = *in++;
    }
  }
  *out = '\0';
}

PetscBool fvp_document_is_empty(const yaml_node_t *node) {
  if (node->type != YAML_SCALAR_NODE) return PETSC_FALSE;
  const char *text = (const char *)node->data.scalar.value;
  return !*text || (node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                    (!strcmp(text, "~") || !strcasecmp(text, "null")));
}

PetscErrorCode fvp_document_load(const char *path, const char *text, FvpDocument *document,
                                 FvpField *root) {
  FVP_OWNED(yaml_parser_delete) yaml_parser_t parser = {0};
  FVP_SCOPED char *plain = NULL;

  PetscCall(fvp_text_format(&plain, "%s", text));
  respell(plain);
  PetscCall(check_limits(path, plain));
  PetscCall(start_parser(plain, &parser));
  document->path = path;
  if (!yaml_parser_load(&parser, &document->yaml)) return refuse_syntax(path, plain, &parser);
  const yaml_node_t *node = yaml_document_get_root_node(&document->yaml);
  FVP_REQUIRE(node && !fvp_document_is_empty(node),
              "%s is empty; a case has lines like \"mesh: plate.msh\"", path);
  *root = (FvpField){"the case", node, node->start_mark.line + 1};
  return 0;
}

void fvp_document_clear(FvpDocument *document) {
  yaml_document_delete(&document->yaml);
}
