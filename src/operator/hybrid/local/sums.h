/* Sums of a cell's basis over the nodes of a rule. Nothing here is collective. */
#pragma once

#include "operator/hybrid/rules.h"

/* One cell's integrals, in the notation of local.h. */
typedef struct {
  const FvpHybrid *hybrid;
  PetscInt c;
  PetscBool constant; /* k is, and there is no measure */
  FvpTensor k;        /* at the centroid */
  PetscReal surface;
  PetscReal moments[FVP_MOST_MOMENTS];

  /* A, of which only the lower triangle, and A - B; unless constant. */
  PetscReal (*stiffness)[FVP_MOST_CELL_TERMS], (*rim)[FVP_MOST_CELL_TERMS];
} FvpCellSums;

typedef struct {
  PetscReal normals[FVP_MOST_FACE_TERMS][FVP_MOST_CELL_TERMS]; /* N */
  PetscReal traces[FVP_MOST_FACE_TERMS][FVP_MOST_CELL_TERMS];  /* P */
  PetscReal normal_k;                                          /* the mean of n . k n */
} FvpFaceSums;

/* Fills `face`. Adds to `rim`, or with a constant k adds the flux of x times each monomial to
 * `moments`. */
void fvp_sums_over_face(FvpCellSums *cell, const FvpFaceRule *rule, FvpFaceSums *face);

/* Fills `stiffness`, and the `moments` of the basis. */
void fvp_sums_inside(FvpCellSums *cell, const FvpQuadrature *rule);

/* Each weighs the rule's nodes in cell c by `values`, or by 1 if that is NULL. The first adds the
 * integrals of the basis to `moments`; the second gives those of its products, packed. */
void fvp_sums_moments(const FvpHybrid *hybrid, PetscInt c, const FvpQuadrature *rule,
                      const PetscReal *values, PetscReal *moments);
void fvp_sums_products(const FvpHybrid *hybrid, PetscInt c, const FvpQuadrature *rule,
                       const PetscReal *values, PetscReal *products);
