/* fvpoisson matrix: entry [i][j] is the inflow through terminal i when terminal j is at 1 and all
 * other data are 0. Each column is one solve, and all share one operator. */
#include "base/text.h"
#include "run/answer.h"
#include "run/commands/commands.h"
#include "run/commands/terminals.h"
#include "run/petsc_options.h"
#include "run/report/digits.h"
#include "run/report/report.h"
#include "run/report/summary.h"
#include "run/study/files.h"

/* Refining for one column can widen the bands of another, so there may be several rounds. */
enum { MOST_ROUNDS = 3 };

static const PetscReal notable_asymmetry = 1e-8;

typedef struct {
  FvpSession *session;
  FvpCase *whole_case; /* the session's own, while it has the terminals' */
  FvpTerminals terminals;
  PetscInt n;
  PetscReal *entries, *bands; /* [n][n]; the bands are NaN unless asked for */
  PetscReal reached;
  FvpResults results; /* what is reported beside the matrix */
} Matrix;

static void clear_matrix(Matrix *matrix) {
  if (matrix->whole_case) {
    fvp_session_forget_mesh(matrix->session);
    matrix->session->spec = matrix->whole_case;
  }
  fvp_terminals_clear(&matrix->terminals);
  free(matrix->entries);
  free(matrix->bands);
  fvp_results_clear(&matrix->results);
}

static PetscErrorCode solve_unit_case(Matrix *matrix, PetscInt j) {
  FvpSession *session = matrix->session;

  fvp_terminals_raise(&matrix->terminals, j);
  if (session->model) fvp_model_change(session->model, FVP_CHANGED_DATA);
  session->journal.subject = j < 0 ? NULL : matrix->terminals.names.texts[j];
  const PetscErrorCode code = fvp_answer_find(session);
  session->journal.subject = NULL;
  PetscCall(code);
  if (session->solution->converged) return 0;
  PetscCall(fvp_results_flag(&matrix->results, FVP_KEY(NULL, NULL, "converged"), PETSC_FALSE));
  return fvp_results_word(&matrix->results, FVP_KEY(NULL, NULL, "failure"),
                          session->solution->failure);
}

static PetscBool has_failed(const Matrix *matrix) {
  return fvp_results_find(&matrix->results, "failure") != NULL;
}

/* Adds the last solve to column j, or takes it from every column if it had no terminal at 1. */
static PetscErrorCode take_column(Matrix *matrix, PetscInt j) {
  const FvpSession *session = matrix->session;
  const PetscInt n = matrix->n;

  for (PetscInt i = 0; i < n; i++) {
    const FvpResult *row = NULL;
    PetscCall(fvp_terminals_inflow(&matrix->terminals, i, session->model->problem,
                                   &session->solution->results, &row));
    for (PetscInt k = PetscMax(j, 0); k < (j < 0 ? n : j + 1); k++) {
      matrix->entries[i * n + k] += j < 0 ? -row->value : row->value;
      matrix->bands[i * n + k] += row->band;
    }
  }
  return 0;
}

static PetscInt first_column(const Matrix *matrix) {
  return matrix->terminals.has_offset ? FVP_NO_TERMINAL : 0;
}

/* All columns come from one mesh, so that the matrix is as symmetric as the scheme. */
static PetscErrorCode fill(Matrix *matrix) {
  const PetscInt n = matrix->n;

  for (PetscInt k = 0; k < n * n; k++) matrix->entries[k] = matrix->bands[k] = 0;
  for (PetscInt j = first_column(matrix); j < n && !has_failed(matrix); j++) {
    PetscCall(solve_unit_case(matrix, j));
    if (!has_failed(matrix)) PetscCall(take_column(matrix, j));
  }
  matrix->reached = 0;
  for (PetscInt j = 0; j < n; j++) {
    PetscReal largest = 0, widest = 0;
    for (PetscInt i = 0; i < n; i++) {
      largest = fmax(largest, fabs(matrix->entries[i * n + j]));
      widest = fmax(widest, matrix->bands[i * n + j]);
    }
    matrix->reached = fmax(matrix->reached, widest / largest);
  }
  return 0;
}

/* Each column goes on from the mesh that the one before it left. */
static PetscErrorCode refine_and_fill(Matrix *matrix) {
  FvpSession *session = matrix->session;
  const PetscReal target = session->aims.accuracy;
  FVP_SCOPED char *reason = NULL;

  matrix->reached = INFINITY;
  for (int round = 0; round < MOST_ROUNDS && matrix->reached > target && !reason; round++) {
    session->aims.accuracy = round ? target / 2 : target;
    for (PetscInt j = first_column(matrix); j < matrix->n; j++) {
      PetscCall(solve_unit_case(matrix, j));
      if (has_failed(matrix)) return 0;
      const char *failure = fvp_answer_failure(&session->solution->results);
      if (failure && !reason) PetscCall(fvp_text_format(&reason, "%s", failure));
    }
    session->aims.accuracy = 0;
    fvp_model_set_settings(session->model, &session->settings);
    PetscCall(fill(matrix));
    if (has_failed(matrix)) return 0;
  }
  const PetscBool met = matrix->reached <= target;
  PetscCall(fvp_results_number(&matrix->results, FVP_KEY("accuracy", NULL, "target"), target));
  PetscCall(
      fvp_results_number(&matrix->results, FVP_KEY("accuracy", NULL, "reached"), matrix->reached));
  PetscCall(fvp_results_flag(&matrix->results, FVP_KEY("accuracy", NULL, "met"), met));
  if (met) return 0;
  return fvp_results_word(
      &matrix->results, FVP_KEY("accuracy", NULL, "failure"),
      reason ? reason
             : "the bands stay wider than the accuracy on the mesh that serves all terminals");
}

/* The true matrix is symmetric, so what this one lacks of that is an error of the scheme. */
static PetscErrorCode tell_asymmetry(const Matrix *matrix) {
  const PetscInt n = matrix->n;
  const PetscReal *m = matrix->entries;
  PetscReal largest = 0, asymmetry = 0;

  for (PetscInt k = 0; k < n * n; k++) {
    largest = fmax(largest, fabs(m[k]));
    asymmetry = fmax(asymmetry, fabs(m[k] - m[k % n * n + k / n]));
  }
  if (matrix->session->settings.flux->hybrid || asymmetry <= notable_asymmetry * largest) return 0;
  return fvp_journal_note(
      &matrix->session->journal, FVP_NOTICE,
      "on this mesh the scheme's error leaves the matrix unsymmetric by %.1g of its "
      "largest entry; -flux hybrid gives a symmetric one",
      asymmetry / largest);
}

static PetscErrorCode report_square(FvpJson *parent, PetscInt n, const PetscReal *values) {
  FvpJson *rows;

  PetscCall(fvp_json_array(parent, "matrix", &rows));
  for (PetscInt i = 0; i < n; i++) PetscCall(fvp_json_append_numbers(rows, n, values + i * n));
  return 0;
}

static PetscErrorCode report(Matrix *matrix) {
  FvpSession *session = matrix->session;
  const FvpResults *last = &session->solution->results;
  FvpJson *item;

  for (const FvpResult *row = last->rows; row < last->rows + last->n_rows; row++)
    if (fvp_result_is(row, "parameters") || !strcmp(row->path, "unknowns"))
      PetscCall(fvp_results_number(&matrix->results, fvp_result_key(row), row->value));
  PetscCall(fvp_json_create(&session->json));
  PetscCall(fvp_report_settings(session, &session->settings, session->json));
  PetscCall(fvp_report_mesh(session->mesh, session->json));
  PetscCall(fvp_json_results(session->json, &matrix->results));
  PetscCall(fvp_json_number(session->json, "setups", session->model->n_setups));
  PetscCall(fvp_json_array(session->json, "terminals", &item));
  for (PetscInt i = 0; i < matrix->n; i++)
    PetscCall(fvp_json_append_text(item, matrix->terminals.names.texts[i]));
  if (!has_failed(matrix)) PetscCall(report_square(session->json, matrix->n, matrix->entries));
  if (!has_failed(matrix) && session->aims.bands) {
    PetscCall(fvp_json_object(session->json, "bands", &item));
    PetscCall(report_square(item, matrix->n, matrix->bands));
  }
  return fvp_report_session(session, session->json);
}

static PetscErrorCode tabulate(const Matrix *matrix) {
  FvpTable *table = &matrix->session->summary;
  char *const *names = matrix->terminals.names.texts;

  PetscCall(fvp_summary_open(table, matrix->session));
  PetscCall(fvp_summary_accuracy(table, &matrix->results));
  PetscCall(fvp_table_gap(table));
  PetscCall(fvp_table_row(table, "inflow through"));
  for (PetscInt j = 0; j < matrix->n; j++) {
    PetscCall(fvp_table_extend(table, "\t "));
    PetscCall(fvp_table_extend_name(table, names[j]));
    PetscCall(fvp_table_extend(table, " at 1"));
  }
  for (PetscInt k = 0; k < matrix->n * matrix->n; k++) {
    const FvpDigits digits = isnan(matrix->bands[k])
                                 ? fvp_digits_within(matrix->entries[k], 0, 8)
                                 : fvp_digits_banded(matrix->entries[k], matrix->bands[k]);
    if (k % matrix->n == 0) PetscCall(fvp_table_name(table, names[k / matrix->n]));
    PetscCall(fvp_table_extend(table, "\t%s%s", *digits.text == '-' ? "" : " ", digits.text));
  }
  return 0;
}

/* Column j has the terminal's name after `prefix` for its title, and j for its name in `group`. */
static PetscErrorCode add_columns(const Matrix *matrix, const PetscReal *values, const char *prefix,
                                  const char *group, FvpColumns *columns) {
  for (PetscInt j = 0; j < matrix->n; j++) {
    char number[32];
    snprintf(number, sizeof number, "%" PetscInt_FMT, j);
    for (PetscInt i = 0; i < matrix->n; i++)
      PetscCall(fvp_columns_set(
          columns, i, "", group, 1,
          &(FvpColumnEntry){number, FVP_COLUMN_REAL, NULL, values[i * matrix->n + j]}));
    PetscCall(fvp_text_format(&columns->columns[columns->n_columns - 1].title, "%s%s", prefix,
                              matrix->terminals.names.texts[j]));
  }
  return 0;
}

static PetscErrorCode write_more(FvpHdf5Writer *writer, const void *context) {
  FVP_OWNED(fvp_hdf5_array_clear) FvpHdf5Array array = {0};
  FVP_SCOPED char *text = NULL;
  const Matrix *matrix = context;

  PetscCall(fvp_json_render(matrix->session->json, &text));
  PetscCall(fvp_hdf5_write_text(writer, "/summary", text));
  PetscCall(
      fvp_hdf5_array_create(writer, "/matrix", H5T_NATIVE_DOUBLE, matrix->n, matrix->n, &array));
  return fvp_hdf5_array_write(&array, 0, matrix->n, matrix->entries);
}

static PetscErrorCode write_files(const Matrix *matrix, const FvpRunFiles *files) {
  FVP_OWNED(fvp_columns_clear) FvpColumns columns = {.n_rows = matrix->n};

  for (PetscInt i = 0; i < matrix->n; i++)
    PetscCall(fvp_columns_set(
        &columns, i, "", "", 1,
        &(FvpColumnEntry){"terminals", FVP_COLUMN_TEXT, matrix->terminals.names.texts[i], 0}));
  PetscCall(add_columns(matrix, matrix->entries, "", "/columns", &columns));
  if (matrix->session->aims.bands)
    PetscCall(add_columns(matrix, matrix->bands, "bands.", "/bands", &columns));
  return fvp_run_files_write(matrix->session, files,
                             &(FvpRunContent){matrix->whole_case, &columns, write_more, matrix});
}

/* The terminals are the goals. */
static PetscErrorCode open_matrix(Matrix *matrix) {
  FvpSession *session = matrix->session;

  PetscCall(fvp_setup_load_case(session));
  PetscCall(fvp_terminals_open(session->spec, session->options->terminals, &matrix->terminals));
  matrix->whole_case = session->spec;
  session->spec = &matrix->terminals.spec;
  matrix->n = matrix->terminals.names.n_texts;
  FVP_ALLOC(matrix->n * matrix->n, &matrix->entries);
  FVP_ALLOC(matrix->n * matrix->n, &matrix->bands);
  PetscCall(fvp_results_flag(&matrix->results, FVP_KEY(NULL, NULL, "converged"), PETSC_TRUE));
  PetscCall(fvp_answer_plan(session));
  session->settings.skip_vertices = PETSC_TRUE;
  fvp_texts_clear(&session->aims.goals);
  return fvp_texts_split(&session->aims.goals, "-terminals", session->options->terminals);
}

PetscErrorCode fvp_command_matrix(FvpSession *session) {
  FVP_OWNED(fvp_run_files_clear) FvpRunFiles files = {0};
  FVP_OWNED(clear_matrix) Matrix matrix = {.session = session};

  PetscCall(open_matrix(&matrix));
  PetscCall(fvp_run_files_choose(session, session->spec, 1, &session->request.name, &files));
  PetscCall(session->aims.accuracy > 0 ? refine_and_fill(&matrix) : fill(&matrix));
  PetscCall(fvp_petsc_warn_unused(session));
  if (!has_failed(&matrix)) PetscCall(tell_asymmetry(&matrix));
  PetscCall(report(&matrix));
  if (!has_failed(&matrix)) {
    PetscCall(tabulate(&matrix));
    PetscCall(write_files(&matrix, &files));
    PetscCall(fvp_summary_close(&session->summary, session,
                                files.hdf5   ? files.hdf5
                                : files.json ? files.json
                                             : files.csv[0]));
  }
  return fvp_answer_judge(&matrix.results);
}
