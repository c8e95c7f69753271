/* The local problems of cells, four at a time.
 *
 * With phi the cell's basis, psi a face's, and x the coefficients of all the cell's faces,
 *   A = (k grad phi, grad phi)_T,           N = (psi, k grad phi . n)_F,    P = P_F phi,
 *   B = A - sum_F (phi, k grad phi . n)_F,  M = (sink phi, phi)_T,          S = tau_F |F|.
 * Then  A r = B u_T + N x,  and with  A = C C^T  the energy is
 *   |C^-1 B u_T + C^-1 N x|^2 + |sqrt(S) (x - P u_T)|^2 + u_T . M u_T.
 * Its matrix in u_T alone is D D^T. integrals.c and simplex.c make the integrals, and condense.c
 * does the algebra. Nothing here is collective. */
#pragma once

#include "operator/hybrid/lanes.h"
#include "operator/hybrid/rules.h"

/* The cells from `first` on. Lanes past the last owned cell repeat it, and cells with fewer faces
 * than the others have faces of zeros. It is one allocation. */
typedef struct FvpBatch {
  PetscInt first, n_cells, n_faces;
  int n_terms, size;
  PetscInt (*entries)[FVP_LANES]; /* [n_faces] positions in faces.of_cell, or -1 */
  FvpLanes *moments;              /* [FVP_MOST_MOMENTS] the integrals of the monomials */
  FvpLanes *stiffness;            /* packed: A with 1 for the constant, then C */
  FvpLanes *coupling;             /* [n_terms][n_terms] the columns of B, then of C^-1 B */
  FvpLanes *normals;              /* [n_faces][size][n_terms] the columns of N, then of C^-1 N */
  FvpLanes *traces;               /* [n_faces][size][n_terms] the rows of sqrt(S) P */
  FvpLanes *roots, *taus;         /* [n_faces] sqrt(S) and tau */
  FvpLanes *inner;                /* packed: D */
  FvpLanes *mass;                 /* packed: M; NULL without sinks */
} FvpBatch;

/* For a constant k, an entry of A or B is a sum of terms  factor * k[component] * moments[moment],
 * where k is in the cell's frame and has the components of an FvpTensor. */
typedef struct {
  int entry, component, moment;
  PetscReal factor;
} FvpMomentTerm;

typedef struct FvpHybridTables {
  int n_moments; /* that A, B and the means need */
  int n_stiffness, n_coupling;
  FvpMomentTerm stiffness[9 * FVP_MOST_CELL_TERMS * (FVP_MOST_CELL_TERMS + 1) / 2];
  FvpMomentTerm coupling[9 * FVP_MOST_CELL_TERMS * FVP_MOST_CELL_TERMS];

  /* Means over the reference simplex, and over the face opposite each of its corners. */
  PetscReal moments[FVP_MOST_MOMENTS];
  PetscReal traces[4][FVP_MOST_FACE_TERMS][FVP_MOST_CELL_TERMS];    /* of psi phi */
  PetscReal slopes[4][FVP_MOST_FACE_TERMS][FVP_MOST_CELL_TERMS][3]; /* of psi grad phi */
} FvpHybridTables;

/* Room for making batches. All zeros is empty. */
typedef struct {
  FvpBatch *batch;
  FvpLanes *room; /* [faces.most][size][n_terms] for the caller */
  FvpCellRule cell;
  PetscBool bent[FVP_LANES]; /* the cell has a face that is */
  int n_plain;               /* lanes that came from the tables */
  double kept_bytes;         /* of batches that could have been made again */
} FvpLocalWork;

void fvp_local_work_clear(FvpLocalWork *work);

static inline PetscInt fvp_batch_count(const FvpMesh *mesh) {
  return (mesh->n_owned + FVP_LANES - 1) / FVP_LANES;
}

static inline PetscInt fvp_batch_cell(const FvpBatch *batch, int lane) {
  return batch->first + PetscMin(lane, batch->n_cells - 1);
}

/* Makes and factorises batch i, and keeps it in the operator if that is cheaper than making it
 * again, or if it could not be made again: its k or its sinks may change later. */
PetscErrorCode fvp_batch_create(FvpHybrid *hybrid, const FvpTerms *terms, PetscInt i,
                                FvpLocalWork *work);

/* Batch i again. It lasts until `work` is next used. */
PetscErrorCode fvp_batch_get(const FvpHybrid *hybrid, PetscInt i, FvpLocalWork *work,
                             const FvpBatch **batch);

/* The same with each cell's k times `scales`. */
PetscErrorCode fvp_batch_get_scaled(const FvpHybrid *hybrid, PetscInt i, const PetscReal *scales,
                                    FvpLocalWork *work, const FvpBatch **batch);

/* tau_F is this times  (n . k n) |F| / |T|.  Errors on tetrahedra and quadrilaterals fall by a
 * tenth to a half from 1 to 3; beyond that, those of degree 2 rise again. */
#define FVP_PENALTY 3.0

/* simplex.c */

PetscErrorCode fvp_hybrid_tables_create(FvpHybrid *hybrid);

/* Whether cell c is a flat simplex with whole sides. */
PetscBool fvp_simplex_is_plain(const FvpHybrid *hybrid, PetscInt c);

/* Fills the moments and faces of the lanes that are plain and have a constant k, and zeros in the
 * others. k is in the cells' frames. */
void fvp_simplex_integrate(const FvpHybrid *hybrid, const PetscBool plain[FVP_LANES],
                           const FvpLanes k[6], FvpBatch *batch);

/* Adds to A and B what a constant k makes of the moments. */
void fvp_batch_add_constant_k(const FvpHybridTables *tables, const FvpLanes k[6], FvpBatch *batch);

/* integrals.c */

/* Fills the moments and faces of one lane by quadrature, and A and B too unless `constant`. */
PetscErrorCode fvp_batch_integrate(const FvpHybrid *hybrid, int lane, PetscBool constant,
                                   FvpLocalWork *work);

/* Fills cell c's lane of the packed matrix (sink phi, phi); with no terms the sink is 1. */
PetscErrorCode fvp_hybrid_integrate_mass(const FvpHybrid *hybrid, const FvpTerms *terms, PetscInt c,
                                         FvpCellRule *work, FvpLanes *mass);

/* condense.c */

/* Replaces A, B and N with C, C^-1 B and C^-1 N. */
void fvp_batch_factor_stiffness(FvpBatch *batch);

/* Then makes D. */
void fvp_batch_factor_inner(FvpBatch *batch);

/* The condensed matrix is made block by block, from `room` [n_faces][size][n_terms], which the
 * first call fills. The second gives the block [size][size] of faces a and b. */
void fvp_batch_eliminate(const FvpBatch *batch, FvpLanes *room);
void fvp_batch_block(const FvpBatch *batch, const FvpLanes *room, PetscInt a, PetscInt b,
                     FvpLanes *block);

/* What the moments of a source [n_terms] add to the rows of the faces, [n_faces][size]. */
void fvp_batch_pass_on(const FvpBatch *batch, const FvpLanes *source, FvpLanes *rows);

typedef struct {
  FvpLanes unknown[FVP_MOST_CELL_TERMS], best[FVP_MOST_CELL_TERMS]; /* u_T and r */
  FvpLanes mean, misfit;
} FvpRecovered;

/* The cells' polynomials, from those of their faces [n_faces][size]. */
void fvp_batch_recover(const FvpBatch *batch, const FvpLanes *source, const FvpLanes *faces,
                       FvpRecovered *cells);

/* thin.c */

/* Takes out of r what a thin cell's faces do not determine. */
PetscErrorCode fvp_batch_filter(const FvpHybrid *hybrid, const FvpBatch *batch,
                                const FvpLanes *faces, FvpCellRule *work, FvpRecovered *cells);
