/* What the parts of the Abaqus reader share: the file's content so far.
 *
 * A file is a series of cards, each a keyword line that begins with * and then lines of data. A
 * part's cards are read once for each instance of it. Each instance is a *scope*, with numbers and
 * names of its own, and scope 0 is all else. A *key* is a scope and a number together. */
#pragma once

#include <inttypes.h>

#include "base/lookup.h"
#include "io/read/elements.h"
#include "io/read/numbering.h"
#include "io/read/scanner.h"

enum { FVP_ABAQUS_MOST_NODES = 27, FVP_ABAQUS_SCOPE_BITS = 32 };

typedef enum {
  FVP_ABAQUS_NODES,
  FVP_ABAQUS_ELEMENTS,
  FVP_ABAQUS_SURFACE,
  FVP_ABAQUS_MATERIAL
} FvpAbaqusKind;

/* The faces of a surface's elements: S1 to S6 are 1 to 6, and E1 to E4 follow these. */
enum {
  FVP_ABAQUS_FREE_FACES = 0,
  FVP_ABAQUS_FIRST_EDGE = 7,
  FVP_ABAQUS_WHOLE = 11,
  FVP_ABAQUS_AT_NODES
};

typedef struct {
  int64_t first, last; /* keys */
  int32_t step, face;
} FvpAbaqusRange;

typedef struct {
  FvpAbaqusKind kind;
  PetscInt scope;
  char *name; /* as it was first written */
  char *key;  /* its kind, instance and name in capitals */
  size_t n_ranges, capacity;
  FvpAbaqusRange *ranges;
} FvpAbaqusSet;

typedef struct {
  PetscInt index;                       /* in its layer */
  unsigned char dim, element, is_shell; /* dimension 0 if it is left out */
  PetscInt corners[8];
} FvpAbaqusElement;

typedef struct {
  char *name, *key;     /* as it was written, and in capitals */
  FvpVector shift;      /* comes first */
  FvpVector from, axis; /* a point on the axis of a turn, and its direction */
  PetscReal angle;
} FvpAbaqusInstance;

typedef struct FvpAbaqusModel FvpAbaqusModel;

/* Reads a line of data. The scanner's mark is on it. */
typedef PetscErrorCode FvpAbaqusDataReader(FvpAbaqusModel *model, FvpWord line);

struct FvpAbaqusModel {
  FvpScanner *scanner; /* of the file that is being read */
  size_t n_bytes;      /* of all files so far, and of each part once for each instance */
  FvpElements mesh;
  FvpNumbering node_keys, element_keys;
  struct FvpAbaqusNode {
    PetscBool defined;        /* an element may name it before that */
  } * nodes;                  /* by node_keys */
  FvpAbaqusElement *elements; /* by element_keys */
  PetscInt n_sets, n_instances;
  FvpAbaqusSet *sets;
  FvpAbaqusInstance *instances; /* instance i is scope i + 1 */
  FvpLookup sets_by_key, instances_by_key;
  size_t n_ranges; /* of all sets */
  struct {
    size_t nodes, elements, sets, instances;
  } capacity;
  PetscInt scope;
  struct {
    PetscBool is_local;
    FvpVector origin, along, axes[3]; /* `along` points to the second point given */
  } system;                           /* of the nodes that follow */
  char unknown_type[24];              /* the first */

  struct {
    FvpAbaqusDataReader *read; /* NULL to pass over the data */
    PetscInt set;              /* that it adds to, or -1 */
    PetscInt scope;            /* of its numbers and names */
    PetscBool of_nodes, is_shell;
    char coordinates;    /* of nodes: R, C or S, for rectangular, cylindrical or spherical */
    PetscBool continues; /* the next line of data goes on from the last */
    FvpElementType type; /* n_nodes is 0 for a type that is left out */
    int n_read;          /* numbers of an unfinished element */
    int64_t numbers[1 + FVP_ABAQUS_MOST_NODES];
  } card;
};

static inline int64_t fvp_abaqus_key(PetscInt scope, int64_t number) {
  return ((int64_t)scope << FVP_ABAQUS_SCOPE_BITS) + number;
}

/* fields.c: a line's fields lie between commas. Blanks and letter case do not count in keywords. */

/* Takes the next field off a line, without outer blanks; false if none is left. */
PetscBool fvp_abaqus_field(FvpWord *line, FvpWord *field);
PetscBool fvp_abaqus_is(FvpWord word, const char *capitals);

/* The value of a keyword line's parameter, without quotes. Its text is NULL if that is absent. */
FvpWord fvp_abaqus_parameter(FvpWord line, const char *capitals);

/* A node's or element's number, from 1; and a real, which is 0 if the field is empty. */
PetscErrorCode fvp_abaqus_number(FvpScanner *scanner, FvpWord field, const char *what,
                                 int64_t *number);
PetscErrorCode fvp_abaqus_real(FvpScanner *scanner, FvpWord field, const char *what,
                               PetscReal *value);

/* Replaces a string with a name in capitals, after `prefix`. */
PetscErrorCode fvp_abaqus_capitals(const char *prefix, FvpWord name, char **key);

/* mesh.c: each starts a card from its keyword line. */
PetscErrorCode fvp_abaqus_start_system(FvpAbaqusModel *model, FvpWord line);
PetscErrorCode fvp_abaqus_start_nodes(FvpAbaqusModel *model, FvpWord line);
PetscErrorCode fvp_abaqus_start_elements(FvpAbaqusModel *model, FvpWord line);

/* sets.c: likewise. */
PetscErrorCode fvp_abaqus_start_node_set(FvpAbaqusModel *model, FvpWord line);
PetscErrorCode fvp_abaqus_start_element_set(FvpAbaqusModel *model, FvpWord line);
PetscErrorCode fvp_abaqus_start_surface(FvpAbaqusModel *model, FvpWord line);
PetscErrorCode fvp_abaqus_start_section(FvpAbaqusModel *model, FvpWord line);

/* Makes the card add to the set of that name, unless its text is NULL. */
PetscErrorCode fvp_abaqus_open_set(FvpAbaqusModel *model, FvpAbaqusKind kind, FvpWord name);
PetscErrorCode fvp_abaqus_add_range(FvpAbaqusModel *model, FvpAbaqusRange range);

/* groups.c: turns the sets into groups, once all is read. */
PetscErrorCode fvp_abaqus_make_groups(FvpAbaqusModel *model);
