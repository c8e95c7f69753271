/* Orthomin with one earlier direction. With the rows r, their step z and its product q = A z,
 *
 *   z -= beta z',  q -= beta q',   beta  = (q, q') / (q', q'),
 *   x += alpha z,  r -= alpha q,   alpha = (q, r) / (q, q),
 *
 * where a prime marks the last iteration's. Since r is already orthogonal to q', all the products
 * come from one pass over q as it first is, and all the updates from a second. */
#include "solver/loop/orthomin.h"

#include "linear/reals.h"

/* The rate is judged over this many iterations. */
enum { SPAN = 5 };

typedef struct {
  PetscReal q_q, q_r, q_last, r_r;
} Products;

static PetscErrorCode take_products(const FvpKrylovTask *task, const PetscReal *q,
                                    const PetscReal *last, Products *products) {
  const FvpKrylovTask own = *task;
  const PetscInt n = task->system->unknowns.n_unknowns;
  const PetscReal *r = task->rows;
  PetscReal q_q = 0, q_r = 0, q_last = 0, r_r = 0;

#pragma omp simd reduction(+ : q_q, q_r, q_last, r_r)
  for (PetscInt i = 0; i < n; i++) {
    const PetscReal weight = fvp_cycle_weight(&own, i), fall = weight * q[i], row = weight * r[i];
    q_q += fall * fall;
    q_r += fall * row;
    q_last += fall * (weight * last[i]);
    r_r += row * row;
  }
  *products = (Products){q_q, q_r, q_last, r_r};
  return fvp_reals_sum(task->system->mesh->comm, FVP_N_REALS(*products), products);
}

/* The first direction is the task's own step. */
static void start(const FvpOrthomin *method, const FvpKrylovTask *task, PetscReal alpha) {
  const PetscInt n = task->system->unknowns.n_unknowns;
  PetscReal *restrict z = method->steps[0], *restrict x = task->step, *restrict r = task->rows;
  const PetscReal *restrict q = method->falls[0];

  for (PetscInt i = 0; i < n; i++) {
    z[i] = x[i];
    x[i] *= alpha;
    r[i] -= alpha * q[i];
  }
}

static void update(const FvpOrthomin *method, const FvpKrylovTask *task, int now, PetscReal alpha,
                   PetscReal beta) {
  const PetscInt n = task->system->unknowns.n_unknowns;
  PetscReal *z = method->steps[now], *q = method->falls[now], *x = task->step, *r = task->rows;
  const PetscReal *last_z = method->steps[!now], *last_q = method->falls[!now];

#pragma omp simd
  for (PetscInt i = 0; i < n; i++) {
    z[i] -= beta * last_z[i];
    q[i] -= beta * last_q[i];
    x[i] += alpha * z[i];
    r[i] -= alpha * q[i];
  }
}

static PetscErrorCode find_direction(const FvpOrthomin *method, const FvpKrylovTask *task,
                                     PetscInt iteration, Products *products) {
  FvpSystem *system = task->system;
  const int now = iteration % 2;
  PetscReal *z = iteration ? method->steps[now] : task->step, *q = method->falls[now];

  if (iteration) {
    PetscCall(fvp_sets_balance(&system->bodies.levels, task->rows));
    PetscCall(fvp_system_step(system, task->stage, 0, task->rows, z));
  }
  PetscCall(fvp_system_multiply(system, task->stage, z, q));
  return take_products(task, q, iteration ? method->falls[!now] : q, products);
}

PetscErrorCode fvp_orthomin_cycle(FvpOrthomin *method, const FvpKrylovTask *task,
                                  PetscBool *finished) {
  PetscReal last_q_q = 0, first_r_r = 0, fall = 1, earlier_fall = 1;

  for (int i = 0; i < 2 && !method->falls[1]; i++) {
    FVP_ALLOC(task->system->unknowns.n_unknowns, method->steps + i);
    FVP_ALLOC(task->system->unknowns.n_unknowns, method->falls + i);
  }
  *finished = PETSC_FALSE;
  for (PetscInt k = 0; k < task->most_iterations && !*finished; k++) {
    Products products;
    PetscCall(find_direction(method, task, k, &products));
    const PetscReal beta = k ? products.q_last / last_q_q : 0;
    last_q_q = products.q_q - beta * products.q_last;
    if (!(last_q_q > PETSC_SQRT_MACHINE_EPSILON * products.q_q))
      return task->listener(fall, task->context);
    const PetscReal alpha = products.q_r / last_q_q;
    if (k) {
      update(method, task, k % 2, alpha, beta);
    } else {
      start(method, task, alpha);
      first_r_r = products.r_r;
    }
    const PetscReal r_r = products.r_r - alpha * products.q_r;
    fall = sqrt(fmax(r_r, PETSC_MACHINE_EPSILON * products.r_r) / first_r_r);
    PetscCall(task->listener(fall, task->context));
    *finished = fall <= task->fall;
    if ((k + 1) % SPAN) continue;
    if (fall > pow(FVP_SLOW_RATE, SPAN) * earlier_fall) return 0;
    earlier_fall = fall;
  }
  return 0;
}

void fvp_orthomin_clear(FvpOrthomin *method) {
  for (int i = 0; i < 2; i++) {
    fvp_memory_release(method->steps + i);
    fvp_memory_release(method->falls + i);
  }
}
