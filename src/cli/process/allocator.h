/* How the program gets its memory. These settings hold for the whole process, so the library does
 * not make them. */
#pragma once

#include "base/memory.h"

/* Call before PetscInitialize(), with the same words. */
PetscErrorCode fvp_allocator_install(int n_words, char *const *words);
