/* Goes through the choice of format, so that it covers that too. */
#include "fuzzing.h"
#include "io/read/abaqus/abaqus.h"
#include "io/read/foam/foam.h"
#include "io/read/foreign.h"

static PetscErrorCode read_one_file(FvpScanner *scanner, FvpCells **cells) {
  FVP_REQUIRE(!fvp_foam_recognise(scanner) && !fvp_abaqus_recognise(scanner),
              "this could lead to other files");
  return fvp_foreign_read(scanner, cells);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_read(read_one_file, data, size);
}
