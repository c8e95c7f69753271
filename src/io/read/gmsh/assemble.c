/* From the elements of each dimension to cells with regions and boundaries. */
#include "base/text.h"
#include "io/read/gmsh/model.h"
#include "mesh/regroup.h"
#include "mesh/tagging.h"

static FvpLists lists_of(const FvpCells *elements) {
  return (FvpLists){elements->n_cells, elements->node_start, elements->nodes};
}

static PetscErrorCode check_content(FvpGmshModel *model, int dim) {
  FvpScanner *scanner = model->scanner;
  const FvpGmshLayer *layer = model->layers + dim;

  scanner->mark = scanner->end;
  FVP_SCAN_REQUIRE(scanner, model->has_elements,
                   "the file ends with no $Elements section: it is truncated, or holds no mesh");
  FVP_SCAN_REQUIRE(scanner, layer->elements->n_cells,
                   "the mesh has %s, and no 2D or 3D cells. Mesh it with gmsh -2 or -3; if it has "
                   "physical groups, Gmsh saves only their elements, so add a Physical Surface or "
                   "Physical Volume",
                   model->layers[1].elements->n_cells ? "only lines" : "no lines");
  if (model->n_partitions <= 1 || !layer->partition || layer->partitions_differ) return 0;
  scanner->mark = model->partition_mark;
  FVP_SCAN_FAIL(scanner,
                "this is one piece of a split mesh: it holds partition %" PRId64
                " alone. Save the whole mesh in one file, without -part_split "
                "(Mesh.PartitionSplitMeshFiles = 0)",
                layer->partition);
}

/* Version 2 repeats an element for each of its physical groups. A repeat within one group is a
 * fault, and stays for fvp_mesh_create() to refuse. */
static PetscErrorCode merge_repeats(FvpCells *cells) {
  FVP_OWNED(fvp_lists_clear_index) FvpListIndex index = {0};
  PetscInt n_kept = 0, end = 0;

  PetscCall(fvp_lists_index(lists_of(cells), &index));
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    PetscInt *label = cells->labels + index.first[c];
    const PetscInt before = *label;
    PetscCall(fvp_regroup_unite(&cells->regions, cells->labels[c], label));
    if (*label == before) index.first[c] = c;
  }
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    if (index.first[c] != c) continue;
    const PetscInt start = cells->node_start[c], n_nodes = cells->node_start[c + 1] - start;
    memmove(cells->nodes + end, cells->nodes + start, n_nodes * sizeof *cells->nodes);
    cells->shapes[n_kept] = cells->shapes[c];
    cells->labels[n_kept] = cells->labels[c];
    cells->node_start[n_kept++] = end;
    end += n_nodes;
  }
  cells->node_start[n_kept] = end;
  cells->n_cells = n_kept;
  return 0;
}

static PetscErrorCode name_by_number(FvpGroups *groups, PetscInt g) {
  FVP_SCOPED char *name = NULL;

  PetscCall(fvp_text_format(&name, "%" PetscInt_FMT, groups->groups[g].number));
  while (fvp_groups_find(groups, name) >= 0) PetscCall(fvp_text_append(&name, "_"));
  return fvp_text_format(&groups->groups[g].name, "%s", name);
}

/* Sets targets[g] to the first group in use that has the same name. */
static PetscErrorCode find_namesake(FvpGroups *groups, PetscInt g, PetscInt *targets,
                                    FvpCells *cells) {
  const FvpGroup *group = groups->groups + g;
  PetscInt first = 0;

  while (first < g && (targets[first] < 0 || strcmp(groups->groups[first].name, group->name) != 0))
    first++;
  targets[g] = first;
  if (first == g || groups->groups[first].number == FVP_NO_NUMBER) return 0;
  groups->groups[first].number = FVP_NO_NUMBER;
  return fvp_notes_add(&cells->notes, FVP_NOTICE,
                       "%s: several physical groups are named \"%s\", and are taken as one",
                       cells->source, group->name);
}

/* Leaves the groups that have elements, each with a name of its own. Notes go to `cells`. */
static PetscErrorCode settle_groups(FvpCells *elements, FvpCells *cells) {
  FvpGroups *groups = &elements->regions;
  FVP_SCOPED PetscInt *targets = NULL;

  FVP_CALLOC(groups->n_groups, &targets);
  fvp_regroup_count(groups, elements->n_cells, elements->labels, targets);
  for (PetscInt g = 0; g < groups->n_groups; g++) {
    if (!targets[g]) {
      targets[g] = -1;
    } else if (groups->groups[g].name[0]) {
      PetscCall(find_namesake(groups, g, targets, cells));
    } else {
      targets[g] = g;
      PetscCall(name_by_number(groups, g));
    }
  }
  return fvp_regroup_apply(groups, targets, elements->n_cells, elements->labels);
}

static PetscErrorCode note_oddities(const FvpGmshModel *model, FvpCells *cells) {
  const FvpGmshLayer *layer = model->layers + cells->dim, *facets = layer - 1;
  const PetscBool declared = layer->physicals.n_tags || facets->physicals.n_tags;

  if (layer->n_curved)
    PetscCall(fvp_notes_add(&cells->notes, FVP_NOTICE,
                            "%s: higher-order elements are read by their corners, so curved edges "
                            "become straight",
                            cells->source));
  if (declared && !cells->regions.n_groups && !facets->elements->regions.n_groups)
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
  FvpCells *solids = model->layers[3].elements;
  const int dim = solids->n_cells ? 3 : 2;
  FvpCells *cells = model->layers[dim].elements, *faces = model->layers[dim - 1].elements;

  PetscCall(check_content(model, dim));
  if (dim == 2) {
    cells->n_vertices = solids->n_vertices;
    cells->vertices = FVP_TAKE(&solids->vertices);
  }
  if (model->version == FVP_GMSH_2 && cells->regions.n_labels > 1) PetscCall(merge_repeats(cells));
  PetscCall(settle_groups(cells, cells));
  PetscCall(settle_groups(faces, cells));
  PetscCall(note_oddities(model, cells));
  cells->boundaries = faces->regions;
  faces->regions = (FvpGroups){0};
  PetscCall(fvp_tagging_apply(cells, lists_of(faces), faces->labels, NULL));
  PetscCall(fvp_gmsh_mark_periodic(model->layers + dim - 1, cells));
  *result = FVP_TAKE(&model->layers[dim].elements);
  return 0;
}
