#include "mesh/generators/generator.h"

#include <string.h>

extern const FvpGenerator fvp_generator_cartesian, fvp_generator_perturbed, fvp_generator_triangles,
    fvp_generator_elliptic, fvp_generator_composite, fvp_generator_kinked, fvp_generator_curved;

const FvpGenerator *const fvp_generators[] = {
    &fvp_generator_cartesian, &fvp_generator_perturbed,
    &fvp_generator_triangles, &fvp_generator_elliptic,
    &fvp_generator_composite, &fvp_generator_kinked,
    &fvp_generator_curved,    NULL,
};

const FvpGenerator *fvp_generator_find(const char *name) {
  for (const FvpGenerator *const *generator = fvp_generators; *generator; generator++)
    if (!strcmp((*generator)->name, name)) return *generator;
  return NULL;
}

static PetscErrorCode name_sides(FvpCells *cells) {
  for (PetscInt side = 0; side < 2 * cells->dim; side++) {
    char name[8];
    PetscInt label;
    PetscCall(PetscSNPrintf(name, sizeof name, "%c%s", "xyz"[side / 2], side % 2 ? "max" : "min"));
    PetscCall(fvp_groups_label_name(&cells->boundaries, name, FVP_GROUP_ORDINARY, &label));
  }
  return 0;
}

static PetscErrorCode generate(MPI_Comm comm, const FvpGenerator *generator,
                               const FvpGeneratorOptions *options, FvpCells **cells) {
  FVP_REQUIRE(options->n >= 1, "%s: n is %" PetscInt_FMT ", but must be at least 1",
              generator->name, options->n);
  FVP_REQUIRE(options->dim >= 2 && options->dim <= generator->most_dim,
              "%s: dim is %" PetscInt_FMT ", but must be %s", generator->name, options->dim,
              generator->most_dim == 2 ? "2 for this generator" : "2 or 3");
  PetscCall(fvp_cells_create(generator->name, options->dim, cells));
  (*cells)->spread = PETSC_TRUE;
  PetscCall(name_sides(*cells));
  return generator->generate(comm, options, *cells);
}

PetscErrorCode fvp_generator_run(MPI_Comm comm, const FvpGenerator *generator,
                                 const FvpGeneratorOptions *options, FvpCells **cells) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *made = NULL;

  FVP_TOGETHER(comm, generate(comm, generator, options, &made));
  *cells = FVP_TAKE(&made);
  return 0;
}
