/* The kernel of a polygon or polyhedron: the points from which all of its sides are seen from
 * within, so that the cones from one of them to the sides fill it without overlap. */
#pragma once

#include "mesh/cells.h"

/* The half-spaces that a kernel lies in. All zeros is empty. */
typedef struct {
  PetscInt n_walls;
  struct FvpWall {
    FvpVector point, inward; /* the second is a unit vector */
  } * walls;
  size_t capacity;
} FvpKernel;

PetscErrorCode fvp_kernel_add_wall(FvpKernel *kernel, FvpVector point, FvpVector inward);
void fvp_kernel_clear(FvpKernel *kernel);

/* Moves a point until it is well inside all walls, and returns whether it got there. A point that
 * is well inside already stays. */
PetscBool fvp_kernel_enter(const FvpKernel *kernel, FvpVector *point);

/* Twice the area vector of a loop of vertices. */
FvpVector fvp_kernel_normal(const FvpVector *points, PetscInt n, const PetscInt *loop);

/* The sine of the turn at a loop's vertex i, which is negative where the loop is concave. */
PetscReal fvp_kernel_turn(const FvpVector *points, PetscInt n, const PetscInt *loop, PetscInt i,
                          FvpVector normal);

/* Finds the hub of a fan that fills a loop: the mean of its vertices, if that will do. It is the
 * same, but for round-off, however the loop is listed. `kernel` is only room to work in. */
PetscErrorCode fvp_kernel_find_hub(FvpKernel *kernel, const FvpVector *points, PetscInt n,
                                   const PetscInt *loop, FvpVector *hub, PetscBool *found);
