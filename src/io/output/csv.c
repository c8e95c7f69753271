#include "io/output/csv.h"

#include <string.h>

#include "base/text.h"

PetscErrorCode fvp_csv_append_text(char **text, const char *field) {
  const char first = field[strspn(field, " ")];
  const char *guard = first && strchr("=+-@\t\r\n", first) ? "'" : "";

  if (!strpbrk(field, ",;\"\t\r\n")) return fvp_text_append(text, "%s%s", guard, field);
  PetscCall(fvp_text_append(text, "\"%s", guard));
  for (const char *quote; (quote = strchr(field, '"')); field = quote + 1)
    PetscCall(fvp_text_append(text, "%.*s\"\"", (int)(quote - field), field));
  return fvp_text_append(text, "%s\"", field);
}
