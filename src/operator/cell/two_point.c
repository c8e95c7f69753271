#include "operator/cell/two_point.h"

#include <float.h>

#include "operator/cell/joints/joints.h"

/* A floating body's block is singular. Raising its diagonal by this fraction lets any method factor
 * it, and changes the inverse along the null space alone, which the solver projects out. */
static const PetscReal floating_shift = 1e-12;

static PetscErrorCode list_edges(const FvpCellOperator *discrete, const PetscReal *scales,
                                 FvpGraph *graph) {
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
      float weight = discrete->couplings[s];
      if (scales && far < mesh->n_cells) weight *= (float)fvp_two_point_scale(scales, c, far);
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

static PetscErrorCode sum_excess(const FvpCellOperator *discrete, const PetscInt *floating,
                                 FvpGraph *graph) {
  const FvpMesh *mesh = discrete->mesh;
  const PetscReal scale = 1 / discrete->unit;

  FVP_CALLOC(mesh->n_owned, &graph->excess);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    graph->excess[mesh->boundary[b].cell] += scale * discrete->drains[b];
  if (discrete->base.sinks)
    fvp_dense_step(mesh->n_owned, graph->excess, scale, discrete->base.sinks);
  for (PetscInt c = 0; c < mesh->n_owned && floating; c++)
    for (PetscInt s = mesh->side_start[c]; s < mesh->side_start[c + 1] && floating[c] >= 0; s++)
      graph->excess[c] += floating_shift * discrete->couplings[s];
  return 0;
}

/* A body of one cell has no diagonal to raise, and takes the unit. */
static PetscErrorCode anchor(FvpPreconditionerRequest request, FvpGraph *graph) {
  FVP_SCOPED PetscReal *diagonal = NULL;

  FVP_ALLOC(graph->n_rows, &diagonal);
  fvp_graph_diagonal(graph, diagonal);
  for (PetscInt c = 0; c < graph->n_rows; c++) {
    if (request.anchored && request.anchored[c]) graph->excess[c] += diagonal[c];
    if (diagonal[c] < FLT_MIN) graph->excess[c] = 1;
  }
  return 0;
}

PetscErrorCode fvp_two_point_create(const FvpCellOperator *discrete,
                                    FvpPreconditionerRequest request, FvpGraph *graph) {
  graph->comm = discrete->mesh->comm;
  graph->n_rows = discrete->mesh->n_owned;
  FVP_TOGETHER(graph->comm, list_edges(discrete, request.scales, graph));
  if (discrete->joints) PetscCall(fvp_cell_joints_add_edges(discrete, request.scales, graph));
  FVP_TOGETHER(graph->comm, sum_excess(discrete, request.floating, graph));
  if (request.anchored || request.floating) FVP_TOGETHER(graph->comm, anchor(request, graph));
  return fvp_graph_connect(graph);
}
