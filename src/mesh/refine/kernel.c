#include "mesh/refine/kernel.h"

enum { N_MARGINS = 6, MOST_MOVES = 100 };

/* The first distance from the walls that is sought, over the least width of the shape. */
static const PetscReal first_margin = 0.1;

PetscErrorCode fvp_kernel_add_wall(FvpKernel *kernel, FvpVector point, FvpVector inward) {
  FVP_RESERVE(kernel->n_walls + 1, &kernel->capacity, &kernel->walls);
  kernel->walls[kernel->n_walls++] = (struct FvpWall){point, fvp_unit(inward)};
  return 0;
}

void fvp_kernel_clear(FvpKernel *kernel) {
  free(kernel->walls);
  *kernel = (FvpKernel){0};
}

static PetscReal depth_in(const struct FvpWall *wall, FvpVector point) {
  return fvp_dot(wall->inward, fvp_subtract(point, wall->point));
}

/* The relaxation method of Agmon and Motzkin: step across the wall that is most in the way. */
static PetscBool relax(const FvpKernel *kernel, PetscReal margin, FvpVector *point) {
  for (int move = 0; move < MOST_MOVES; move++) {
    const struct FvpWall *worst = kernel->walls;
    for (PetscInt w = 1; w < kernel->n_walls; w++)
      if (!(depth_in(kernel->walls + w, *point) >= depth_in(worst, *point)))
        worst = kernel->walls + w;
    const PetscReal depth = depth_in(worst, *point);
    if (depth >= margin) return PETSC_TRUE;
    *point = fvp_step(*point, 1.5 * margin - depth, worst->inward);
  }
  return PETSC_FALSE;
}

PetscBool fvp_kernel_enter(const FvpKernel *kernel, FvpVector *point) {
  PetscReal width = INFINITY;

  for (PetscInt w = 0; w < kernel->n_walls; w++) {
    PetscReal across = 0;
    for (PetscInt other = 0; other < kernel->n_walls; other++)
      across = PetscMax(across, depth_in(kernel->walls + w, kernel->walls[other].point));
    width = PetscMin(width, across);
  }
  for (int i = 0; i < N_MARGINS && width > 0; i++) {
    FvpVector moved = *point;
    if (!relax(kernel, ldexp(first_margin * width, -i), &moved)) continue;
    *point = moved;
    return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

FvpVector fvp_kernel_normal(const FvpVector *points, PetscInt n, const PetscInt *loop) {
  FvpVector sum = {0, 0, 0};

  for (PetscInt i = 2; i < n; i++)
    sum = fvp_add(sum, fvp_cross(fvp_subtract(points[loop[i - 1]], points[loop[0]]),
                                 fvp_subtract(points[loop[i]], points[loop[0]])));
  return sum;
}

PetscReal fvp_kernel_turn(const FvpVector *points, PetscInt n, const PetscInt *loop, PetscInt i,
                          FvpVector normal) {
  const FvpVector at = points[loop[i]];
  const FvpVector before = fvp_unit(fvp_subtract(at, points[loop[(i + n - 1) % n]]));
  const FvpVector after = fvp_unit(fvp_subtract(points[loop[(i + 1) % n]], at));

  return fvp_dot(fvp_cross(before, after), fvp_unit(normal));
}

PetscErrorCode fvp_kernel_find_hub(FvpKernel *kernel, const FvpVector *points, PetscInt n,
                                   const PetscInt *loop, FvpVector *hub, PetscBool *found) {
  const FvpVector normal = fvp_kernel_normal(points, n, loop);

  *hub = points[loop[0]];
  kernel->n_walls = 0;
  for (PetscInt i = 0; i < n; i++) {
    const FvpVector at = points[loop[i]], along = fvp_subtract(points[loop[(i + 1) % n]], at);
    *hub = fvp_step(*hub, 1.0 / n, fvp_subtract(at, points[loop[0]]));
    PetscCall(fvp_kernel_add_wall(kernel, at, fvp_cross(normal, along)));
  }
  *found = fvp_kernel_enter(kernel, hub);
  return 0;
}
