#include "fuzzing.h"
#include "io/read/fluent/fluent.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_read(fvp_fluent_read, data, size);
}
