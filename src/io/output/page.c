#include "io/output/page.h"

PetscErrorCode fvp_page_open(FvpPage *page) {
  page->stream = open_memstream(&page->text, &page->size);
  if (!page->stream) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  return 0;
}

PetscErrorCode fvp_page_close(FvpPage *page) {
  FILE *stream = FVP_TAKE(&page->stream);
  const int failed = ferror(stream);

  if (fclose(stream) || failed || !page->text) FVP_FAIL(PETSC_ERR_MEM, "out of memory");
  return 0;
}

void fvp_page_clear(FvpPage *page) {
  if (page->stream) fclose(page->stream);
  free(page->text);
  *page = (FvpPage){0};
}
