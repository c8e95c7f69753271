/* Richardson extrapolation and the grid convergence index of a value known on three meshes, after
 * Celik, Ghia, Roache, Freitas, Coleman and Raad, J. Fluids Eng. 130, 078001 (2008). */
#pragma once

#include <petscsys.h>

typedef enum {
  FVP_TREND_UNKNOWN,     /* fewer than three meshes of different sizes */
  FVP_TREND_MONOTONE,    /* the changes keep their sign, and shrink */
  FVP_TREND_OSCILLATORY, /* they alternate, and shrink */
  FVP_TREND_ABSENT,      /* they grow, or hardly shrink */
  FVP_TREND_SETTLED,     /* they are within the solver's noise */
} FvpTrend;

/* Indexed by the enum. */
extern const char *const fvp_trend_names[];

/* What a trend does not support is NaN. */
typedef struct {
  FvpTrend trend;
  PetscReal order;
  PetscReal limit; /* the value extrapolated to h = 0 */
  PetscReal gci;   /* as a fraction of the finest value */
  PetscReal band;  /* the limit should lie within this of the finest value */
} FvpExtrapolation;

typedef struct {
  PetscReal h[3], values[3]; /* the finest first */
  PetscReal noise;           /* a change no larger than this means nothing */
  PetscReal formal_order;    /* the band never relies on a higher one */
} FvpTriple;

FvpExtrapolation fvp_extrapolation_unknown(void);
FvpExtrapolation fvp_extrapolation_estimate(const FvpTriple *triple);
