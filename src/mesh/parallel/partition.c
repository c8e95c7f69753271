#include "mesh/parallel/partition.h"

#include <metis.h>

/* METIS does badly with parts of a few cells, and prints complaints if it cannot fill them. */
enum { LEAST_CELLS_PER_PART = 8 };

/* The graph of cells, without the repeats that two faces between one pair of cells would give. */
static PetscErrorCode build_graph(const FvpMesh *mesh, idx_t **start, idx_t **neighbours) {
  FVP_SCOPED PetscInt *seen_from = NULL; /* the last cell that listed each, plus one */
  idx_t n = 0;

  FVP_REQUIRE((PetscInt64)mesh->side_start[mesh->n_cells] <= IDX_MAX,
              "%s: the mesh has too many faces for this METIS", mesh->cells->source);
  FVP_CALLOC(mesh->n_cells, &seen_from);
  FVP_ALLOC(mesh->n_cells + 1, start);
  FVP_ALLOC(mesh->side_start[mesh->n_cells], neighbours);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    (*start)[c] = n;
    for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1]; s++) {
      const PetscInt other = mesh->across[s];
      if (other >= mesh->n_cells || seen_from[other] == c + 1) continue;
      seen_from[other] = c + 1;
      (*neighbours)[n++] = (idx_t)other;
    }
  }
  (*start)[mesh->n_cells] = n;
  return 0;
}

PetscErrorCode fvp_partition_mesh(const FvpMesh *mesh, PetscInt n_parts, PetscInt *parts) {
  FVP_SCOPED idx_t *start = NULL, *neighbours = NULL, *found = NULL;
  idx_t n_cells = (idx_t)mesh->n_cells, n_wanted = (idx_t)n_parts, n_weights = 1, cut;
  idx_t options[METIS_NOPTIONS];

  if (n_parts == 1 || mesh->n_cells / n_parts < LEAST_CELLS_PER_PART) {
    for (PetscInt c = 0; c < mesh->n_cells; c++)
      parts[c] = (PetscInt)((PetscInt64)c * n_parts / mesh->n_cells);
    return 0;
  }
  PetscCall(build_graph(mesh, &start, &neighbours));
  FVP_ALLOC(n_cells, &found);
  int status = METIS_SetDefaultOptions(options);
  options[METIS_OPTION_UFACTOR] = 10; /* parts within 1% of equal */
  if (status == METIS_OK)
    status = METIS_PartGraphKway(&n_cells, &n_weights, start, neighbours, NULL, NULL, NULL,
                                 &n_wanted, NULL, NULL, options, &cut, found);
  if (status == METIS_ERROR_MEMORY) FVP_FAIL(PETSC_ERR_MEM, "out of memory while partitioning");
  if (status != METIS_OK)
    FVP_FAIL(PETSC_ERR_LIB, "%s: METIS failed with status %d", mesh->cells->source, status);
  for (PetscInt c = 0; c < mesh->n_cells; c++) parts[c] = found[c];
  return 0;
}
