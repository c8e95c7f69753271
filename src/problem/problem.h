/* A case bound to a mesh: which material each cell has, and which condition each boundary face.
 * Ghosts are bound too. Points and tensors here are in the mesh's frame. */
#pragma once

#include "mesh/mesh.h"
#include "problem/case/case.h"

/* k dphi/dn = flux + h (value - phi), with n out of the body. */
typedef struct {
  PetscReal h; /* INFINITY for a fixed value, 0 for a fixed flux */
  PetscReal value, flux;
} FvpCondition;

/* What changes across an interior side; the same from both of its cells. */
typedef enum {
  FVP_SMOOTH,
  FVP_SEAM, /* k is continuous, but k or the source has another formula */
  FVP_JUMP, /* k jumps: between regions, or within one expression */
} FvpContact;

/* How a reported boundary is held. */
typedef struct {
  const char *condition; /* "value", "flux", "convective", "insulated" or "mixed" */
} FvpBoundaryInfo;

/* A conductivity of the case, ready to be evaluated. */
typedef struct {
  const FvpConductivity *formula;
  PetscBool constant, may_jump;
  FvpTensor k; /* if constant */
} FvpMaterial;

typedef struct {
  const FvpMesh *mesh; /* borrowed */
  const FvpCase *spec; /* borrowed */

  PetscBool axisymmetric; /* the mesh is turned about an axis through the origin */
  FvpVector radial;       /* then the unit vector away from that axis */

  PetscInt *materials;     /* [n_cells] index in spec->regions, or -1; NULL if it has no regions */
  unsigned char *contacts; /* FvpContact by side, like mesh->across; NULL if all are smooth */
  PetscBool uniform;       /* k is one constant throughout */
  FvpTensor uniform_k;

  PetscInt *entries;        /* [n_boundary] index in spec->boundaries, or -1 if insulated */
  FvpCondition *conditions; /* [n_boundary] at the face centroids */

  /* What results are reported for, the same on every rank: the mesh's groups, then the case's
   * `where` entries. */
  FvpGroups boundaries, regions;
  PetscInt *boundary_labels; /* [n_boundary] in boundaries */
  PetscInt *region_labels;   /* [n_cells] in regions, or FVP_NO_LABEL; NULL if none exist */
  PetscInt *region_groups;   /* [spec->n_regions] each entry's group in regions; NULL if none */
  FvpBoundaryInfo *boundary_info; /* [boundaries.n_groups] */

  /* Behind fvp_problem_conductivity() and fvp_problem_source(). Regions may overlap, so a cell
   * can take k from one, which `materials` then names, and its source from another. */
  FvpMaterial *material_table; /* [1 + spec->n_regions] the case's own, then each region's */
  PetscInt *source_regions;    /* like materials */
  unsigned char *near_jump;    /* [n_cells] the cell's own formula jumps in or on it; or NULL */

  FvpNotes notes;
} FvpProblem;

/* Refuses unknown names, two conditions on a face, and data that are not finite, k that is not
 * positive definite or h < 0 at any centroid of a cell or face. Collective. */
PetscErrorCode fvp_problem_create(const FvpMesh *mesh, const FvpCase *spec, FvpProblem **problem);
void fvp_problem_destroy(FvpProblem **problem);

/* Evaluates `conditions` again, after the case's data or callbacks have changed. Collective. */
PetscErrorCode fvp_problem_refresh(FvpProblem *problem);

/* k of cell c at a point x inside it or on its surface. Where k jumps at x, or between the
 * centroid and x, it is sampled just short of the jump, so that each cell sees its own side. In 2D,
 * zz is 1 and xz and yz are 0. Unchecked: fvp_problem_create() has checked the centroids. */
FvpTensor fvp_problem_conductivity(const FvpProblem *problem, PetscInt c, FvpVector x);

/* The source function of cell c. */
const FvpFunction *fvp_problem_source(const FvpProblem *problem, PetscInt c);

/* The condition of boundary face b at any point x of it. */
PetscErrorCode fvp_problem_condition(const FvpProblem *problem, PetscInt b, FvpVector x,
                                     FvpCondition *condition);

/* The gradient of the exact solution at the centroid of cell c, in space: as the case gives it, or
 * by differences of high order that stay inside the cell. */
PetscErrorCode fvp_problem_exact_gradient(const FvpProblem *problem, PetscInt c,
                                          FvpVector *gradient);

static inline FvpContact fvp_problem_contact(const FvpProblem *problem, PetscInt side) {
  return problem->contacts ? problem->contacts[side] : FVP_SMOOTH;
}

/* The weight of every integral over a cell or a face at x: 2 pi r if axisymmetric, else 1. */
static inline PetscReal fvp_problem_measure(const FvpProblem *problem, FvpVector x) {
  return problem->axisymmetric ? 2 * M_PI * PetscMax(fvp_dot(problem->radial, x), 0) : 1;
}
