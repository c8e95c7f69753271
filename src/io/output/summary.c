#include "io/output/summary.h"

#include "io/output/results.h"

static PetscErrorCode write_list(FvpHdf5Writer *writer, const char *group, const char *name,
                                 PetscInt n, const PetscInt *values) {
  char path[64];

  snprintf(path, sizeof path, "%s/%s", group, name);
  return n ? fvp_hdf5_write_integers(writer, path, n, values) : 0;
}

static PetscErrorCode write_groups(FvpHdf5Writer *writer, const char *group,
                                   const FvpGroups *groups) {
  FVP_SCOPED const char **names = NULL;
  FVP_SCOPED PetscInt *numbers = NULL, *kinds = NULL;
  const PetscInt n = groups->n_groups, n_labels = groups->n_labels;
  char path[64];

  if (!n) return 0;
  FVP_ALLOC(n, &names);
  FVP_ALLOC(n, &numbers);
  FVP_ALLOC(n, &kinds);
  for (PetscInt g = 0; g < n; g++) {
    names[g] = groups->groups[g].name;
    numbers[g] = groups->groups[g].number;
    kinds[g] = groups->groups[g].kind;
  }
  snprintf(path, sizeof path, "%s/name", group);
  PetscCall(fvp_hdf5_write_texts(writer, path, n, names));
  PetscCall(write_list(writer, group, "number", n, numbers));
  PetscCall(write_list(writer, group, "kind", n, kinds));
  if (!n_labels) return 0;
  PetscCall(write_list(writer, group, "label_offsets", n_labels + 1, groups->member_start));
  return write_list(writer, group, "label_groups", groups->member_start[n_labels], groups->members);
}

static PetscErrorCode write_settings(FvpHdf5Writer *writer, const FvpRun *run) {
  const FvpSettings *settings = run->settings;
  const FvpCase *spec = run->problem->spec;
  const char *const texts[][2] = {{"case", spec->name},
                                  {"case_file", spec->path},
                                  {"command", run->command},
                                  {"grad", fvp_settings_gradient_name(settings)},
                                  {"ls_weights", fvp_weights_names[settings->gradient.weights]},
                                  {"flux", settings->flux->name},
                                  {"outer", fvp_outer_names[settings->outer]},
                                  {"linear", run->solution->linear},
                                  {"mesh", run->problem->mesh->cells->source}};
  PetscMPIInt n_ranks;

  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    PetscCall(fvp_hdf5_set_text(writer, "/settings", texts[i][0], texts[i][1]));
  PetscCall(fvp_hdf5_set_real(writer, "/settings", "tol", run->solution->tol));
  PetscCall(fvp_hdf5_set_real(writer, "/settings", "cell_tol", settings->cell_tol));
  PetscCall(fvp_hdf5_set_integer(writer, "/settings", "max_outer", settings->max_outer));
  if (spec->n >= 0) PetscCall(fvp_hdf5_set_integer(writer, "/settings", "n", spec->n));
  if (spec->seed >= 0) PetscCall(fvp_hdf5_set_integer(writer, "/settings", "seed", spec->seed));
  PetscCallMPI(MPI_Comm_size(run->problem->mesh->comm, &n_ranks));
  PetscCall(fvp_hdf5_set_integer(writer, "/settings", "ranks", n_ranks));
  return spec->text ? fvp_hdf5_write_text(writer, "/settings/case_text", spec->text) : 0;
}

static PetscErrorCode write_run(FvpHdf5Writer *writer, const FvpRun *run) {
  const FvpCase *spec = run->problem->spec;
  const FvpSolution *solution = run->solution;
  FVP_SCOPED FvpVector *points = NULL;

  PetscCall(write_settings(writer, run));
  PetscCall(fvp_hdf5_write_reals(writer, "/history/residual", solution->outer_iterations + 1,
                                 solution->history));
  if (!solution->converged || !spec->n_probes) return 0;
  FVP_ALLOC(spec->n_probes, &points);
  for (PetscInt p = 0; p < spec->n_probes; p++) points[p] = spec->probes[p].point;
  return fvp_hdf5_write_table(writer, "/probes/point", spec->n_probes, 3, &points->x);
}

PetscErrorCode fvp_summary_write(FvpHdf5Writer *writer, const FvpContent *content) {
  const FvpMesh *mesh = content->layout.mesh;

  PetscCall(fvp_hdf5_set_integer(writer, "/mesh", "dim", mesh->dim));
  PetscCall(write_groups(writer, "/mesh/boundaries", &mesh->cells->boundaries));
  PetscCall(write_groups(writer, "/mesh/regions", &mesh->cells->regions));
  PetscCall(write_groups(writer, "/mesh/inner", &mesh->cells->inner_groups));
  if (content->n_parts > 0)
    PetscCall(fvp_hdf5_write_integers(writer, "/mesh/part_offsets", content->n_parts + 1,
                                      content->part_start));
  if (!content->problem) return 0;
  PetscCall(fvp_hdf5_set_real(writer, "/mesh", "scale", content->problem->spec->scale));
  PetscCall(fvp_results_write(writer,
                              content->run ? &content->run->solution->results : &(FvpResults){0},
                              &content->problem->regions));
  return content->run ? write_run(writer, content->run) : 0;
}
