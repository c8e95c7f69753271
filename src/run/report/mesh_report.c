#include "run/report/mesh_report.h"

#include "run/report/report.h"
#include "run/report/summary.h"

enum { N_SHAPES = FVP_POLYHEDRON + 1 };

static const char *const shape_names[N_SHAPES] = {"polygons", "tetrahedra", "pyramids",
                                                  "prisms",   "hexahedra",  "polyhedra"};

typedef struct {
  double count, size;
} Extent;

/* The boundaries or the regions, with their extents over all ranks. */
typedef struct {
  const char *title, *key, *count_key, *size_key;
  const FvpGroups *groups;
  Extent *extents; /* [groups->n_groups] */
} GroupList;

typedef struct {
  GroupList lists[2];
  double shapes[N_SHAPES];
} Census;

static void clear_census(Census *census) {
  for (int i = 0; i < 2; i++) free(census->lists[i].extents);
}

static void count_member(GroupList *list, PetscInt label, PetscReal size) {
  const FvpGroups *groups = list->groups;

  if (label == FVP_NO_LABEL) return;
  for (PetscInt i = groups->member_start[label]; i < groups->member_start[label + 1]; i++) {
    list->extents[groups->members[i]].count++;
    list->extents[groups->members[i]].size += size;
  }
}

static PetscErrorCode take_census(const FvpMesh *mesh, Census *census) {
  const FvpCells *cells = mesh->cells;
  GroupList *lists = census->lists;

  lists[0] = (GroupList){"boundary", "boundaries", "faces", "area", &cells->boundaries, NULL};
  lists[1] = (GroupList){"region", "regions", "cells", "volume", &cells->regions, NULL};
  for (int i = 0; i < 2; i++) FVP_CALLOC(lists[i].groups->n_groups, &lists[i].extents);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    count_member(&lists[0], mesh->boundary[b].label, fvp_norm(mesh->boundary[b].face.area));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    count_member(&lists[1], cells->labels[c], mesh->volumes[c]);
    census->shapes[cells->shapes[c]]++;
  }
  for (int i = 0; i < 2; i++)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, lists[i].extents, 2 * (int)lists[i].groups->n_groups,
                               MPI_DOUBLE, MPI_SUM, mesh->comm));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, census->shapes, N_SHAPES, MPI_DOUBLE, MPI_SUM, mesh->comm));
  return 0;
}

static PetscErrorCode report_list(const GroupList *list, FvpJson *object) {
  FvpJson *items, *item;

  PetscCall(fvp_json_object(object, list->key, &items));
  for (PetscInt g = 0; g < list->groups->n_groups; g++) {
    const FvpGroup *group = &list->groups->groups[g];
    PetscCall(fvp_json_object(items, group->name, &item));
    if (group->number != FVP_NO_NUMBER) PetscCall(fvp_json_number(item, "number", group->number));
    PetscCall(fvp_json_number(item, list->count_key, list->extents[g].count));
    PetscCall(fvp_json_number(item, list->size_key, list->extents[g].size));
  }
  return 0;
}

static PetscErrorCode report_quality(const FvpQuality *quality, FvpJson *object) {
  FvpJson *items, *item;

  PetscCall(fvp_json_number(object, "faces.interior", (double)quality->n_interior_faces));
  PetscCall(fvp_json_number(object, "faces.boundary", (double)quality->n_boundary_faces));
  PetscCall(fvp_json_object(object, "quality", &items));
  for (int m = 0; m < FVP_N_MEASURES; m++) {
    const FvpStatistic *measure = &quality->measures[m];
    PetscCall(fvp_json_object(items, fvp_measure_names[m], &item));
    PetscCall(fvp_json_number(item, "mean", measure->mean));
    PetscCall(fvp_json_number(item, "max", measure->max));
    if (measure->worst_cell < 0) continue;
    PetscCall(fvp_json_number(item, "worst_cell", measure->worst_cell));
    PetscCall(fvp_json_point(item, "worst_place", measure->worst_place));
  }
  return 0;
}

static PetscErrorCode report(FvpSession *session, const FvpMesh *mesh, const Census *census,
                             const FvpQuality *quality, const char *path) {
  FvpJson *shapes;

  PetscCall(fvp_json_create(&session->json));
  FvpJson *object = session->json;
  PetscCall(fvp_report_mesh(mesh, object));
  PetscCall(fvp_json_object(object, "shapes", &shapes));
  for (int s = 0; s < N_SHAPES; s++)
    if (census->shapes[s] > 0)
      PetscCall(fvp_json_number(shapes, shape_names[s], census->shapes[s]));
  PetscCall(fvp_json_point(object, "bounding_box.min", mesh->lower));
  PetscCall(fvp_json_point(object, "bounding_box.max", mesh->upper));
  for (int i = 0; i < 2; i++) PetscCall(report_list(&census->lists[i], object));
  PetscCall(report_quality(quality, object));
  PetscCall(fvp_report_session(session, object));
  if (session->options->parts > 0)
    PetscCall(fvp_json_number(object, "parts", session->options->parts));
  return path ? fvp_json_text(object, "output", path) : 0;
}

static PetscErrorCode tabulate_list(FvpTable *table, const GroupList *list) {
  if (!list->groups->n_groups) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(
      fvp_table_row(table, "%s\tnumber\t%s\t%s", list->title, list->count_key, list->size_key));
  for (PetscInt g = 0; g < list->groups->n_groups; g++) {
    const FvpGroup *group = &list->groups->groups[g];
    PetscCall(fvp_table_name(table, group->name));
    PetscCall(group->number == FVP_NO_NUMBER
                  ? fvp_table_extend(table, "\t-")
                  : fvp_table_extend(table, "\t%" PetscInt_FMT, group->number));
    PetscCall(
        fvp_table_extend(table, "\t%.0f\t%.6g", list->extents[g].count, list->extents[g].size));
  }
  return 0;
}

static PetscErrorCode tabulate_quality(FvpTable *table, const FvpQuality *quality) {
  if (!quality->n_interior_faces) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "quality\tmean\tmax\tworst cell\tat"));
  for (int m = 0; m < FVP_N_MEASURES; m++) {
    const FvpStatistic *measure = &quality->measures[m];
    PetscCall(fvp_table_row(table, "%s%s\t%.4g\t%.4g\t%" PetscInt_FMT "\t" FVP_POINT_FORMAT,
                            fvp_measure_names[m], m == FVP_NON_ORTHOGONALITY ? " (degrees)" : "",
                            measure->mean, measure->max, measure->worst_cell,
                            FVP_POINT(measure->worst_place)));
  }
  return 0;
}

static PetscErrorCode tabulate(FvpSession *session, const FvpMesh *mesh, const Census *census,
                               const FvpQuality *quality, const char *path) {
  FvpTable *table = &session->summary;

  PetscCall(fvp_summary_mesh(table, mesh));
  for (int s = 0; s < N_SHAPES; s++)
    if (census->shapes[s] > 0)
      PetscCall(fvp_table_row(table, "%s\t%.0f", shape_names[s], census->shapes[s]));
  PetscCall(fvp_table_row(
      table, "faces\t%" PetscInt64_FMT " interior, %" PetscInt64_FMT " on the boundary",
      quality->n_interior_faces, quality->n_boundary_faces));
  PetscCall(fvp_table_row(table, "bounding box\t" FVP_POINT_FORMAT " to " FVP_POINT_FORMAT,
                          FVP_POINT(mesh->lower), FVP_POINT(mesh->upper)));
  if (session->options->parts > 0)
    PetscCall(fvp_table_row(table, "parts\t%" PetscInt_FMT, session->options->parts));
  for (int i = 0; i < 2; i++) PetscCall(tabulate_list(table, &census->lists[i]));
  PetscCall(tabulate_quality(table, quality));
  return fvp_summary_close(table, session, path);
}

PetscErrorCode fvp_mesh_report(FvpSession *session, const FvpMesh *mesh, const FvpQuality *quality,
                               const char *path) {
  FVP_OWNED(clear_census) Census census = {0};

  PetscCall(take_census(mesh, &census));
  PetscCall(report(session, mesh, &census, quality, path));
  return tabulate(session, mesh, &census, quality, path);
}
