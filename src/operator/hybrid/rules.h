/* Quadrature over the scheme's cells and faces; hybrid.h has the face rule. Not collective. */
#pragma once

#include "operator/hybrid/hybrid.h"

/* All zeros is empty. */
typedef struct {
  FvpQuadrature rule; /* weights include the problem's measure */
  PetscReal *values;  /* [n_nodes] for the caller */
  size_t capacity;
  FvpFaceRule face;
} FvpCellRule;

/* Exact for polynomials of degree 2 m + 2 on a flat cell. */
PetscErrorCode fvp_hybrid_cell_rule(const FvpHybrid *hybrid, PetscInt c, FvpCellRule *rule);
void fvp_cell_rule_clear(FvpCellRule *rule);

/* The face rule of the reference edge or triangle, or of the unit square. */
PetscErrorCode fvp_hybrid_reference_rule(const FvpHybrid *hybrid, PetscBool square,
                                         FvpFaceRule *rule);

/* The coefficients of a function with these values at a face's nodes. A constant is met exactly. */
void fvp_face_rule_project(const FvpFaceRule *rule, PetscInt size, const PetscReal *values,
                           PetscReal *coefficients);
