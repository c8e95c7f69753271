#include "cli/process/allocator.h"

#include <string.h>

static PetscErrorCode allocate(size_t bytes, PetscBool zeroed, int line, const char *function,
                               const char *file, void **block) {
  (void)line, (void)function, (void)file;
  *block = NULL;
  if (!bytes) return 0;
  return zeroed ? fvp_memory_zeroed(bytes, 1, block) : fvp_memory_allocate(bytes, 1, block);
}

static PetscErrorCode release(void *block, int line, const char *function, const char *file) {
  (void)line, (void)function, (void)file;
  free(block);
  return 0;
}

static PetscErrorCode resize(size_t bytes, int line, const char *function, const char *file,
                             void **block) {
  (void)line, (void)function, (void)file;
  return fvp_memory_resize(bytes, 1, block);
}

PetscErrorCode fvp_allocator_install(int n_words, char *const *words) {
  /* PETSc's vectors get huge pages too, unless its own allocator is wanted or aligns more widely.
   */
  for (int i = 0; i < n_words; i++)
    if (strstr(words[i], "-malloc") || strstr(words[i], "_view_memory")) return 0;
  if (PETSC_MEMALIGN > _Alignof(max_align_t)) return 0;
  return PetscMallocSet(allocate, release, resize);
}
