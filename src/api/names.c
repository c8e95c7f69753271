/* The names that a problem's expressions may use: parameters, tables and fields. */
#include "api/handles.h"

static PetscErrorCode note_effect(FvpoissonProblem *problem, const char *name) {
  FvpEffect effect = FVP_AFFECTS_OPERATOR;
  const PetscErrorCode code = fvp_case_parameter_effect(problem->spec, name, &effect);

  fvp_api_note_change(problem, effect > FVP_AFFECTS_DATA);
  return code;
}

static PetscErrorCode set_parameter(FvpoissonProblem *problem, const char *name,
                                    const char *expression) {
  FVP_API_REQUIRE(name);
  FVP_API_REQUIRE(expression);
  PetscCall(fvp_scope_find(problem->spec->scope, name) < 0
                ? fvp_case_define_parameter(problem->spec, name, expression)
                : fvp_case_set_parameter(problem->spec, name, expression));
  return note_effect(problem, name);
}

FvpoissonStatus fvpoisson_problem_set_parameter(FvpoissonProblem *problem, const char *name,
                                                const char *expression) {
  return FVP_API_METHOD(problem, set_parameter(problem, name, expression));
}

PetscErrorCode fvp_api_check_data(const char *name, int64_t count, const double *values) {
  FVP_API_REQUIRE(name);
  FVP_API_REQUIRE(values);
  FVP_REQUIRE(count > 0 && count < PETSC_MAX_INT / 2, "\"%s\" cannot hold %lld entries", name,
              (long long)count);
  return 0;
}

typedef PetscErrorCode Setter(FvpCase *spec, const char *name, PetscInt count,
                              const PetscReal *values);

static PetscErrorCode set_data(FvpoissonProblem *problem, Setter *set, const char *name,
                               int64_t count, const double *values) {
  PetscCall(fvp_api_check_data(name, count, values));
  PetscCall(set(problem->spec, name, (PetscInt)count, values));
  return note_effect(problem, name);
}

FvpoissonStatus fvpoisson_problem_set_table(FvpoissonProblem *problem, const char *name,
                                            int64_t n_rows, const double *rows) {
  return FVP_API_METHOD(problem, set_data(problem, fvp_case_set_table, name, n_rows, rows));
}

FvpoissonStatus fvpoisson_problem_set_field(FvpoissonProblem *problem, const char *name,
                                            int64_t n_values, const double *values) {
  return FVP_API_METHOD(problem, set_data(problem, fvp_case_set_field, name, n_values, values));
}
