#include "fuzzing.h"

#include "mesh/bodies/unmerged.h"
#include "mesh/mesh.h"

static void stop_petsc(void) {
  if (PetscPopErrorHandler() || PetscFinalize()) abort();
}

__attribute__((visibility("default"))) int LLVMFuzzerInitialize(int *argc, char ***argv) {
  (void)argc, (void)argv;
  if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) || PetscInitializeNoArguments() ||
      PetscPushErrorHandler(PetscReturnErrorHandler, NULL))
    abort();
  return atexit(stop_petsc);
}

int fuzz_judge(PetscErrorCode code, FvpCells **cells) {
  FVP_OWNED(fvp_mesh_destroy) FvpMesh *mesh = NULL;

  if (!code) code = fvp_mesh_create(PETSC_COMM_SELF, cells, 1, &mesh);
  if (!code) code = fvp_unmerged_warn(mesh);
  fvp_cells_destroy(cells);
  if (code ? code == FVP_ERR_INPUT && fvp_error_message()[0] : mesh->volume > 0) return 0;
  fprintf(stderr, "error %d: %s\n", (int)code, fvp_error_message());
  abort();
}

int fuzz_read(FuzzReader *read, const uint8_t *data, size_t size) {
  FVP_OWNED(fvp_scanner_close) FvpScanner scanner = {0};
  FvpCells *cells = NULL;

  if (fvp_scanner_open_bytes("input", size, data, &scanner)) abort();
  return fuzz_judge(read(&scanner, &cells), &cells);
}
