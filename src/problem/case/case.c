/* Making and freeing cases. */
#include "base/text.h"
#include "problem/case/numbers.h"

PetscErrorCode fvp_case_create(const char *name, FvpCase **spec) {
  FVP_OWNED(fvp_case_destroy) FvpCase *made = NULL;

  FVP_ALLOC(1, &made);
  *made = (FvpCase){
      .n = -1, .dim = -1, .seed = -1, .scale = 1, .max_cells = -1, .conductivity.size = 1};
  FVP_CALLOC(1, &made->scope);
  FVP_CALLOC(1, &made->numbers);
  PetscCall(fvp_text_format(&made->name, "%s", name));
  PetscCall(fvp_function_create_constant("conductivity", 1, &made->conductivity.entries[0]));
  PetscCall(fvp_function_create_constant("source", 0, &made->source));
  *spec = FVP_TAKE(&made);
  return 0;
}

void fvp_case_clear_condition(FvpCaseBoundary *boundary) {
  fvp_function_destroy(&boundary->datum);
  fvp_function_destroy(&boundary->h);
  fvp_function_destroy(&boundary->flux);
  fvp_function_destroy(&boundary->power);
  fvp_function_destroy(&boundary->emissivity);
  fvp_function_destroy(&boundary->surroundings);
}

static void clear_boundary(FvpCaseBoundary *boundary) {
  free(boundary->name);
  free(boundary->place);
  fvp_function_destroy(&boundary->where);
  fvp_case_clear_condition(boundary);
}

static void clear_region(FvpCaseRegion *region) {
  free(region->name);
  free(region->place);
  fvp_function_destroy(&region->where);
  fvp_conductivity_clear(&region->conductivity);
  fvp_function_destroy(&region->source);
  fvp_function_destroy(&region->power);
  fvp_function_destroy(&region->capacity);
  clear_boundary(&region->hold);
}

static void clear_interface(FvpCaseInterface *interface) {
  free(interface->name);
  free(interface->place);
  free(interface->sides[0]);
  free(interface->sides[1]);
  fvp_function_destroy(&interface->resistance);
  fvp_function_destroy(&interface->flux);
  fvp_function_destroy(&interface->power);
  fvp_function_destroy(&interface->jump);
}

static void clear_probe(FvpProbe *probe) {
  free(probe->name);
  free(probe->place);
}

static void clear_entries(FvpCase *spec) {
  for (PetscInt i = 0; i < spec->n_regions; i++) clear_region(&spec->regions[i]);
  for (PetscInt i = 0; i < spec->n_boundaries; i++) clear_boundary(&spec->boundaries[i]);
  for (PetscInt i = 0; i < spec->n_interfaces; i++) clear_interface(&spec->interfaces[i]);
  for (PetscInt i = 0; i < spec->n_probes; i++) clear_probe(&spec->probes[i]);
  for (PetscInt i = 0; i < spec->n_points; i++) {
    clear_probe(&spec->points[i].at);
    fvp_function_destroy(&spec->points[i].power);
  }
  free(spec->regions);
  free(spec->boundaries);
  free(spec->interfaces);
  free(spec->probes);
  free(spec->points);
}

static void clear_symbols(FvpCase *spec) {
  for (PetscInt i = 0; spec->numbers && i < spec->numbers->n_numbers; i++)
    fvp_function_destroy(&spec->numbers->numbers[i].formula);
  if (spec->numbers) free(spec->numbers->numbers);
  free(spec->numbers);
  fvp_scope_destroy(&spec->scope);
  for (PetscInt i = 0; i < spec->n_files; i++) free(spec->files[i]);
  free(spec->files);
}

static void clear_time(FvpCase *spec) {
  free(spec->initial.place);
  free(spec->initial.path);
  fvp_function_destroy(&spec->initial.function);
  free(spec->transient.place);
  free(spec->transient.saves);
  free(spec->transient.listed);
}

static void clear_word(FvpCaseWord *word) {
  free(word->text);
  free(word->place);
}

void fvp_case_destroy(FvpCase **spec) {
  FVP_SCOPED FvpCase *old = FVP_TAKE(spec);
  if (!old) return;
  clear_entries(old);
  clear_symbols(old);
  clear_time(old);
  free(old->name);
  free(old->path);
  free(old->text);
  free(old->mesh);
  free(old->symmetry_place);
  fvp_conductivity_clear(&old->conductivity);
  fvp_function_destroy(&old->source);
  fvp_function_destroy(&old->capacity);
  fvp_function_destroy(&old->exact);
  for (int i = 0; i < 3; i++) fvp_function_destroy(&old->exact_gradient[i]);
  clear_word(&old->grad);
  clear_word(&old->flux);
  clear_word(&old->ls_weights);
  for (PetscInt i = 0; i < old->n_goals; i++) clear_word(&old->goals[i]);
  free(old->goals);
  fvp_notes_clear(&old->notes);
}
