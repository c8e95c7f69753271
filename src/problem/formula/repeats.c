#include "problem/formula/repeats.h"

#include <ctype.h>
#include <string.h>

/* A call must be this long for two uses of a variable to pay for "A=" and ",". */
enum { SHORTEST_CALL = 5 };

/* The start of the call or bracket that ends at `close`. */
static char *call_start(const char *text, char *close) {
  char *start = close;
  for (int depth = 1; depth > 0;) {
    start--;
    depth += (*start == ')') - (*start == '(');
  }
  while (start > text && isalnum((unsigned char)start[-1])) start--;
  return start;
}

/* muparser folds the other calls into constants. The x of exp and max and the y of hypot follow a
 * letter, and no name has a capital. */
static PetscBool varies(const char *call) {
  for (const char *c = call + 1; *c; c++)
    if (isupper((unsigned char)*c) || (strchr("xyz", *c) && !isalpha((unsigned char)c[-1])))
      return PETSC_TRUE;
  return PETSC_FALSE;
}

/* The next use of a call after `from`; sin(x) is not used by asin(x). */
static char *next_use(char *from, const char *call) {
  char *use = from;
  while ((use = strstr(use + 1, call)) && isalnum((unsigned char)use[-1])) continue;
  return use;
}

/* Finds the repeated call that ends first, which has no repeated call inside it. */
static char *find_repeat(char *body, char *call) {
  for (char *close = strchr(body, ')'); close; close = strchr(close + 1, ')')) {
    char *start = call_start(body, close);
    const int length =
        snprintf(call, FVP_LONGEST_EXPRESSION + 1, "%.*s", (int)(close + 1 - start), start);
    if (length >= SHORTEST_CALL && varies(call) && next_use(start, call)) return start;
  }
  return NULL;
}

int fvp_repeats_share(char text[FVP_LONGEST_EXPRESSION + 1]) {
  char body[FVP_LONGEST_EXPRESSION + 1], call[FVP_LONGEST_EXPRESSION + 1];
  const char *end = text + FVP_LONGEST_EXPRESSION + 1;
  int n_variables = 0;

  snprintf(body, sizeof body, "%s", text);
  for (char *use; n_variables < FVP_MOST_REPEATS && (use = find_repeat(body, call));) {
    const char name = (char)('A' + n_variables++);
    const size_t length = strlen(call);
    text += snprintf(text, end - text, "%c=%s,", name, call);
    for (; use; use = next_use(use, call)) {
      *use = name;
      memmove(use + 1, use + length, strlen(use + length) + 1);
    }
  }
  memcpy(text, body, strlen(body) + 1);
  return n_variables;
}
