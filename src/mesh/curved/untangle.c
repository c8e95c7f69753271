/* All ranks learn the vertices of the tangled cells, and straighten whatever lies between those. So
 * neighbours still meet, and may tangle in turn; each round flattens at least one cell. */
#include "mesh/curved/untangle.h"

#include "mesh/curved/blend.h"
#include "mesh/curved/map.h"
#include "mesh/curved/rules.h"
#include "mesh/parallel/share.h"

/* The Jacobian may fall this far below 0, in units of the flat cell's volume: it vanishes by design
 * at the tip of a quarter-point element. */
static const PetscReal least_jacobian = -1e-6;

/* The Jacobian is sampled on a lattice this many times finer than the cell's own. */
enum { FINER = 2, MOST_SAMPLES = 729 };

typedef struct {
  PetscInt vertex_id, cell_id;
  PetscInt is_first; /* of its cell's vertices */
  FvpVector place;
} Knot;

/* A table of the samples, which takes its order as its degree. */
static PetscErrorCode find_samples(const FvpMap *map, FvpRuleTable **list, FvpRuleTable **table) {
  FvpLatticePoint samples[MOST_SAMPLES];
  const int order = FINER * map->order;

  for (*table = *list; *table; *table = (*table)->next)
    if ((*table)->element == map->element && (*table)->degree == order) return 0;
  FVP_ALLOC(1, table);
  **table = (FvpRuleTable){map->element, order, .next = *list,
                           .n_nodes = fvp_element_lattice(map->element, order, samples)};
  *list = *table;
  FVP_ALLOC((*table)->n_nodes, &(*table)->points);
  for (int i = 0; i < (*table)->n_nodes; i++)
    (*table)->points[i] = fvp_lattice_coordinates(samples[i], order);
  PetscCall(fvp_rules_tabulate(*table, 1));
  return fvp_rules_tabulate(*table, map->order);
}

static PetscErrorCode test_cell(const FvpMesh *mesh, PetscInt c, FvpRuleTable **list,
                                PetscBool *tangled) {
  FvpRuleTable *table = NULL;
  FvpMap map;

  *tangled = PETSC_FALSE;
  if (!fvp_curves_is_curved(mesh->cells, c) || !fvp_map_in_frame(mesh, c, &map)) return 0;
  /* By Markov's inequality, a bulge this small has too gentle a slope. */
  if (2 * map.order * map.order * fvp_curves_reach(mesh->cells, c) < mesh->thicknesses[c]) return 0;
  PetscCall(find_samples(&map, list, &table));
  const int n_corners = fvp_element_n_corners(map.element);
  const int n_bulges = fvp_element_n_nodes(map.element, map.order);
  for (int i = 0; i < table->n_nodes && !*tangled; i++) {
    FvpImage image = {.tangents[2].z = mesh->dim == 2};
    for (int a = 1; a < n_corners; a++)
      fvp_image_add(&image, table->functions[1][i * n_corners + a],
                    fvp_subtract(map.corners[a], map.corners[0]));
    for (int m = 0; m < n_bulges; m++)
      fvp_image_add(&image, table->functions[map.order][i * n_bulges + m], map.bulges[m]);
    *tangled = fvp_image_determinant(&image) < least_jacobian * mesh->volumes[c];
  }
  return 0;
}

static PetscErrorCode share_knots(const FvpMesh *mesh, FvpInbox *inbox) {
  FVP_SCOPED Knot *knots = NULL;
  FVP_OWNED(fvp_rules_destroy) FvpRuleTable *tables = NULL;
  const FvpCells *cells = mesh->cells;
  size_t capacity = 0;
  PetscInt n = 0;

  for (PetscInt c = 0; c < PetscMin(mesh->n_owned, cells->curves.n_cells); c++) {
    PetscBool tangled = PETSC_FALSE;
    PetscCall(test_cell(mesh, c, &tables, &tangled));
    if (!tangled) continue;
    FVP_RESERVE(n + 8, &capacity, &knots);
    for (PetscInt i = cells->node_start[c]; i < cells->node_start[c + 1]; i++)
      knots[n++] = (Knot){cells->vertex_ids[cells->nodes[i]], cells->cell_ids[c],
                          i == cells->node_start[c], mesh->centroids[c]};
  }
  return fvp_share_with_all(mesh->comm, n, sizeof *knots, knots, inbox);
}

/* Takes away the bulges between the corners that are bits of `marked`, and their blend. Returns
 * whether any are left. */
static PetscBool straighten_part(const FvpPartWalk *part, unsigned marked, FvpVector *bulges) {
  FvpLatticePoint lattice[FVP_MOST_LATTICE_NODES];
  FvpVector removed[FVP_MOST_LATTICE_NODES];
  unsigned char between[FVP_MOST_LATTICE_NODES];
  const int n_nodes = fvp_element_lattice(part->element, part->order, lattice);
  const FvpVector zero = {0, 0, 0};
  PetscBool any = PETSC_FALSE;

  for (int m = 0; m < n_nodes; m++) {
    const FvpVector at = fvp_lattice_coordinates(lattice[m], part->order);
    between[m] = !(fvp_blend_support(part->element, at) & ~marked);
    removed[m] = between[m] ? bulges[m] : zero;
  }
  fvp_blend_from_edges(part->element, part->order, removed);
  for (int m = 0; m < n_nodes; m++) {
    bulges[m] = between[m] ? zero : fvp_subtract(bulges[m], removed[m]);
    any = any || fvp_dot(bulges[m], bulges[m]) > 0;
  }
  return any;
}

static void straighten_cell(FvpCells *cells, PetscInt c, const unsigned char *knotted) {
  struct FvpCurveEntry *entry = cells->curves.entries + c;
  PetscBool touched = PETSC_FALSE, any = PETSC_FALSE;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);)
    touched = touched || knotted[*node.vertex];
  if (!touched) return;
  for (FvpPartWalk part = fvp_curves_walk(cells, c, entry->order, entry->by_sides != 0);
       fvp_part_next(&part);) {
    unsigned marked = 0;
    for (int a = 0; a < fvp_element_n_corners(part.element); a++)
      if (part.vertices[a] != FVP_HUB && knotted[part.vertices[a]]) marked |= 1U << a;
    if (straighten_part(&part, marked, cells->curves.bulges + entry->start + part.start))
      any = PETSC_TRUE;
  }
  if (!any) entry->order = 1;
}

static PetscErrorCode straighten(FvpCells *cells, const FvpInbox *inbox) {
  FVP_SCOPED PetscInt *ids = NULL;
  FVP_SCOPED unsigned char *knotted = NULL;
  PetscInt n_ids = inbox->n_records, found;

  FVP_ALLOC(n_ids, &ids);
  FVP_ALLOC(cells->n_vertices, &knotted);
  for (PetscInt i = 0; i < n_ids; i++) ids[i] = ((const Knot *)inbox->records)[i].vertex_id;
  PetscCall(PetscSortRemoveDupsInt(&n_ids, ids));
  for (PetscInt v = 0; v < cells->n_vertices; v++) {
    PetscCall(PetscFindInt(cells->vertex_ids[v], n_ids, ids, &found));
    knotted[v] = found >= 0;
  }
  for (PetscInt c = 0; c < cells->curves.n_cells; c++)
    if (fvp_curves_is_curved(cells, c)) straighten_cell(cells, c, knotted);
  return 0;
}

PetscErrorCode fvp_untangle_cells(FvpMesh *mesh) {
  Knot first = {.cell_id = PETSC_MAX_INT};
  PetscInt n_tangled = 0;

  for (;;) {
    FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};
    PetscCall(share_knots(mesh, &inbox));
    if (!inbox.n_records) break;
    const Knot *knots = inbox.records;
    for (PetscInt i = 0, is_original = !n_tangled; i < inbox.n_records; i++) {
      n_tangled += knots[i].is_first;
      if (is_original && knots[i].cell_id < first.cell_id) first = knots[i];
    }
    FVP_TOGETHER(mesh->comm, straighten(mesh->cells, &inbox));
  }
  if (!n_tangled) return 0;
  return fvp_notes_add(&mesh->cells->notes, FVP_WARNING,
                       "%s: tangled curved cells, which fold over themselves, are taken as flat: "
                       "%" PetscInt_FMT " in all, such as cell %" PetscInt_FMT
                       " (counting from 0) at " FVP_POINT_FORMAT ". Mesh more finely there, or "
                       "untangle them (Gmsh: Mesh.HighOrderOptimize = 1)",
                       mesh->cells->source, n_tangled, first.cell_id,
                       FVP_POINT(fvp_mesh_to_space(mesh, first.place)));
}
