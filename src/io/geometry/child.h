/* Running Gmsh as a child process, with a list of arguments and no shell. Linked in, it would
 * change the locale, and `Exit;` in a script would end this program. */
#pragma once

#include "base/memory.h"

/* Runs the program that FVPOISSON_GMSH names, or else the gmsh on the PATH, with `home` as the
 * folder of its preferences. `arguments` ends in NULL and lacks the program's name. `log` gets all
 * that it prints, and the caller frees it. Its absence, its first error and its death are bad
 * input, with `source` at the head of the message. It dies after `most_seconds` of processor time,
 * unless that is 0. */
PetscErrorCode fvp_child_run_gmsh(const char *source, const char *home,
                                  const char *const *arguments, double most_seconds, char **log);

/* The text of the first line of `log` that has this level, such as "Warning", or NULL. The text
 * runs to the line's end. */
const char *fvp_child_find_line(const char *log, const char *level);
