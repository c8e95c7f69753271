/* Integrals from tables. With a constant k, A and B of any cell follow from its moments, since
 * Gauss's theorem makes  B = -(phi, div k grad phi)_T.  In its frame every flat simplex is the
 * reference one, so its moments and faces need no quadrature either. */
#include "operator/hybrid/local/local.h"

/* Where component (a, b) is in an FvpTensor. */
static const int components[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};

/* Adds the term of the moment of monomials i and j, less one power along each of a and b. */
static void add_term(const FvpMonomials *monomials, int i, int j, const int axes[2],
                     FvpMomentTerm term, FvpMomentTerm *terms, int *n_terms) {
  int powers[3];

  if (term.factor == 0) return;
  for (int a = 0; a < 3; a++)
    powers[a] = monomials->powers[i][a] + monomials->powers[j][a] - (a == axes[0]) - (a == axes[1]);
  term.component = components[axes[0]][axes[1]];
  term.moment = fvp_monomials_find(monomials, powers);
  for (int t = *n_terms - 1; t >= 0 && terms[t].entry == term.entry; t--) {
    if (terms[t].component != term.component) continue;
    terms[t].factor += term.factor;
    return;
  }
  terms[(*n_terms)++] = term;
}

static void list_terms(const FvpMonomials *monomials, int n, FvpHybridTables *tables) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      const int *p = monomials->powers[i], *q = monomials->powers[j];
      for (int pair = 0; pair < 9; pair++) {
        const int a = pair / 3, b = pair % 3, axes[2] = {a, b};
        const FvpMomentTerm slopes = {fvp_packed(i, j), .factor = j <= i ? p[a] * q[b] : 0};
        const FvpMomentTerm curvature = {i * n + j, .factor = -q[a] * (q[b] - (a == b))};
        add_term(monomials, i, j, axes, slopes, tables->stiffness, &tables->n_stiffness);
        add_term(monomials, i, j, axes, curvature, tables->coupling, &tables->n_coupling);
      }
    }
  }
}

/* A corner of the reference simplex, from its centroid. */
static FvpVector corner(PetscInt dim, int i) {
  const PetscReal s = 1.0 / (dim + 1);
  return (FvpVector){(i == 1) - s, (i == 2) - s, dim == 3 ? (i == 3) - s : 0};
}

static void tabulate_face(const FvpHybrid *hybrid, const FvpFaceRule *rule, int f) {
  const PetscInt dim = hybrid->mesh->dim, n_nodes = rule->rule.n_nodes;
  const FvpMonomials *monomials = &hybrid->monomials;
  FvpHybridTables *tables = hybrid->tables;
  const FvpVector start = corner(dim, f <= 0), a = fvp_subtract(corner(dim, 1 + (f <= 1)), start);
  const FvpVector b = fvp_subtract(corner(dim, 2 + (f <= 2)), start);
  PetscReal values[FVP_MOST_MOMENTS];

  for (PetscInt q = 0; q < n_nodes; q++) {
    const FvpVector p = rule->rule.nodes[q].point;
    fvp_monomials_evaluate(monomials, tables->n_moments, fvp_step(fvp_step(start, p.x, a), p.y, b),
                           values);
    /* The cone from the centroid over each face is the same part of the simplex. */
    for (int t = 0; t < tables->n_moments; t++) {
      const int *powers = monomials->powers[t], degree = powers[0] + powers[1] + powers[2];
      tables->moments[t] += rule->shares[q] * values[t] * dim / ((dim + 1) * (dim + degree));
    }
    for (PetscInt j = 0; j < hybrid->faces.size; j++) {
      const PetscReal weight = rule->duals[j * n_nodes + q];
      for (int t = 0; t < hybrid->n_terms; t++) {
        const FvpVector slope = fvp_monomials_slope(monomials, t, values);
        tables->traces[f][j][t] += weight * values[t];
        for (int i = 0; i < 3; i++) tables->slopes[f][j][t][i] += weight * fvp_component(slope, i);
      }
    }
  }
}

PetscErrorCode fvp_hybrid_tables_create(FvpHybrid *hybrid) {
  FVP_OWNED(fvp_face_rule_clear) FvpFaceRule rule = {0};
  const PetscInt dim = hybrid->mesh->dim;

  FVP_CALLOC(1, &hybrid->tables);
  hybrid->tables->n_moments = fvp_monomials_count(dim, PetscMax(2 * hybrid->degree, 1));
  list_terms(&hybrid->monomials, (int)hybrid->n_terms, hybrid->tables);
  PetscCall(fvp_hybrid_reference_rule(hybrid, PETSC_FALSE, &rule));
  for (int f = 0; f <= dim; f++) tabulate_face(hybrid, &rule, f);
  return 0;
}

PetscBool fvp_simplex_is_plain(const FvpHybrid *hybrid, PetscInt c) {
  const FvpMesh *mesh = hybrid->mesh;
  const FvpHybridFaces *faces = &hybrid->faces;

  if (mesh->cells->shapes[c] == FVP_POLYHEDRON || fvp_curves_is_curved(mesh->cells, c) ||
      faces->start[c + 1] - faces->start[c] != mesh->dim + 1)
    return PETSC_FALSE;
  for (PetscInt i = faces->start[c]; i < faces->start[c + 1]; i++)
    if (faces->list[faces->of_cell[i]].part != FVP_WHOLE_SIDE) return PETSC_FALSE;
  return PETSC_TRUE;
}

/* Fills one lane's entries, and its tau and S for each unit of  grad lambda . k grad lambda,  where
 * lambda is the barycentric coordinate that is 0 on the face:  |F| = dim |T| |grad lambda|. */
static void measure_faces(const FvpHybrid *hybrid, int lane, FvpBatch *batch) {
  static const int opposite_sides[2][4] = {{1, 2, 0}, {3, 2, 1, 0}};
  const PetscInt c = fvp_batch_cell(batch, lane), dim = hybrid->mesh->dim;
  const FvpMatrix *axes = &hybrid->frames[c].axes;
  const FvpVector slopes[4] = {fvp_add(axes->x, fvp_add(axes->y, axes->z)), axes->x, axes->y,
                               axes->z};
  int order[4] = {0};

  fvp_simplex_order(hybrid->mesh, c, order);
  for (int f = 0; f <= dim; f++) {
    batch->entries[f][lane] = hybrid->faces.start[c] + opposite_sides[dim - 2][order[f]];
    batch->taus[f][lane] = FVP_PENALTY * dim / fvp_norm(slopes[f]);
    batch->roots[f][lane] = FVP_PENALTY * dim * dim * hybrid->mesh->volumes[c];
  }
}

FVP_WIDE void fvp_simplex_integrate(const FvpHybrid *hybrid, const PetscBool plain[FVP_LANES],
                                    const FvpLanes k[6], FvpBatch *batch) {
  const FvpHybridTables *tables = hybrid->tables;
  const int dim = (int)hybrid->mesh->dim, n = batch->n_terms;
  FvpLanes volume = {0};

  for (int f = 0; f <= dim; f++) batch->taus[f] = batch->roots[f] = volume;
  for (int lane = 0; lane < FVP_LANES; lane++) {
    if (!plain[lane]) continue;
    volume[lane] = hybrid->mesh->volumes[fvp_batch_cell(batch, lane)];
    measure_faces(hybrid, lane, batch);
  }
  for (int t = 0; t < tables->n_moments; t++) batch->moments[t] = volume * tables->moments[t];
  for (int f = 0; f <= dim; f++) {
    FvpLanes flux[3]; /* -k grad lambda, and then k times the area vector */
    for (int a = 0; a < 3; a++) {
      const int *row = components[a];
      flux[a] = f ? -k[row[f - 1]] : k[row[0]] + k[row[1]] + k[row[2]];
    }
    const FvpLanes normal = f ? -flux[f - 1] : flux[0] + flux[1] + flux[2];
    FvpLanes root = normal * batch->roots[f];
    for (int lane = 0; lane < FVP_LANES; lane++) root[lane] = sqrt(root[lane]);
    batch->taus[f] *= normal;
    batch->roots[f] = root;
    for (int a = 0; a < 3; a++) flux[a] *= (PetscReal)dim * volume;
    for (int j = 0, i = f * batch->size * n; j < batch->size; j++) {
      for (int t = 0; t < n; t++, i++) {
        const PetscReal *slope = tables->slopes[f][j][t];
        batch->normals[i] = slope[0] * flux[0] + slope[1] * flux[1] + slope[2] * flux[2];
        batch->traces[i] = tables->traces[f][j][t] * root;
      }
    }
  }
}

FVP_INLINE void add_terms(int n_terms, const FvpMomentTerm *terms, const FvpLanes k[6],
                          const FvpLanes *moments, FvpLanes *matrix) {
  for (const FvpMomentTerm *term = terms; term < terms + n_terms; term++)
    matrix[term->entry] += term->factor * k[term->component] * moments[term->moment];
}

FVP_WIDE void fvp_batch_add_constant_k(const FvpHybridTables *tables, const FvpLanes k[6],
                                       FvpBatch *batch) {
  add_terms(tables->n_stiffness, tables->stiffness, k, batch->moments, batch->stiffness);
  add_terms(tables->n_coupling, tables->coupling, k, batch->moments, batch->coupling);
}
