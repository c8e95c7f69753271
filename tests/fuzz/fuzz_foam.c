/* The input is points, faces, owner, neighbour, boundary, cellZones and faceZones, one after
 * another. Each but the first begins at its header. */
#include "fuzzing.h"
#include "io/read/foam/foam.h"

static const uint8_t *next_header(const uint8_t *data, const uint8_t *end) {
  static const char header[] = "FoamFile";
  const uint8_t *found = data < end ? memmem(data, end - data, header, strlen(header)) : NULL;
  return found ? found : end;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  FVP_OWNED(fvp_foam_close) FvpFoamFiles files = {0};
  const uint8_t *end = data + size;
  FvpCells *cells = NULL;

  for (FvpFoamPart part = 0; part < FVP_FOAM_N_PARTS; part++) {
    const uint8_t *header = next_header(data, end);
    const uint8_t *next = header < end ? next_header(header + 1, end) : end;
    if (part >= FVP_FOAM_ZONES && data == end) break;
    if (fvp_scanner_open_bytes("input", next - data, data, files.parts + part)) abort();
    data = next;
  }
  return fuzz_judge(fvp_foam_parse("input", &files, &cells), &cells);
}
