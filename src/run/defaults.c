#include "run/defaults.h"

#include <strings.h>
#include <unistd.h>

enum { DEFAULT_DIM = 2, DEFAULT_N_2D = 64, DEFAULT_N_3D = 16, DEFAULT_SEED = 1 };

static PetscErrorCode apply(FvpSettings *settings, const char *key, FvpCaseWord word) {
  return word.text ? fvp_settings_set(settings, key, word.text, word.place) : 0;
}

PetscErrorCode fvp_defaults_settings(const FvpCase *spec, FvpSettings *settings) {
  *settings = fvp_settings_default();
  PetscCall(apply(settings, "grad", spec->grad));
  PetscCall(apply(settings, "ls_weights", spec->ls_weights));
  return apply(settings, "flux", spec->flux);
}

static PetscInt first_given(PetscInt by_caller, PetscInt by_case, PetscInt otherwise) {
  if (by_caller >= 0) return by_caller;
  return by_case >= 0 ? by_case : otherwise;
}

FvpMeshRequest fvp_defaults_request(const FvpCase *spec, FvpMeshRequest given) {
  static const FvpCase no_case = {.n = -1, .dim = -1, .seed = -1, .scale = 1};
  FvpGeneratorOptions *options = &given.generator;

  if (!spec) spec = &no_case;
  if (!given.name) given.name = spec->mesh;
  if (given.scale == 0) given.scale = spec->scale;
  if (given.geometry.size == 0) given.geometry.size = spec->mesh_size;
  options->dim = first_given(options->dim, spec->dim, DEFAULT_DIM);
  options->n = first_given(options->n, spec->n, options->dim == 2 ? DEFAULT_N_2D : DEFAULT_N_3D);
  options->seed = first_given(options->seed, spec->seed, DEFAULT_SEED);
  return given;
}

PetscErrorCode fvp_defaults_respell(MPI_Comm comm, const char **name) {
  const FvpGenerator *const *generator = fvp_generators;

  while (*generator && strcasecmp((*generator)->name, *name) != 0) generator++;
  if (!*generator || fvp_generator_find(*name)) return 0;
  int is_file = !access(*name, F_OK);
  PetscCallMPI(MPI_Bcast(&is_file, 1, MPI_INT, 0, comm));
  if (!is_file) *name = (*generator)->name;
  return 0;
}
