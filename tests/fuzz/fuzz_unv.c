#include "fuzzing.h"
#include "io/read/unv.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_read(fvp_unv_read, data, size);
}
