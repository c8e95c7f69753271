/* What the library's caller gives a command from memory, in place of files. */
#pragma once

#include "mesh/mesh.h"
#include "problem/case/case.h"

typedef struct {
  char *name;
  PetscInt n_values;
  PetscReal *values; /* [n_values] by cell id */
} FvpGivenField;

/* All zeros gives nothing. */
typedef struct {
  char *case_text;     /* the content of the file that -case names, or NULL */
  FvpCase *spec;       /* borrowed; the case itself, or NULL */
  const FvpMesh *mesh; /* borrowed; -mesh is then fvp_given_mesh_name */
  PetscInt n_fields;
  FvpGivenField *fields; /* [n_fields] */
} FvpGiven;

extern const char fvp_given_mesh_name[];

/* Adds a copy of the field, or replaces the one of that name. */
PetscErrorCode fvp_given_set_field(FvpGiven *given, const char *name, PetscInt n_values,
                                   const PetscReal *values);
void fvp_given_clear(FvpGiven *given);
