/* What passes through the case's interfaces, under either family of schemes. */
#pragma once

#include "results/table.h"
#include "solver/physics/physics.h"

/* Adds the rows "interfaces": the area, the flow from the first side to the second, and the mean
 * drop of phi that way. With a source, the flow is the mean of what leaves the one and enters the
 * other. Collective. */
PetscErrorCode fvp_interfaces_report(const FvpPhysics *physics, FvpResults *results);

/* What flows into the body through owned boundary face b by its own condition, and not by a joint.
 */
PetscReal fvp_interfaces_own_inflow(const FvpPhysics *physics, PetscInt b);
