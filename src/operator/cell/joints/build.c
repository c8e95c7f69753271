#include "operator/cell/joints/joints.h"

void fvp_cell_joints_free_walls(const FvpProblem *problem, FvpWall *walls) {
  for (PetscInt b = 0; b < problem->mesh->n_boundary && problem->joints; b++) {
    if (problem->joints->open[b] == 1) continue;
    walls[b].fixity = 0;
    walls[b].freedom = 1;
  }
}

/* The conductance t of the half cell behind a part of face b, and P' - P. */
static PetscReal half_way(const FvpCellOperator *discrete, PetscInt b, FvpFace part,
                          FvpVector *shift) {
  const FvpMesh *mesh = discrete->mesh;
  const FvpBoundaryFace *at = mesh->boundary + b;
  const FvpTensor k = fvp_link_conductivity(discrete->base.problem, at->cell, part.centroid);
  const FvpVector conormal = fvp_tensor_apply(&k, part.area);
  const FvpVector to_part = fvp_subtract(part.centroid, mesh->centroids[at->cell]);
  const PetscReal conductance =
      fvp_dot(conormal, part.area) / fvp_link_depth(mesh, at->cell, part.area, to_part);

  *shift = fvp_step(to_part, -1 / conductance, conormal);
  return conductance;
}

/* Nothing flows where the measure is 0, which is on an axis. */
static PetscReal over(PetscReal value, PetscReal measure) {
  return measure > 0 ? value / measure : 0;
}

/* Leaves each end's rho in the scratch. */
static PetscErrorCode measure_ends(const FvpCellOperator *discrete, FvpCellJoints *joints) {
  const FvpProblem *problem = discrete->base.problem;

  for (PetscInt e = 0; e < joints->geometry->n_ends; e++) {
    const FvpEnd *end = joints->geometry->ends + e;
    const PetscReal measure = fvp_problem_measure(problem, end->flat.centroid);
    FvpCellEnd *own = joints->ends + e;
    FvpInterfaceData data;
    PetscCall(fvp_problem_interface(problem, end->joint, end->flat.centroid, &data));
    own->half = over(1 / half_way(discrete, end->face, end->flat, &own->shift), measure);
    own->rise = over(1 / discrete->walls[end->face].conductance, measure);
    joints->own[e][0] = own->half + over(0.5 * data.resistance / fvp_norm(end->flat.area), measure);
    joints->own[e][1] = 0;
  }
  return 0;
}

static PetscErrorCode measure_faces(FvpCellOperator *discrete, FvpCellJoints *joints) {
  const FvpProblem *problem = discrete->base.problem;
  const FvpJoints *geometry = joints->geometry;

  for (PetscInt b = 0; b < discrete->mesh->n_owned_boundary; b++) {
    if (geometry->end_start[b + 1] == geometry->end_start[b]) continue;
    FvpCellJoinedFace *face = joints->faces + joints->n_faces++;
    FvpCondition condition;
    *face = (FvpCellJoinedFace){.face = b, .rest = fvp_joints_measure_rest(geometry, b)};
    discrete->drains[b] = 0;
    if (fvp_norm(face->rest.area) == 0) continue;
    PetscCall(fvp_problem_condition(problem, b, face->rest.centroid, &condition));
    const PetscReal measure = fvp_problem_measure(problem, face->rest.centroid);
    const PetscReal half = half_way(discrete, b, face->rest, &face->shift);
    const PetscReal transfer = condition.h * fvp_norm(face->rest.area);
    face->freedom = half / (half + transfer);
    face->rise = over(1 / discrete->walls[b].conductance, measure);
    discrete->drains[b] = measure * (isinf(transfer) ? half : face->freedom * transfer);
  }
  return 0;
}

static PetscErrorCode add_unknowns(FvpCellOperator *discrete, FvpCellJoints *joints) {
  FvpUnknowns *unknowns = &discrete->base.unknowns;
  PetscInt64 n_global = joints->n_faces;

  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &n_global, 1, MPIU_INT64, MPI_SUM, discrete->mesh->comm));
  FVP_REQUIRE(n_global < PETSC_MAX_INT - unknowns->n_global,
              "%s: with its interfaces the unknowns are more than this PETSc's indices hold",
              discrete->mesh->cells->source);
  joints->first_unknown = unknowns->n_unknowns;
  unknowns->n_unknowns += joints->n_faces;
  unknowns->n_global += (PetscInt)n_global;
  return 0;
}

PetscErrorCode fvp_cell_joints_create(FvpCellOperator *discrete) {
  const FvpProblem *problem = discrete->base.problem;
  const FvpJoints *geometry = problem->joints;

  if (!geometry) return 0;
  FVP_CALLOC(1, &discrete->joints);
  FvpCellJoints *joints = discrete->joints;
  joints->geometry = geometry;
  FVP_CALLOC(geometry->n_ends, &joints->ends);
  FVP_CALLOC(geometry->n_ends, &joints->faces);
  FVP_CALLOC(discrete->mesh->n_boundary, &joints->rises);
  FVP_CALLOC(geometry->n_ends, &joints->own);
  FVP_CALLOC(geometry->n_ends, &joints->far);
  FVP_CALLOC(geometry->n_ends, &joints->flows);
  FVP_CALLOC(geometry->n_ends, &joints->calls);
  FVP_TOGETHER(discrete->mesh->comm, measure_ends(discrete, joints));
  PetscCall(fvp_joints_exchange(geometry, 2, *joints->own, *joints->far));
  for (PetscInt e = 0; e < geometry->n_ends; e++) {
    joints->ends[e].conductance = over(1, joints->own[e][0] + joints->far[e][0]);
    joints->ends[e].share = joints->far[e][0] * joints->ends[e].conductance;
  }
  FVP_TOGETHER(discrete->mesh->comm, measure_faces(discrete, joints));
  return add_unknowns(discrete, joints);
}

void fvp_cell_joints_destroy(FvpCellJoints **joints) {
  FVP_SCOPED FvpCellJoints *old = FVP_TAKE(joints);

  if (!old) return;
  free(old->ends);
  free(old->faces);
  free(old->rises);
  free(old->own);
  free(old->far);
  free(old->flows);
  free(old->calls);
}

/* Leaves each end's source and jump in the scratch. */
static PetscErrorCode read_data(const FvpTerms *terms, const FvpCellJoints *joints,
                                FvpCellLoad *load) {
  const FvpProblem *problem = terms->problem;

  FVP_ALLOC(joints->geometry->n_ends, &load->ends);
  for (PetscInt e = 0; e < joints->geometry->n_ends; e++) {
    const FvpEnd *end = joints->geometry->ends + e;
    FvpInterfaceData data;
    PetscCall(fvp_problem_interface(problem, end->joint, end->flat.centroid, &data));
    joints->own[e][0] = terms->interface_data * data.flux * fvp_norm(end->flat.area) *
                        fvp_problem_measure(problem, end->flat.centroid);
    joints->own[e][1] = terms->interface_data * data.jump;
  }
  for (PetscInt b = 0; b < problem->mesh->n_boundary; b++)
    if (joints->geometry->open[b] < 1) load->walls[b] = (FvpWallLoad){0};
  for (const FvpCellJoinedFace *at = joints->faces; at < joints->faces + joints->n_faces; at++) {
    const PetscReal area =
        fvp_norm(at->rest.area) * fvp_problem_measure(problem, at->rest.centroid);
    FvpCondition condition;
    if (area == 0) continue;
    PetscCall(terms->condition(terms, at->face, at->rest.centroid, &condition));
    load->walls[at->face] = (FvpWallLoad){condition.value, 0, at->freedom * condition.flux * area};
  }
  return 0;
}

PetscErrorCode fvp_cell_joints_load(const FvpTerms *terms, FvpCellLoad *load) {
  const FvpCellJoints *joints = fvp_cell_operator(load->base.discrete)->joints;

  if (!joints) return 0;
  FVP_TOGETHER(terms->problem->mesh->comm, read_data(terms, joints, load));
  PetscCall(fvp_joints_exchange(joints->geometry, 2, *joints->own, *joints->far));
  for (PetscInt e = 0; e < joints->geometry->n_ends; e++) {
    const PetscReal sign = joints->geometry->ends[e].side == 0 ? 0.5 : -0.5;
    load->ends[e].source = joints->ends[e].share * 0.5 * (joints->own[e][0] + joints->far[e][0]);
    load->ends[e].jump = sign * (joints->own[e][1] + joints->far[e][1]);
  }
  return 0;
}
