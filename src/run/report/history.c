#include "run/report/history.h"

#include "run/study/columns.h"

PetscErrorCode fvp_history_save_csv(const FvpResults *results, const char *path) {
  static const char prefix[] = "transient.";
  const FvpResult *times = fvp_results_find(results, "transient.time");
  FVP_OWNED(fvp_columns_clear) FvpColumns columns = {.n_rows = times ? times->n_values : 0};

  for (const FvpResult *row = results->rows; row < results->rows + results->n_rows; row++) {
    if (row->type != FVP_RESULT_LIST || strncmp(row->path, prefix, strlen(prefix)) != 0) continue;
    for (PetscInt i = 0; i < PetscMin(row->n_values, columns.n_rows); i++) {
      const FvpColumnEntry entry = {row->path + strlen(prefix), FVP_COLUMN_REAL, NULL,
                                    row->values[i]};
      PetscCall(fvp_columns_set(&columns, i, "", "", 1, &entry));
    }
  }
  return fvp_columns_save_csv(&columns, path);
}
