/* A case: the problem  capacity dphi/dt - div(k grad phi) = source  as its file states it, before
 * any mesh is known. Start here; parse.c reads the keys. A case owns all it points to. A `place` is
 * "file:line", for messages. A function that is NULL is not given. */
#pragma once

#include "base/notes.h"
#include "problem/case/conductivity.h"

typedef enum { FVP_FLUX, FVP_VALUE, FVP_CONVECTIVE, FVP_CONDUCTOR } FvpConditionKind;

typedef struct {
  char *name, *place; /* the name may be "default" */
  FvpFunction *where; /* NULL if the name is the mesh's */
  FvpConditionKind kind;
  FvpFunction *datum; /* the flux, the value, the ambient value, or a conductor's net inflow */
  FvpFunction *h;     /* for FVP_CONVECTIVE */
  FvpFunction *flux;  /* for FVP_CONVECTIVE, beside the convection */

  /* These add to a flux or to convection. */
  FvpFunction *power;
  FvpFunction *emissivity, *surroundings; /* both or neither */
} FvpCaseBoundary;

typedef struct {
  char *name, *place;
  FvpFunction *where;           /* NULL if the name is the mesh's */
  FvpConductivity conductivity; /* the case's own if not given */
  FvpFunction *source, *power;  /* they add up; the case's own source if neither is given */
  FvpFunction *capacity;        /* the case's own if not given */
  FvpCaseBoundary hold;         /* a value or a conductor, on its whole rim; else it has no datum */
} FvpCaseRegion;

typedef enum {
  FVP_INTERFACE_GROUP,   /* the interior faces of the mesh's group of its name */
  FVP_INTERFACE_BETWEEN, /* two regions, or two boundaries */
  FVP_INTERFACE_PERIODIC,
} FvpInterfaceKind;

typedef struct {
  char *name, *place;
  FvpInterfaceKind kind;
  char *sides[2];          /* NULL for a group */
  FvpFunction *resistance; /* per unit area */
  FvpFunction *flux;       /* a source per unit area */
  FvpFunction *power;      /* a source in all */
  FvpFunction *jump;       /* of a periodic pair: the second side's phi less the first's */
} FvpCaseInterface;

typedef struct {
  char *name, *place;
  FvpVector point; /* in space, after scaling */
  PetscInt n_coordinates;
} FvpProbe;

typedef struct {
  FvpProbe at;
  FvpFunction *power;
} FvpCasePoint;

/* A word as the file gives it; both are NULL if it gives none. */
typedef struct {
  char *text, *place;
} FvpCaseWord;

/* At most one of the three is given. */
typedef struct {
  char *place; /* NULL if none is */
  FvpFunction *function;
  PetscBool steady;
  char *path; /* of an earlier result, from the working folder */
} FvpCaseInitial;

typedef struct {
  PetscBool given;
  char *place;
  PetscReal end, step, tolerance; /* the step is 0 unless it is fixed */
  PetscInt n_saves;
  PetscReal *saves; /* [n_saves] ascending, from 0 at the least; the last is `end` */

  /* What `save` says: a number of frames after the start, or times in any order. */
  PetscInt n_frames, n_listed;
  PetscReal *listed; /* [n_listed] */
} FvpCaseTransient;

/* What a change makes stale, from the least to the most. */
typedef enum {
  FVP_AFFECTS_NOTHING,
  FVP_AFFECTS_DATA,     /* refresh the problem, and integrate its terms again */
  FVP_AFFECTS_OPERATOR, /* bind the problem again */
  FVP_AFFECTS_MESH,
} FvpEffect;

typedef enum { FVP_PLANE, FVP_ABOUT_X, FVP_ABOUT_Y } FvpSymmetry;
typedef enum { FVP_NO_UNIT, FVP_CELSIUS, FVP_KELVIN } FvpTemperatureUnit;

typedef struct FvpCaseNumbers FvpCaseNumbers;

typedef struct {
  char *name; /* the built-in name, or the file's name without folder and extension */
  char *path; /* NULL unless read from a file */
  char *text; /* the file's content in UTF-8, or NULL */
  PetscInt n_files;
  char **files; /* [n_files] that tables and fields were read from */

  FvpScope *scope;         /* the parameters, tables and fields; never NULL */
  FvpCaseNumbers *numbers; /* those that follow the parameters */

  char *mesh;            /* a generator, a path from the working folder, or NULL */
  PetscInt n, dim, seed; /* -1 if not given */
  PetscReal scale;
  PetscReal mesh_size; /* 0 if not given */
  FvpSymmetry symmetry;
  char *symmetry_place;
  FvpTemperatureUnit temperature_unit;

  FvpConductivity conductivity; /* always given */
  FvpFunction *source;          /* never NULL */
  FvpFunction *capacity;
  PetscInt n_regions, n_boundaries, n_interfaces, n_points, n_probes;
  FvpCaseRegion *regions;       /* [n_regions] */
  FvpCaseBoundary *boundaries;  /* [n_boundaries] */
  FvpCaseInterface *interfaces; /* [n_interfaces] */
  FvpCasePoint *points;         /* [n_points] */
  FvpProbe *probes;             /* [n_probes] */

  FvpCaseInitial initial;
  FvpCaseTransient transient;

  FvpFunction *exact;
  FvpFunction *exact_gradient[3];

  FvpCaseWord grad, flux, ls_weights; /* in lower case */
  PetscBool bands;
  PetscReal accuracy; /* a fraction; 0 if not given */
  PetscInt max_cells; /* -1 if not given */
  PetscInt n_goals;
  FvpCaseWord *goals; /* [n_goals] */

  PetscBool conductivity_omitted; /* by a file, so that it is 1 */
  FvpNotes notes;
} FvpCase;

/* A case with k = 1, no source, no mesh and no conditions. */
PetscErrorCode fvp_case_create(const char *name, FvpCase **spec);

/* Reads a built-in case or a YAML file. Rank 0 reads the files, and all ranks parse the case.
 * Collective. */
PetscErrorCode fvp_case_load(MPI_Comm comm, const char *name_or_path, FvpCase **spec);

/* Reads a case from UTF-8 text. `path` names it in messages, and other files are found from its
 * folder. */
PetscErrorCode fvp_case_parse(const char *path, const char *text, FvpCase **spec);
void fvp_case_destroy(FvpCase **spec);

/* Frees every function of a condition but `where`. */
void fvp_case_clear_condition(FvpCaseBoundary *boundary);

/* The parameters, in the case's order, with the values in force. */
PetscInt fvp_case_n_parameters(const FvpCase *spec);
const FvpSymbol *fvp_case_parameter(const FvpCase *spec, PetscInt i);

/* Gives parameters new expressions, and brings all that follows them up to date. A change that is
 * refused leaves the case as it was. */
PetscErrorCode fvp_case_set_parameters(FvpCase *spec, PetscInt n, const char *const *names,
                                       const char *const *texts);
PetscErrorCode fvp_case_set_parameter(FvpCase *spec, const char *name, const char *text);

/* What a change of that parameter, table or field makes stale. Refuses an unknown name. */
PetscErrorCode fvp_case_parameter_effect(const FvpCase *spec, const char *name, FvpEffect *effect);

/* Each adds a name for later expressions, or replaces its data with a copy of these. A field has
 * a value for every cell of the whole mesh, on every rank; a case file may declare one with no
 * data, as `fields: {perm: }`. `rows` holds each argument, then its value. */
PetscErrorCode fvp_case_define_parameter(FvpCase *spec, const char *name, const char *text);
PetscErrorCode fvp_case_set_field(FvpCase *spec, const char *name, PetscInt n_values,
                                  const PetscReal *values);
PetscErrorCode fvp_case_set_table(FvpCase *spec, const char *name, PetscInt n_rows,
                                  const PetscReal *rows);

typedef struct {
  const char *name, *text;
} FvpBuiltinCase;

/* The cases that cmake/builtin_cases.cmake compiles in. Ends with a NULL name. */
extern const FvpBuiltinCase fvp_builtin_cases[];

/* The conditions of the boundaries and then of the regions, as one list; NULL for -1. */
static inline const FvpCaseBoundary *fvp_case_entry(const FvpCase *spec, PetscInt e) {
  if (e < 0) return NULL;
  return e < spec->n_boundaries ? &spec->boundaries[e]
                                : &spec->regions[e - spec->n_boundaries].hold;
}
