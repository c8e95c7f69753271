/* A case: the problem -div(k grad phi) = source as its file states it, before any mesh is known.
 * A case owns all it points to. A `place` is "file:line", for messages. */
#pragma once

#include "base/notes.h"
#include "problem/formula/function.h"

typedef struct {
  PetscInt size;           /* 0 if not given, 1 for a scalar, 2 or 3 for a tensor */
  FvpFunction *entries[9]; /* [size][size] */
} FvpConductivity;

typedef struct {
  char *name, *place;
  FvpFunction *where;           /* NULL if the name is the mesh's */
  FvpConductivity conductivity; /* the case's own if not given */
  FvpFunction *source;          /* the case's own if NULL */
} FvpCaseRegion;

typedef enum { FVP_FLUX, FVP_VALUE, FVP_CONVECTIVE } FvpConditionKind;

typedef struct {
  char *name, *place; /* the name may be "default" */
  FvpFunction *where; /* NULL if the name is the mesh's */
  FvpConditionKind kind;
  FvpFunction *datum; /* the flux, the value, or the ambient value */
  FvpFunction *h;     /* for FVP_CONVECTIVE */
} FvpCaseBoundary;

typedef struct {
  char *name, *place;
  FvpVector point; /* in space, after scaling */
  PetscInt n_coordinates;
} FvpProbe;

/* A scheme's name as the file gives it; both are NULL if it gives none. */
typedef struct {
  char *text, *place;
} FvpCaseWord;

typedef struct {
  char *name; /* the built-in name, or the file's name without folder and extension */
  char *path; /* NULL unless read from a file */
  char *text; /* the file's content in UTF-8, or NULL */

  char *mesh;            /* a generator, a path from the working folder, or NULL */
  PetscInt n, dim, seed; /* -1 if not given */
  PetscReal scale;

  FvpConductivity conductivity; /* always given */
  FvpFunction *source;          /* never NULL */
  PetscInt n_regions, n_boundaries, n_probes;
  FvpCaseRegion *regions;      /* [n_regions] */
  FvpCaseBoundary *boundaries; /* [n_boundaries] */
  FvpProbe *probes;            /* [n_probes] */

  FvpFunction *exact;             /* or NULL */
  FvpFunction *exact_gradient[3]; /* NULL where not given */

  FvpCaseWord grad, flux, ls_weights;
  PetscBool conductivity_omitted; /* by a file, so that it is 1 */
  FvpNotes notes;
} FvpCase;

/* A case with k = 1, no source, no mesh and no conditions. */
PetscErrorCode fvp_case_create(const char *name, FvpCase **spec);

/* Reads a built-in case or a YAML file. Rank 0 reads the file, and all ranks parse it. Collective.
 */
PetscErrorCode fvp_case_load(MPI_Comm comm, const char *name_or_path, FvpCase **spec);

/* Reads a case from UTF-8 text. `path` names it in messages, and a mesh is found from its folder.
 */
PetscErrorCode fvp_case_parse(const char *path, const char *text, FvpCase **spec);
void fvp_case_destroy(FvpCase **spec);

typedef struct {
  const char *name, *text;
} FvpBuiltinCase;

/* The cases that cmake/builtin_cases.cmake compiles in. Ends with a NULL name. */
extern const FvpBuiltinCase fvp_builtin_cases[];
