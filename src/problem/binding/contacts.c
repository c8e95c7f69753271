/* What changes across each interior face. */
#include "problem/binding/binding.h"

/* Conductivities that differ by less than this part of themselves are continuous. */
static const PetscReal jump_tolerance = 1e-8;

/* Two formulas are one if their values differ by less than this part of their size. */
static const PetscReal spelling_tolerance = 1e-12;

static PetscBool differ(const FvpTensor *a, const FvpTensor *b) {
  const PetscReal x = sqrt(a->xx), y = sqrt(a->yy), z = sqrt(a->zz);
  const PetscReal changes[] = {(a->xx - b->xx) / a->xx,   (a->yy - b->yy) / a->yy,
                               (a->zz - b->zz) / a->zz,   (a->xy - b->xy) / (x * y),
                               (a->xz - b->xz) / (x * z), (a->yz - b->yz) / (y * z)};

  for (int i = 0; i < 6; i++)
    if (fabs(changes[i]) > jump_tolerance) return PETSC_TRUE;
  return PETSC_FALSE;
}

static PetscBool may_change(const FvpProblem *problem, PetscInt c, PetscInt n) {
  if (problem->rows && problem->rows[c] != problem->rows[n]) return PETSC_TRUE;
  if (problem->near_jump && (problem->near_jump[c] || problem->near_jump[n])) return PETSC_TRUE;
  return problem->materials && (problem->materials[c] != problem->materials[n] ||
                                problem->source_regions[c] != problem->source_regions[n]);
}

static FvpPoint any_moment(const FvpProblem *problem, PetscInt c, FvpVector x) {
  FvpPoint point = fvp_problem_point(problem, c, x, FVP_ANY_VALUE);
  point.t = FVP_ANY_VALUE;
  return point;
}

/* Whether cells c and n, which meet at x, have one function, however it is spelt. Formulas that
 * may part later, with t, phi or a parameter, must be spelt alike. */
static PetscBool agree(const FvpProblem *problem, const FvpFunction *a, const FvpFunction *b,
                       const PetscInt cells[2], FvpVector x) {
  const unsigned depends = fvp_function_depends(a) | fvp_function_depends(b);
  const FvpVector places[] = {x, problem->mesh->centroids[cells[0]],
                              problem->mesh->centroids[cells[1]]};
  PetscReal gap = 0, size = 0;

  if (fvp_function_same(a, b)) {
    if (!(depends & FVP_ON_FIELDS)) return PETSC_TRUE;
  } else if (!fvp_function_is_fixed(a) || !fvp_function_is_fixed(b)) {
    return PETSC_FALSE;
  }
  for (int i = 0; i < 3; i++) {
    const FvpPoint here = any_moment(problem, cells[0], places[i]);
    const FvpPoint there = any_moment(problem, cells[1], places[i]);
    const PetscReal first = fvp_function_at(a, &here), second = fvp_function_at(b, &there);
    gap += fabs(first - second);
    size += fabs(first);
  }
  return isfinite(gap) && gap <= spelling_tolerance * size;
}

static PetscBool have_one_power(const FvpProblem *problem, PetscInt c, PetscInt n) {
  const PetscInt *owners = problem->source_regions;
  const FvpCaseRegion *regions = problem->spec->regions;

  if (!owners || owners[c] == owners[n]) return PETSC_TRUE;
  return (owners[c] < 0 || !regions[owners[c]].power) &&
         (owners[n] < 0 || !regions[owners[n]].power);
}

static FvpContact classify(const FvpProblem *problem, PetscInt c, PetscInt n, FvpVector x) {
  const FvpMaterial *a = fvp_problem_material(problem, c), *b = fvp_problem_material(problem, n);
  const FvpTensor here = fvp_problem_conductivity_at(problem, c, any_moment(problem, c, x));
  const FvpTensor there = fvp_problem_conductivity_at(problem, n, any_moment(problem, n, x));
  const PetscBool moving = ((a->depends | b->depends) & (FVP_ON_T | FVP_ON_PHI)) != 0;
  const PetscInt cells[2] = {c, n};

  if (differ(&here, &there) || (moving && !fvp_conductivity_same(a->formula, b->formula)))
    return FVP_JUMP;
  for (int i = 0; i < 9 && !(a->constant && b->constant); i++)
    if (!agree(problem, a->formula->entries[i], b->formula->entries[i], cells, x)) return FVP_SEAM;
  return have_one_power(problem, c, n) && agree(problem, fvp_problem_source(problem, c),
                                                fvp_problem_source(problem, n), cells, x)
             ? FVP_SMOOTH
             : FVP_SEAM;
}

/* Two cells may share several faces; all get the sharpest contact of any. */
static void mark(FvpProblem *problem, PetscInt c, PetscInt n, FvpContact contact) {
  const FvpMesh *mesh = problem->mesh;
  for (PetscInt side = mesh->side_start[c]; side < mesh->side_start[c + 1]; side++)
    if (mesh->across[side] == n && problem->contacts[side] < contact)
      problem->contacts[side] = contact;
}

/* The cell that comes first in the input decides for both, so that all ranks agree. Returns whether
 * any of its contacts is not smooth. */
static PetscBool classify_sides(FvpProblem *problem, PetscInt c, FvpFace *faces) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt *ids = mesh->cells->cell_ids, first = mesh->side_start[c];
  PetscBool measured = PETSC_FALSE, any = PETSC_FALSE;

  for (PetscInt side = first; side < mesh->side_start[c + 1]; side++) {
    const PetscInt n = mesh->across[side];
    if (n < 0 || n >= mesh->n_cells || !may_change(problem, c, n) || ids[n] < ids[c]) continue;
    if (!measured) measured = fvp_mesh_faces(mesh, c, faces) > 0;
    const FvpContact contact = classify(problem, c, n, faces[side - first].centroid);
    mark(problem, c, n, contact);
    mark(problem, n, c, contact);
    any = any || contact != FVP_SMOOTH;
  }
  return any;
}

PetscErrorCode fvp_problem_bind_contacts(FvpProblem *problem) {
  const FvpMesh *mesh = problem->mesh;
  FVP_SCOPED FvpFace *faces = NULL;
  int any = 0;

  if (!problem->materials && !problem->near_jump && !problem->rows) return 0;
  FVP_CALLOC(mesh->most_sides, &faces);
  FVP_CALLOC(mesh->side_start[mesh->n_cells], &problem->contacts);
  for (PetscInt c = 0; c < mesh->n_cells; c++)
    if (classify_sides(problem, c, faces)) any = 1;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_LOR, mesh->comm));
  if (!any) fvp_memory_release(&problem->contacts);
  return 0;
}
