/* The script that has Gmsh read and mesh a geometry. No text of the user's enters it. */
#pragma once

#include "io/geometry/geometry.h"

#define FVP_SCRIPT_VARIABLE "fvp_geometry" /* must hold the geometry's absolute name */

typedef struct {
  FvpGeometryOptions options;
  PetscBool cad;      /* a STEP or BREP file, which has no groups */
  const char *unit;   /* OpenCASCADE's name for the file's unit of length, or NULL */
  PetscBool untangle; /* move the nodes of curved elements until none is inside out */
} FvpScriptPlan;

/* The caller frees `text`. */
PetscErrorCode fvp_script_write(const FvpScriptPlan *plan, char **text);
