#include "solver/physics/anderson.h"

#include "linear/reals.h"

enum { DEPTH = FVP_ANDERSON_DEPTH };

/* An older iterate is left out if less than this share of its square is new. */
static const PetscReal least_novelty = 1e-10;

static PetscErrorCode remember(FvpAnderson *mixing, const FvpProfile *image,
                               const FvpProfile *guess) {
  const int last = PetscMin(mixing->n_kept, DEPTH - 1);
  PetscReal **lists[] = {mixing->guesses, mixing->changes};

  for (int k = 0; k < 2; k++) {
    if (!lists[k][last]) FVP_ALLOC(guess->n_numbers, lists[k] + last);
    PetscReal *oldest = lists[k][last];
    memmove(lists[k] + 1, lists[k], last * sizeof *lists[k]);
    lists[k][0] = oldest;
  }
  mixing->n_kept = last + 1;
  for (size_t i = 0; i < guess->n_numbers; i++) {
    mixing->guesses[0][i] = guess->numbers[i];
    mixing->changes[0][i] = image->numbers[i] - guess->numbers[i];
  }
  return 0;
}

/* Over the centroids and faces: the products of the newest change and the differences between
 * successive ones. */
static PetscErrorCode multiply(const FvpAnderson *mixing, const FvpProfile *form,
                               PetscReal products[DEPTH][DEPTH]) {
  const FvpMesh *mesh = form->mesh;
  const size_t first_wall = (size_t)mesh->n_cells * form->n_terms;

  for (PetscInt item = 0; item < mesh->n_owned + mesh->n_owned_boundary; item++) {
    const size_t at =
        item < mesh->n_owned ? (size_t)item * form->n_terms : first_wall + item - mesh->n_owned;
    PetscReal row[DEPTH] = {mixing->changes[0][at]};
    for (int i = 1; i < mixing->n_kept; i++)
      row[i] = mixing->changes[i - 1][at] - mixing->changes[i][at];
    for (int i = 1; i < mixing->n_kept; i++)
      for (int j = 0; j < mixing->n_kept; j++) products[i][j] += row[i] * row[j];
  }
  return fvp_reals_sum(mesh->comm, (size_t)DEPTH * DEPTH, products);
}

/* Solves the normal equations, whose right side is column 0, into that column. */
static void fit(int n, PetscReal products[DEPTH][DEPTH]) {
  PetscReal squares[DEPTH];

  for (int i = 1; i < n; i++) squares[i] = products[i][i];
  for (int i = 1; i < n; i++) {
    const PetscBool novel = products[i][i] > least_novelty * squares[i];
    fvp_dense_scale(n, novel ? 1 / products[i][i] : 0, products[i]);
    for (int j = 1; j < n; j++)
      if (j != i) fvp_dense_step(n, products[j], -products[j][i], products[i]);
  }
}

PetscErrorCode fvp_anderson_mix(FvpAnderson *mixing, PetscReal damping, const FvpProfile *image,
                                FvpProfile *guess) {
  PetscReal products[DEPTH][DEPTH] = {{0}};

  PetscCall(remember(mixing, image, guess));
  PetscCall(multiply(mixing, guess, products));
  fit(mixing->n_kept, products);
  PetscCall(PetscArrayzero(guess->numbers, guess->n_numbers));
  for (int k = 0; k < mixing->n_kept; k++) {
    const PetscReal weight =
        (k ? products[k][0] : 1) - (k + 1 < mixing->n_kept ? products[k + 1][0] : 0);
    for (size_t i = 0; i < guess->n_numbers; i++)
      guess->numbers[i] += weight * (mixing->guesses[k][i] - mixing->guesses[0][i] +
                                     damping * mixing->changes[k][i]);
  }
  for (size_t i = 0; i < guess->n_numbers; i++) guess->numbers[i] += mixing->guesses[0][i];
  return fvp_profile_measure(guess);
}

void fvp_anderson_forget(FvpAnderson *mixing) {
  mixing->n_kept = 0;
}

void fvp_anderson_clear(FvpAnderson *mixing) {
  for (int k = 0; k < DEPTH; k++) {
    free(mixing->guesses[k]);
    free(mixing->changes[k]);
  }
  *mixing = (FvpAnderson){0};
}
