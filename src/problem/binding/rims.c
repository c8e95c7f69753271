/* Where a fixed value or a conductor meets both sides of a periodic pair, the jump must suit it.
 * Otherwise phi has two values along that rim, and the flow between them is infinite. */
#include "linear/reals.h"
#include "problem/binding/binding.h"

/* Places within this share of a piece are one, and so are values within this share of the data. */
static const PetscReal nearness = 1e-6, agreement = 1e-4;

/* The one corner of an end that is compared: of those that a wall holds, the first. */
typedef struct {
  PetscReal rank; /* a function of its parameters, which both ends share; infinite for none */
  PetscReal value, conductor;
  FvpVector point;
} Corner;

/* Gives each vertex a face that holds it, or -1. */
static void find_holders(const FvpProblem *problem, PetscInt *holders) {
  const FvpMesh *mesh = problem->mesh;
  FvpSideWalk side;

  for (PetscInt v = 0; v < mesh->cells->n_vertices; v++) holders[v] = -1;
  for (PetscInt b = 0; b < mesh->n_boundary; b++) {
    if (!isinf(problem->conditions[b].h)) continue;
    fvp_mesh_boundary_side(mesh, b, &side);
    for (PetscInt i = 0; i < side.n_vertices; i++) holders[side.vertices[i]] = b;
  }
}

/* A face that holds a vertex of the end's own face, and x too; or -1. */
static PetscInt holder_at(const FvpMesh *mesh, const PetscInt *holders, const FvpEnd *end,
                          FvpVector x) {
  FvpSideWalk side;

  fvp_mesh_boundary_side(mesh, end->face, &side);
  for (PetscInt i = 0; i < side.n_vertices; i++) {
    const PetscInt b = holders[side.vertices[i]];
    if (b < 0) continue;
    const FvpFace *face = &mesh->boundary[b].face;
    const FvpVector arm = fvp_subtract(x, face->centroid);
    const PetscReal radius = fvp_norm(fvp_subtract(mesh->points[side.vertices[i]], face->centroid));
    if (fabs(fvp_dot(arm, fvp_unit(face->area))) < nearness * radius &&
        fvp_norm(arm) < (1 + nearness) * radius)
      return b;
  }
  return -1;
}

static PetscErrorCode choose_corner(const FvpProblem *problem, const PetscInt *holders,
                                    const FvpEnd *end, Corner *corner) {
  FvpCondition condition;

  *corner = (Corner){.rank = INFINITY};
  if (problem->spec->interfaces[end->joint].kind != FVP_INTERFACE_PERIODIC) return 0;
  for (PetscInt i = 0; i < end->polygon.n_corners; i++) {
    const FvpVector x = problem->joints->corners[end->polygon.start + i];
    const FvpVector arm = fvp_subtract(x, end->origin);
    const PetscReal rank = fvp_dot(end->duals[0], arm) + M_PI * fvp_dot(end->duals[1], arm);
    const PetscInt b = holder_at(problem->mesh, holders, end, x);
    if (b < 0 || rank >= corner->rank) continue;
    /* Just inside the face, in case its formula jumps at the rim. */
    const FvpVector inward = fvp_subtract(problem->mesh->boundary[b].face.centroid, x);
    PetscCall(fvp_problem_condition(problem, b, fvp_step(x, 1e-9, inward), &condition));
    *corner = (Corner){rank, condition.value, fvp_problem_conductor(problem, b), x};
  }
  return 0;
}

static PetscErrorCode choose_corners(const FvpProblem *problem, Corner **corners) {
  FVP_SCOPED PetscInt *holders = NULL;
  const FvpJoints *joints = problem->joints;

  FVP_ALLOC(problem->mesh->cells->n_vertices, &holders);
  FVP_ALLOC(2 * joints->n_ends, corners);
  find_holders(problem, holders);
  for (PetscInt e = 0; e < joints->n_ends; e++)
    PetscCall(choose_corner(problem, holders, joints->ends + e, *corners + e));
  return 0;
}

/* The score is 1 + the joint. */
static PetscErrorCode find_clash(const FvpProblem *problem, const Corner *own, const Corner *far,
                                 PetscReal size, FvpPlace *place) {
  const FvpJoints *joints = problem->joints;
  FvpInterfaceData data;

  for (PetscInt e = 0; e < joints->n_ends; e++) {
    const FvpEnd *end = joints->ends + e;
    if (end->side != 0 || !(fabs(own[e].rank - far[e].rank) < nearness)) continue;
    PetscCall(fvp_problem_interface(problem, end->joint, own[e].point, &data));
    const PetscReal miss = fabs(far[e].value - own[e].value - data.jump);
    if (data.resistance == 0 &&
        (own[e].conductor != far[e].conductor || miss > agreement * (size + fabs(data.jump))))
      *place = (FvpPlace){1 + end->joint, fvp_mesh_to_space(problem->mesh, own[e].point)};
  }
  return 0;
}

PetscErrorCode fvp_problem_warn_of_rims(FvpProblem *problem) {
  FVP_SCOPED Corner *corners = NULL;
  MPI_Comm comm = problem->mesh->comm;
  FvpPlace place = {0};
  FvpRange range;

  if (!problem->joints) return 0;
  FVP_TOGETHER(comm, choose_corners(problem, &corners));
  Corner *far = corners + problem->joints->n_ends;
  PetscCall(fvp_joints_exchange(problem->joints, FVP_N_REALS(Corner), (PetscReal *)corners,
                                (PetscReal *)far));
  PetscCall(fvp_problem_data_range(problem, &range));
  const PetscReal size =
      range.lower > range.upper ? 0 : range.upper - range.lower + nearness * fabs(range.upper);
  FVP_TOGETHER(comm, find_clash(problem, corners, far, size, &place));
  PetscCall(fvp_reals_worst(comm, &place));
  if (place.score == 0) return 0;
  const FvpCaseInterface *interface = problem->spec->interfaces + (PetscInt)place.score - 1;
  return fvp_notes_add(&problem->notes, FVP_WARNING,
                       "%s: the fixed values or conductors at the rim of the periodic pair \"%s\" "
                       "do not differ by its jump, as at " FVP_POINT_FORMAT
                       ". The flow there is infinite, so the results and any bands depend on the "
                       "mesh; let the values rise by the jump from the first side to the second",
                       interface->place, interface->name, FVP_POINT(place.point));
}
