/* All the functions of a case in one list, each with the part that it plays. */
#pragma once

#include "problem/case/case.h"

typedef enum {
  FVP_ROLE_WHERE,
  FVP_ROLE_CONDUCTIVITY,
  FVP_ROLE_CAPACITY,
  FVP_ROLE_SOURCE,
  FVP_ROLE_POWER, /* of a region or a point */
  FVP_ROLE_TOTAL, /* the power of a surface, or a conductor's inflow */
  FVP_ROLE_VALUE, /* or an ambient value, or surroundings */
  FVP_ROLE_FLUX,
  FVP_ROLE_H,
  FVP_ROLE_EMISSIVITY,
  FVP_ROLE_RESISTANCE,
  FVP_ROLE_INTERFACE_DATUM, /* a surface source, or a jump */
  FVP_ROLE_INITIAL,
  FVP_ROLE_EXACT,
} FvpRole;

typedef struct {
  const FvpFunction *function;
  FvpRole role;
} FvpUse;

/* All zeros is empty. */
typedef struct {
  PetscInt n_uses;
  FvpUse *uses;
} FvpUses;

PetscErrorCode fvp_roles_list(const FvpCase *spec, FvpUses *list);
void fvp_roles_clear(FvpUses *list);

/* What a change of that function makes stale. */
FvpEffect fvp_roles_effect(FvpUse use);

/* Refuses a function that depends on more than its role allows, t in a steady case, and radiation
 * with no unit of temperature. */
PetscErrorCode fvp_roles_check(const FvpCase *spec);
