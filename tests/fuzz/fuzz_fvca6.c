#include "fuzzing.h"
#include "io/read/fvca.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_read(fvp_fvca6_read, data, size);
}
