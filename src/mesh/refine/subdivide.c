#include "mesh/refine/subdivide.h"

#include "mesh/refine/midpoints.h"
#include "mesh/refine/rules.h"

static PetscErrorCode add_children(FvpMidpoints *table, const FvpRule *rule, PetscInt c) {
  const FvpCells *coarse = table->coarse;
  const PetscInt *corners = coarse->nodes + coarse->node_start[c];

  for (PetscInt i = 0; i < rule->n_children; i++) {
    const FvpChild *child = &rule->children[i];
    PetscInt nodes[8];
    for (PetscInt j = 0; j < child->n_corners; j++)
      PetscCall(fvp_midpoints_find(table, corners, child->points[j], &nodes[j]));
    PetscCall(
        fvp_cells_add_cell(table->fine, child->shape, child->n_corners, nodes, coarse->labels[c]));
  }
  return 0;
}

/* Tags the children's sides that lie in the parent's tagged side. */
static PetscErrorCode pass_on_tag(const FvpRule *rule, FvpTag tag, PetscInt first_child,
                                  FvpCells *fine) {
  for (PetscInt i = 0; i < rule->n_children; i++) {
    const FvpChild *child = &rule->children[i];
    FvpSideWalk side = fvp_side_walk(child->shape, child->n_corners, child->points);
    while (fvp_side_next(&side))
      if (!(fvp_rules_span(&side) & ~rule->sides[tag.side]))
        PetscCall(fvp_cells_add_tag(fine, (FvpTag){first_child + i, side.index, tag.label}));
  }
  return 0;
}

static PetscErrorCode cut_cells(const FvpCells *coarse, FvpCells **fine, FvpMidpoints *table) {
  FVP_SCOPED PetscInt *first_child = NULL;
  FvpRules rules;

  fvp_rules_fill(&rules);
  PetscCall(fvp_cells_validate(coarse));
  PetscCall(fvp_cells_create(coarse->source, coarse->dim, fine));
  (*fine)->spread = coarse->spread;
  PetscCall(fvp_groups_copy(&coarse->boundaries, &(*fine)->boundaries));
  PetscCall(fvp_groups_copy(&coarse->regions, &(*fine)->regions));
  PetscCall(fvp_midpoints_start(coarse, *fine, table));
  FVP_ALLOC(coarse->n_cells, &first_child);
  for (PetscInt c = 0; c < coarse->n_cells; c++) {
    const FvpRule *rule = fvp_rules_choose(&rules, coarse, c);
    FVP_REQUIRE(rule,
                "%s: cell %" PetscInt_FMT " is a general %s with %" PetscInt_FMT
                " sides, which cannot be subdivided; give -mesh a list of files instead",
                coarse->source, coarse->cell_ids ? coarse->cell_ids[c] : c,
                coarse->dim == 2 ? "polygon" : "polyhedron", fvp_cells_walk(coarse, c).n_sides);
    first_child[c] = (*fine)->n_cells;
    PetscCall(add_children(table, rule, c));
  }
  for (PetscInt t = 0; t < coarse->n_tags; t++) {
    const FvpTag tag = coarse->tags[t];
    const FvpRule *rule = fvp_rules_choose(&rules, coarse, tag.cell);
    PetscCall(pass_on_tag(rule, tag, first_child[tag.cell], *fine));
  }
  return 0;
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
  FVP_OWNED(fvp_cells_destroy) FvpCells *made = NULL;
  FVP_OWNED(fvp_midpoints_clear) FvpMidpoints table = {0};

  FVP_TOGETHER(comm, cut_cells(coarse, &made, &table));
  if (made->spread) {
    PetscCall(number_cells(comm, made));
    PetscCall(fvp_midpoints_number(comm, &table));
  }
  *fine = FVP_TAKE(&made);
  return 0;
}
