#include "run/petsc_options.h"

#include "base/text.h"

static const char *const solver_prefixes[] = {
    "ksp_",       "pc_",  "sub_",       "mg_",           "outer_ksp_", "outer_pc_",   "outer_mat_",
    "outer_vec_", "mat_", "vec_",       "sf_",           "matptap_",   "matmatmult_", "redundant_",
    "telescope_", "hmg_", "deflation_", "redistribute_", NULL};

/* PETSc reads some of these only as it stops, so they cannot be called unused before. */
static const char *const system_prefixes[] = {"log_",
                                              "options_",
                                              "info",
                                              "malloc",
                                              "memory_view",
                                              "on_error_",
                                              "start_in_debugger",
                                              "debugger_",
                                              "stop_for_debugger",
                                              "fp_trap",
                                              "no_signal_handler",
                                              "skip_petscrc",
                                              "petsc_",
                                              "viewer_",
                                              "draw_",
                                              "display",
                                              "objects_dump",
                                              "citations",
                                              "mpi_",
                                              "build_twosided",
                                              "prefix_",
                                              "check_pointer_intensity",
                                              "error_output_",
                                              "use_gpu_aware_mpi",
                                              "history",
                                              NULL};

static PetscBool has_prefix(const char *name, const char *const *prefixes) {
  for (; *prefixes; prefixes++)
    if (!strncmp(name, *prefixes, strlen(*prefixes))) return PETSC_TRUE;
  return PETSC_FALSE;
}

PetscBool fvp_petsc_owns_option(const char *name) {
  return has_prefix(name, solver_prefixes) || has_prefix(name, system_prefixes);
}

PetscErrorCode fvp_petsc_warn_unused(FvpSession *session) {
  FVP_SCOPED char *words = strdup(session->petsc_options);
  char *rest;

  if (!words) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
    PetscBool is_name, used;
    PetscCall(PetscOptionsValidKey(word, &is_name));
    if (!is_name || has_prefix(word + 1, system_prefixes)) continue;
    PetscCall(PetscOptionsUsed(NULL, word + 1, &used));
    if (!used)
      PetscCall(fvp_journal_note(&session->journal, FVP_WARNING,
                                 "PETSc's option %s had no effect: it is misspelt, or belongs to a "
                                 "method that did not run",
                                 word));
  }
  return 0;
}

PetscErrorCode fvp_petsc_list_options(PetscOptions options, char **given) {
  char *list;

  PetscCall(PetscOptionsGetAll(options, &list));
  const PetscErrorCode code = fvp_text_format(given, "%s", list);
  PetscCall(PetscFree(list));
  return code;
}

/* Whether PETSc raises this code for an option that it cannot honour. Our own calls raise none. */
static PetscBool comes_from_options(PetscErrorCode code) {
  switch (code) {
  case PETSC_ERR_ARG_UNKNOWN_TYPE:
  case PETSC_ERR_ARG_OUTOFRANGE:
  case PETSC_ERR_ARG_WRONG:
  case PETSC_ERR_ARG_WRONGSTATE:
  case PETSC_ERR_ARG_INCOMP:
  case PETSC_ERR_ARG_NULL:
  case PETSC_ERR_ORDER:
  case PETSC_ERR_USER:
  case PETSC_ERR_MISSING_FACTOR:
  case PETSC_ERR_SUP:
  case PETSC_ERR_SUP_SYS:
  case PETSC_ERR_FILE_OPEN:
    return PETSC_TRUE;
  default:
    return PETSC_FALSE;
  }
}

PetscErrorCode fvp_petsc_explain(const char *given, PetscErrorCode code,
                                 char message[FVP_MESSAGE_SIZE]) {
  const char *cause = code ? fvp_error_message() : "";
  const int first_line = (int)strcspn(cause, "\n");

  snprintf(message, FVP_MESSAGE_SIZE, "%s", cause);
  if (!comes_from_options(code) || (given && !*given)) return code;
  if (given)
    snprintf(message, FVP_MESSAGE_SIZE, "PETSc refuses \"%.*s\": %.*s", (int)strlen(given) - 1,
             given, first_line, cause);
  else
    snprintf(message, FVP_MESSAGE_SIZE, "PETSc refuses its options: %.*s", first_line, cause);
  return FVP_ERR_INPUT;
}
