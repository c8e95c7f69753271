#include <float.h>

#include "operator/cell/joints/joints.h"

static PetscInt cell_of(const FvpJoints *geometry, PetscInt e) {
  return geometry->mesh->boundary[geometry->ends[e].face].cell;
}

PetscErrorCode fvp_cell_joints_weigh(const FvpCellOperator *discrete, const PetscReal *scales,
                                     PetscReal **weights) {
  const FvpCellJoints *joints = discrete->joints;
  const FvpJoints *geometry = joints->geometry;

  FVP_CALLOC(geometry->n_ends, weights);
  if (scales) PetscCall(fvp_joints_fetch(geometry, scales, *weights));
  for (PetscInt e = 0; e < geometry->n_ends; e++) {
    const PetscReal scale = scales ? PetscMax(scales[cell_of(geometry, e)], (*weights)[e]) : 1;
    (*weights)[e] = PetscMax(scale * joints->ends[e].conductance / discrete->unit, FLT_MIN);
  }
  return 0;
}

static PetscErrorCode merge_edges(const FvpJoints *geometry, const PetscReal *weights,
                                  FvpGraph *graph) {
  FVP_SCOPED FvpEdge *old = FVP_TAKE(&graph->edges);
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(graph->comm, &rank));
  FVP_ALLOC((size_t)graph->start[graph->n_rows] + geometry->n_ends + 1, &graph->edges);
  FVP_RESIZE(graph->n_cuts + geometry->n_ends, &graph->cuts);
  for (PetscInt c = 0, e = 0, from = 0, n_edges = 0; c < graph->n_rows; c++) {
    while (from < graph->start[c + 1]) graph->edges[n_edges++] = old[from++];
    for (; e < geometry->n_ends && cell_of(geometry, e) == c; e++) {
      const PetscSFNode far = geometry->far_cells[e];
      if (far.rank != rank)
        graph->cuts[graph->n_cuts++] = (FvpCut){c, far, weights[e]};
      else if (far.index > c)
        graph->edges[n_edges++] = (FvpEdge){far.index, (float)weights[e]};
    }
    graph->start[c + 1] = n_edges;
  }
  return 0;
}

PetscErrorCode fvp_cell_joints_add_edges(const FvpCellOperator *discrete, const PetscReal *scales,
                                         FvpGraph *graph) {
  FVP_SCOPED PetscReal *weights = NULL;

  PetscCall(fvp_cell_joints_weigh(discrete, scales, &weights));
  return fvp_error_agree(graph->comm, merge_edges(discrete->joints->geometry, weights, graph));
}

PetscErrorCode fvp_cell_joints_follow(const FvpCellOperator *discrete, PetscReal *step) {
  const FvpCellJoints *joints = discrete->joints;
  const PetscInt *end_start = joints->geometry->end_start;
  PetscReal *far = joints->flows;

  PetscCall(fvp_joints_fetch(joints->geometry, step, far));
  for (PetscInt f = 0; f < joints->n_faces; f++) {
    const PetscInt b = joints->faces[f].face;
    const PetscReal own = step[discrete->mesh->boundary[b].cell];
    PetscReal *rise = step + joints->first_unknown + f;
    *rise -= joints->faces[f].rise * discrete->drains[b] * own;
    for (PetscInt e = end_start[b]; e < end_start[b + 1]; e++)
      *rise += joints->ends[e].rise * joints->ends[e].conductance * (far[e] - own);
  }
  return 0;
}
