/* Residuals and products.
 *
 * The equations are linear, so the residual of  high + low  is that of `high` under the load, plus
 * that of `low` under none. A wall's slot is phi(P) plus a difference; what rounding drops of that
 * sum in the high part goes into the low part's slot. */
#include "base/inline.h"
#include "operator/cell/joints/joints.h"
#include "operator/cell/kernels.h"

FVP_INLINE void take_gradients(const size_t dim, const FvpMesh *mesh,
                               const PetscReal *restrict unknowns, PetscReal *restrict gradient) {
  for (size_t c = 0; c < (size_t)mesh->n_owned; c++) {
    const PetscReal inverse = 1 / mesh->thicknesses[c];
    for (size_t i = 0; i < dim; i++) gradient[dim * c + i] = inverse * unknowns[dim * c + i];
  }
}

/* The rows of the gradient's unknowns:  `sign` times the change that the sweep made. */
FVP_INLINE void give_gradients(const size_t dim, const FvpCellOperator *discrete, PetscReal sign,
                               const PetscBool kept, const PetscReal *restrict unknowns,
                               PetscReal *restrict rows) {
  const PetscReal *gradient = discrete->work->gradient, *thicknesses = discrete->mesh->thicknesses;
  const size_t n = discrete->mesh->n_owned;

  for (size_t c = 0; c < n; c++)
    for (size_t j = 0, i = dim * c; j < dim; j++, i++)
      rows[n + i] =
          (kept ? rows[n + i] : 0) + sign * (thicknesses[c] * gradient[i] - unknowns[n + i]);
}

static PetscErrorCode take_unknowns(const FvpCellOperator *discrete, const PetscReal *unknowns) {
  const FvpMesh *mesh = discrete->mesh;
  const PetscInt n = mesh->n_owned, dim = mesh->dim;

  PetscCall(PetscArraycpy(discrete->work->field, unknowns, n));
  if (discrete->stencil.endless && dim == 2)
    take_gradients(2, mesh, unknowns + n, discrete->work->gradient);
  if (discrete->stencil.endless && dim == 3)
    take_gradients(3, mesh, unknowns + n, discrete->work->gradient);
  PetscCall(fvp_link_fill_slots(mesh, discrete->walls, NULL, discrete->work->field));
  return discrete->joints ? fvp_cell_joints_take(discrete, unknowns) : 0;
}

static PetscReal wall_difference(const FvpWall *wall, const FvpWallLoad *load, PetscReal phi) {
  return wall->fixity * (load->value - phi) + load->rise;
}

/* Leaves in the scratch's inflows what each wall's slot loses in the high part. */
static PetscErrorCode take_high(const FvpCellLoad *load, const PetscReal *high) {
  const FvpCellOperator *discrete = fvp_cell_operator(load->base.discrete);
  const FvpMesh *mesh = discrete->mesh;
  PetscReal *field = discrete->work->field;

  PetscCall(take_unknowns(discrete, high));
  for (PetscInt b = 0, slot = mesh->n_cells; b < mesh->n_boundary; b++, slot++) {
    const PetscReal phi = field[mesh->boundary[b].cell];
    const PetscReal difference = wall_difference(discrete->walls + b, load->walls + b, phi) +
                                 (discrete->joints ? discrete->joints->rises[b] : 0);
    field[slot] = discrete->walls[b].freedom == 0 ? load->walls[b].value : phi + difference;
    discrete->work->inflows[slot] = difference - (field[slot] - phi);
  }
  return 0;
}

PetscErrorCode fvp_cell_take(const FvpCellLoad *load, FvpState state, FvpCellPart part) {
  const FvpCellOperator *discrete = fvp_cell_operator(load->base.discrete);
  const FvpMesh *mesh = discrete->mesh;

  PetscCall(take_high(load, state.high));
  if (part == FVP_CELL_HIGH) return 0;
  PetscCall(take_unknowns(discrete, state.low));
  for (PetscInt slot = mesh->n_cells; slot < fvp_mesh_n_slots(mesh); slot++)
    discrete->work->field[slot] += discrete->work->inflows[slot];
  return 0;
}

PetscErrorCode fvp_cell_pass(const FvpCellOperator *discrete) {
  const FvpMesh *mesh = discrete->mesh;
  PetscReal *inflows = discrete->work->inflows;

  PetscCall(PetscArrayzero(inflows, fvp_mesh_n_slots(mesh)));
  PetscCall(fvp_kernels_add_fluxes(discrete));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) inflows[mesh->n_cells + b] *= -1;
  return fvp_mesh_add_ghosts(mesh, inflows);
}

/* The integral of  sink phi  over cell c, for the field in the scratch. */
static inline PetscReal drawn(const FvpCellOperator *discrete, PetscInt c) {
  const PetscReal *field = discrete->work->field;
  const FvpStencil *stencil = &discrete->stencil;
  PetscReal sum = discrete->base.sinks[c] * field[c];

  for (size_t j = stencil->start[c]; discrete->sink_weights && j < stencil->start[c + 1]; j++)
    sum += discrete->sink_weights[j] * (field[stencil->slots[j]] - field[c]);
  return sum;
}

/* Adds the flows of one part of a state. The walls' own terms join the scratch before it is added,
 * so that the low part's rows are not rounded against larger terms that cancel. */
static PetscErrorCode add_part(const FvpCellLoad *load, FvpState state, FvpCellPart part,
                               FvpFlows flows) {
  const FvpCellOperator *discrete = fvp_cell_operator(load->base.discrete);
  const FvpMesh *mesh = discrete->mesh;
  const PetscBool loaded = part == FVP_CELL_HIGH;
  const PetscReal *unknowns = loaded ? state.high : state.low;
  PetscReal *inflows = discrete->work->inflows;

  PetscCall(fvp_cell_take(load, state, part));
  PetscCall(fvp_cell_pass(discrete));
  if (discrete->joints) {
    PetscCall(fvp_cell_joints_pass(discrete, loaded ? load : NULL));
    if (loaded)
      PetscCall(
          PetscArrayzero(flows.rows + discrete->joints->first_unknown, discrete->joints->n_faces));
    fvp_cell_joints_add_rows(discrete->joints, 1, flows.rows);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    const FvpWallLoad wall = loaded ? load->walls[b] : (FvpWallLoad){0};
    const PetscReal inflow = discrete->drains[b] * (wall.value - unknowns[c]) + wall.rest;
    inflows[c] += inflow;
    flows.walls[b] = (loaded ? 0 : flows.walls[b]) + (inflows[mesh->n_cells + b] + inflow);
  }
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal supply = loaded ? load->base.sources[c] : 0;
    if (discrete->base.sinks) supply -= drawn(discrete, c);
    if (flows.supplies) flows.supplies[c] = (loaded ? 0 : flows.supplies[c]) + supply;
    flows.rows[c] = (loaded ? 0 : flows.rows[c]) + (inflows[c] + supply);
  }
  if (discrete->stencil.endless)
    give_gradients(mesh->dim, discrete, 1, !loaded, unknowns, flows.rows);
  return 0;
}

PetscErrorCode fvp_cell_residual(const FvpOperator *base, const FvpLoad *load, FvpState state,
                                 FvpFlows flows) {
  (void)base;
  PetscCall(add_part((const FvpCellLoad *)load, state, FVP_CELL_HIGH, flows));
  return state.low ? add_part((const FvpCellLoad *)load, state, FVP_CELL_LOW, flows) : 0;
}

PetscErrorCode fvp_cell_multiply(const FvpOperator *base, const PetscReal *step, PetscReal *fall) {
  const FvpCellOperator *discrete = fvp_cell_operator(base);
  const FvpMesh *mesh = discrete->mesh;
  const PetscInt n = mesh->n_owned;

  PetscCall(take_unknowns(discrete, step));
  PetscCall(fvp_cell_pass(discrete));
  if (discrete->joints) {
    PetscCall(fvp_cell_joints_pass(discrete, NULL));
    PetscCall(PetscArrayzero(fall + discrete->joints->first_unknown, discrete->joints->n_faces));
    fvp_cell_joints_add_rows(discrete->joints, -1, fall);
  }
  const PetscReal *inflows = discrete->work->inflows;
  for (PetscInt c = 0; c < n; c++) fall[c] = -inflows[c];
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    fall[mesh->boundary[b].cell] += discrete->drains[b] * step[mesh->boundary[b].cell];
  for (PetscInt c = 0; c < n && base->sinks; c++) fall[c] += drawn(discrete, c);
  if (discrete->stencil.endless && mesh->dim == 2)
    give_gradients(2, discrete, -1, PETSC_FALSE, step, fall);
  if (discrete->stencil.endless && mesh->dim == 3)
    give_gradients(3, discrete, -1, PETSC_FALSE, step, fall);
  return 0;
}
