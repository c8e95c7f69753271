#include "run/study/plan.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/room.h"
#include "base/text.h"
#include "io/geometry/geometry.h"
#include "run/adapt/adapt.h"

enum { DEFAULT_LEVELS = 3 }; /* the fewest that give an extrapolation */

/* No scheme takes less. */
static const double least_bytes_per_cell = 250;

static void clear_list(FvpList *list) {
  free(list->text);
  free(list->items);
}

static PetscErrorCode split(const char *option, const char *value, const char *separators,
                            FvpList *list) {
  FVP_CALLOC(value ? strlen(value) + 1 : 1, &list->items);
  list->n_items = !value;
  if (value) PetscCall(fvp_text_format(&list->text, "%s", value));
  for (char *rest = list->text; rest;) {
    const char *item = list->items[list->n_items++] = strsep(&rest, separators);
    FVP_REQUIRE(*item, "%s: the list \"%s\" has an empty item", option, value);
  }
  return 0;
}

static const char *gradient_name(const FvpPlan *plan, const FvpSettings *settings) {
  return plan->of_gradient ? settings->gradient.name : fvp_settings_gradient_name(settings);
}

static void add_scheme(FvpPlan *plan, FvpSettings settings) {
  if (plan->of_gradient) settings.flux = fvp_settings_default().flux;
  for (const FvpSettings *other = plan->schemes; other != plan->schemes + plan->n_schemes; other++)
    if (other->flux == settings.flux &&
        !strcmp(gradient_name(plan, other), gradient_name(plan, &settings)))
      return;
  settings.skip_vertices = PETSC_TRUE;
  if (settings.flux->hybrid) plan->order = PetscMax(plan->order, settings.flux->degree + 2);
  plan->schemes[plan->n_schemes++] = settings;
  plan->halo_depth = PetscMax(plan->halo_depth, fvp_settings_halo_depth(&settings));
}

static PetscErrorCode plan_schemes(FvpSession *session, const FvpCase *spec, FvpPlan *plan) {
  FVP_OWNED(clear_list) FvpList grads = {0};
  FVP_OWNED(clear_list) FvpList fluxes = {0};
  const FvpOptions *options = session->options;
  PetscBool grad_is_used = PETSC_FALSE;

  PetscCall(split("-grad", options->grad, ",", &grads));
  PetscCall(split("-flux", options->flux, ",", &fluxes));
  FVP_ALLOC((size_t)grads.n_items * fluxes.n_items, &plan->schemes);
  for (PetscInt f = 0; f < fluxes.n_items; f++)
    for (PetscInt g = 0; g < grads.n_items; g++) {
      FvpSettings settings;
      PetscCall(fvp_setup_settings(session, spec, grads.items[g], fluxes.items[f], &settings));
      add_scheme(plan, settings);
      if (plan->of_gradient || !settings.flux->own_gradient) grad_is_used = PETSC_TRUE;
    }
  if (plan->of_gradient && options->flux)
    return fvp_journal_note(&session->journal, FVP_WARNING, "-flux has no role under -of gradient");
  if (options->grad && !grad_is_used)
    return fvp_journal_note(&session->journal, FVP_WARNING, "-grad has no role with the %s flux",
                            plan->schemes[0].flux->name);
  return 0;
}

static PetscErrorCode add_series(FvpPlan *plan, const char *name, PetscBool similar) {
  FVP_RESIZE((size_t)(plan->n_series + 1) * plan->n_schemes, &plan->curves);
  FvpStudyCurve *curves = &plan->curves[(size_t)plan->n_series++ * plan->n_schemes];
  for (PetscInt s = 0; s < plan->n_schemes; s++) {
    const FvpSettings *settings = &plan->schemes[s];
    curves[s] = (FvpStudyCurve){name, gradient_name(plan, settings),
                                plan->of_gradient ? "" : settings->flux->name,
                                settings->flux->order, similar};
  }
  return 0;
}

static PetscErrorCode add_step(FvpPlan *plan, FvpMeshRequest request, PetscBool subdivides) {
  FVP_RESIZE(plan->n_steps + 1, &plan->steps);
  request.geometry.order = plan->order;
  plan->steps[plan->n_steps++] = (FvpStep){plan->n_series - 1, request, subdivides, 0};
  return 0;
}

/* A generator doubles its n, a geometry halves its sizes, and a mesh is subdivided. So is any whose
 * cells carry a field. */
static PetscErrorCode add_levels(FvpPlan *plan, const FvpCase *spec, FvpMeshRequest request,
                                 PetscInt n_levels) {
  const PetscBool generated = fvp_generator_find(request.name) != NULL;
  const PetscBool afresh =
      (generated || fvp_geometry_named(request.name)) && !fvp_adapt_has_fields(spec);

  PetscCall(fvp_plan_check_size(plan, request.name,
                                generated ? pow(request.generator.n, request.generator.dim) : 1,
                                generated ? request.generator.dim : 2, n_levels));
  PetscCall(add_series(plan, request.name, generated || !afresh));
  for (PetscInt level = 0; level < n_levels; level++) {
    if (generated && afresh && level > 0) request.generator.n *= 2;
    request.geometry.factor = ldexp(1, -(int)level);
    PetscCall(add_step(plan, request, !afresh && level > 0));
  }
  plan->steps[plan->n_steps - n_levels].n_levels = n_levels;
  return 0;
}

PetscErrorCode fvp_plan_check_size(const FvpPlan *plan, const char *mesh, double n_cells,
                                   PetscInt dim, PetscInt n_levels) {
  const double most_cells = fmin(plan->room / least_bytes_per_cell, (double)PETSC_MAX_INT);
  const double n_finest = n_cells * pow(2, (double)dim * (n_levels - 1));

  FVP_REQUIRE(
      n_finest < most_cells || n_levels == 1,
      "%s: level %" PetscInt_FMT " would have about %.2g cells or more, and %s at most %.2g; "
      "lower -levels or start from a coarser mesh",
      mesh, n_levels, n_finest,
      most_cells < (double)PETSC_MAX_INT ? "the memory holds" : "this PETSc's indices number",
      most_cells);
  return 0;
}

static PetscErrorCode check_readable(const FvpSession *session, const char *path) {
  FVP_REQUIRE(session->rank > 0 || !access(path, R_OK),
              "-mesh: \"%s\" is no generator, and cannot be read as a file: %s", path,
              strerror(errno));
  return 0;
}

/* Several files make one series. A missing one is found now, not after the others have run. */
static PetscErrorCode add_files(FvpSession *session, const FvpCase *spec, PetscInt n_files,
                                FvpPlan *plan) {
  const PetscInt n_levels = session->options->levels;

  PetscCall(add_series(plan, "files", PETSC_FALSE));
  for (PetscInt i = 0; i < plan->meshes.n_items; i++) {
    FvpMeshRequest request;
    PetscCall(fvp_setup_request(session, spec, plan->meshes.items[i], &request));
    if (fvp_generator_find(request.name)) continue;
    FVP_TOGETHER(session->comm, check_readable(session, request.name));
    PetscCall(add_step(plan, request, PETSC_FALSE));
  }
  FVP_REQUIRE(n_levels < 0 || n_levels == n_files || n_files < plan->meshes.n_items,
              "-levels is %" PetscInt_FMT ", but -mesh lists %" PetscInt_FMT
              " files, which are the levels",
              n_levels, n_files);
  return 0;
}

static PetscErrorCode plan_meshes(FvpSession *session, const FvpCase *spec, FvpPlan *plan) {
  const FvpOptions *options = session->options;
  const PetscInt n_levels = options->levels > 0 ? options->levels : DEFAULT_LEVELS;
  int is_one_file = options->mesh && !access(options->mesh, F_OK);
  PetscInt n_files = 0;

  PetscCallMPI(MPI_Bcast(&is_one_file, 1, MPI_INT, 0, session->comm));
  PetscCall(split("-mesh", options->mesh, is_one_file ? "" : ",", &plan->meshes));
  const char **names = plan->meshes.items;
  for (PetscInt i = 0; i < plan->meshes.n_items; i++)
    n_files += names[i] && !fvp_generator_find(names[i]);
  for (PetscInt i = 0; i < plan->meshes.n_items; i++) {
    FvpMeshRequest request;
    PetscCall(fvp_setup_request(session, spec, names[i], &request));
    if (n_files < 2 || fvp_generator_find(request.name))
      PetscCall(add_levels(plan, spec, request, n_levels));
  }
  return n_files > 1 ? add_files(session, spec, n_files, plan) : 0;
}

PetscErrorCode fvp_plan_make(FvpSession *session, const FvpCase *spec, FvpPlan *plan) {
  const char *of = session->options->of ? session->options->of : "solution";

  plan->of_gradient = !strcmp(of, "gradient");
  FVP_REQUIRE(plan->of_gradient || !strcmp(of, "solution"),
              "-of: \"%s\" is not one of: solution, gradient", of);
  FVP_REQUIRE(!plan->of_gradient || spec->exact,
              "-of gradient differentiates the exact solution, but %s has no \"exact:\"",
              spec->path ? spec->path : spec->name);
  PetscCall(fvp_room_bytes(session->comm, &plan->room));
  PetscCall(plan_schemes(session, spec, plan));
  return plan_meshes(session, spec, plan);
}

void fvp_plan_clear(FvpPlan *plan) {
  clear_list(&plan->meshes);
  free(plan->steps);
  free(plan->schemes);
  free(plan->curves);
  *plan = (FvpPlan){0};
}
