#include "operator/hybrid/solver/hats.h"

#include "operator/hybrid/solver/forest.h"
#include "operator/hybrid/solver/share.h"

/* A face is flat if its corners leave its plane by less than this fraction of its size. */
static const PetscReal flatness = 1e-4;

/* Gives the vertices that face f uses, and returns their number. */
static PetscInt list_corners(const FvpHybrid *hybrid, PetscInt f,
                             PetscInt corners[FVP_MOST_CORNERS]) {
  const FvpHybridFace *face = hybrid->faces.list + f;
  FvpSideWalk side;

  if (fvp_hybrid_face_corners(hybrid, f, corners)) return hybrid->mesh->dim;
  fvp_cells_side(hybrid->mesh->cells, face->cell, face->side, &side);
  const PetscInt n = PetscMin(side.n_vertices, FVP_MOST_CORNERS);
  for (PetscInt i = 0; i < n; i++) corners[i] = side.vertices[i * side.n_vertices / n];
  return n;
}

/* Coordinates that are orthonormal over a face's corners: coordinate a of x is
 * axes[a] . (x - centre). The first dim - 1 lie in the face; a warped face has one more. */
typedef struct {
  PetscInt n_corners, n_axes;
  FvpVector centre, axes[3], arms[FVP_MOST_CORNERS];
} Frame;

/* Gram and Schmidt's process, each time from the corner that is furthest from the span so far. */
static void fit_frame(const FvpHybrid *hybrid, PetscInt f, Frame *frame) {
  PetscInt corners[FVP_MOST_CORNERS];
  FvpVector rest[FVP_MOST_CORNERS];
  const PetscInt n = list_corners(hybrid, f, corners);
  PetscReal last_length = 0;

  *frame = (Frame){.n_corners = n};
  for (PetscInt i = 0; i < n; i++)
    frame->centre = fvp_step(frame->centre, 1 / (PetscReal)n, hybrid->mesh->points[corners[i]]);
  for (PetscInt i = 0; i < n; i++)
    rest[i] = frame->arms[i] = fvp_subtract(hybrid->mesh->points[corners[i]], frame->centre);
  for (PetscInt a = 0; a < PetscMin(3, n - 1); a++) {
    FvpVector axis = {0, 0, 0};
    for (PetscInt i = 0; i < n; i++)
      if (fvp_dot(rest[i], rest[i]) > fvp_dot(axis, axis)) axis = rest[i];
    if (fvp_norm(axis) <= (a == 2 ? flatness : 1e-12) * last_length) break;
    last_length = fvp_norm(axis);
    axis = fvp_unit(axis);
    for (PetscInt i = 0; i < n; i++) rest[i] = fvp_step(rest[i], -fvp_dot(rest[i], axis), axis);
    for (PetscInt b = 0; b <= a; b++) {
      const FvpVector other = b < a ? frame->axes[b] : axis;
      PetscReal product = 0;
      for (PetscInt i = 0; i < n; i++)
        product += fvp_dot(axis, frame->arms[i]) * fvp_dot(other, frame->arms[i]);
      axis = b < a ? fvp_step(axis, -product, other) : fvp_scale(1 / sqrt(product), axis);
    }
    frame->axes[frame->n_axes++] = axis;
  }
}

/* The weight of corner i in the least-squares linear function's value at centre + arm. */
static PetscReal fit_weight(const Frame *frame, PetscInt n_axes, PetscInt i, FvpVector arm) {
  PetscReal weight = 1 / (PetscReal)frame->n_corners;

  for (PetscInt a = 0; a < n_axes; a++)
    weight += fvp_dot(frame->axes[a], frame->arms[i]) * fvp_dot(frame->axes[a], arm);
  return weight;
}

PetscBool fvp_hats_unseen(const FvpHybrid *hybrid, const FvpHats *hats, PetscInt f,
                          PetscReal projector[FVP_MOST_CORNERS][FVP_MOST_CORNERS]) {
  Frame frame;

  const PetscInt *corners = hats->of_corner + (size_t)f * hats->width;
  if (hats->width == hats->n_modes || corners[hats->n_modes] == corners[0]) return PETSC_FALSE;
  fit_frame(hybrid, f, &frame);
  const PetscInt n = frame.n_corners, n_axes = PetscMin(frame.n_axes, hats->n_modes - 1);
  for (PetscInt i = 0; i < hats->width; i++)
    for (PetscInt j = 0; j < hats->width; j++)
      projector[i][j] =
          i < n && j < n ? (i == j) - fit_weight(&frame, n_axes, i, frame.arms[j]) : 0;
  return n > hats->n_modes;
}

static PetscErrorCode fit_face(const FvpHybrid *hybrid, PetscInt f, FvpFaceRule *rule,
                               const FvpHats *hats, float *weights) {
  Frame frame;

  fit_frame(hybrid, f, &frame);
  PetscCall(fvp_hybrid_face_rule(hybrid, f, hybrid->faces.list[f].cell, rule));
  const PetscInt n_nodes = rule->rule.n_nodes;
  /* A curved face bulges past its corners, and the fit across it would be an extrapolation. */
  for (PetscInt q = 0; q < n_nodes && frame.n_axes == 3; q++)
    if (fabs(fvp_dot(frame.axes[2], fvp_subtract(rule->rule.nodes[q].point, frame.centre))) > 1)
      frame.n_axes = 2;
  for (PetscInt j = 0; j < hats->n_modes; j++) {
    FvpVector moment = {0, 0, 0};
    for (PetscInt q = 0; q < n_nodes; q++)
      moment = fvp_step(moment, rule->duals[j * n_nodes + q],
                        fvp_subtract(rule->rule.nodes[q].point, frame.centre));
    for (PetscInt i = 0; i < frame.n_corners; i++)
      weights[i * hats->n_modes + j] = (float)(fit_weight(&frame, frame.n_axes, i, moment) -
                                               (j ? 1 / (PetscReal)frame.n_corners : 0));
  }
  return 0;
}

/* Fills the weights of owned faces, and `vertices` [n_free][width] with their corners' ids. */
static PetscErrorCode fit_faces(const FvpHybrid *hybrid, FvpHats *hats, PetscInt *vertices) {
  FVP_OWNED(fvp_face_rule_clear) FvpFaceRule rule = {0};
  PetscReal simplex[3][FVP_MOST_FACE_TERMS];
  PetscInt corners[FVP_MOST_CORNERS];
  const size_t width = hats->width;

  fvp_hybrid_corner_hats(hybrid, simplex);
  for (PetscInt i = 0; !hats->stride && i < hats->width * hats->n_modes; i++)
    hats->weights[i] = (float)simplex[i / hats->n_modes][i % hats->n_modes];
  for (PetscInt f = 0; f < hybrid->faces.n_owned; f++) {
    float *weights = hats->weights + f * hats->stride;
    PetscInt n = hybrid->mesh->dim;
    if (fvp_hybrid_face_corners(hybrid, f, corners)) {
      for (PetscInt i = 0; i < n; i++)
        for (PetscInt j = 0; j < hats->n_modes; j++) *weights++ = (float)simplex[i][j];
    } else {
      n = list_corners(hybrid, f, corners);
      PetscCall(fit_face(hybrid, f, &rule, hats, weights));
    }
    for (PetscInt i = 0; i < hats->width; i++)
      vertices[f * width + i] = hybrid->mesh->cells->vertex_ids[corners[i < n ? i : 0]];
  }
  return 0;
}

/* Corners of one cell's faces that are at one vertex have one hat. */
static PetscErrorCode join_corners(const FvpHybrid *hybrid, const PetscInt *vertices,
                                   FvpHats *hats) {
  FVP_SCOPED PetscInt *firsts = NULL;
  const FvpHybridFaces *faces = &hybrid->faces;
  const PetscInt width = hats->width;
  PetscInt *parents = hats->of_corner;

  FVP_ALLOC((size_t)faces->most * width, &firsts);
  for (PetscInt i = 0; i < faces->n_free * width; i++) parents[i] = i;
  for (PetscInt c = 0; c < hybrid->mesh->n_owned; c++)
    for (PetscInt k = faces->start[c], n_firsts = 0; k < faces->start[c + 1]; k++) {
      const PetscInt f = faces->of_cell[k];
      for (PetscInt i = f * width; f < faces->n_free && i < (f + 1) * width; i++) {
        PetscInt j = 0;
        while (j < n_firsts && vertices[firsts[j]] != vertices[i]) j++;
        if (j == n_firsts) firsts[n_firsts++] = i;
        fvp_forest_join(parents, i, firsts[j]);
      }
    }
  /* A parent comes before its children, so it is already a hat's number when they are reached. */
  for (PetscInt i = 0; i < faces->n_free * width; i++)
    parents[i] = parents[i] == i ? hats->n_hats++ : parents[parents[i]];
  FVP_ALLOC(hats->n_hats, &hats->vertex_ids);
  for (PetscInt i = 0; i < faces->n_free * width; i++) hats->vertex_ids[parents[i]] = vertices[i];
  return 0;
}

/* Raises each of `labels` [n_hats] to the largest among the local hats that are one global hat. */
static PetscErrorCode spread_largest(const FvpHybrid *hybrid, const FvpHats *hats,
                                     PetscInt *by_corner, PetscInt *labels) {
  const PetscInt n = hybrid->faces.n_free * hats->width;

  for (int changed = 1; changed;) {
    changed = 0;
    for (PetscInt i = 0; i < n; i++) by_corner[i] = labels[hats->of_corner[i]];
    PetscCall(fvp_faces_share(&hybrid->faces, MPIU_INT, (int)hats->width, MPI_MAX, by_corner));
    for (PetscInt i = 0; i < n; i++) {
      if (by_corner[i] <= labels[hats->of_corner[i]]) continue;
      labels[hats->of_corner[i]] = by_corner[i];
      changed = 1;
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, hybrid->mesh->comm));
  }
  return 0;
}

/* The last copy of a hat, over all ranks, owns it. */
static PetscErrorCode number_hats(const FvpHybrid *hybrid, PetscInt *scratch, FvpHats *hats) {
  FVP_OWNED(PetscLayoutDestroy) PetscLayout layout = NULL;
  PetscInt end;

  FVP_ALLOC(hats->n_hats, &hats->globals);
  PetscCallMPI(MPI_Scan(&hats->n_hats, &end, 1, MPIU_INT, MPI_SUM, hybrid->mesh->comm));
  const PetscInt first = end - hats->n_hats;
  for (PetscInt h = 0; h < hats->n_hats; h++) hats->globals[h] = first + h;
  PetscCall(spread_largest(hybrid, hats, scratch, hats->globals));
  for (PetscInt h = 0; h < hats->n_hats; h++) hats->n_owned += hats->globals[h] == first + h;
  PetscCallMPI(MPI_Scan(&hats->n_owned, &end, 1, MPIU_INT, MPI_SUM, hybrid->mesh->comm));
  for (PetscInt h = 0, next = end - hats->n_owned; h < hats->n_hats; h++)
    hats->globals[h] = hats->globals[h] == first + h ? next++ : -1;
  PetscCall(spread_largest(hybrid, hats, scratch, hats->globals));
  PetscCall(
      PetscLayoutCreateFromSizes(hybrid->mesh->comm, hats->n_owned, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscSFCreate(hybrid->mesh->comm, &hats->copies));
  return PetscSFSetGraphLayout(hats->copies, layout, hats->n_hats, NULL, PETSC_COPY_VALUES,
                               hats->globals);
}

PetscErrorCode fvp_hats_create(const FvpHybrid *hybrid, FvpHats *hats) {
  FVP_SCOPED PetscInt *vertices = NULL;
  PetscInt corners[FVP_MOST_CORNERS], widest = 0; /* of the faces that are no simplex */

  hats->n_modes = PetscMin(hybrid->faces.size, hybrid->mesh->dim);
  for (PetscInt f = 0; f < hybrid->faces.n_owned; f++) {
    const PetscInt n =
        fvp_hybrid_face_corners(hybrid, f, corners) ? 0 : list_corners(hybrid, f, corners);
    widest = PetscMax(widest, n);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &widest, 1, MPIU_INT, MPI_MAX, hybrid->mesh->comm));
  hats->width = PetscMax(widest, hybrid->mesh->dim);
  hats->stride = widest ? (size_t)hats->width * hats->n_modes : 0;
  const size_t n_corners = (size_t)hybrid->faces.n_free * hats->width;
  FVP_ALLOC(n_corners, &vertices);
  FVP_ALLOC(n_corners, &hats->of_corner);
  FVP_CALLOC((widest ? n_corners : (size_t)hats->width) * hats->n_modes, &hats->weights);
  FVP_TOGETHER(hybrid->mesh->comm, fit_faces(hybrid, hats, vertices));
  PetscCall(fvp_faces_share(&hybrid->faces, MPIU_INT, (int)hats->width, MPI_REPLACE, vertices));
  if (widest)
    PetscCall(
        fvp_faces_share(&hybrid->faces, MPI_FLOAT, (int)hats->stride, MPI_REPLACE, hats->weights));
  PetscCall(join_corners(hybrid, vertices, hats));
  return number_hats(hybrid, vertices, hats);
}

void fvp_hats_clear(FvpHats *hats) {
  free(hats->of_corner);
  free(hats->weights);
  free(hats->globals);
  free(hats->vertex_ids);
  (void)PetscSFDestroy(&hats->copies);
  *hats = (FvpHats){0};
}

PetscInt fvp_hats_find(const FvpHybrid *hybrid, const FvpHats *hats, PetscInt c,
                       PetscInt vertex_id) {
  const FvpHybridFaces *faces = &hybrid->faces;

  for (PetscInt k = faces->start[c]; k < faces->start[c + 1]; k++) {
    const PetscInt f = faces->of_cell[k];
    for (PetscInt i = f * hats->width; f < faces->n_free && i < (f + 1) * hats->width; i++)
      if (hats->vertex_ids[hats->of_corner[i]] == vertex_id) return hats->of_corner[i];
  }
  return -1;
}
