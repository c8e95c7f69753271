/* Text that is printed into memory, in time proportional to its length. */
#pragma once

#include <stdio.h>

#include "base/memory.h"

/* All zeros is safe to clear. It must stay at one address. */
typedef struct {
  FILE *stream; /* print to it unchecked: closing finds any failure */
  char *text;   /* [size], and a 0, once it is closed */
  size_t size;
} FvpPage;

PetscErrorCode fvp_page_open(FvpPage *page);
PetscErrorCode fvp_page_close(FvpPage *page);
void fvp_page_clear(FvpPage *page);
