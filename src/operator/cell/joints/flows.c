#include "operator/cell/joints/joints.h"

PetscErrorCode fvp_cell_joints_take(const FvpCellOperator *discrete, const PetscReal *unknowns) {
  const FvpCellJoints *joints = discrete->joints;
  const FvpMesh *mesh = discrete->mesh;

  for (PetscInt f = 0; f < joints->n_faces; f++)
    joints->rises[joints->faces[f].face] = unknowns[joints->first_unknown + f];
  PetscCall(fvp_joints_update_ghosts(joints->geometry, joints->rises));
  fvp_dense_step(mesh->n_boundary, discrete->work->field + mesh->n_cells, 1, joints->rises);
  return 0;
}

static FvpVector gradient_of(const FvpCellOperator *discrete, PetscInt c) {
  const FvpStencil *stencil = &discrete->stencil;
  const PetscReal *field = discrete->work->field;
  const size_t dim = discrete->mesh->dim, start = stencil->start[c],
               n = stencil->start[c + 1] - start;
  const PetscReal *weights = stencil->weights + dim * start;
  FvpVector gradient = {0, 0, 0};

  if (discrete->work->gradient)
    return fvp_stencil_vector((PetscInt)dim, discrete->work->gradient, c);
  for (size_t j = 0; j < n; j++)
    gradient = fvp_step(gradient, field[stencil->slots[start + j]] - field[c],
                        (FvpVector){weights[j], weights[n + j], dim == 3 ? weights[2 * n + j] : 0});
  return gradient;
}

static void add_inflow(const FvpCellOperator *discrete, PetscInt b, PetscReal inflow) {
  discrete->work->inflows[discrete->mesh->boundary[b].cell] += inflow;
  discrete->work->inflows[discrete->mesh->n_cells + b] += inflow;
}

/* Fills `own` for the ends of face f, and passes its rest. */
static void start_face(const FvpCellOperator *discrete, const FvpCellLoad *load, PetscInt f) {
  const FvpCellJoints *joints = discrete->joints;
  const FvpCellJoinedFace *at = joints->faces + f;
  const PetscInt b = at->face, c = discrete->mesh->boundary[b].cell;
  const FvpVector gradient = gradient_of(discrete, c);
  const FvpWallLoad wall = load ? load->walls[b] : (FvpWallLoad){0};
  const PetscReal phi = discrete->work->field[c];
  const PetscReal correction = -discrete->drains[b] * fvp_dot(gradient, at->shift);

  for (PetscInt e = joints->geometry->end_start[b]; e < joints->geometry->end_start[b + 1]; e++) {
    joints->own[e][0] = phi;
    joints->own[e][1] = fvp_dot(gradient, joints->ends[e].shift);
  }
  add_inflow(discrete, b, correction);
  joints->calls[f] = at->rise * (discrete->drains[b] * (wall.value - phi) + wall.rest + correction);
}

PetscErrorCode fvp_cell_joints_pass(const FvpCellOperator *discrete, const FvpCellLoad *load) {
  const FvpCellJoints *joints = discrete->joints;
  const PetscInt *end_start = joints->geometry->end_start;

  for (PetscInt f = 0; f < joints->n_faces; f++) start_face(discrete, load, f);
  PetscCall(fvp_joints_exchange(joints->geometry, 2, *joints->own, *joints->far));
  for (PetscInt f = 0; f < joints->n_faces; f++) {
    const PetscInt b = joints->faces[f].face;
    for (PetscInt e = end_start[b]; e < end_start[b + 1]; e++) {
      const FvpEndLoad data = load ? load->ends[e] : (FvpEndLoad){0};
      const PetscReal drop = (joints->far[e][0] - joints->own[e][0] - data.jump) +
                             (joints->far[e][1] - joints->own[e][1]);
      joints->flows[e] = joints->ends[e].conductance * drop + data.source;
      joints->calls[f] += joints->ends[e].rise * joints->flows[e];
      add_inflow(discrete, b, joints->flows[e]);
    }
  }
  return 0;
}

void fvp_cell_joints_add_rows(const FvpCellJoints *joints, PetscReal sign, PetscReal *rows) {
  for (PetscInt f = 0; f < joints->n_faces; f++)
    rows[joints->first_unknown + f] +=
        sign * (joints->calls[f] - joints->rises[joints->faces[f].face]);
}

void fvp_cell_joints_add_phi(const FvpCellJoints *joints, FvpPhi *field) {
  for (PetscInt e = 0; e < joints->geometry->n_ends; e++) {
    field->end_flows[e] += joints->flows[e];
    field->end_means[e] +=
        joints->own[e][0] + (joints->own[e][1] + joints->ends[e].half * joints->flows[e]);
  }
  for (const FvpCellJoinedFace *at = joints->faces; at < joints->faces + joints->n_faces; at++)
    field->wall_means[at->face] += joints->rises[at->face];
}
