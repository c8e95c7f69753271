/* From the elements of each dimension to cells with regions and boundaries. */
#include "base/text.h"
#include "io/read/gmsh/model.h"
#include "mesh/regroup.h"

static PetscErrorCode check_content(FvpGmshModel *model, int dim) {
  FvpScanner *scanner = model->scanner;
  const FvpGmshLayer *layer = model->layers + dim;

  scanner->mark = scanner->end;
  FVP_SCAN_REQUIRE(scanner, model->n_element_sections,
                   "the file ends with no $Elements section: it is truncated, or holds no mesh");
  FVP_SCAN_REQUIRE(scanner, model->mesh.layers[dim].elements->n_cells,
                   "the mesh has %s, and no 2D or 3D cells. Mesh it with gmsh -2 or -3; if it has "
                   "physical groups, Gmsh saves only their elements, so add a Physical Surface or "
                   "Physical Volume",
                   model->mesh.layers[1].elements->n_cells ? "only lines" : "no lines");
  if (model->n_partitions <= 1 || !layer->partition || layer->partitions_differ) return 0;
  scanner->mark = model->partition_mark;
  FVP_SCAN_FAIL(scanner,
                "this is one piece of a split mesh: it holds partition %" PRId64
                " alone. Save the whole mesh in one file, without -part_split "
                "(Mesh.PartitionSplitMeshFiles = 0)",
                layer->partition);
}

/* Sets targets[g] to the first group in use that has the same name. In `taken`, each name's number
 * is that group. */
static PetscErrorCode take_name(FvpGroups *groups, PetscInt g, FvpGroups *taken, PetscInt *targets,
                                FvpCells *cells) {
  char *name = groups->groups[g].name;
  PetscInt t = fvp_groups_find(taken, name);

  targets[g] = t < 0 ? g : taken->groups[t].number;
  if (t < 0) return fvp_groups_add(taken, (FvpGroup){.name = name, .number = g}, &t);
  if (groups->groups[targets[g]].number == FVP_NO_NUMBER) return 0;
  groups->groups[targets[g]].number = FVP_NO_NUMBER;
  return fvp_notes_add(&cells->notes, FVP_NOTICE,
                       "%s: several physical groups are named \"%s\", and are taken as one",
                       cells->source, name);
}

/* Leaves the groups that have elements, each with a name of its own. So far each is named by its
 * number, which gives way to the names in the file. Notes go to `cells`. */
static PetscErrorCode settle_groups(char *const *names, FvpCells *elements, FvpCells *cells) {
  FvpGroups *groups = &elements->regions;
  FVP_OWNED(fvp_groups_clear) FvpGroups taken = {0};
  FVP_SCOPED PetscInt *counts = NULL, *targets = NULL;
  FVP_SCOPED char *name = NULL;

  FVP_CALLOC(groups->n_groups, &counts);
  FVP_ALLOC(groups->n_groups, &targets);
  fvp_regroup_count(groups, elements->n_cells, elements->labels, counts);
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    targets[g] = -1;
    if (!counts[g] || !names[g] || !names[g][0]) continue;
    PetscCall(fvp_groups_rename(groups, g, names[g]));
    PetscCall(take_name(groups, g, &taken, targets, cells));
  }
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    if (!counts[g] || targets[g] >= 0) continue;
    PetscCall(fvp_text_format(&name, "%s", groups->groups[g].name));
    while (fvp_groups_find(&taken, name) >= 0) PetscCall(fvp_text_append(&name, "_"));
    PetscCall(fvp_groups_rename(groups, g, name));
    PetscCall(take_name(groups, g, &taken, targets, cells));
  }
  return fvp_regroup_apply(groups, targets, elements->n_cells, elements->labels);
}

static PetscErrorCode note_oddities(const FvpGmshModel *model, FvpCells *cells) {
  const FvpGmshLayer *layer = model->layers + cells->dim, *facets = layer - 1;
  const PetscBool declared = layer->physicals.n_tags || facets->physicals.n_tags;

  if (declared && !cells->regions.n_groups &&
      !fvp_gmsh_groups(model, (int)cells->dim - 1)->n_groups)
    PetscCall(fvp_notes_add(&cells->notes, FVP_WARNING,
                            "%s: the file names physical groups, but no element is in one. With "
                            "Mesh.SaveAll (-save_all), only format 4 keeps the groups",
                            cells->source));
  if (cells->dim == 2 && model->layers[3].entity_tags.n_tags)
    PetscCall(fvp_notes_add(&cells->notes, FVP_WARNING,
                            "%s: the geometry has volumes but the file has no 3D elements, so the "
                            "mesh is taken as 2D. For 3D, add a Physical Volume and run gmsh -3",
                            cells->source));
  return 0;
}

PetscErrorCode fvp_gmsh_assemble(FvpGmshModel *model, FvpCells **result) {
  FVP_OWNED(fvp_cells_destroy) FvpCells *assembled = NULL;
  const int dim = fvp_elements_dim(&model->mesh);
  FvpElementLayer *layer = model->mesh.layers + dim;
  FvpCells *cells = layer->elements;

  PetscCall(check_content(model, dim));
  /* Version 2 repeats an element for each of its physical groups. */
  if (model->n_element_sections > 1 ||
      (model->version == FVP_GMSH_2 && cells->regions.n_labels > 1))
    PetscCall(fvp_elements_merge_repeats(layer, model->layers[dim].n_distinct));
  PetscCall(settle_groups(model->layers[dim].names, cells, cells));
  PetscCall(settle_groups(model->layers[dim - 1].names, layer[-1].elements, cells));
  PetscCall(note_oddities(model, cells));
  PetscCall(fvp_elements_assemble(&model->mesh, &assembled));
  PetscCall(fvp_gmsh_mark_periodic(model->layers + dim - 1, assembled));
  *result = FVP_TAKE(&assembled);
  return 0;
}
