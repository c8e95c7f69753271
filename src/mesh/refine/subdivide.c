#include "mesh/refine/subdivide.h"

#include "mesh/refine/heritage.h"
#include "mesh/refine/midpoints.h"
#include "mesh/refine/rules.h"

/* The reference coordinates of a rule's point. */
static FvpVector place_of(FvpElement element, PetscInt point) {
  FvpVector sum = {0, 0, 0};
  int n = 0;

  for (int i = 0; point >> i; i++) {
    if (!((point >> i) & 1)) continue;
    sum = fvp_add(sum, fvp_lattice_coordinates(fvp_element_corner(element, i), 1));
    n++;
  }
  return fvp_scale(1.0 / n, sum);
}

/* Tags those of the last child's sides that lie in the parent's. */
static PetscErrorCode pass_on_tags(const FvpRule *rule, const FvpChild *child,
                                   FvpHeritage *heritage) {
  FvpSideWalk side = fvp_side_walk(child->shape, child->n_corners, child->points);

  while (fvp_side_next(&side))
    for (size_t s = 0; s < PETSC_STATIC_ARRAY_LENGTH(rule->sides); s++)
      if (!(fvp_rules_span(&side) & ~rule->sides[s]))
        PetscCall(fvp_heritage_tag(heritage, side.index, (PetscInt)s));
  return 0;
}

static PetscErrorCode add_children(FvpMidpoints *table, const FvpRule *rule, PetscInt c,
                                   FvpHeritage *heritage) {
  const FvpCells *coarse = table->coarse;
  const PetscInt *corners = coarse->nodes + coarse->node_start[c];
  FvpMap map;
  const PetscBool curved = fvp_curves_is_curved(coarse, c) && fvp_map_in_space(coarse, c, &map);

  for (PetscInt i = 0; i < rule->n_children; i++) {
    const FvpChild *child = &rule->children[i];
    PetscInt nodes[8];
    FvpVector places[8];
    for (PetscInt j = 0; j < child->n_corners; j++) {
      PetscCall(fvp_midpoints_find(table, corners, child->points[j], &nodes[j]));
      if (curved) places[j] = place_of(map.element, child->points[j]);
    }
    PetscCall(fvp_heritage_add(heritage, c, child->shape, child->n_corners, nodes));
    if (fvp_heritage_has_tags(heritage, c)) PetscCall(pass_on_tags(rule, child, heritage));
    if (curved) PetscCall(fvp_heritage_bend(heritage, &map, places, coarse->n_vertices));
  }
  return 0;
}

static PetscErrorCode cut_cells(const FvpCells *coarse, FvpHeritage *heritage,
                                FvpMidpoints *table) {
  FvpRules rules;

  fvp_rules_fill(&rules);
  PetscCall(fvp_cells_validate(coarse));
  PetscCall(fvp_heritage_start(coarse, heritage));
  heritage->fine->spread = coarse->spread;
  PetscCall(fvp_midpoints_start(coarse, heritage->fine, table));
  for (PetscInt c = 0; c < coarse->n_cells; c++) {
    const FvpRule *rule = fvp_rules_choose(&rules, coarse, c);
    FVP_REQUIRE(rule && !fvp_curves_get(coarse, c).by_sides,
                "%s: cell %" PetscInt_FMT " is a general %s with %" PetscInt_FMT
                " sides, which cannot be subdivided; give -mesh a list of files instead",
                coarse->source, coarse->cell_ids ? coarse->cell_ids[c] : c,
                coarse->dim == 2 ? "polygon" : "polyhedron", fvp_cells_walk(coarse, c).n_sides);
    PetscCall(add_children(table, rule, c, heritage));
  }
  return fvp_heritage_finish(heritage);
}

static PetscErrorCode number_cells(MPI_Comm comm, FvpCells *fine) {
  PetscInt64 most = PetscMax(fine->n_cells, fine->n_vertices);
  PetscInt end;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPIU_INT64, MPI_SUM, comm));
  FVP_REQUIRE(most < PETSC_MAX_INT,
              "%s: the subdivided mesh is too large for this PETSc's %d-bit indices", fine->source,
              (int)(8 * sizeof(PetscInt)));
  FVP_TOGETHER(comm, fvp_memory_allocate(fine->n_cells, sizeof(PetscInt), &fine->cell_ids));
  PetscCallMPI(MPI_Scan(&fine->n_cells, &end, 1, MPIU_INT, MPI_SUM, comm));
  for (PetscInt c = 0; c < fine->n_cells; c++) fine->cell_ids[c] = end - fine->n_cells + c;
  return 0;
}

PetscErrorCode fvp_subdivide_cells(MPI_Comm comm, const FvpCells *coarse, FvpCells **fine) {
  FVP_OWNED(fvp_heritage_clear) FvpHeritage heritage = {0};
  FVP_OWNED(fvp_midpoints_clear) FvpMidpoints table = {0};

  FVP_TOGETHER(comm, cut_cells(coarse, &heritage, &table));
  FvpCells *made = heritage.fine;
  if (made->spread) {
    PetscCall(number_cells(comm, made));
    PetscCall(fvp_midpoints_number(comm, &table));
    if (!coarse->n_roots)
      PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &made->n_roots, 1, MPIU_INT, MPI_SUM, comm));
  }
  *fine = FVP_TAKE(&heritage.fine);
  return 0;
}
