/* VTK's XML unstructured grid: one piece, with each array in base64 inside its element. Their
 * places are known in advance, so each rank writes its rows straight into the file. Raw appended
 * arrays would be smaller, but meshio cannot read them under Python 3.13. */
#include <string.h>

#include "io/output/base64.h"
#include "io/output/formats.h"
#include "io/output/page.h"
#include "io/output/vtu_cells.h"
#include "io/output/xml.h"

enum { MOST_ARRAYS = FVP_MOST_FIELDS + 7 };

typedef struct {
  const char *section;
  FvpOutputField field;  /* its name and numbers; its values too if there is an order */
  const FvpOrder *order; /* NULL for lists and their ends */
  FvpCellLists lists;
  PetscInt64 size; /* of the values, in bytes; its count precedes them */
} Array;

typedef struct {
  PetscInt n_arrays;
  Array arrays[MOST_ARRAYS];
  PetscInt64 starts[MOST_ARRAYS]; /* of their text in the file */
} Plan;

static void plan_field(Plan *plan, const char *section, FvpOutputField field,
                       const FvpOrder *order) {
  const PetscInt64 size = (PetscInt64)fvp_number_size(field.number) * field.width * order->n_total;
  plan->arrays[plan->n_arrays++] =
      (Array){.section = section, .field = field, .order = order, .size = size};
}

static PetscErrorCode plan_lists(Plan *plan, const FvpLayout *layout, FvpEncoder *encode,
                                 const char *name, const char *ends_name) {
  Array array = {.section = "Cells", .field = {.name = name, .number = FVP_INDEX, .width = 1}};

  PetscCall(fvp_layout_measure(layout, encode, &array.lists));
  array.size = array.lists.total * (PetscInt64)sizeof(PetscInt);
  plan->arrays[plan->n_arrays++] = array;
  array.field.name = ends_name;
  array.field.number = FVP_OFFSET;
  array.size = layout->cells.n_total * (PetscInt64)sizeof(PetscInt64);
  if (ends_name) plan->arrays[plan->n_arrays++] = array;
  return 0;
}

static PetscErrorCode make_plan(const FvpContent *content, Plan *plan) {
  const FvpLayout *layout = &content->layout;
  const FvpVtuEncoders encode = fvp_vtu_encoders(layout);

  plan_field(plan, "Points", fvp_layout_points(layout), &layout->vertices);
  PetscCall(plan_lists(plan, layout, encode.vertices, "connectivity", "offsets"));
  PetscCall(plan_lists(plan, layout, encode.type, "types", NULL));
  if (encode.faces) PetscCall(plan_lists(plan, layout, encode.faces, "faces", "faceoffsets"));
  for (PetscInt i = 0; i < content->n_fields; i++)
    plan_field(plan, "CellData", content->fields[i], &layout->cells);
  if (content->vertex_field.name) {
    plan_field(plan, "PointData", content->vertex_field, &layout->vertices);
    plan->arrays[plan->n_arrays - 1].field.name = "phi";
  }
  return 0;
}

static void print_head(FILE *stream, const FvpContent *content) {
  const FvpGroups *regions = content->regions;

  fprintf(stream,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%s\" header_type=\"UInt64\">\n  <UnstructuredGrid>\n",
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
  if (regions->n_groups) fputs("    <FieldData>\n", stream);
  for (PetscInt g = 0; g < regions->n_groups; g++) {
    fputs("      <DataArray type=\"Int32\" Name=\"region ", stream);
    fvp_xml_print(stream, regions->groups[g].name);
    fprintf(stream, "\" NumberOfTuples=\"1\" format=\"ascii\">%" PetscInt_FMT "</DataArray>\n", g);
  }
  if (regions->n_groups) fputs("    </FieldData>\n", stream);
  fprintf(stream,
          "    <Piece NumberOfPoints=\"%" PetscInt_FMT "\" NumberOfCells=\"%" PetscInt_FMT "\">\n",
          content->layout.vertices.n_total, content->layout.cells.n_total);
}

/* What stands between the text of array i - 1 and that of array i; either may be past an end. */
static void print_tags(FILE *stream, const Plan *plan, PetscInt i) {
  const char *last = i ? plan->arrays[i - 1].section : "";
  const char *next = i < plan->n_arrays ? plan->arrays[i].section : "";

  if (*last) fputs("</DataArray>\n", stream);
  if (*last && strcmp(last, next) != 0) fprintf(stream, "      </%s>\n", last);
  if (!*next) {
    fputs("    </Piece>\n  </UnstructuredGrid>\n</VTKFile>\n", stream);
    return;
  }
  const FvpOutputField *field = &plan->arrays[i].field;
  if (strcmp(last, next) != 0 && strstr(next, "Data"))
    fprintf(stream, "      <%s Scalars=\"%s\">\n", next, field->name);
  else if (strcmp(last, next) != 0)
    fprintf(stream, "      <%s>\n", next);
  fprintf(stream, "        <DataArray type=\"%s%d\" Name=\"%s\"%s format=\"binary\">",
          field->number == FVP_REAL ? "Float" : "Int", 8 * (int)fvp_number_size(field->number),
          field->name, field->width == 3 ? " NumberOfComponents=\"3\"" : "");
}

/* Writes everything but the arrays' text. */
static PetscErrorCode begin(const char *path, const FvpContent *content, Plan *plan,
                            FvpSafeFile *file) {
  PetscInt64 at = 0;

  PetscCall(fvp_safe_file_open(path, file));
  for (PetscInt i = 0; i <= plan->n_arrays; i++) {
    FVP_OWNED(fvp_page_clear) FvpPage page = {0};
    PetscCall(fvp_page_open(&page));
    if (i == 0) print_head(page.stream, content);
    print_tags(page.stream, plan, i);
    PetscCall(fvp_page_close(&page));
    PetscCall(fvp_safe_file_reserve(file, at + (PetscInt64)page.size));
    PetscCall(fvp_safe_file_write(file, at, page.size, page.text));
    if (i == plan->n_arrays) break;
    plan->starts[i] = at + (PetscInt64)page.size;
    at = plan->starts[i] + fvp_base64_length((PetscInt64)sizeof(PetscInt64) + plan->arrays[i].size);
  }
  return 0;
}

typedef struct {
  FvpBase64 *stream;
  PetscInt64 value_size;
} Target;

static PetscErrorCode write_values(void *context, PetscInt64 first, PetscInt64 count,
                                   const void *values) {
  const Target *target = context;
  return fvp_base64_write(target->stream,
                          (PetscInt64)sizeof(PetscInt64) + first * target->value_size,
                          (size_t)(count * target->value_size), values);
}

static PetscErrorCode write_array(const FvpLayout *layout, const Array *array, PetscInt64 start,
                                  FvpSafeFile *file) {
  FVP_OWNED(fvp_base64_clear) FvpBase64 stream = {.file = file, .start = start};
  Target target = {&stream, (PetscInt64)fvp_number_size(array->field.number)};
  const FvpSink sink = {write_values, &target};
  MPI_Comm comm = layout->mesh->comm;

  FVP_TOGETHER(comm,
               file->target ? fvp_base64_write(&stream, 0, sizeof array->size, &array->size) : 0);
  if (array->order)
    PetscCall(fvp_order_write(array->order, &array->field, &sink));
  else if (array->field.number == FVP_OFFSET)
    PetscCall(fvp_layout_write_ends(layout, &array->lists, &sink));
  else
    PetscCall(fvp_layout_write_lists(layout, &array->lists, &sink));
  return fvp_base64_finish(comm, &stream);
}

static PetscErrorCode write_file(const char *path, const FvpContent *content) {
  FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};
  MPI_Comm comm = content->layout.mesh->comm;
  Plan plan = {0};
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(make_plan(content, &plan));
  FVP_TOGETHER(comm, rank == 0 ? begin(path, content, &plan, &file) : 0);
  PetscCallMPI(MPI_Bcast(plan.starts, MOST_ARRAYS, MPIU_INT64, 0, comm));
  PetscCall(fvp_safe_file_share(comm, path, &file));
  for (PetscInt i = 0; i < plan.n_arrays; i++)
    PetscCall(write_array(&content->layout, plan.arrays + i, plan.starts[i], &file));
  FVP_TOGETHER(comm, fvp_safe_file_close(&file));
  return fvp_error_agree(comm, rank == 0 ? fvp_safe_file_commit(&file) : 0);
}

PetscErrorCode fvp_output_vtu(const char *path, FvpContent *content) {
  if (fvp_vtu_encoders(&content->layout).faces) {
    FVP_SCOPED PetscInt *ids = NULL;
    PetscCall(fvp_vtu_order_polyhedra(&content->layout, &ids));
    PetscCall(fvp_content_reorder(content, &ids));
  }
  return write_file(path, content);
}
