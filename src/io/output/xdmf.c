#include "io/output/xdmf.h"

#include <string.h>

#include "io/node_count.h"
#include "io/output/page.h"
#include "io/output/series.h"
#include "io/output/xdmf_file.h"

typedef struct {
  PetscInt code;
  const char *name; /* NULL if a table of our nodes will not do */
} CellType;

enum { POLYGON_CODE = 3 };

static const char closing[] = "    </Grid>\n  </Domain>\n</Xdmf>\n";

static CellType cell_type(FvpShape shape, PetscInt n_nodes) {
  static const CellType types[] = {
      [FVP_POLYGON] = {POLYGON_CODE, NULL}, [FVP_TETRAHEDRON] = {6, "Tetrahedron"},
      [FVP_PYRAMID] = {7, "Pyramid"},       [FVP_PRISM] = {9, NULL},
      [FVP_HEXAHEDRON] = {9, "Hexahedron"}, [FVP_POLYHEDRON] = {16, NULL}};

  if (shape == FVP_POLYGON && n_nodes == 3) return (CellType){4, "Triangle"};
  if (shape == FVP_POLYGON && n_nodes == 4) return (CellType){5, "Quadrilateral"};
  return types[shape];
}

static const char *uniform_type(const FvpLayout *layout) {
  const PetscInt n = layout->most_nodes;
  if (layout->least_nodes != n) return NULL;
  return cell_type(fvp_shape_from_count(layout->mesh->dim, n), n).name;
}

PetscBool fvp_xdmf_is_mixed(const FvpLayout *layout) {
  return !uniform_type(layout);
}

PetscInt fvp_xdmf_encode(FvpShape shape, PetscInt n_nodes, PetscInt *nodes) {
  const PetscInt code = cell_type(shape, n_nodes).code, head = code == POLYGON_CODE ? 2 : 1;

  n_nodes = fvp_layout_widen_prism(shape, n_nodes, nodes);
  memmove(nodes + head, nodes, n_nodes * sizeof *nodes);
  nodes[0] = code;
  if (code == POLYGON_CODE) nodes[1] = n_nodes;
  return head + n_nodes;
}

static void print_item(FILE *stream, const FvpXdmf *xdmf, FvpOutputField field, PetscInt64 n_rows) {
  fprintf(stream, "        <DataItem Dimensions=\"%lld", (long long)n_rows);
  if (field.width > 1) fprintf(stream, " %d", (int)field.width);
  fprintf(stream, "\" NumberType=\"%s\" Precision=\"%d\" Format=\"HDF\">%s:%s/%s</DataItem>\n",
          field.number == FVP_REAL ? "Float" : "Int", (int)fvp_number_size(field.number),
          xdmf->reference, field.group, field.name);
}

static void print_mesh(FILE *stream, const FvpXdmf *xdmf) {
  const FvpLayout *layout = &xdmf->content->layout;
  const char *type = uniform_type(layout);
  const FvpOutputField table = {"/mesh", "cells", FVP_INDEX, layout->most_nodes, NULL, NULL};
  const FvpOutputField mixed = {"/xdmf", "topology", FVP_INDEX, 1, NULL, NULL};

  fprintf(stream, "      <Topology TopologyType=\"%s\" NumberOfElements=\"%" PetscInt_FMT "\">\n",
          type ? type : "Mixed", layout->cells.n_total);
  print_item(stream, xdmf, type ? table : mixed, type ? layout->cells.n_total : xdmf->n_mixed);
  fputs("      </Topology>\n      <Geometry GeometryType=\"XYZ\">\n", stream);
  print_item(stream, xdmf, fvp_layout_points(layout), layout->vertices.n_total);
  fputs("      </Geometry>\n", stream);
}

/* The one field at the vertices is phi, and has that name in a viewer. */
static void print_field(FILE *stream, const FvpXdmf *xdmf, FvpOutputField field,
                        PetscBool at_vertices) {
  const FvpLayout *layout = &xdmf->content->layout;

  fprintf(stream, "      <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"%s\">\n",
          at_vertices ? "phi" : field.name, field.width == 1 ? "Scalar" : "Vector",
          at_vertices ? "Node" : "Cell");
  print_item(stream, xdmf, field, at_vertices ? layout->vertices.n_total : layout->cells.n_total);
  fputs("      </Attribute>\n", stream);
}

/* One write puts the page, and the closing tags again, over the closing tags. */
static PetscErrorCode append(FvpXdmf *xdmf, FvpPage *page) {
  fputs(closing, page->stream);
  PetscCall(fvp_page_close(page));
  PetscCall(fvp_safe_file_write(&xdmf->file, xdmf->end, page->size, page->text));
  xdmf->end += (PetscInt64)(page->size - strlen(closing));
  return 0;
}

PetscErrorCode fvp_xdmf_open(const char *hdf5_path, PetscBool is_series, FvpXdmf *xdmf) {
  FVP_OWNED(fvp_page_clear) FvpPage page = {0};
  FVP_SCOPED char *path = NULL;
  const FvpContent *content = xdmf->content;

  PetscCall(fvp_xdmf_path(hdf5_path, &path));
  PetscCall(fvp_xdmf_reference(hdf5_path, &xdmf->reference));
  PetscCall(fvp_safe_file_open(path, &xdmf->file));
  PetscCall(fvp_page_open(&page));
  fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"3.0\">\n  <Domain>\n",
        page.stream);
  if (is_series) {
    fputs("    <Grid Name=\"frames\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          page.stream);
    return append(xdmf, &page);
  }
  fputs("    <Grid Name=\"mesh\" GridType=\"Uniform\">\n", page.stream);
  print_mesh(page.stream, xdmf);
  for (PetscInt i = 0; i < content->n_fields; i++)
    print_field(page.stream, xdmf, content->fields[i], PETSC_FALSE);
  if (content->vertex_field.name) print_field(page.stream, xdmf, content->vertex_field, PETSC_TRUE);
  return append(xdmf, &page);
}

PetscErrorCode fvp_xdmf_add_frame(FvpXdmf *xdmf, PetscInt frame, PetscReal time) {
  FVP_OWNED(fvp_page_clear) FvpPage page = {0};
  const FvpContent *content = xdmf->content;
  char group[FVP_FRAME_GROUP_SIZE];

  snprintf(group, sizeof group, FVP_FRAME_GROUP, frame);
  PetscCall(fvp_page_open(&page));
  fprintf(page.stream,
          "    <Grid Name=\"mesh\" GridType=\"Uniform\">\n      <Time Value=\"%.17g\"/>\n", time);
  print_mesh(page.stream, xdmf);
  for (int f = 0; f < FVP_N_FRAME_FIELDS; f++) {
    FvpOutputField field = fvp_content_frame_field(NULL, f);
    field.group = group;
    print_field(page.stream, xdmf, field, f == FVP_FRAME_VERTEX_PHI);
  }
  for (PetscInt i = content->n_solved; i < content->n_fields; i++)
    print_field(page.stream, xdmf, content->fields[i], PETSC_FALSE);
  fputs("    </Grid>\n", page.stream);
  return append(xdmf, &page);
}

void fvp_xdmf_clear(FvpXdmf *xdmf) {
  fvp_safe_file_clear(&xdmf->file);
  free(xdmf->reference);
  *xdmf = (FvpXdmf){0};
}
