/* A mesh is /ENS_MAA/NAME, and from version 3 on a time step within that. There NOE has the nodes,
 * and MAI a group for each type of element. Coordinates are listed axis by axis and elements node
 * by node, each counted from 1. /FAS/NAME has the families, or in version 2 the mesh's own FAS. */
#include "io/read/med/med.h"

#include "base/text.h"
#include "io/read/elements.h"
#include "io/read/med/families.h"
#include "mesh/polyhedron.h"

enum { MOST_NODES = 27, POLYGON = 0, CURVED_POLYGON = -1, POLYHEDRON = -2 };

typedef struct {
  const char *name;
  int dim, n_nodes; /* or one of the three kinds that have any number */
} Kind;

static const Kind kinds[] = {{"SE2", 1, 2},         {"SE3", 1, 3},
                             {"SE4", 1, 4},         {"TR3", 2, 3},
                             {"QU4", 2, 4},         {"TR6", 2, 6},
                             {"TR7", 2, 7},         {"QU8", 2, 8},
                             {"QU9", 2, 9},         {"TE4", 3, 4},
                             {"PY5", 3, 5},         {"PE6", 3, 6},
                             {"HE8", 3, 8},         {"T10", 3, 10},
                             {"O12", 3, 12},        {"P13", 3, 13},
                             {"P15", 3, 15},        {"P18", 3, 18},
                             {"H20", 3, 20},        {"H27", 3, 27},
                             {"POG", 2, POLYGON},   {"PO2", 2, CURVED_POLYGON},
                             {"POE", 3, POLYHEDRON}};

typedef struct {
  FvpHdf5Reader *reader;
  char *step, *families_path;
  FvpMedFamilies node_families, element_families;
  FvpElements mesh;
} Model;

static void clear_model(Model *model) {
  free(model->step);
  free(model->families_path);
  fvp_med_clear_families(&model->node_families);
  fvp_med_clear_families(&model->element_families);
  fvp_elements_clear(&model->mesh);
}

typedef struct {
  PetscInt n;
  PetscInt *values;
} List;

static void clear_list(List *list) {
  free(list->values);
}

PetscBool fvp_med_recognise(const FvpHdf5Reader *reader) {
  return fvp_hdf5_exists(reader->id, "/INFOS_GENERALES") || fvp_hdf5_exists(reader->id, "/ENS_MAA");
}

static PetscErrorCode open_list(const Model *model, const char *group, const char *name,
                                H5T_class_t kind, FvpHdf5Table *table) {
  PetscCall(fvp_hdf5_table_open(model->reader, group, name, kind, table));
  FVP_REQUIRE(table->id, "%s: %s is missing", model->reader->path, table->path);
  FVP_REQUIRE(table->n_rows < PETSC_MAX_INT, "%s: %s is longer than this PETSc's indices can count",
              model->reader->path, table->path);
  return fvp_hdf5_table_expect(table, table->n_rows, 1);
}

/* Reads positions from 1 to `most`, and counts them from 0. */
static PetscErrorCode read_positions(const Model *model, const char *group, const char *name,
                                     PetscInt most, List *list) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table table = {0};

  PetscCall(open_list(model, group, name, H5T_INTEGER, &table));
  list->n = (PetscInt)table.n_rows;
  FVP_ALLOC(list->n, &list->values);
  PetscCall(fvp_hdf5_table_read(&table, FVP_HDF5_INT, 0, list->n, list->values));
  for (PetscInt i = 0; i < list->n; i++) {
    FVP_REQUIRE(list->values[i] >= 1 && list->values[i] <= most,
                "%s: %s has %" PetscInt_FMT ", which is out of the range 1 to %" PetscInt_FMT,
                model->reader->path, table.path, list->values[i], most);
    list->values[i]--;
  }
  return 0;
}

/* Where each run of a list of `length` begins, and where the last ends. */
static PetscErrorCode read_starts(const Model *model, const char *group, const char *name,
                                  PetscInt length, PetscInt shortest, List *starts) {
  PetscCall(read_positions(model, group, name, length + 1, starts));
  PetscBool sound = starts->n > 0 && !starts->values[0] && starts->values[starts->n - 1] == length;
  for (PetscInt i = 1; sound && i < starts->n; i++)
    sound = starts->values[i] - starts->values[i - 1] >= shortest;
  FVP_REQUIRE(sound, "%s: %s/%s must rise from 1 to %" PetscInt_FMT " in steps of %d or more",
              model->reader->path, group, name, length + 1, (int)shortest);
  return 0;
}

static PetscErrorCode read_nodes(Model *model, PetscInt dim) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table table = {0};
  FVP_SCOPED PetscReal *x = NULL;
  FVP_SCOPED PetscInt *numbers = NULL;

  PetscCall(open_list(model, model->step, "NOE/COO", H5T_FLOAT, &table));
  const PetscInt n = (PetscInt)table.n_rows / dim;
  PetscCall(fvp_hdf5_table_expect(&table, n * dim, 1));
  FVP_ALLOC(table.n_rows, &x);
  PetscCall(fvp_hdf5_table_read(&table, H5T_NATIVE_DOUBLE, 0, table.n_rows, x));
  PetscCall(fvp_hdf5_read_integers(model->reader, model->step, "NOE/FAM", n, 0, n, &numbers));
  for (PetscInt v = 0; v < n; v++) {
    const FvpVector point = {x[v], x[n + v], dim == 3 ? x[2 * n + v] : 0};
    FVP_REQUIRE(isfinite(point.x) && isfinite(point.y) && isfinite(point.z),
                "%s: node %" PetscInt_FMT " has a coordinate that is not finite",
                model->reader->path, v + 1);
    PetscCall(fvp_cells_add_vertex(model->mesh.nodes, point));
    const FvpHdf5Names groups = fvp_med_groups(&model->node_families, numbers ? numbers[v] : 0);
    for (PetscInt g = 0; g < groups.n_names; g++)
      PetscCall(fvp_elements_join_node(&model->mesh, v, groups.names[g]));
  }
  return 0;
}

/* A prism on a hexagon. */
static PetscErrorCode add_octahedron(FvpCells *cells, const PetscInt *corners) {
  PetscInt nodes[1 + 2 * 7 + 6 * 5] = {8, 6}, *side = nodes + 15;

  nodes[8] = 6;
  for (int i = 0; i < 6; i++, side += 5) {
    const int next = (i + 1) % 6;
    nodes[2 + i] = corners[i];
    nodes[14 - i] = corners[6 + i];
    memcpy(side, (PetscInt[]){4, corners[next], corners[i], corners[6 + i], corners[6 + next]},
           5 * sizeof *side);
  }
  return fvp_polyhedron_add(cells, PETSC_STATIC_ARRAY_LENGTH(nodes), nodes, FVP_NO_LABEL, NULL);
}

static PetscErrorCode add_elements(Model *model, const char *group, Kind kind, const List *nodes) {
  static const FvpElementSpelling cubic[] = {{FVP_ELEMENT_SEGMENT, 3, 4, "0 1 001 011"}, {0}};
  const PetscInt n = nodes->n / kind.n_nodes;
  PetscInt own[MOST_NODES];
  FvpElementType type;

  FVP_REQUIRE(n * kind.n_nodes == nodes->n, "%s: %s/NOD does not have %d nodes for each element",
              model->reader->path, group, kind.n_nodes);
  const PetscBool known = fvp_element_type_find(fvp_corners_first, kind.dim, kind.n_nodes, &type) ||
                          fvp_element_type_find(cubic, kind.dim, kind.n_nodes, &type);
  for (PetscInt e = 0; e < n; e++) {
    for (int i = 0; i < kind.n_nodes; i++) own[i] = nodes->values[i * n + e];
    PetscCall(known ? fvp_elements_add(&model->mesh, &type, own, FVP_NO_LABEL)
                    : add_octahedron(model->mesh.nodes, own));
  }
  return 0;
}

/* A curved polygon lists its corners, and then the middles of its sides. */
static PetscErrorCode add_polygons(Model *model, const char *group, Kind kind, const List *nodes) {
  FVP_OWNED(clear_list) List starts = {0};
  FvpElementLayer *layer = model->mesh.layers + 2;
  const PetscInt per_corner = kind.n_nodes == CURVED_POLYGON ? 2 : 1;

  PetscCall(read_starts(model, group, "INN", nodes->n, 3 * per_corner, &starts));
  for (const PetscInt *start = starts.values; start < starts.values + starts.n - 1; start++)
    PetscCall(fvp_cells_add_cell(layer->elements, FVP_POLYGON, (start[1] - start[0]) / per_corner,
                                 nodes->values + start[0], FVP_NO_LABEL));
  if (per_corner == 2) layer->n_shapeless += starts.n - 1;
  return 0;
}

static PetscErrorCode add_polyhedra(Model *model, const char *group, const List *nodes) {
  FVP_OWNED(clear_list) List faces = {0}, cells = {0};
  FVP_SCOPED PetscInt *list = NULL;

  PetscCall(read_starts(model, group, "INN", nodes->n, 3, &faces));
  PetscCall(read_starts(model, group, "IFN", faces.n - 1, 4, &cells));
  FVP_ALLOC((size_t)nodes->n + faces.n, &list);
  for (const PetscInt *cell = cells.values; cell < cells.values + cells.n - 1; cell++) {
    PetscInt length = 0;
    list[length++] = cell[1] - cell[0];
    for (const PetscInt *face = faces.values + cell[0]; face < faces.values + cell[1]; face++) {
      list[length++] = face[1] - face[0];
      for (PetscInt i = face[0]; i < face[1]; i++) list[length++] = nodes->values[i];
    }
    PetscCall(fvp_polyhedron_add(model->mesh.nodes, length, list, FVP_NO_LABEL, NULL));
  }
  return 0;
}

static PetscErrorCode read_elements(Model *model, const char *group, Kind kind) {
  FVP_OWNED(clear_list) List nodes = {0};
  FVP_SCOPED PetscInt *numbers = NULL;
  const FvpCells *layer = model->mesh.layers[kind.dim].elements;
  const PetscInt first = layer->n_cells;

  PetscCall(read_positions(model, group, "NOD", model->mesh.nodes->n_vertices, &nodes));
  if (kind.n_nodes == POLYHEDRON)
    PetscCall(add_polyhedra(model, group, &nodes));
  else
    PetscCall((kind.n_nodes > 0 ? add_elements : add_polygons)(model, group, kind, &nodes));
  const PetscInt n = layer->n_cells - first;
  PetscCall(fvp_hdf5_read_integers(model->reader, group, "FAM", n, 0, n, &numbers));
  for (PetscInt e = 0; numbers && e < n; e++) {
    const FvpHdf5Names groups = fvp_med_groups(&model->element_families, numbers[e]);
    for (PetscInt g = 0; g < groups.n_names; g++)
      PetscCall(fvp_elements_join(&model->mesh, kind.dim, first + e, groups.names[g]));
  }
  return 0;
}

/* `entity` is MAI for elements, or FAC or ARE for the faces and edges that some programs set apart.
 */
static PetscErrorCode read_entity(Model *model, const char *entity) {
  FVP_OWNED(fvp_hdf5_names_clear) FvpHdf5Names present = {0};
  FVP_SCOPED char *group = NULL;

  PetscCall(fvp_text_format(&group, "%s/%s", model->step, entity));
  PetscCall(fvp_hdf5_list(model->reader, group, &present));
  for (PetscInt i = 0; i < present.n_names; i++) {
    PetscBool known = !strcmp(present.names[i], "PO1");
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(kinds); k++)
      known = known || !strcmp(present.names[i], kinds[k].name);
    FVP_REQUIRE(known, "%s: %s has elements of the type %s, which is not known",
                model->reader->path, group, present.names[i]);
  }
  for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(kinds); k++) {
    PetscCall(fvp_text_format(&group, "%s/%s/%s", model->step, entity, kinds[k].name));
    if (fvp_hdf5_exists(model->reader->id, group)) PetscCall(read_elements(model, group, kinds[k]));
  }
  return 0;
}

static PetscErrorCode check_mesh(FvpHdf5Reader *reader, const char *mesh, PetscReal *dim) {
  PetscReal structured = 0, system = 0;

  PetscCall(fvp_hdf5_get_number(reader, mesh, "TYP", &structured));
  PetscCall(fvp_hdf5_get_number(reader, mesh, "REP", &system));
  PetscCall(fvp_hdf5_get_number(reader, mesh, "DIM", dim));
  PetscCall(fvp_hdf5_get_number(reader, mesh, "ESP", dim));
  FVP_REQUIRE(!structured, "%s: %s is a structured grid; save it as an unstructured mesh",
              reader->path, mesh);
  FVP_REQUIRE(system != 1 && system != 2, "%s: %s is not in Cartesian coordinates", reader->path,
              mesh);
  FVP_REQUIRE(*dim == 2 || *dim == 3, "%s: %s does not lie in 2 or 3 dimensions", reader->path,
              mesh);
  return 0;
}

static PetscErrorCode find_mesh(Model *model, const char *name, PetscReal *dim) {
  FVP_OWNED(fvp_hdf5_names_clear) FvpHdf5Names steps = {0};
  FvpHdf5Reader *reader = model->reader;

  PetscCall(fvp_text_format(&model->step, "/ENS_MAA/%s", name));
  PetscCall(check_mesh(reader, model->step, dim));
  PetscCall(fvp_hdf5_list(reader, model->step, &steps));
  PetscCall(fvp_text_format(&model->families_path, "%s/FAS", model->step));
  if (!fvp_hdf5_exists(reader->id, model->families_path))
    PetscCall(fvp_text_format(&model->families_path, "/FAS/%s", name));
  const PetscBool has_steps = steps.n_names && strchr("-0123456789", steps.names[0][0]);
  return has_steps ? fvp_text_append(&model->step, "/%s", steps.names[0]) : 0;
}

static PetscErrorCode read_families(Model *model, const char *of, FvpMedFamilies *families) {
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_text_format(&path, "%s/%s", model->families_path, of));
  return fvp_med_read_families(model->reader, path, families);
}

PetscErrorCode fvp_med_read(FvpHdf5Reader *reader, FvpCells **cells) {
  FVP_OWNED(clear_model) Model model = {.reader = reader};
  FVP_OWNED(fvp_hdf5_names_clear) FvpHdf5Names meshes = {0};
  PetscReal dim = 0;

  PetscCall(fvp_hdf5_list(reader, "/ENS_MAA", &meshes));
  FVP_REQUIRE(meshes.n_names, "%s is in the MED format, but holds no mesh", reader->path);
  PetscCall(find_mesh(&model, meshes.names[0], &dim));
  PetscCall(read_families(&model, "NOEUD", &model.node_families));
  PetscCall(read_families(&model, "ELEME", &model.element_families));
  PetscCall(fvp_elements_start(reader->path, &model.mesh));
  PetscCall(read_nodes(&model, (PetscInt)dim));
  PetscCall(read_entity(&model, "MAI"));
  PetscCall(read_entity(&model, "FAC"));
  PetscCall(read_entity(&model, "ARE"));
  if (meshes.n_names > 1)
    PetscCall(fvp_notes_add(fvp_elements_notes(&model.mesh), FVP_WARNING,
                            "%s holds %" PetscInt_FMT
                            " meshes, and only \"%s\" is read, not \"%s\"",
                            reader->path, meshes.n_names, meshes.names[0], meshes.names[1]));
  return fvp_elements_assemble(&model.mesh, cells);
}
