/* The table of gradient schemes. */
#pragma once

#include "problem/problem.h"

typedef struct FvpPatch FvpPatch;

/* How often the skewness correction g <- G phi + K g is made. */
typedef enum {
  FVP_SWEEPS_NONE,
  FVP_SWEEPS_COUNTED, /* as often as the name's number says */
  FVP_SWEEPS_ENDLESS, /* to its fixed point, once an outer iteration */
} FvpSweeps;

typedef struct {
  const char *name;     /* as the help shows it; "ls<q>" stands for ls with a number */
  const char *summary;  /* one short line */
  PetscBool consistent; /* exact for linear fields on any mesh */
  PetscBool weighted;   /* it follows the choice of weights */

  PetscInt halo_depth;
  FvpSweeps sweeps;
  PetscReal implied; /* the number if the name comes without it; 0 if it must not */
  PetscErrorCode (*build)(FvpPatch *patch); /* fills the weights of the patch's cell */

  /* The same from the links' offsets alone, if all are smooth; false if they do not suffice. A
   * scheme that has this is *cheap*: its weights cost less to make again than to keep. */
  PetscBool (*build_from_offsets)(FvpPatch *patch);
} FvpGradientScheme;

extern const FvpGradientScheme fvp_gradient_least_squares, fvp_gradient_corrected,
    fvp_gradient_converged, fvp_gradient_arithmetic, fvp_gradient_auxiliary, fvp_gradient_vertex,
    fvp_gradient_taylor_gauss, fvp_gradient_quadratic;

/* Ends with NULL. */
extern const FvpGradientScheme *const fvp_gradient_schemes[];

typedef enum { FVP_WEIGHTS_DISTANCE, FVP_WEIGHTS_INTERFACE, FVP_WEIGHTS_AREA } FvpWeights;

/* Indexed by the enum; ends with NULL. */
extern const char *const fvp_weights_names[];

typedef struct {
  const FvpGradientScheme *scheme;
  PetscReal parameter; /* the number in the name: corrector steps, or the exponent */
  FvpWeights weights;
  char name[32];     /* as the user wrote it */
  PetscBool literal; /* sweep as the paper does, with the cell's own gradient lagged too */
} FvpGradientChoice;

/* Sets the scheme, parameter and name; false if no scheme has that name. */
PetscBool fvp_gradient_choose(const char *name, FvpGradientChoice *choice);
