/* *SYSTEM, *NODE and *ELEMENT. */
#include "io/read/abaqus/model.h"

static PetscErrorCode find_node(FvpAbaqusModel *model, int64_t number, PetscInt *node) {
  const int64_t key = fvp_abaqus_key(model->scope, number);

  *node = fvp_numbering_find(&model->node_keys, key);
  if (*node >= 0) return 0;
  *node = model->node_keys.n_tags;
  FVP_RESERVE(*node + 1, &model->capacity.nodes, &model->nodes);
  model->nodes[*node].defined = PETSC_FALSE;
  PetscCall(fvp_cells_add_vertex(model->mesh.nodes, (FvpVector){0, 0, 0}));
  return fvp_numbering_add(&model->node_keys, key);
}

static PetscErrorCode add_to_set(FvpAbaqusModel *model, int64_t number) {
  const int64_t key = fvp_abaqus_key(model->scope, number);
  return fvp_abaqus_add_range(model, (FvpAbaqusRange){key, key, 1, 0});
}

/* By Rodrigues' formula. */
static FvpVector place(const FvpAbaqusInstance *instance, FvpVector point) {
  point = fvp_add(point, instance->shift);
  if (!instance->angle) return point;
  const FvpVector axis = instance->axis, arm = fvp_subtract(point, instance->from);
  const FvpVector turn = fvp_cross(axis, arm);
  return fvp_step(fvp_step(point, sin(instance->angle), turn), 1 - cos(instance->angle),
                  fvp_cross(axis, turn));
}

/* The first line has the origin and a point on the x axis, and the second a point in the xy plane.
 * Without that, z stays as it is and the x axis is projected. */
static PetscErrorCode read_system(FvpAbaqusModel *model, FvpWord line) {
  FvpVector *axes = model->system.axes;
  PetscReal x[6] = {0};
  FvpWord field;
  int n = 0;

  for (; n < 6 && fvp_abaqus_field(&line, &field); n++)
    PetscCall(fvp_abaqus_real(model->scanner, field, "a coordinate", x + n));
  const FvpVector first = {x[0], x[1], x[2]};
  if (model->card.continues) {
    axes[0] = model->system.along;
    axes[2] = fvp_unit(fvp_cross(axes[0], fvp_subtract(first, model->system.origin)));
  } else {
    const FvpVector along =
        n > 3 ? (FvpVector){x[3] - x[0], x[4] - x[1], x[5] - x[2]} : (FvpVector){1, 0, 0};
    model->system.origin = first;
    model->system.along = fvp_unit(along);
    axes[0] = fvp_unit((FvpVector){along.x, along.y, 0});
    axes[2] = (FvpVector){0, 0, 1};
  }
  axes[1] = fvp_cross(axes[2], axes[0]);
  model->system.is_local = model->card.continues = PETSC_TRUE;
  return 0;
}

PetscErrorCode fvp_abaqus_start_system(FvpAbaqusModel *model, PETSC_UNUSED FvpWord line) {
  model->system.is_local = PETSC_FALSE;
  model->card.read = read_system;
  return 0;
}

/* Angles are in degrees, and a sphere's second is the elevation. */
static FvpVector to_global(const FvpAbaqusModel *model, const PetscReal *x) {
  const PetscReal around = x[1] * PETSC_PI / 180, up = x[2] * PETSC_PI / 180;
  const FvpVector *axes = model->system.axes;
  FvpVector point = {x[0], x[1], x[2]};

  if (model->card.coordinates == 'C')
    point = (FvpVector){x[0] * cos(around), x[0] * sin(around), x[2]};
  if (model->card.coordinates == 'S')
    point = (FvpVector){x[0] * cos(up) * cos(around), x[0] * cos(up) * sin(around), x[0] * sin(up)};
  if (model->system.is_local)
    point = fvp_step(fvp_step(fvp_step(model->system.origin, point.x, axes[0]), point.y, axes[1]),
                     point.z, axes[2]);
  return model->scope ? place(model->instances + model->scope - 1, point) : point;
}

/* Three direction cosines may follow the coordinates. */
static PetscErrorCode read_node(FvpAbaqusModel *model, FvpWord line) {
  FvpScanner *scanner = model->scanner;
  PetscReal x[6] = {0};
  int64_t number = 0;
  PetscInt node = 0;
  FvpWord field;

  fvp_abaqus_field(&line, &field);
  PetscCall(fvp_abaqus_number(scanner, field, "a node's number", &number));
  for (int i = 0; i < 6 && fvp_abaqus_field(&line, &field); i++)
    PetscCall(fvp_abaqus_real(scanner, field, "a coordinate", x + i));
  FVP_SCAN_REQUIRE(scanner, hypot(x[3], hypot(x[4], x[5])) < 1.01,
                   "node %" PRId64 " has too many numbers; are there decimal commas?", number);
  const FvpVector point = to_global(model, x);
  PetscCall(find_node(model, number, &node));
  FvpVector *vertex = model->mesh.nodes->vertices + node;
  FVP_SCAN_REQUIRE(scanner, !model->nodes[node].defined || !fvp_norm(fvp_subtract(point, *vertex)),
                   "node %" PRId64 " is defined twice, in different places", number);
  *vertex = point;
  model->nodes[node].defined = PETSC_TRUE;
  return add_to_set(model, number);
}

PetscErrorCode fvp_abaqus_start_nodes(FvpAbaqusModel *model, FvpWord line) {
  const FvpWord system = fvp_abaqus_parameter(line, "SYSTEM");

  model->card.coordinates = fvp_abaqus_is(system, "C")   ? 'C'
                            : fvp_abaqus_is(system, "S") ? 'S'
                                                         : 'R';
  FVP_SCAN_REQUIRE(model->scanner,
                   !system.text || model->card.coordinates != 'R' || fvp_abaqus_is(system, "R"),
                   "the SYSTEM of nodes must be R, C or S");
  FVP_SCAN_REQUIRE(model->scanner, !model->system.is_local || fvp_norm(model->system.axes[1]) > 0.5,
                   "the points of the *SYSTEM before these nodes do not fix its axes");
  model->card.read = read_node;
  return fvp_abaqus_open_set(model, FVP_ABAQUS_NODES, fvp_abaqus_parameter(line, "NSET"));
}

static PetscErrorCode add_element(FvpAbaqusModel *model) {
  const FvpElementType *type = &model->card.type;
  const int64_t *numbers = model->card.numbers, key = fvp_abaqus_key(model->scope, numbers[0]);
  const PetscInt e = model->element_keys.n_tags;
  PetscInt nodes[FVP_ABAQUS_MOST_NODES];

  model->card.n_read = 0;
  FVP_SCAN_REQUIRE(model->scanner, fvp_numbering_find(&model->element_keys, key) < 0,
                   "element %" PRId64 " is defined twice", numbers[0]);
  FVP_RESERVE(e + 1, &model->capacity.elements, &model->elements);
  FvpAbaqusElement *element = model->elements + e;
  *element = (FvpAbaqusElement){.index = model->mesh.layers[type->dim].elements->n_cells,
                                .dim = (unsigned char)type->dim,
                                .element = type->element,
                                .is_shell = model->card.is_shell};
  PetscCall(fvp_numbering_add(&model->element_keys, key));
  for (int i = 0; i < type->n_nodes; i++) PetscCall(find_node(model, numbers[1 + i], nodes + i));
  for (int i = 0; i < type->n_corners; i++) element->corners[i] = nodes[type->corners[i]];
  if (type->dim) PetscCall(fvp_elements_add(&model->mesh, type, nodes, FVP_NO_LABEL));
  return add_to_set(model, numbers[0]);
}

/* An element goes on over as many lines as it needs. A beam may add a node to orient it. */
static PetscErrorCode read_element(FvpAbaqusModel *model, FvpWord line) {
  const int n_numbers = 1 + model->card.type.n_nodes;
  int *n_read = &model->card.n_read;

  for (FvpWord field; fvp_abaqus_field(&line, &field);) {
    if (!field.length || (*n_read == n_numbers && model->card.type.dim == 1)) continue;
    FVP_SCAN_REQUIRE(model->scanner, *n_read < n_numbers,
                     "element %" PRId64 " does not have the %d nodes of its type",
                     model->card.numbers[0], n_numbers - 1);
    PetscCall(fvp_abaqus_number(model->scanner, field,
                                *n_read ? "an element's node" : "an element's number",
                                model->card.numbers + *n_read));
    ++*n_read;
  }
  return *n_read == n_numbers ? add_element(model) : 0;
}

/* Only its number counts, for the sets that name it. A comma at the end continues a long line. */
static PetscErrorCode pass_element(FvpAbaqusModel *model, FvpWord line) {
  const PetscBool continued = model->card.continues;
  const PetscBool ends_in_comma = line.text[line.length - 1] == ',';
  int n_fields = 1;
  FvpWord field;

  fvp_abaqus_field(&line, &field);
  if (!continued)
    PetscCall(fvp_abaqus_number(model->scanner, field, "an element's number", model->card.numbers));
  while (fvp_abaqus_field(&line, &field)) n_fields++;
  model->card.continues = ends_in_comma && n_fields > 4;
  return continued ? 0 : add_element(model);
}

/* A type's name is its family and its number of nodes, and perhaps more letters. */
static PetscBool choose_type(const char *name, FvpElementType *type, PetscBool *is_shell) {
  enum { SHELL = 4, BEAM };
  static const char *const families[] = {
      [1] = " T2D T3D DC1D DCC1D AC1D R2D RAX DSAX MAX ",
      [2] = " CPS CPE CPEG CAX CGAX DC2D DCAX DCC2D DCCAX AC2D ACAX EMC2D COH2D COHAX ",
      [3] = " C3D DC3D DCC3D AC3D EC3D EMC3D FC3D F3D Q3D COH3D SC CSS ",
      [SHELL] = " S DS STRI M3D R3D SFM3D ",
      [BEAM] = " B2 B3 PIPE2 PIPE3 "};
  static const FvpElementSpelling departures[] = {
      {FVP_ELEMENT_SEGMENT, 2, 3, "0 01 1"},
      {FVP_ELEMENT_HEXAHEDRON, 2, 27, FVP_HEXAHEDRON_20 " 06 02 46 05 16 27 34"},
      {0}};

  for (int f = 1; f <= BEAM; f++) {
    for (const char *family = families[f] + 1; *family; family += strcspn(family, " ") + 1) {
      const size_t length = strcspn(family, " ");
      if (strncmp(name, family, length) != 0 || name[length] < '1' || name[length] > '9') continue;
      int n_nodes = name[length] - '0';
      if (n_nodes <= 2 && f != BEAM && name[length + 1] >= '0' && name[length + 1] <= '9')
        n_nodes = 10 * n_nodes + name[length + 1] - '0';
      if (f == BEAM) n_nodes = n_nodes == 2 ? 3 : 2;
      const int dim = f == SHELL ? 2 : f == BEAM ? 1 : f;
      *is_shell = f == SHELL;
      return fvp_element_type_find(departures, dim, n_nodes, type) ||
             fvp_element_type_find(fvp_corners_first, dim, n_nodes, type);
    }
  }
  return PETSC_FALSE;
}

static PetscBool has_no_extent(const char *name) {
  static const char *const families[] = {"MASS", "ROTARYI", "HEATCAP", "SPRING", "DASHPOT",
                                         "CONN", "DCOUP",   "GAP",     "DGAP",   "JOINT"};

  for (size_t f = 0; f < PETSC_STATIC_ARRAY_LENGTH(families); f++)
    if (!strncmp(name, families[f], strlen(families[f]))) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscErrorCode fvp_abaqus_start_elements(FvpAbaqusModel *model, FvpWord line) {
  FVP_SCOPED char *name = NULL;
  const FvpWord type = fvp_abaqus_parameter(line, "TYPE");

  FVP_SCAN_REQUIRE(model->scanner, type.length, "*ELEMENT needs a TYPE");
  PetscCall(fvp_abaqus_capitals("", type, &name));
  const PetscBool known = choose_type(name, &model->card.type, &model->card.is_shell);
  if (!known && !has_no_extent(name) && !model->unknown_type[0])
    snprintf(model->unknown_type, sizeof model->unknown_type, "%s", name);
  model->card.read = known ? read_element : pass_element;
  return fvp_abaqus_open_set(model, FVP_ABAQUS_ELEMENTS, fvp_abaqus_parameter(line, "ELSET"));
}
