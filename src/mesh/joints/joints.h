/* Joints: boundary faces that are paired, so that flow passes between them. Start here.
 *
 * A joint has a first and a second side, and is a list of *pieces*: the parts that a face of the
 * one has in common with a face of the other. A piece has two *ends*. Each lies on its own face and
 * lives on the rank that owns that face, so nothing is ever moved or rotated; the two only exchange
 * numbers. The ends on a face tile it, but for its *rest*, which keeps the face's own condition.
 *
 * The two sides of a cut face (cut.h) are one piece (twins.h). Other faces need not match: rank 0
 * gathers both sides (sheet.h), finds the motion of a periodic pair (motion.h), clips each face by
 * those that it touches (contacts.h), and sends the ends to their owners (delivery.h). Calls are
 * collective unless they say not.
 */
#pragma once

#include "mesh/curved/integration.h"

/* A convex polygon on a flat face, or in 2D a segment. */
typedef struct {
  PetscInt start, n_corners; /* in the joints' corners */
} FvpPolygon;

typedef struct {
  PetscInt joint; /* counted in the order of adding */
  PetscInt face;  /* an owned boundary face */
  PetscInt side;  /* 0 on the joint's first side, 1 on its second */
  FvpFace flat;   /* the piece on the flat face; its area points out of the cell */

  /* No corners on a cut face, which is whole and has the same vertices at both ends. */
  FvpPolygon polygon;
  FvpVector origin, duals[2]; /* the parameters at x are 1/2 + duals . (x - origin) */
} FvpEnd;

typedef struct {
  const FvpMesh *mesh; /* borrowed */
  PetscInt n_joints;

  PetscInt n_ends;
  FvpEnd *ends;           /* [n_ends] by face */
  PetscInt *end_start;    /* [n_owned_boundary + 1] into ends */
  PetscSFNode *partners;  /* [n_ends] the rank and the index of the piece's other end */
  PetscSFNode *far_cells; /* [n_ends] that rank, and the index there of the other end's cell */

  /* [n_boundary] the share of each face that is its rest: 1 if it is not joined, 0 if wholly. */
  PetscReal *open;
  PetscInt *rest_start; /* [n_owned_boundary + 1] into rests; only faces that are partly joined */
  FvpPolygon *rests;
  FvpVector *corners;

  PetscReal deepest; /* by which the facets of a curved contact cut into each other */
  PetscSF exchange;  /* roots and leaves are ends */
  PetscSF cells;     /* roots are owned cells, and leaves are ends */
  PetscSF ghosts;    /* roots are owned boundary faces, and leaves are the joined ones of ghosts */
  struct FvpJointDraft *draft; /* until they are finished */
} FvpJoints;

/* How a joint is stated, for messages; the strings must outlive fvp_joints_finish(). */
typedef struct {
  const char *place, *name;
  const char *sides[2]; /* the names of the two sides; not read for a group */
} FvpJointNames;

/* The mesh is the view, if there are cuts. Add the joints, and then finish them. */
PetscErrorCode fvp_joints_create(const FvpMesh *mesh, FvpJoints **joints);
void fvp_joints_destroy(FvpJoints **joints);

/* Pairs the cut faces of one of cells->inner_groups. Each connected sheet of them is crossed from
 * the first side to the second along the axis that it faces most, or outward if it is closed. */
PetscErrorCode fvp_joints_add_group(FvpJoints *joints, FvpJointNames names, PetscInt inner_group);

/* Pairs two sets of faces, each [n_owned_boundary] with 1 for a member: cut faces with their other
 * sides, and the others wherever they touch. For two regions, give all boundary faces of their
 * cells. The sets may have faces in common. Refuses sets that touch nowhere. */
PetscErrorCode fvp_joints_add_between(FvpJoints *joints, FvpJointNames names,
                                      const unsigned char *const sets[2]);

/* Pairs two such sets by the translation, or else the rotation, that takes the one to the other,
 * and refuses them if there is none. They have no rest. Warns if they fit only roughly. */
PetscErrorCode fvp_joints_add_periodic(FvpJoints *joints, FvpJointNames names,
                                       const unsigned char *const sets[2], FvpNotes *notes);

/* Fills the arrays. Refuses a face that is joined twice over. */
PetscErrorCode fvp_joints_finish(FvpJoints *joints);

/* Gives each end the `width` reals that its partner has in `own`; both are [n_ends][width]. */
PetscErrorCode fvp_joints_exchange(const FvpJoints *joints, PetscInt width, const PetscReal *own,
                                   PetscReal *far);

/* Gives each end, in `far` [n_ends], the value that a field [n_owned] has in its partner's cell. */
PetscErrorCode fvp_joints_fetch(const FvpJoints *joints, const PetscReal *field, PetscReal *far);

/* Copies the owners' values to the ghosts' joined faces in an array [n_boundary]. */
PetscErrorCode fvp_joints_update_ghosts(const FvpJoints *joints, PetscReal *values);

/* The area vector and the centroid of the rest of an owned face that is partly joined. Not
 * collective. */
FvpFace fvp_joints_measure_rest(const FvpJoints *joints, PetscInt b);

/* A rule over end e on its true face, as fvp_integration_side() gives for a side. The parameters
 * are about as round as a unit square, and are the same function of the place at both ends. On a
 * flat joint the two cover the same polygon; on a curved one between unlike meshes they differ as
 * the facets do. Not collective. */
PetscErrorCode fvp_joints_integrate_end(const FvpJoints *joints, PetscInt e, int degree,
                                        FvpIntegration *integration);

/* The same over the rest of an owned face that is partly joined. Not collective. */
PetscErrorCode fvp_joints_integrate_rest(const FvpJoints *joints, PetscInt b, int degree,
                                         FvpIntegration *integration);

/* The share of boundary face b that keeps its own condition; `joints` may be NULL. */
static inline PetscReal fvp_joints_open(const FvpJoints *joints, PetscInt b) {
  return joints ? joints->open[b] : 1;
}
