/* Our options. The parser and the help both walk this table. */
#pragma once

#include "cli/options/options.h"

/* The type of an option's field in FvpOptions. */
typedef enum {
  FVP_OPTION_FLAG,     /* PetscBool */
  FVP_OPTION_TEXT,     /* const char * */
  FVP_OPTION_COUNT,    /* PetscInt, from `least` to `most` */
  FVP_OPTION_POSITIVE, /* PetscReal */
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
