#include "fuzzing.h"
#include "io/read/abaqus/abaqus.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_read(fvp_abaqus_read_alone, data, size);
}
