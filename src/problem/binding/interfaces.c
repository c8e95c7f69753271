/* The joint that each of the case's interfaces makes. */
#include "problem/binding/binding.h"

PetscErrorCode fvp_problem_bind_interfaces(FvpProblem *problem) {
  FVP_REQUIRE(!problem->spec->n_interfaces, "%s: interfaces are not supported",
              problem->spec->interfaces[0].place);
  return 0;
}
