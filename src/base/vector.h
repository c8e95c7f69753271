/* Vectors and symmetric tensors in three dimensions. A 2D vector has z = 0. */
#pragma once

#include <math.h>
#include <petscsys.h>

typedef struct {
  PetscReal x, y, z;
} FvpVector;

typedef struct {
  PetscReal xx, yy, zz, xy, xz, yz;
} FvpTensor;

/* A point in a message: printf("at " FVP_POINT_FORMAT, FVP_POINT(p)). */
#define FVP_POINT_FORMAT "(%.8g, %.8g, %.8g)"
#define FVP_POINT(p) (p).x, (p).y, (p).z

static inline PetscReal fvp_component(FvpVector a, PetscInt i) {
  return i == 0 ? a.x : i == 1 ? a.y : a.z;
}

static inline FvpVector fvp_add(FvpVector a, FvpVector b) {
  return (FvpVector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline FvpVector fvp_subtract(FvpVector a, FvpVector b) {
  return (FvpVector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline FvpVector fvp_scale(PetscReal s, FvpVector a) {
  return (FvpVector){s * a.x, s * a.y, s * a.z};
}

/* a + s b */
static inline FvpVector fvp_step(FvpVector a, PetscReal s, FvpVector b) {
  return (FvpVector){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

/* The corners of the box that holds two points. */
static inline FvpVector fvp_least(FvpVector a, FvpVector b) {
  return (FvpVector){PetscMin(a.x, b.x), PetscMin(a.y, b.y), PetscMin(a.z, b.z)};
}

static inline FvpVector fvp_greatest(FvpVector a, FvpVector b) {
  return (FvpVector){PetscMax(a.x, b.x), PetscMax(a.y, b.y), PetscMax(a.z, b.z)};
}

static inline PetscReal fvp_dot(FvpVector a, FvpVector b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline FvpVector fvp_cross(FvpVector a, FvpVector b) {
  return (FvpVector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline PetscReal fvp_norm(FvpVector a) {
  return sqrt(fvp_dot(a, a));
}

static inline FvpVector fvp_unit(FvpVector a) {
  return fvp_scale(1 / fvp_norm(a), a);
}

static inline FvpVector fvp_tensor_apply(const FvpTensor *k, FvpVector a) {
  return (FvpVector){k->xx * a.x + k->xy * a.y + k->xz * a.z,
                     k->xy * a.x + k->yy * a.y + k->yz * a.z,
                     k->xz * a.x + k->yz * a.y + k->zz * a.z};
}
