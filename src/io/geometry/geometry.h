/* Geometry as input: Gmsh scripts, and STEP and BREP files, meshed by the installed Gmsh.
 *
 * A script is a program that can run commands, and Gmsh takes any file that it does not know for a
 * script. So a geometry is known by its name alone, never by its content. */
#pragma once

#include "mesh/cells.h"

enum { FVP_GEOMETRY_MOST_ORDER = 4 };

/* All zeros meshes the geometry as Gmsh would by itself. */
typedef struct {
  PetscReal size;    /* of the largest cell, in the geometry's units */
  PetscReal factor;  /* multiplies every size, that one too */
  PetscInt order;    /* of the elements, 1 to FVP_GEOMETRY_MOST_ORDER */
  PetscInt per_turn; /* cells round a hole, unless a script says otherwise */
} FvpGeometryOptions;

/* Whether the name ends in .geo, .step, .stp or .brep, in any letter case. */
PetscBool fvp_geometry_named(const char *path);

/* Meshes a geometry, and leaves no file behind. A script keeps its physical groups. The solids of a
 * STEP or BREP file are joined where they touch, and each solid and face is a group that has its
 * number for a name. Not collective: call it on one rank. */
PetscErrorCode fvp_geometry_read(const char *path, const FvpGeometryOptions *options,
                                 FvpCells **cells);
