#include "cli/options/help.h"

#include <hdf5.h>
#include <metis.h>
#include <yaml.h>
#include <zlib.h>

#include "mesh/generators/generator.h"
#include "operator/settings.h"
#include "run/commands/commands.h"
#include "run/option_table.h"
#include "run/report/json.h"
#include "run/report/text.h"

static PetscErrorCode add_heading(FvpTable *table, const char *heading) {
  PetscCall(fvp_table_gap(table));
  return fvp_table_row(table, "%s", heading);
}

static PetscErrorCode add_usage(FvpTable *table) {
  PetscCall(fvp_table_row(table, "fvpoisson solves capacity dphi/dt - div(k grad phi) = source by "
                                 "finite volumes, in 2D or 3D."));
  PetscCall(add_heading(table, "Usage, also under mpirun:"));
  for (const FvpCommandEntry *entry = fvp_commands; entry->name; entry++) {
    PetscCall(fvp_table_row(table, "  fvpoisson %s\t%s", entry->name, entry->usage));
    PetscCall(fvp_table_row(table, "\t%s", entry->summary));
  }
  PetscCall(add_heading(table, "Options [and their defaults]:"));
  for (int i = 0; i < fvp_option_count; i++) {
    const FvpOption *option = &fvp_option_table[i];
    PetscCall(fvp_table_row(table, "  -%s %s\t", option->name, option->value));
    for (const FvpCommandEntry *entry = fvp_commands; entry->name; entry++)
      if (option->commands == (int)entry->command)
        PetscCall(fvp_table_extend(table, "%s: ", entry->name));
    PetscCall(fvp_table_extend(table, "%s", option->summary));
  }
  return 0;
}

static PetscErrorCode add_choices(FvpTable *table) {
  PetscCall(add_heading(table, "Gradients (-grad):"));
  for (const FvpGradientScheme *const *scheme = fvp_gradient_schemes; *scheme; scheme++)
    PetscCall(fvp_table_row(table, "  %s\t%s", (*scheme)->name, (*scheme)->summary));
  PetscCall(add_heading(table, "Fluxes (-flux):"));
  for (const FvpFluxScheme *const *scheme = fvp_flux_schemes; *scheme; scheme++)
    PetscCall(fvp_table_row(table, "  %s\t%s", (*scheme)->name, (*scheme)->summary));
  PetscCall(add_heading(table, "Generators (-mesh):"));
  for (const FvpGenerator *const *generator = fvp_generators; *generator; generator++)
    PetscCall(fvp_table_row(table, "  %s\t%s", (*generator)->name, (*generator)->summary));
  PetscCall(add_heading(table, "Built-in cases (-case):"));
  for (const FvpBuiltinCase *builtin = fvp_builtin_cases; builtin->name; builtin++) {
    const char *comment = builtin->text + strspn(builtin->text, "# ");
    PetscCall(
        fvp_table_row(table, "  %s\t%.*s", builtin->name, (int)strcspn(comment, "\n"), comment));
  }
  return 0;
}

PetscErrorCode fvp_help_print(void) {
  FVP_OWNED(fvp_table_clear) FvpTable table = {0};
  FVP_SCOPED char *text = NULL;

  PetscCall(add_usage(&table));
  PetscCall(add_choices(&table));
  PetscCall(add_heading(
      &table, "Meshes: Gmsh, OpenFOAM, MED, UNV, Abaqus, Fluent, FVCA5, FVCA6 and our HDF5, "
              "gzipped or not.\n"
              "PETSc's options reach the inner solver as they are (-ksp_monitor, -pc_type gamg,\n"
              "-log_view), and the outer one with a prefix (-outer_ksp_monitor).\n"
              "Exit status: 0 solved, 1 could not write or ran out of a resource, 2 bad input,\n"
              "3 did not converge, 4 solved but short of the accuracy."));
  PetscCall(fvp_table_render(&table, &text));
  fputs(text, stdout);
  return 0;
}

PetscErrorCode fvp_help_print_version(void) {
  char mpi[MPI_MAX_LIBRARY_VERSION_STRING];
  PetscInt petsc[3];
  unsigned hdf5[3];
  int length;

  PetscCall(PetscGetVersionNumber(&petsc[0], &petsc[1], &petsc[2], NULL));
  PetscCallMPI(MPI_Get_library_version(mpi, &length));
  if (H5get_libversion(&hdf5[0], &hdf5[1], &hdf5[2]) < 0) return PETSC_ERR_LIB;

  printf("fvpoisson %s\n", FVP_VERSION);
  printf("PETSc %d.%d.%d, with %zu-bit indices\n", (int)petsc[0], (int)petsc[1], (int)petsc[2],
         8 * sizeof(PetscInt));
#ifdef PETSC_PKG_HYPRE_VERSION_MAJOR
  printf("hypre %d.%d.%d\n", PETSC_PKG_HYPRE_VERSION_MAJOR, PETSC_PKG_HYPRE_VERSION_MINOR,
         PETSC_PKG_HYPRE_VERSION_SUBMINOR);
#endif
  printf("%.*s\n", (int)strcspn(mpi, ",\n"), mpi);
  printf("HDF5 %u.%u.%u\n", hdf5[0], hdf5[1], hdf5[2]);
  printf("METIS %d.%d.%d\n", METIS_VER_MAJOR, METIS_VER_MINOR, METIS_VER_SUBMINOR);
  printf("libyaml %s\nzlib %s\n%s\n", yaml_get_version_string(), zlibVersion(), fvp_json_version());
  return 0;
}
