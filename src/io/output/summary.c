#include "io/output/summary.h"

#include <stddef.h>
#include <string.h>

enum { LONGEST_PATH = 64 };

/* An array of structs, which becomes a group with one dataset a member. */
typedef struct {
  FvpHdf5Writer *writer;
  const char *group;
  PetscInt n_rows;
  const void *rows;
  size_t row_size;
} Table;

#define TABLE(writer, group, n_rows, rows) ((Table){writer, group, n_rows, rows, sizeof *(rows)})

typedef enum { TEXTS, REALS, POINTS, INTEGERS } Kind;

static PetscErrorCode write_points(FvpHdf5Writer *writer, const char *path, PetscInt n,
                                   const FvpVector *points) {
  FVP_OWNED(fvp_hdf5_array_clear) FvpHdf5Array array = {0};

  PetscCall(fvp_hdf5_array_create(writer, path, H5T_NATIVE_DOUBLE, n, 3, &array));
  return fvp_hdf5_array_write(&array, 0, n, points);
}

static PetscErrorCode write_column(Table table, const char *name, Kind kind, size_t offset) {
  static const size_t sizes[] = {[TEXTS] = sizeof(char *),
                                 [REALS] = sizeof(PetscReal),
                                 [POINTS] = sizeof(FvpVector),
                                 [INTEGERS] = sizeof(PetscInt)};
  FVP_SCOPED void *column = NULL;
  char path[LONGEST_PATH];

  if (table.n_rows == 0) return 0;
  snprintf(path, sizeof path, "%s/%s", table.group, name);
  PetscCall(fvp_memory_allocate(table.n_rows, sizes[kind], &column));
  for (PetscInt i = 0; i < table.n_rows; i++)
    memcpy((char *)column + i * sizes[kind], (const char *)table.rows + i * table.row_size + offset,
           sizes[kind]);
  if (kind == TEXTS) return fvp_hdf5_write_texts(table.writer, path, table.n_rows, column);
  if (kind == REALS) return fvp_hdf5_write_reals(table.writer, path, table.n_rows, column);
  if (kind == POINTS) return write_points(table.writer, path, table.n_rows, column);
  return fvp_hdf5_write_integers(table.writer, path, table.n_rows, column);
}

static PetscErrorCode write_names(FvpHdf5Writer *writer, const char *group,
                                  const FvpGroups *groups) {
  return write_column(TABLE(writer, group, groups->n_groups, groups->groups), "name", TEXTS,
                      offsetof(FvpGroup, name));
}

static PetscErrorCode write_groups(FvpHdf5Writer *writer, const char *group,
                                   const FvpGroups *groups) {
  FVP_SCOPED PetscInt *kinds = NULL;
  const PetscInt n = groups->n_groups, n_labels = groups->n_labels;

  PetscCall(write_names(writer, group, groups));
  PetscCall(write_column(TABLE(writer, group, n, groups->groups), "number", INTEGERS,
                         offsetof(FvpGroup, number)));
  FVP_ALLOC(n, &kinds);
  for (PetscInt g = 0; g < n; g++) kinds[g] = groups->groups[g].kind;
  PetscCall(write_column(TABLE(writer, group, n, kinds), "kind", INTEGERS, 0));
  if (n_labels == 0) return 0;
  PetscCall(write_column(TABLE(writer, group, n_labels + 1, groups->member_start), "label_offsets",
                         INTEGERS, 0));
  return write_column(TABLE(writer, group, groups->member_start[n_labels], groups->members),
                      "label_groups", INTEGERS, 0);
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

static PetscErrorCode write_history(FvpHdf5Writer *writer, const FvpSolution *solution) {
  const char *group = "/solution";

  PetscCall(fvp_hdf5_set_integer(writer, group, "converged", solution->converged));
  PetscCall(fvp_hdf5_set_text(writer, group, "failure", solution->failure));
  PetscCall(fvp_hdf5_set_integer(writer, group, "outer_iterations", solution->outer_iterations));
  PetscCall(fvp_hdf5_set_integer(writer, group, "inner_iterations", solution->inner_iterations));
  PetscCall(fvp_hdf5_set_real(writer, group, "residual", solution->residual));
  return fvp_hdf5_write_reals(writer, "/history/residual", solution->outer_iterations + 1,
                              solution->history);
}

static PetscErrorCode write_totals(FvpHdf5Writer *writer, const FvpSolution *solution) {
  PetscCall(fvp_hdf5_set_real(writer, "/solution", "min", solution->whole.min));
  PetscCall(fvp_hdf5_set_real(writer, "/solution", "max", solution->whole.max));
  PetscCall(fvp_hdf5_set_real(writer, "/solution", "mean", solution->whole.mean));
  PetscCall(fvp_hdf5_set_real(writer, "/solution", "source", solution->source));
  PetscCall(fvp_hdf5_set_real(writer, "/solution", "balance", solution->balance));
  if (!solution->error) return 0;
  PetscCall(fvp_hdf5_write_real(writer, "/errors/mean", solution->norms.mean));
  PetscCall(fvp_hdf5_write_real(writer, "/errors/max", solution->norms.max));
  PetscCall(fvp_hdf5_write_real(writer, "/errors/volume_mean", solution->norms.volume_mean));
  return fvp_hdf5_write_real(writer, "/errors/l2", solution->norms.l2);
}

static PetscErrorCode write_boundaries(FvpHdf5Writer *writer, const FvpRun *run) {
  const PetscInt n = run->problem->boundaries.n_groups;
  const Table results = TABLE(writer, "/boundaries", n, run->solution->boundaries);

  PetscCall(write_names(writer, results.group, &run->problem->boundaries));
  PetscCall(write_column(TABLE(writer, results.group, n, run->problem->boundary_info), "condition",
                         TEXTS, offsetof(FvpBoundaryInfo, condition)));
  PetscCall(write_column(results, "area", REALS, offsetof(FvpBoundaryResult, area)));
  PetscCall(write_column(results, "inflow", REALS, offsetof(FvpBoundaryResult, inflow)));
  return write_column(results, "mean", REALS, offsetof(FvpBoundaryResult, mean));
}

static PetscErrorCode write_regions(FvpHdf5Writer *writer, const FvpRun *run) {
  const Table results =
      TABLE(writer, "/regions", run->problem->regions.n_groups, run->solution->regions);

  PetscCall(write_column(results, "volume", REALS, offsetof(FvpRegionResult, volume)));
  PetscCall(write_column(results, "mean", REALS, offsetof(FvpRegionResult, mean)));
  PetscCall(write_column(results, "min", REALS, offsetof(FvpRegionResult, min)));
  return write_column(results, "max", REALS, offsetof(FvpRegionResult, max));
}

static PetscErrorCode write_probes(FvpHdf5Writer *writer, const FvpRun *run) {
  const FvpCase *spec = run->problem->spec;
  const Table probes = TABLE(writer, "/probes", spec->n_probes, spec->probes);

  PetscCall(write_column(probes, "name", TEXTS, offsetof(FvpProbe, name)));
  PetscCall(write_column(probes, "point", POINTS, offsetof(FvpProbe, point)));
  return write_column(TABLE(writer, "/probes", spec->n_probes, run->solution->probes), "value",
                      REALS, 0);
}

static PetscErrorCode write_run(FvpHdf5Writer *writer, const FvpRun *run) {
  PetscCall(write_settings(writer, run));
  PetscCall(write_history(writer, run->solution));
  if (!run->solution->converged) return 0;
  PetscCall(write_totals(writer, run->solution));
  PetscCall(write_boundaries(writer, run));
  PetscCall(write_regions(writer, run));
  return write_probes(writer, run);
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
  PetscCall(write_names(writer, "/regions", &content->problem->regions));
  return content->run ? write_run(writer, content->run) : 0;
}
