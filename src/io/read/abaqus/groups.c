/* From sets and surfaces to groups. */
#include "base/text.h"
#include "io/read/abaqus/model.h"
#include "mesh/polyhedron.h"

/* The corners of S1, S2... */
static const char *const faces[FVP_ELEMENT_NONE][6] = {
    [FVP_ELEMENT_TRIANGLE] = {"01", "12", "20"},
    [FVP_ELEMENT_QUADRILATERAL] = {"01", "12", "23", "30"},
    [FVP_ELEMENT_TETRAHEDRON] = {"012", "031", "132", "230"},
    [FVP_ELEMENT_PYRAMID] = {"0123", "041", "142", "243", "340"},
    [FVP_ELEMENT_PRISM] = {"012", "354", "0341", "1452", "2530"},
    [FVP_ELEMENT_HEXAHEDRON] = {"0123", "4765", "0451", "1562", "2673", "3740"}};

static PetscErrorCode add_free_faces(FvpElements *mesh, const FvpAbaqusElement *element,
                                     const char *name) {
  const FvpCells *cells = mesh->layers[element->dim].elements;

  for (FvpSideWalk side = fvp_cells_walk(cells, element->index); fvp_side_next(&side);)
    PetscCall(fvp_elements_add_if_outer(mesh, &side, name));
  return 0;
}

/* In CalculiX a shell's S1 and S2 are its two sides, and its edges follow. */
static PetscErrorCode add_face(FvpAbaqusModel *model, PetscInt e, int face, const char *name) {
  const FvpAbaqusElement *element = model->elements + e;
  FvpElements *mesh = &model->mesh;
  const int dim = fvp_elements_dim(mesh);
  const PetscBool is_edge = face >= FVP_ABAQUS_FIRST_EDGE && face < FVP_ABAQUS_WHOLE;
  const PetscBool whole =
      face == FVP_ABAQUS_WHOLE || (element->is_shell && (face == 1 || face == 2));
  PetscInt corners[4], n = 0;

  if (element->dim == dim - 1 && (whole || !face))
    return fvp_elements_join(mesh, dim - 1, element->index, name);
  if (element->dim != dim || whole) return 0;
  if (face == FVP_ABAQUS_FREE_FACES) return add_free_faces(mesh, element, name);
  const char *spelt = faces[element->element][is_edge ? face - FVP_ABAQUS_FIRST_EDGE
                                                      : face - (element->is_shell ? 3 : 1)];
  FVP_REQUIRE(spelt && (!is_edge || dim == 2),
              "%s: the surface \"%s\" names a face that element %d does not have",
              mesh->nodes->source, name, (int)(model->element_keys.tags[e] & INT32_MAX));
  for (; spelt[n]; n++) corners[n] = element->corners[spelt[n] - '0'];
  n = fvp_polyhedron_tidy_loop(n, corners, corners);
  if (n < dim) return 0;
  FvpCells *layer = mesh->layers[dim - 1].elements;
  PetscCall(fvp_cells_add_cell(layer, FVP_POLYGON, n, corners, FVP_NO_LABEL));
  return fvp_elements_join(mesh, dim - 1, layer->n_cells - 1, name);
}

static PetscBool is_of_nodes(const FvpAbaqusSet *set, FvpAbaqusRange range) {
  return set->kind == FVP_ABAQUS_NODES || range.face == FVP_ABAQUS_AT_NODES;
}

static PetscErrorCode add_member(FvpAbaqusModel *model, const FvpAbaqusSet *set,
                                 FvpAbaqusRange range, PetscInt member, const char *name) {
  if (is_of_nodes(set, range)) return fvp_elements_join_node(&model->mesh, member, name);
  if (set->kind == FVP_ABAQUS_SURFACE) return add_face(model, member, range.face, name);
  const FvpAbaqusElement *element = model->elements + member;
  return element->dim ? fvp_elements_join(&model->mesh, element->dim, element->index, name) : 0;
}

/* Ranges often span gaps in the numbers, so only one that is wholly missing is a fault. A range
 * that is longer than the list of keys is looked for in that. */
static PetscErrorCode add_range(FvpAbaqusModel *model, const FvpAbaqusSet *set,
                                FvpAbaqusRange range, const char *name, PetscBool *found) {
  const FvpNumbering *keys = is_of_nodes(set, range) ? &model->node_keys : &model->element_keys;
  const int64_t length = (range.last - range.first) / range.step + 1;

  for (PetscInt i = 0; i < PetscMin(length, keys->n_tags); i++) {
    const int64_t key =
        length > keys->n_tags ? keys->tags[i] : range.first + (int64_t)i * range.step;
    if (key < range.first || key > range.last || (key - range.first) % range.step) continue;
    const PetscInt member = fvp_numbering_find(keys, key);
    if (member < 0) continue;
    *found = PETSC_TRUE;
    PetscCall(add_member(model, set, range, member, name));
  }
  return 0;
}

/* Parts repeat one another's names, so among several instances a set has its instance's before it.
 */
static PetscErrorCode add_set(FvpAbaqusModel *model, const FvpAbaqusSet *set) {
  const PetscBool prefixed = set->scope && model->n_instances > 1;
  FVP_SCOPED char *name = NULL;
  PetscBool complete = PETSC_TRUE;

  PetscCall(fvp_text_format(&name, "%s%s%s", prefixed ? model->instances[set->scope - 1].name : "",
                            prefixed ? "." : "", set->name));
  if (set->kind == FVP_ABAQUS_MATERIAL &&
      fvp_groups_find(&model->mesh.layers[fvp_elements_dim(&model->mesh)].elements->regions,
                      name) >= 0)
    return 0;
  for (size_t r = 0; r < set->n_ranges; r++) {
    PetscBool found = PETSC_FALSE;
    PetscCall(add_range(model, set, set->ranges[r], name, &found));
    complete = complete && found;
  }
  if (complete || set->kind == FVP_ABAQUS_MATERIAL) return 0;
  return fvp_notes_add(fvp_elements_notes(&model->mesh), FVP_WARNING,
                       "%s: \"%s\" has members that the file does not define, which are left out",
                       model->mesh.nodes->source, name);
}

PetscErrorCode fvp_abaqus_make_groups(FvpAbaqusModel *model) {
  for (PetscInt e = 0; model->n_instances > 1 && e < model->element_keys.n_tags; e++) {
    const FvpAbaqusElement *element = model->elements + e;
    const int64_t scope = model->element_keys.tags[e] >> FVP_ABAQUS_SCOPE_BITS;
    if (scope && element->dim == fvp_elements_dim(&model->mesh))
      PetscCall(fvp_elements_join(&model->mesh, element->dim, element->index,
                                  model->instances[scope - 1].name));
  }
  for (FvpAbaqusKind kind = FVP_ABAQUS_NODES; kind <= FVP_ABAQUS_MATERIAL; kind++)
    for (PetscInt s = 0; s < model->n_sets; s++)
      if (model->sets[s].kind == kind) PetscCall(add_set(model, model->sets + s));
  return 0;
}
