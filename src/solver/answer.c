#include "solver/answer.h"

void fvp_answer_release(FvpAnswer *answer) {
  fvp_load_destroy(&answer->load);
  free(answer->flows.rows);
  free(answer->flows.walls);
  free(answer->flows.supplies);
  free(answer->convergence.failure);
  free(answer->convergence.history);
  *answer = (FvpAnswer){.state = answer->state, .conductors = answer->conductors};
}

void fvp_answer_clear(FvpAnswer *answer) {
  fvp_answer_release(answer);
  fvp_memory_release(&answer->state.high);
  fvp_memory_release(&answer->state.low);
  fvp_memory_release(&answer->conductors);
}

/* Knuth's sum without error: a + b = the result + *rest. */
static inline PetscReal two_sum(PetscReal a, PetscReal b, PetscReal *rest) {
  const PetscReal sum = a + b, b_part = sum - a;

  *rest = (a - (sum - b_part)) + (b - b_part);
  return sum;
}

void fvp_state_add(FvpState state, PetscInt n, PetscReal factor, const PetscReal *step) {
  for (PetscInt i = 0; i < n && !state.low; i++) state.high[i] += factor * step[i];
  for (PetscInt i = 0; i < n && state.low; i++) {
    /* Fused into the sum, the product would be rounded in some of its uses only. */
    const volatile PetscReal change = factor * step[i];
    PetscReal rest;
    const PetscReal sum = two_sum(state.high[i], change, &rest);
    state.high[i] = two_sum(sum, rest + state.low[i], state.low + i);
  }
}
