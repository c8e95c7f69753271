/* Products and residuals. Conduction moves nothing in a uniform field, so with e the coefficients
 * of the constant 1 and x_f0 the level of face f, the product's row f is
 *   sum_g A_fg (x_g - x_f0 e)  +  leak_f x_f0.
 * In this form a conductor's large entries meet only its small differences. */
#include "operator/hybrid/steps.h"

static PetscReal *scratch(const FvpHybrid *hybrid, int i) {
  return hybrid->scratch + (size_t)i * hybrid->faces.n_faces * hybrid->faces.size;
}

/* Makes a face vector of unknowns and of the fixed faces' values; NULL stands for zeros. */
static PetscErrorCode spread_part(const FvpHybridFaces *faces, const PetscReal *unknowns,
                                  const PetscReal *fixed, PetscReal *vector) {
  const PetscInt n_owned = faces->n_owned * faces->size, n_free = faces->n_free * faces->size;

  for (PetscInt i = 0; i < n_owned; i++) vector[i] = unknowns ? unknowns[i] : 0;
  for (PetscInt i = n_free; i < faces->n_faces * faces->size; i++)
    vector[i] = fixed ? fixed[i - n_free] : 0;
  return fvp_hybrid_update_ghosts(faces, vector);
}

PetscErrorCode fvp_hybrid_spread_state(const FvpHybrid *hybrid, const FvpHybridLoad *load,
                                       FvpState state, FvpState *spread) {
  const FvpHybridFaces *faces = &hybrid->faces;
  PetscReal *high = scratch(hybrid, 0), *low = scratch(hybrid, 1);

  PetscCall(spread_part(faces, state.high, load->fixed, high));
  PetscCall(spread_part(faces, state.low, NULL, low));
  for (PetscInt f = faces->n_owned; load->jumps && f < faces->n_free; f++) {
    const PetscInt first = f * faces->size;
    const PetscReal old = high[first], jump = load->jumps[first];
    fvp_dense_step(faces->size, high + first, 1, load->jumps + first);
    /* Knuth's two-sum: what the level's rounding lost. */
    const PetscReal taken = high[first] - old;
    low[first] += (old - (high[first] - taken)) + (jump - taken);
  }
  *spread = (FvpState){high, low};
  return 0;
}

static void drain_cells(const FvpHybrid *hybrid, const FvpHybridLoad *load, FvpState x,
                        PetscReal *rows, PetscReal *supplies) {
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt size = faces->size;

  for (PetscInt c = 0; c < hybrid->mesh->n_owned; c++) {
    PetscReal supply = load->passed[c];
    for (PetscInt i = faces->start[c]; i < faces->start[c + 1]; i++) {
      const PetscInt first = faces->of_cell[i] * size;
      for (PetscInt j = 0; j < size; j++) {
        const PetscReal drain = hybrid->drains[i * size + j];
        rows[first + j] -= drain * (x.high[first] + x.low[first]);
        supply -= drain * (x.high[first + j] + x.low[first + j]);
      }
    }
    if (supplies) supplies[c] = supply;
  }
}

/* Completes the rows of wall w, and returns its inflow. */
static PetscReal finish_wall(const FvpHybrid *hybrid, const FvpHybridLoad *load, FvpState x,
                             PetscInt w, PetscReal *rows) {
  const PetscInt size = hybrid->faces.size, f = hybrid->walls[w].face, first = f * size;
  const PetscReal *film = hybrid->films + (size_t)w * size * size,
                  *given = load->inflows + w * size;

  if (f >= hybrid->faces.n_free) return -rows[first];
  const PetscReal drop = (load->ambients[w] - x.high[first]) - x.low[first];
  PetscReal inflow = given[0] + film[0] * drop;
  for (PetscInt j = 0; j < size; j++) rows[first + j] += given[j] + film[j] * drop;
  for (PetscInt j = 1; j < size; j++) inflow -= film[j] * (x.high[first + j] + x.low[first + j]);
  return inflow;
}

/* This rank's part of the rows, but for the walls' conditions. Each part of the state has its own
 * product, so that the rounding of the first stays the same while only the second changes. */
static void sum_rows(const FvpHybrid *hybrid, const FvpHybridLoad *load, FvpState x,
                     PetscReal *rows, PetscReal *supplies) {
  const PetscInt n = hybrid->faces.n_faces * hybrid->faces.size;
  PetscReal *lows = scratch(hybrid, 3);
  PetscInt n_zeros = 0;

  fvp_hybrid_conduct(hybrid, x.high, 0, rows);
  for (PetscInt i = 0; i < n; i++) rows[i] = load->rows[i] - rows[i];
  while (n_zeros < n && x.low[n_zeros] == 0) n_zeros++;
  if (n_zeros < n) {
    fvp_hybrid_conduct(hybrid, x.low, 0, lows);
    for (PetscInt i = 0; i < n; i++) rows[i] -= lows[i];
  }
  if (hybrid->drains) drain_cells(hybrid, load, x, rows, supplies);
}

/* A ghost's row is what its rank hands to the owner's end, so a joint conserves to the last bit.
 * Adds each end's inflow to `flows`, by boundary face or by end. `load` may be NULL. */
static PetscErrorCode add_joints(const FvpHybrid *hybrid, const FvpHybridLoad *load,
                                 const PetscReal *rows, PetscBool by_end, PetscReal *flows) {
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt size = faces->size;
  PetscReal *handed = scratch(hybrid, 3);

  if (!hybrid->base.problem->joints) return 0;
  for (PetscInt i = 0; i < faces->n_free * size; i++)
    handed[i] = i < faces->n_owned * size ? 0 : rows[i];
  PetscCall(fvp_hybrid_add_ghosts(faces, handed));
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    const PetscInt f = hybrid->walls[w].face;
    const FvpHybridFace *face = &faces->list[f];
    if (face->end < 0) continue;
    const PetscInt ghost = f >= faces->n_owned ? f : face->image;
    flows[by_end ? face->end : hybrid->walls[w].boundary] +=
        (load ? load->inflows[w * size] : 0) + (ghost < 0 ? handed[f * size] : -rows[ghost * size]);
  }
  return 0;
}

PetscErrorCode fvp_hybrid_end_flows(const FvpHybrid *hybrid, const FvpHybridLoad *load, FvpState x,
                                    PetscReal *flows) {
  sum_rows(hybrid, load, x, scratch(hybrid, 2), NULL);
  return add_joints(hybrid, load, scratch(hybrid, 2), PETSC_TRUE, flows);
}

PetscErrorCode fvp_hybrid_residual(const FvpOperator *discrete, const FvpLoad *load, FvpState state,
                                   FvpFlows flows) {
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;
  const FvpHybridLoad *own = (const FvpHybridLoad *)load;
  PetscReal *rows = scratch(hybrid, 2);
  FvpState x;

  PetscCall(fvp_hybrid_spread_state(hybrid, own, state, &x));
  sum_rows(hybrid, own, x, rows, flows.supplies);
  PetscCall(PetscArrayzero(flows.walls, hybrid->mesh->n_owned_boundary));
  PetscCall(add_joints(hybrid, own, rows, PETSC_FALSE, flows.walls));
  for (PetscInt w = 0; w < hybrid->n_walls; w++)
    if (hybrid->faces.list[hybrid->walls[w].face].end < 0)
      flows.walls[hybrid->walls[w].boundary] += finish_wall(hybrid, own, x, w, rows);
  PetscCall(fvp_hybrid_add_ghosts(&hybrid->faces, rows));
  return PetscArraycpy(flows.rows, rows, discrete->unknowns.n_unknowns);
}

PetscErrorCode fvp_hybrid_multiply(const FvpOperator *discrete, const PetscReal *step,
                                   PetscReal *fall) {
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt size = faces->size;
  PetscReal *x = scratch(hybrid, 0), *rows = scratch(hybrid, 2);

  PetscCall(spread_part(faces, step, NULL, x));
  fvp_hybrid_conduct(hybrid, x, 0, rows);
  for (PetscInt f = 0; f < faces->n_free; f++)
    for (PetscInt i = f * size; i < (f + 1) * size; i++)
      rows[i] += hybrid->matrix.leaks[i] * x[f * size];
  PetscCall(fvp_hybrid_add_ghosts(faces, rows));
  return PetscArraycpy(fall, rows, discrete->unknowns.n_unknowns);
}

PetscErrorCode fvp_hybrid_wall_response(const FvpOperator *discrete, const PetscReal *step,
                                        PetscReal *falls) {
  const FvpHybrid *hybrid = (const FvpHybrid *)discrete;
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt size = faces->size;
  PetscReal *x = scratch(hybrid, 0), *rows = scratch(hybrid, 2);

  PetscCall(spread_part(faces, step, NULL, x));
  fvp_hybrid_conduct(hybrid, x, faces->n_owned, rows);
  PetscCall(PetscArrayzero(falls, hybrid->mesh->n_owned_boundary));
  PetscCall(add_joints(hybrid, NULL, rows, PETSC_FALSE, falls));
  for (PetscInt w = 0; w < hybrid->n_walls; w++) {
    const PetscInt f = hybrid->walls[w].face;
    if (faces->list[f].end >= 0) continue;
    falls[hybrid->walls[w].boundary] +=
        f < faces->n_free
            ? fvp_dense_dot(size, hybrid->films + (size_t)w * size * size, x + f * size)
            : -rows[f * size];
  }
  return 0;
}
