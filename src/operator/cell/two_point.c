#include "operator/cell/two_point.h"

#include <float.h>

/* A floating body's block is singular. Raising its diagonal by this fraction lets any method factor
 * it, and changes the inverse along the null space alone, which the solver projects out. */
static const PetscReal floating_shift = 1e-12;

static PetscErrorCode choose_unit(const FvpOperator *discrete, PetscReal *unit) {
  const FvpMesh *mesh = discrete->mesh;
  PetscReal largest = 0;

  for (PetscInt s = 0; s < mesh->side_start[mesh->n_owned]; s++)
    largest = PetscMax(largest, discrete->conductances[s]);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    largest = PetscMax(largest, discrete->walls[b].conductance);
  PetscCallMPI(MPI_Allreduce(&largest, unit, 1, MPIU_REAL, MPI_MAX, mesh->comm));
  return 0;
}

static PetscErrorCode list_edges(const FvpOperator *discrete, PetscReal scale, FvpGraph *graph) {
  const FvpMesh *mesh = discrete->mesh;
  const PetscSFNode *owners = NULL;
  PetscInt n_edges = 0;
  size_t capacity = 0;

  if (mesh->n_cells > mesh->n_owned)
    PetscCall(PetscSFGetGraph(mesh->halo, NULL, NULL, NULL, &owners));
  FVP_ALLOC(mesh->n_owned + 1, &graph->start);
  FVP_ALLOC(mesh->side_start[mesh->n_owned] / 2 + 1, &graph->edges);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    graph->start[c] = n_edges;
    for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1]; s++) {
      const PetscInt far = mesh->across[s];
      const float weight = (float)PetscMax(scale * discrete->conductances[s], FLT_MIN);
      graph->edges[n_edges] = (FvpEdge){far, weight};
      n_edges += (far > c) & (far < mesh->n_owned);
      if (far < mesh->n_owned || far >= mesh->n_cells) continue;
      FVP_RESERVE(graph->n_cuts + 1, &capacity, &graph->cuts);
      graph->cuts[graph->n_cuts++] = (FvpCut){c, owners[far - mesh->n_owned], weight};
    }
  }
  graph->start[mesh->n_owned] = n_edges;
  return 0;
}

static PetscErrorCode sum_excess(const FvpOperator *discrete, const FvpBodies *bodies,
                                 PetscReal scale, FvpGraph *graph) {
  const FvpMesh *mesh = discrete->mesh;

  FVP_CALLOC(mesh->n_owned, &graph->excess);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    const PetscReal grip =
        fvp_bodies_of(bodies, c) < 0 ? discrete->walls[b].fixity : floating_shift;
    graph->excess[c] += scale * grip * discrete->walls[b].conductance;
  }
  for (PetscInt c = 0; c < mesh->n_owned && bodies->n_bodies; c++)
    for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1]; s++)
      if (bodies->of_cell[c] >= 0)
        graph->excess[c] += scale * floating_shift * discrete->conductances[s];
  return 0;
}

PetscErrorCode fvp_two_point_create(const FvpOperator *discrete, const FvpBodies *bodies,
                                    FvpGraph *graph, PetscReal *unit) {
  graph->comm = discrete->mesh->comm;
  graph->n_rows = discrete->mesh->n_owned;
  PetscCall(choose_unit(discrete, unit));
  FVP_TOGETHER(graph->comm, list_edges(discrete, 1 / *unit, graph));
  FVP_TOGETHER(graph->comm, sum_excess(discrete, bodies, 1 / *unit, graph));
  return fvp_graph_connect(graph);
}
