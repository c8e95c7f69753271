#include "run/report/mesh_report.h"

#include "run/report/census.h"
#include "run/report/report.h"
#include "run/report/summary.h"

static const char *const shape_names[FVP_N_SHAPES] = {"polygons", "tetrahedra", "pyramids",
                                                      "prisms",   "hexahedra",  "polyhedra"};

static const struct {
  const char *title, *key, *count, *size;
} words[FVP_N_CENSUS_LISTS] = {
    [FVP_CENSUS_BOUNDARIES] = {"boundary", "boundaries", "faces", "area"},
    [FVP_CENSUS_INNER] = {"inside", "inner_faces", "faces", "area"},
    [FVP_CENSUS_REGIONS] = {"region", "regions", "cells", "volume"},
};

static PetscErrorCode report_list(const FvpCensus *census, int i, FvpJson *object) {
  const struct FvpTally *list = &census->lists[i];
  FvpJson *items, *item;

  PetscCall(fvp_json_object(object, words[i].key, &items));
  for (PetscInt g = 0; g < list->groups->n_groups; g++) {
    const FvpGroup *group = &list->groups->groups[g];
    PetscCall(fvp_json_object(items, group->name, &item));
    if (group->number != FVP_NO_NUMBER) PetscCall(fvp_json_number(item, "number", group->number));
    PetscCall(fvp_json_number(item, words[i].count, list->extents[g].count));
    PetscCall(fvp_json_number(item, words[i].size, list->extents[g].size));
    if (list->extents[g].count == 0) continue;
    PetscCall(fvp_json_point(item, "centroid", list->extents[g].centroid));
    PetscCall(fvp_json_point(item, "bounding_box.min", list->bounds[g].lower));
    PetscCall(fvp_json_point(item, "bounding_box.max", list->bounds[g].upper));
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

static PetscErrorCode report(FvpSession *session, const FvpMesh *mesh, const FvpCensus *census,
                             const FvpQuality *quality, const char *path) {
  FvpJson *shapes;

  PetscCall(fvp_json_create(&session->json));
  FvpJson *object = session->json;
  PetscCall(fvp_report_mesh(mesh, object));
  PetscCall(fvp_json_object(object, "shapes", &shapes));
  for (int s = 0; s < FVP_N_SHAPES; s++)
    if (census->shapes[s] > 0)
      PetscCall(fvp_json_number(shapes, shape_names[s], census->shapes[s]));
  PetscCall(fvp_json_point(object, "bounding_box.min", mesh->lower));
  PetscCall(fvp_json_point(object, "bounding_box.max", mesh->upper));
  for (int i = 0; i < FVP_N_CENSUS_LISTS; i++) PetscCall(report_list(census, i, object));
  PetscCall(report_quality(quality, object));
  PetscCall(fvp_report_session(session, object));
  if (session->options->parts > 0)
    PetscCall(fvp_json_number(object, "parts", session->options->parts));
  return path ? fvp_json_text(object, "output", path) : 0;
}

/* Round-off in a coordinate that should be 0 is not shown. */
static PetscErrorCode add_point(FvpTable *table, const char *before, FvpVector x, PetscReal reach) {
  const PetscReal noise = 1e-9 * reach;

  return fvp_table_extend(table, "%s(%.5g, %.5g, %.5g)", before, fabs(x.x) > noise ? x.x : 0,
                          fabs(x.y) > noise ? x.y : 0, fabs(x.z) > noise ? x.z : 0);
}

static PetscErrorCode tabulate_list(FvpTable *table, const FvpCensus *census, int i) {
  const struct FvpTally *list = &census->lists[i];

  if (!list->groups->n_groups) return 0;
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "%s\tnumber\t%s\t%s\tcentroid\tbounding box", words[i].title,
                          words[i].count, words[i].size));
  for (PetscInt g = 0; g < list->groups->n_groups; g++) {
    const FvpGroup *group = &list->groups->groups[g];
    const FvpExtent *extent = &list->extents[g];
    const FvpBounds *bounds = &list->bounds[g];
    const PetscReal reach = fvp_norm(fvp_step(bounds->upper, -1, bounds->lower));
    PetscCall(fvp_table_name(table, group->name));
    PetscCall(group->number == FVP_NO_NUMBER
                  ? fvp_table_extend(table, "\t-")
                  : fvp_table_extend(table, "\t%" PetscInt_FMT, group->number));
    PetscCall(fvp_table_extend(table, "\t%.0f\t%.6g", extent->count, extent->size));
    if (extent->count == 0) continue;
    PetscCall(add_point(table, "\t", extent->centroid, reach));
    PetscCall(add_point(table, "\t", bounds->lower, reach));
    PetscCall(add_point(table, " to ", bounds->upper, reach));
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

static PetscErrorCode tabulate(FvpSession *session, const FvpMesh *mesh, const FvpCensus *census,
                               const FvpQuality *quality, const char *path) {
  FvpTable *table = &session->summary;

  PetscCall(fvp_summary_mesh(table, mesh, mesh->volume));
  for (int s = 0; s < FVP_N_SHAPES; s++)
    if (census->shapes[s] > 0)
      PetscCall(fvp_table_row(table, "%s\t%.0f", shape_names[s], census->shapes[s]));
  PetscCall(fvp_table_row(
      table, "faces\t%" PetscInt64_FMT " interior, %" PetscInt64_FMT " on the boundary",
      quality->n_interior_faces, quality->n_boundary_faces));
  PetscCall(fvp_table_row(table, "bounding box\t" FVP_POINT_FORMAT " to " FVP_POINT_FORMAT,
                          FVP_POINT(mesh->lower), FVP_POINT(mesh->upper)));
  if (session->options->parts > 0)
    PetscCall(fvp_table_row(table, "parts\t%" PetscInt_FMT, session->options->parts));
  for (int i = 0; i < FVP_N_CENSUS_LISTS; i++) PetscCall(tabulate_list(table, census, i));
  PetscCall(tabulate_quality(table, quality));
  return fvp_summary_close(table, session, path);
}

PetscErrorCode fvp_mesh_report(FvpSession *session, const FvpMesh *mesh, const FvpQuality *quality,
                               const char *path) {
  FVP_OWNED(fvp_census_clear) FvpCensus census = {0};

  PetscCall(fvp_census_take(mesh, &census));
  PetscCall(report(session, mesh, &census, quality, path));
  return tabulate(session, mesh, &census, quality, path);
}
