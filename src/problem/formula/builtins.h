/* The functions of one argument that expressions may call. */
#pragma once

#include "base/vector.h"

/* Enough to bound a function over an interval. */
typedef enum {
  FVP_RISING,
  FVP_FALLING,
  FVP_STAIRS, /* rising, by jumps alone */
  FVP_VALLEY, /* even, and rising from 0 */
  FVP_WAVE,   /* between -1 and 1, which it reaches pi apart */
  FVP_POLES,  /* rising between poles that are pi apart */
} FvpGraphShape;

typedef struct {
  const char *name;
  double (*value)(double a);
  double (*slope)(double a);
  FvpGraphShape shape;
} FvpBuiltin;

/* Ends with a NULL name. */
extern const FvpBuiltin fvp_builtins[];
