/* Our options. The parser and the help both walk this table. */
#pragma once

#include "run/options.h"

/* The type of an option's field in FvpOptions. */
typedef enum {
  FVP_OPTION_FLAG,        /* PetscBool */
  FVP_OPTION_TEXT,        /* const char * */
  FVP_OPTION_COUNT,       /* PetscInt, from `least` to `most` */
  FVP_OPTION_POSITIVE,    /* PetscReal */
  FVP_OPTION_FRACTION,    /* PetscReal between 0 and 1, or a percentage */
  FVP_OPTION_ASSIGNMENTS, /* FvpTexts, each NAME=VALUE */
} FvpOptionKind;

typedef struct {
  const char *name;  /* without its dash */
  const char *value; /* what the help calls its value */
  int commands;      /* those that take it */
  FvpOptionKind kind;
  size_t offset;
  const char *summary;
  PetscInt least, most;
} FvpOption;

extern const FvpOption fvp_option_table[];
extern const int fvp_option_count;
enum { FVP_MOST_OPTIONS = 63 };

/* `name` has no dash. NULL if it is not ours. */
const FvpOption *fvp_option_find(const char *name);
