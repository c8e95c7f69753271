/* An LZF stream is a series of runs, each after a control byte. Below 32 that counts literal bytes.
 * Otherwise its top three bits begin the length, and the rest the distance, of a copy of earlier
 * output. */
#include "io/hdf5/lzf.h"

#include <string.h>

enum {
  LZF_FILTER = 32000,
  CHUNK_SIZE = 2, /* which of the filter's values that is */
  FIRST_COPY = 32,
  LONG_COPY = 7,
  MOST_GROWTH = 88, /* 3 bytes copy 264 */
};

/* Returns the size of the output, or 0 if the stream is damaged. */
static size_t expand(const unsigned char *in, const unsigned char *end, size_t room,
                     unsigned char *out) {
  size_t size = 0;

  while (in < end) {
    const size_t control = *in++;
    if (control < FIRST_COPY) {
      if (control >= (size_t)(end - in) || control >= room - size) return 0;
      memcpy(out + size, in, control + 1);
      in += control + 1;
      size += control + 1;
      continue;
    }
    size_t length = control >> 5;
    if (length == LONG_COPY && in < end) length += *in++;
    if (in == end) return 0;
    const size_t distance = ((control & 31) << 8) + *in++ + 1;
    if (distance > size || length + 2 > room - size) return 0;
    for (length += 2; length; length--, size++) out[size] = out[size - distance];
  }
  return size;
}

static size_t filter(unsigned flags, size_t n_values, const unsigned values[], size_t n_bytes,
                     size_t *buffer_size, void **buffer) {
  const size_t chunk = n_values > CHUNK_SIZE ? values[CHUNK_SIZE] : 0;
  const size_t room = n_bytes * MOST_GROWTH;
  unsigned char *out = flags & H5Z_FLAG_REVERSE ? H5allocate_memory(room, 0) : NULL;
  const unsigned char *in = *buffer;
  const size_t size = out ? expand(in, in + n_bytes, room, out) : 0;

  if (!size || size < chunk) {
    H5free_memory(out);
    return 0;
  }
  H5free_memory(*buffer);
  *buffer = H5resize_memory(out, size);
  *buffer_size = size;
  return *buffer ? size : 0;
}

herr_t fvp_lzf_register(void) {
  const H5Z_class2_t lzf = {.version = H5Z_CLASS_T_VERS,
                            .id = LZF_FILTER,
                            .decoder_present = 1,
                            .name = "lzf",
                            .filter = filter};

  return H5Zfilter_avail(LZF_FILTER) > 0 ? 0 : H5Zregister(&lzf);
}
