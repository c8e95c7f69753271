/* The choice of schemes and solvers, set by the names of the command line's options. */
#pragma once

#include "base/journal.h"
#include "flux/scheme.h"
#include "gradient/scheme.h"

typedef enum { FVP_OUTER_KRYLOV, FVP_OUTER_PLAIN } FvpOuter;
typedef enum { FVP_LINEAR_AUTO, FVP_LINEAR_ILU, FVP_LINEAR_AMG } FvpLinear;

/* Indexed by the enums; each ends with NULL. */
extern const char *const fvp_outer_names[], *const fvp_linear_names[];

typedef struct {
  FvpGradientChoice gradient;
  const FvpFluxScheme *flux;
  FvpOuter outer;
  FvpLinear linear;
  PetscReal tol;           /* 0 for the default, which follows the mesh and the flux */
  PetscReal cell_tol;      /* 0 for off */
  PetscInt max_outer;      /* 0 for the default */
  const char *output;      /* borrowed: where a transient run puts its frames, or NULL */
  PetscBool skip_vertices; /* no file will need phi at the vertices */
  FvpJournal *journal;     /* borrowed; hears of phases and progress. May be NULL. */

} FvpSettings;

FvpSettings fvp_settings_default(void);

/* Sets "grad", "ls_weights", "flux", "outer", "linear", "tol", "cell_tol" or "max_outer" from text.
 * A refusal starts with `place`, such as "-grad" or "plate.yaml:9", and lists the valid values. */
PetscErrorCode fvp_settings_set(FvpSettings *settings, const char *key, const char *text,
                                const char *place);

/* The reconstruction that runs: the gradient scheme, or the flux's own. */
FvpGradientChoice fvp_settings_reconstruction(const FvpSettings *settings);

/* The layers of ghosts that these schemes need from fvp_mesh_create(). */
PetscInt fvp_settings_halo_depth(const FvpSettings *settings);

/* The gradient's name in reports: the flux's own where it takes no gradient scheme. */
const char *fvp_settings_gradient_name(const FvpSettings *settings);
