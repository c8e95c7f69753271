/* The conductivity of each cell. */
#include "problem/binding/binding.h"
#include "problem/formula/integral.h"

/* A jump is looked for this much of the way beyond a face too. Where it lies on the face, round-off
 * may put the face's centroid on this side of it and other points of the face on that. */
static const PetscReal overshoot = 0.02;

static FvpTensor to_frame(const FvpMesh *mesh, const FvpTensor *k) {
  if (mesh->dim == 3) return *k;
  if (!mesh->turned) return (FvpTensor){.xx = k->xx, .yy = k->yy, .zz = 1, .xy = k->xy};
  const FvpVector along_x = fvp_tensor_apply(k, mesh->axes[0]);
  return (FvpTensor){.xx = fvp_dot(mesh->axes[0], along_x),
                     .yy = fvp_dot(mesh->axes[1], fvp_tensor_apply(k, mesh->axes[1])),
                     .zz = 1,
                     .xy = fvp_dot(mesh->axes[1], along_x)};
}

static FvpTensor evaluate(const FvpMesh *mesh, const FvpConductivity *formula,
                          const FvpPoint *point) {
  const FvpTensor k = fvp_conductivity_value(formula, point);
  /* Turning a scalar would only add round-off. */
  if (formula->size == 1 && mesh->dim == 2) return (FvpTensor){.xx = k.xx, .yy = k.xx, .zz = 1};
  return to_frame(mesh, &k);
}

/* Draws the point back toward the centroid, to just short of any jump. */
static void keep_to_own_side(const FvpProblem *problem, PetscInt c, FvpPoint *point) {
  if (!problem->near_jump || !problem->near_jump[c]) return;
  FvpPoint centroid = *point;
  centroid.x = fvp_mesh_to_space(problem->mesh, problem->mesh->centroids[c]);
  fvp_conductivity_reach(fvp_problem_material(problem, c)->formula, &centroid, &point->x);
}

FvpTensor fvp_problem_conductivity_at(const FvpProblem *problem, PetscInt c, FvpPoint point) {
  const FvpMaterial *material = fvp_problem_material(problem, c);

  if (material->constant) return material->k;
  keep_to_own_side(problem, c, &point);
  return evaluate(problem->mesh, material->formula, &point);
}

static FvpPoint at_guess(const FvpProblem *problem, PetscInt c, FvpVector x) {
  const FvpMoment *moment = &problem->moment;
  const PetscBool needed = (fvp_problem_material(problem, c)->depends & FVP_ON_PHI) != 0;
  return fvp_problem_point(problem, c, x, needed ? moment->in_cell(moment->context, c, x) : 0);
}

static PetscBool lacks_guess(const FvpProblem *problem, const FvpMaterial *material) {
  return (material->depends & FVP_ON_PHI) && !problem->moment.in_cell;
}

/* A tensor keeps its shape, and is scaled as its first entry is. */
static FvpTensor blurred(const FvpProblem *problem, PetscInt c, FvpPoint point) {
  const FvpFunction *entry = fvp_problem_material(problem, c)->formula->entries[0];
  const PetscReal reach = problem->moment.blur(problem->moment.context, c);
  const FvpTensor k = fvp_problem_conductivity_at(problem, c, point);
  const PetscReal lower = point.phi - reach, upper = point.phi + reach;
  const PetscReal own = fvp_function_at(entry, &point);

  point.phi = lower;
  const PetscReal s = fvp_integral_over_phi(entry, point, upper) / (upper - lower) / own;
  if (!(s > 0 && isfinite(s))) return k;
  return (FvpTensor){.xx = s * k.xx,
                     .yy = s * k.yy,
                     .zz = problem->mesh->dim == 3 ? s * k.zz : 1,
                     .xy = s * k.xy,
                     .xz = s * k.xz,
                     .yz = s * k.yz};
}

FvpTensor fvp_problem_conductivity(const FvpProblem *problem, PetscInt c, FvpVector x) {
  const FvpMaterial *material = fvp_problem_material(problem, c);

  if (material->constant) return material->k;
  if (lacks_guess(problem, material)) return (FvpTensor){.xx = 1, .yy = 1, .zz = 1};
  if (problem->moment.blur && (material->depends & FVP_ON_PHI))
    return blurred(problem, c, at_guess(problem, c, x));
  return fvp_problem_conductivity_at(problem, c, at_guess(problem, c, x));
}

/* At the centroids of the cell and its faces. */
static PetscErrorCode check_cell(const FvpProblem *problem, PetscInt c, FvpFace *faces) {
  const FvpMaterial *material = fvp_problem_material(problem, c);
  const PetscInt n_faces =
      material->depends & (FVP_ON_X | FVP_ON_PHI) ? fvp_mesh_faces(problem->mesh, c, faces) : 0;

  for (PetscInt s = -1; s < n_faces; s++) {
    FvpPoint point = at_guess(problem, c, s < 0 ? problem->mesh->centroids[c] : faces[s].centroid);
    if (s >= 0) keep_to_own_side(problem, c, &point);
    PetscCall(fvp_conductivity_check(material->formula, &point));
  }
  return 0;
}

static PetscErrorCode check_cells(const FvpProblem *problem, unsigned depending) {
  FVP_SCOPED FvpFace *faces = NULL;

  FVP_ALLOC(problem->mesh->most_sides, &faces);
  for (PetscInt c = 0; c < problem->mesh->n_owned; c++) {
    const FvpMaterial *material = fvp_problem_material(problem, c);
    if ((material->depends & depending) && !lacks_guess(problem, material))
      PetscCall(check_cell(problem, c, faces));
  }
  return 0;
}

PetscErrorCode fvp_problem_check_conductivity(const FvpProblem *problem) {
  return check_cells(problem, FVP_ON_T | FVP_ON_PHI);
}

static PetscErrorCode prepare(const FvpProblem *problem, const FvpConductivity *formula,
                              FvpMaterial *material) {
  const FvpMesh *mesh = problem->mesh;
  const char *place = fvp_function_place(formula->entries[0]);

  FVP_REQUIRE(formula->size != 2 || !mesh->turned,
              "%s is 2 by 2, but %s is not parallel to the x-y plane; give a 3 by 3 tensor", place,
              mesh->cells->source);
  FVP_REQUIRE(
      formula->size != 2 || mesh->dim == 2 || problem->spec->dim == 2,
      "%s is 2 by 2, but %s is 3D; give a 3 by 3 tensor, or dim: 2 if nothing varies with z", place,
      mesh->cells->source);
  const unsigned depends = fvp_conductivity_depends(formula) & FVP_ON_POINT;
  *material =
      (FvpMaterial){formula, depends, !depends, fvp_conductivity_may_jump(formula), .k = {0}};
  if (!material->constant) return 0;
  material->k = evaluate(mesh, formula, &(FvpPoint){0});
  return fvp_conductivity_check(formula, &(FvpPoint){0});
}

/* Notes whether k jumps between the centroids of a cell and its faces, and returns whether it does
 * so well inside the cell. */
static PetscBool survey_cell(FvpProblem *problem, PetscInt c, FvpFace *faces) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt n_faces = fvp_mesh_faces(mesh, c, faces);
  FvpPoint centroid = fvp_problem_point(problem, c, mesh->centroids[c], FVP_ANY_VALUE);
  PetscBool cut = PETSC_FALSE;

  centroid.t = FVP_ANY_VALUE;
  for (PetscInt s = 0; s < n_faces; s++) {
    const FvpVector point = fvp_mesh_to_space(mesh, faces[s].centroid);
    const FvpVector way = fvp_subtract(point, centroid.x);
    const PetscBool interior = mesh->across[mesh->side_start[c] + s] < mesh->n_cells;
    FvpVector end = interior ? fvp_step(point, overshoot, way) : point;
    if (!fvp_conductivity_reach(fvp_problem_material(problem, c)->formula, &centroid, &end))
      continue;
    problem->near_jump[c] = 1;
    cut = cut || fvp_norm(fvp_subtract(end, centroid.x)) < FVP_LEAST_REACH * fvp_norm(way);
  }
  return cut;
}

static PetscErrorCode survey(FvpProblem *problem, PetscInt *n_cut) {
  const FvpMesh *mesh = problem->mesh;
  FVP_SCOPED FvpFace *faces = NULL;

  FVP_ALLOC(mesh->most_sides, &faces);
  for (PetscInt c = 0; problem->near_jump && c < mesh->n_cells; c++)
    if (fvp_problem_material(problem, c)->may_jump && survey_cell(problem, c, faces))
      *n_cut += c < mesh->n_owned;
  return check_cells(problem, FVP_ON_POINT);
}

static PetscErrorCode check_varying(FvpProblem *problem, PetscBool may_jump) {
  MPI_Comm comm = problem->mesh->comm;
  PetscInt n_cut = 0;

  if (may_jump) FVP_CALLOC(problem->mesh->n_cells, &problem->near_jump);
  FVP_TOGETHER(comm, survey(problem, &n_cut));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &n_cut, 1, MPIU_INT, MPI_SUM, comm));
  if (!n_cut) return 0;
  return fvp_notes_add(
      &problem->notes, FVP_WARNING,
      "the conductivity jumps inside %" PetscInt_FMT
      " cells, and each takes the value on its centroid's side; the results are of "
      "first order unless faces of the mesh follow the jump",
      n_cut);
}

/* The number of cells of each material, over all ranks. The caller frees it. */
static PetscErrorCode count_cells(const FvpProblem *problem, PetscInt **counts) {
  const FvpMesh *mesh = problem->mesh;
  const int n_materials = 1 + (int)problem->spec->n_regions;

  FVP_CALLOC(n_materials, counts);
  if (!problem->materials) {
    **counts = mesh->n_global_cells;
    return 0;
  }
  for (PetscInt c = 0; c < mesh->n_owned; c++) (*counts)[1 + problem->materials[c]]++;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, *counts, n_materials, MPIU_INT, MPI_SUM, mesh->comm));
  return 0;
}

static PetscBool is_bare_hold(const FvpCase *spec, PetscInt m) {
  return m > 0 && spec->regions[m - 1].hold.datum && !spec->regions[m - 1].conductivity.size;
}

/* Nothing flows inside a held region, so its k can be any. The poorest in the case keeps the
 * round-off of those flows below that of the true ones. */
static void fill_held(FvpProblem *problem) {
  const FvpCase *spec = problem->spec;
  FvpMaterial poorest = {&spec->conductivity, .constant = PETSC_TRUE,
                         .k = {.xx = 1, .yy = 1, .zz = 1}};
  PetscBool found = PETSC_FALSE;

  for (PetscInt m = 0; m <= spec->n_regions; m++) {
    const FvpMaterial *material = &problem->material_table[m];
    if (!material->constant || (found && material->k.xx >= poorest.k.xx)) continue;
    poorest = *material;
    found = PETSC_TRUE;
  }
  for (PetscInt m = 0; m <= spec->n_regions; m++)
    if (is_bare_hold(spec, m)) problem->material_table[m] = poorest;
}

/* A region that was forgotten would otherwise pass for a poor conductor. */
static PetscErrorCode warn_of_omission(FvpProblem *problem, const PetscInt *counts) {
  const FvpCase *spec = problem->spec;
  PetscInt n_left = 0, n_free = problem->mesh->n_global_cells;

  for (PetscInt m = 0; m <= spec->n_regions; m++) {
    if (is_bare_hold(spec, m))
      n_free -= counts[m];
    else if (problem->material_table[m].formula == &spec->conductivity)
      n_left += counts[m];
  }
  if (!spec->conductivity_omitted || !n_left || n_left == n_free) return 0;
  return fvp_notes_add(&problem->notes, FVP_WARNING,
                       "%" PetscInt_FMT " cells are in no region with a conductivity, and have "
                       "k = 1; set theirs with conductivity at the top of the case",
                       n_left);
}

PetscErrorCode fvp_problem_bind_materials(FvpProblem *problem) {
  const FvpCase *spec = problem->spec;
  FVP_SCOPED PetscInt *counts = NULL;
  const FvpMaterial *first = NULL;
  PetscBool varies = PETSC_FALSE, may_jump = PETSC_FALSE, several = PETSC_FALSE;

  PetscCall(count_cells(problem, &counts));
  FVP_CALLOC(1 + spec->n_regions, &problem->material_table);
  for (PetscInt m = 0; m <= spec->n_regions; m++) {
    FvpMaterial *material = &problem->material_table[m];
    const PetscBool own = m > 0 && spec->regions[m - 1].conductivity.size;
    if (!counts[m] || is_bare_hold(spec, m)) continue;
    PetscCall(
        prepare(problem, own ? &spec->regions[m - 1].conductivity : &spec->conductivity, material));
    if (!first) first = material;
    varies = varies || !material->constant;
    may_jump = may_jump || material->may_jump;
    several = several || !fvp_conductivity_same(first->formula, material->formula);
  }
  fill_held(problem);
  problem->uniform = first && !varies && !several;
  if (problem->uniform) problem->uniform_k = first->k;
  if (varies) PetscCall(check_varying(problem, may_jump));
  return warn_of_omission(problem, counts);
}
