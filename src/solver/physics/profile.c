/* At degree 1 the coefficients are phi and its gradient. Above that they go with monomials in the
 * frame that makes the cell round, and are found by sampling the field's own polynomial on a
 * lattice in that frame, which is exact. */
#include "solver/physics/profile.h"

#include "base/inline.h"
#include "linear/reals.h"
#include "operator/walls.h"

enum { MOST_TERMS = FVP_MOST_COLUMNS + 1 };

/* Fills `values` with the monomials of `at` in rising degree, and `powers` with their exponents. */
FVP_INLINE PetscInt monomials(const PetscInt dim, const int degree, FvpVector at, PetscReal *values,
                              FvpVector *powers) {
  const PetscReal x[] = {1, at.x, at.x * at.x, at.x * at.x * at.x};
  const PetscReal y[] = {1, at.y, at.y * at.y, at.y * at.y * at.y};
  const PetscReal z[] = {1, at.z, at.z * at.z, at.z * at.z * at.z};
  PetscInt n = 0;

#pragma GCC unroll 4
  for (int total = 0; total <= degree; total++) {
    const int n_rows = dim == 3 ? total + 1 : 1;
#pragma GCC unroll 4
    for (int k = 0; k < n_rows; k++) {
#pragma GCC unroll 4
      for (int j = 0; j <= total - k; j++, n++) {
        values[n] = x[total - j - k] * y[j] * z[k];
        if (powers) powers[n] = (FvpVector){total - j - k, j, k};
      }
    }
  }
  return n;
}

/* The inverse of the Cholesky factor of the vertices' second moment about the centroid. */
static FvpMatrix round_frame(const FvpMesh *mesh, PetscInt c) {
  FvpVector rows[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

  for (PetscInt i = 0; i < mesh->dim; i++) {
    for (PetscInt j = 0; j <= i; j++) {
      PetscReal sum = 0;
      PetscInt count = 0;
      for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node); count++) {
        const FvpVector r = fvp_subtract(mesh->points[*node.vertex], mesh->centroids[c]);
        sum += fvp_dot(rows[i], r) * fvp_dot(rows[j], r);
      }
      rows[i] =
          j < i ? fvp_step(rows[i], -sum / count, rows[j]) : fvp_scale(sqrt(count / sum), rows[i]);
    }
  }
  return (FvpMatrix){rows[0], rows[1], rows[2]};
}

PetscErrorCode fvp_profile_create(const FvpMesh *mesh, const FvpFluxScheme *flux,
                                  FvpProfile *profile) {
  PetscReal values[MOST_TERMS];

  *profile = (FvpProfile){.mesh = mesh, .degree = (int)flux->order - 1};
  profile->n_terms = monomials(mesh->dim, profile->degree, (FvpVector){0}, values, NULL);
  profile->n_numbers = (size_t)mesh->n_cells * profile->n_terms + mesh->n_boundary;
  FVP_CALLOC(profile->n_numbers, &profile->numbers);
  if (profile->degree == 1) return 0;
  FVP_ALLOC(mesh->n_cells, &profile->frames);
  for (PetscInt c = 0; c < mesh->n_cells; c++) profile->frames[c] = round_frame(mesh, c);
  return 0;
}

void fvp_profile_clear(FvpProfile *profile) {
  free(profile->numbers);
  free(profile->frames);
  *profile = (FvpProfile){0};
}

FVP_INLINE PetscReal sum_terms(const PetscInt dim, const int degree, FvpVector at,
                               const PetscReal *terms) {
  PetscReal values[MOST_TERMS], sums[2] = {0, 0};
  const PetscInt n = monomials(dim, degree, at, values, NULL);

#pragma GCC unroll 20
  for (PetscInt t = 1; t < n; t++) sums[t % 2] += terms[t] * values[t];
  return terms[0] + (sums[0] + sums[1]);
}

PetscReal fvp_profile_polynomial(const FvpProfile *profile, PetscInt c, FvpVector x) {
  const FvpVector r = fvp_subtract(x, profile->mesh->centroids[c]);
  const FvpVector at = fvp_matrix_apply(profile->frames + c, r);
  const PetscReal *terms = fvp_profile_cell(profile, c);

  if (profile->mesh->dim == 2)
    return profile->degree == 2 ? sum_terms(2, 2, at, terms) : sum_terms(2, 3, at, terms);
  return profile->degree == 2 ? sum_terms(3, 2, at, terms) : sum_terms(3, 3, at, terms);
}

FvpVector fvp_profile_gradient(const FvpProfile *profile, PetscInt c) {
  const PetscReal *terms = fvp_profile_cell(profile, c);
  const FvpVector slope = {terms[1], terms[2], profile->mesh->dim == 3 ? terms[3] : 0};

  return profile->frames ? fvp_matrix_apply_transposed(profile->frames + c, slope) : slope;
}

PetscErrorCode fvp_profile_roughness(const FvpProfile *profile, PetscReal *roughness) {
  FVP_SCOPED FvpFace *faces = NULL;
  const FvpMesh *mesh = profile->mesh;
  PetscReal sums[2] = {0, 0};

  FVP_ALLOC(mesh->most_sides, &faces);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscInt n_faces = fvp_mesh_faces(mesh, c, faces);
    for (PetscInt s = 0; s < n_faces; s++) {
      const PetscInt other = mesh->across[mesh->side_start[c] + s];
      if (other >= mesh->n_cells) continue;
      sums[0] += PetscSqr(fvp_profile_at(profile, c, faces[s].centroid) -
                          fvp_profile_at(profile, other, faces[s].centroid));
      sums[1]++;
    }
  }
  PetscCall(fvp_reals_sum(mesh->comm, 2, sums));
  *roughness = sqrt(sums[0] / fmax(1, sums[1]));
  return 0;
}

PetscReal fvp_profile_reach(const FvpProfile *profile, PetscInt c) {
  const FvpMesh *mesh = profile->mesh;
  const FvpVector gradient = fvp_profile_gradient(profile, c);
  PetscReal reach = 0;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(mesh->cells, c); fvp_node_next(&node);) {
    const FvpVector r = fvp_subtract(mesh->points[*node.vertex], mesh->centroids[c]);
    reach = fmax(reach, fabs(fvp_dot(gradient, r)));
  }
  return reach;
}

PetscErrorCode fvp_profile_function(void *profile, PetscInt c, FvpVector x, PetscReal *value) {
  *value = fvp_profile_at(profile, c, x);
  return 0;
}

PetscErrorCode fvp_profile_measure(FvpProfile *profile) {
  const FvpMesh *mesh = profile->mesh;
  const PetscReal *walls = fvp_profile_walls(profile);
  PetscReal most[] = {-INFINITY, -INFINITY};

  for (PetscInt i = 0; i < mesh->n_owned + mesh->n_owned_boundary; i++) {
    const PetscReal value =
        i < mesh->n_owned ? *fvp_profile_cell(profile, i) : walls[i - mesh->n_owned];
    most[0] = PetscMax(most[0], value);
    most[1] = PetscMax(most[1], -value);
  }
  PetscCall(fvp_reals_max(mesh->comm, 2, most));
  profile->most = most[0];
  profile->least = -most[1];
  return 0;
}

PetscErrorCode fvp_profile_complete(FvpProfile *profile) {
  FVP_SCOPED PetscReal *column = NULL;
  const FvpMesh *mesh = profile->mesh;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  if (n_ranks == 1) return fvp_profile_measure(profile);
  FVP_ALLOC(mesh->n_cells, &column);
  for (PetscInt t = 0; t < profile->n_terms; t++) {
    for (PetscInt c = 0; c < mesh->n_owned; c++) column[c] = fvp_profile_cell(profile, c)[t];
    PetscCall(fvp_mesh_update_ghosts(mesh, 1, column));
    for (PetscInt c = mesh->n_owned; c < mesh->n_cells; c++)
      fvp_profile_cell(profile, c)[t] = column[c];
  }
  PetscCall(fvp_walls_share(mesh, 1, fvp_profile_walls(profile)));
  return fvp_profile_measure(profile);
}

static PetscErrorCode complete_from_cells(FvpProfile *profile) {
  const FvpMesh *mesh = profile->mesh;

  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    fvp_profile_walls(profile)[b] =
        fvp_profile_at(profile, mesh->boundary[b].cell, mesh->boundary[b].face.centroid);
  return fvp_profile_complete(profile);
}

/* The lattice is the monomials' exponents over the degree; its first node is the centroid. */
typedef struct {
  FvpVector nodes[MOST_TERMS];
  PetscReal inverse[FVP_MOST_COLUMNS * FVP_MOST_COLUMNS]; /* from differences to coefficients */
} Lattice;

static void make_lattice(const FvpProfile *profile, Lattice *lattice) {
  const PetscInt n = profile->n_terms - 1, dim = profile->mesh->dim;
  FvpQr qr = {.n_rows = n, .n_columns = n, .columns = lattice->inverse};
  PetscReal values[MOST_TERMS];

  (void)monomials(dim, profile->degree, (FvpVector){0}, values, lattice->nodes);
  for (PetscInt i = 0; i < n; i++) {
    lattice->nodes[i + 1] = fvp_scale(1.0 / profile->degree, lattice->nodes[i + 1]);
    (void)monomials(dim, profile->degree, lattice->nodes[i + 1], values, NULL);
    for (PetscInt t = 0; t < n; t++) qr.columns[t * n + i] = values[t + 1];
  }
  (void)fvp_qr_factor(&qr, 0);
  fvp_qr_invert(&qr);
}

/* The vector that a cell's frame, which is lower triangular, takes to `at`. */
static FvpVector unframe(const FvpProfile *profile, PetscInt c, FvpVector at) {
  if (!profile->frames) return fvp_scale(profile->mesh->thicknesses[c], at);
  const FvpMatrix *m = profile->frames + c;
  const PetscReal x = at.x / m->x.x, y = (at.y - m->y.x * x) / m->y.y;
  return (FvpVector){x, y, (at.z - m->z.x * x - m->z.y * y) / m->z.z};
}

static PetscErrorCode sample_cells(FvpProfile *profile, FvpPhi *field) {
  const FvpMesh *mesh = profile->mesh;
  const PetscInt n = profile->n_terms - 1;
  FvpNode nodes[MOST_TERMS] = {0};
  PetscReal values[MOST_TERMS];
  Lattice lattice;

  make_lattice(profile, &lattice);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    PetscReal *terms = fvp_profile_cell(profile, c);
    for (PetscInt i = 0; i <= n; i++)
      nodes[i].point = fvp_add(mesh->centroids[c], unframe(profile, c, lattice.nodes[i]));
    PetscCall(fvp_phi_sample(field, FVP_PHI_UNKNOWN, c, n + 1, nodes, values, NULL));
    terms[0] = values[0];
    for (PetscInt i = 1; i <= n; i++) values[i] -= terms[0];
    for (PetscInt t = 0; t < n; t++)
      terms[t + 1] = fvp_dense_dot(n, lattice.inverse + t * n, values + 1) /
                     (profile->frames ? 1 : mesh->thicknesses[c]);
  }
  return 0;
}

static void set_linear(FvpProfile *profile, const PetscReal *phi, const FvpVector *gradient) {
  const FvpVector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

  for (PetscInt c = 0; c < profile->mesh->n_owned; c++) {
    PetscReal *terms = fvp_profile_cell(profile, c);
    terms[0] = phi[c];
    for (PetscInt i = 0; i < profile->mesh->dim; i++)
      terms[1 + i] = fvp_dot(gradient[c], profile->frames ? unframe(profile, c, axes[i]) : axes[i]);
    for (PetscInt t = 1 + profile->mesh->dim; t < profile->n_terms; t++) terms[t] = 0;
  }
}

PetscErrorCode fvp_profile_take(FvpProfile *profile, FvpPhi *field) {
  if (profile->degree == 1 && !field->means)
    set_linear(profile, field->phi, field->gradient);
  else
    FVP_TOGETHER(profile->mesh->comm, sample_cells(profile, field));
  PetscCall(PetscArraycpy(fvp_profile_walls(profile), field->wall_means,
                          profile->mesh->n_owned_boundary));
  return fvp_profile_complete(profile);
}

static PetscErrorCode sample_centroids(FvpProfile *profile, FvpPhiFunction *function,
                                       void *context) {
  PetscCall(PetscArrayzero(profile->numbers, profile->n_numbers));
  for (PetscInt c = 0; c < profile->mesh->n_owned; c++)
    PetscCall(function(context, c, profile->mesh->centroids[c], fvp_profile_cell(profile, c)));
  return 0;
}

PetscErrorCode fvp_profile_take_function(FvpProfile *profile, FvpPhiFunction *function,
                                         void *context) {
  FVP_TOGETHER(profile->mesh->comm, sample_centroids(profile, function, context));
  return complete_from_cells(profile);
}

PetscErrorCode fvp_profile_take_coefficients(FvpProfile *profile, const PetscReal *coefficients) {
  PetscCall(PetscArraycpy(profile->numbers, coefficients,
                          (size_t)profile->mesh->n_owned * profile->n_terms));
  return complete_from_cells(profile);
}

PetscErrorCode fvp_profile_take_linear(FvpProfile *profile, const PetscReal *phi,
                                       const FvpVector *gradient) {
  set_linear(profile, phi, gradient);
  return complete_from_cells(profile);
}

PetscErrorCode fvp_profile_combine(FvpProfile *profile, PetscReal a, const FvpProfile *first,
                                   PetscReal b, const FvpProfile *second) {
  for (size_t i = 0; i < profile->n_numbers; i++)
    profile->numbers[i] = a * first->numbers[i] + b * second->numbers[i];
  return fvp_profile_measure(profile);
}

PetscErrorCode fvp_profile_copy(FvpProfile *profile, const FvpProfile *other) {
  profile->least = other->least;
  profile->most = other->most;
  return PetscArraycpy(profile->numbers, other->numbers, profile->n_numbers);
}

void fvp_profile_swap(FvpProfile *first, FvpProfile *second) {
  const FvpProfile kept = *first;

  *first = *second;
  *second = kept;
}

PetscErrorCode fvp_profile_distance(const FvpProfile *first, const FvpProfile *second,
                                    PetscReal *distance) {
  const FvpMesh *mesh = first->mesh;

  *distance = 0;
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    *distance = fmax(*distance, fabs(*fvp_profile_cell(first, c) - *fvp_profile_cell(second, c)));
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    *distance = fmax(*distance, fabs(fvp_profile_walls(first)[b] - fvp_profile_walls(second)[b]));
  return fvp_reals_max(mesh->comm, 1, distance);
}

/* A polynomial may overshoot far towards a cell's corners, where k is not checked. It is kept near
 * the profile's range, and on the same side of zero. */
static PetscReal tamed(const FvpProfile *profile, PetscReal value) {
  const PetscReal slack = 0.25 * (profile->most - profile->least);
  const PetscReal least =
      profile->least - (profile->least > 0 ? fmin(slack, 0.5 * profile->least) : slack);

  return PetscClipInterval(value, least, profile->most + slack);
}

static PetscReal in_cell(void *context, PetscInt c, FvpVector x) {
  return tamed(context, fvp_profile_at(context, c, x));
}

/* A linear profile's own trace is too rough; the face's mean is the value that its flux implies. */
static PetscReal on_face(void *context, PetscInt b, FvpVector x) {
  const FvpProfile *profile = context;
  const FvpBoundaryFace *at = profile->mesh->boundary + b;
  const PetscReal value = fvp_profile_at(profile, at->cell, x);

  if (profile->degree > 1) return tamed(profile, value);
  return tamed(profile, fvp_profile_walls(profile)[b] +
                            (value - fvp_profile_at(profile, at->cell, at->face.centroid)));
}

static PetscReal blur(void *context, PetscInt c) {
  return fvp_profile_reach(context, c);
}

FvpMoment fvp_profile_moment(const FvpProfile *profile, PetscReal t) {
  return (FvpMoment){t, (void *)profile, in_cell, on_face, profile->blurs ? blur : NULL};
}
