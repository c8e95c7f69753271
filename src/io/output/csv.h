/* Text inside CSV, as RFC 4180 has it. */
#pragma once

#include "base/memory.h"

/* Appends `field` to `*text`, which may be NULL, in quotes if it needs them. A field that a
 * spreadsheet would take for a formula gets an apostrophe before it. */
PetscErrorCode fvp_csv_append_text(char **text, const char *field);
