/* The hybrid scheme of degree m: the hybrid high-order method of Di Pietro and Ern (2015), with
 * cell unknowns of one degree more and the stabilisation of Lehrenfeld and Schoeberl. Start here.
 *
 * A face F has a polynomial u_F of degree m, and a cell T a polynomial u_T of degree m + 1. The
 * reconstruction r, of degree m + 1 and with the mean of u_T, solves
 *   (k grad r, grad w)_T = (k grad u_T, grad w)_T + sum_F (u_F - u_T, k grad w . n)_F
 * for all such w, and the cell's energy is
 *   (k grad r, grad r)_T + sum_F tau_F |u_F - P_F u_T|^2_F + (sink u_T, u_T)_T,
 * where P_F projects on the face's polynomials. Eliminating u_T cell by cell leaves a symmetric
 * positive definite system on the faces, in which a face's rows are the moments of its net inflow.
 * The error is of order m + 2, and that of flows of order 2 m + 2. */
#pragma once

#include "mesh/curved/integration.h"
#include "operator/family.h"
#include "operator/hybrid/basis.h"
#include "operator/hybrid/faces.h"

/* The sum of the condensed matrices of this rank's owned cells, with their walls and joints. The
 * whole matrix is the sum over ranks, so the row of a face that has a ghost is only a part. It is
 * symmetric, and only its lower triangle is stored. The unknowns' matrix leaves out the rows and
 * columns of fixed faces. */
typedef struct {
  PetscInt *start;   /* [n_faces + 1] into columns */
  PetscInt *columns; /* faces; a row's first is its own, and the rest are earlier, in no order */
  PetscReal *blocks; /* [start[n_faces]][size][size] by rows */

  /* [n_faces][size] the product with phi = 1 on all faces, fixed ones too: what sinks and
   * convection take. The blocks include it, but their sums would lose it to rounding. */
  PetscReal *leaks;
} FvpHybridMatrix;

/* A face on the boundary, or on a joint. */
typedef struct {
  PetscInt face, boundary;    /* in the faces, and in the mesh's boundary faces */
  PetscReal share, end_share; /* of the mean over that boundary face, and over its end */
  PetscReal stretch; /* the true area of a warped side over that of its triangles; else 1 */
} FvpHybridWall;

typedef struct {
  FvpOperator base;
  const FvpMesh *mesh;
  PetscInt degree;
  PetscInt n_terms; /* of a cell's polynomials */
  FvpHybridFaces faces;
  FvpHybridMatrix matrix;

  FvpMonomials monomials;
  FvpCellFrame *frames;           /* [n_owned] */
  struct FvpHybridTables *tables; /* see local/local.h */
  struct FvpReadyRules *ready;    /* see ready.h */
  struct FvpBatch **kept; /* by batch: the local problems that are not made again, or NULL */
  PetscReal *drains; /* [size] for each of faces.of_cell: the cell's part of `leaks`; or NULL */

  PetscInt n_walls;
  FvpHybridWall *walls; /* [n_walls] */
  PetscReal
      *films; /* [n_walls][size][size] the integrals of h or 1 / R times two basis functions */

  PetscReal *scratch; /* four face vectors, for products */
} FvpHybrid;

/* The matrix again, with each cell's k times `scales` [n_cells]. It borrows `start` and `columns`
 * from the operator's; the caller frees `blocks` and `leaks`. Not collective. */
PetscErrorCode fvp_hybrid_assemble_scaled(const FvpHybrid *hybrid, const PetscReal *scales,
                                          FvpHybridMatrix *matrix);

/* The matrix times x times `scale`, on the free faces. Not collective. */
void fvp_hybrid_matrix_multiply(const FvpHybridFaces *faces, const FvpHybridMatrix *matrix,
                                const PetscReal *x, PetscReal scale, PetscReal *rows);

/* A rule over a face, with the face's basis at its nodes. The basis is orthonormal in the mean: the
 * first function is 1, and on a plane face its duals are share * basis. It is
 * ordered by degree, and is the same from both cells. All zeros is empty. */
typedef struct {
  FvpQuadrature rule; /* weights and areas include the problem's measure */
  PetscReal measure;  /* the sum of the weights; 0 on an axis of symmetry */
  PetscReal *shares;  /* [n_nodes] sum to 1 */
  PetscReal *basis;   /* [size][n_nodes] */
  PetscBool is_bent;  /* warped or curved */
  PetscReal *duals;   /* [size][n_nodes] P_F g has the coefficients sum of duals[j] * g */
  PetscReal *room;    /* of those three arrays, unless they are the operator's */
  size_t capacity;
  FvpIntegration integration;
} FvpFaceRule;

/* Exact for polynomials of degree 2 m + 2 on a flat face. Areas point out of cell c, which is one
 * of the face's. Not collective. */
PetscErrorCode fvp_hybrid_face_rule(const FvpHybrid *hybrid, PetscInt f, PetscInt c,
                                    FvpFaceRule *rule);
void fvp_face_rule_clear(FvpFaceRule *rule);

/* If face f is a whole edge or triangle, gives its `dim` vertices by rising id and returns true. */
PetscBool fvp_hybrid_face_corners(const FvpHybrid *hybrid, PetscInt f, PetscInt corners[3]);

/* hats[i] are the coefficients of the linear function that is 1 at corner i of such a face and 0 at
 * its others; nearly so if the face is curved, or the measure varies. */
void fvp_hybrid_corner_hats(const FvpHybrid *hybrid, PetscReal hats[3][FVP_MOST_FACE_TERMS]);

/* The family's field. r and u_T are sampled as FVP_PHI_BEST and FVP_PHI_UNKNOWN. */
typedef struct {
  FvpPhi base;
  PetscReal *faces;          /* face vector of u_F, with ghosts and fixed faces */
  PetscReal *taus;           /* like faces.of_cell */
  PetscReal *misfits;        /* [n_owned] sum_F tau_F |u_F - P_F u_T|^2_F, from differences */
  PetscReal *levels;         /* [n_owned] a value near the cell's, which the next two leave out */
  PetscReal *unknown, *best; /* [n_owned][n_terms] u_T and r in the cell's basis */
} FvpHybridPhi;
