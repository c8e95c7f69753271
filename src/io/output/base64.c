#include "io/output/base64.h"

#include "base/exchange.h"

enum { PIECE_TRIPLES = 1 << 14 };

static inline void encode(const unsigned char bytes[3], char letters[4]) {
  static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const unsigned bits = (unsigned)bytes[0] << 16 | (unsigned)bytes[1] << 8 | bytes[2];

  letters[0] = alphabet[bits >> 18];
  letters[1] = alphabet[bits >> 12 & 63];
  letters[2] = alphabet[bits >> 6 & 63];
  letters[3] = alphabet[bits & 63];
}

PetscErrorCode fvp_base64_write(FvpBase64 *stream, PetscInt64 position, size_t size,
                                const void *values) {
  const unsigned char *bytes = values;
  char letters[4 * PIECE_TRIPLES];

  for (size_t done = 0; done < size;) {
    const PetscInt64 at = position + (PetscInt64)done;
    const size_t n = at % 3 ? 0 : PetscMin((size - done) / 3, PIECE_TRIPLES);
    for (size_t i = 0; i < n; i++, done += 3) encode(bytes + done, letters + 4 * i);
    if (n) {
      PetscCall(fvp_safe_file_write(stream->file, stream->start + at / 3 * 4, 4 * n, letters));
    } else {
      FVP_RESERVE(stream->n_strays + 1, &stream->capacity, &stream->strays);
      stream->strays[stream->n_strays++] = (struct FvpStrayByte){at, bytes[done++]};
    }
  }
  return 0;
}

static int compare_strays(const void *first, const void *second) {
  const struct FvpStrayByte *a = first, *b = second;
  return (a->position > b->position) - (a->position < b->position);
}

/* Sorted, they are whole triples, but for the stream's last. */
static PetscErrorCode write_strays(const FvpBase64 *stream, PetscInt n,
                                   struct FvpStrayByte *strays) {
  if (n) qsort(strays, n, sizeof *strays, compare_strays);
  for (PetscInt i = 0; i < n; i += 3) {
    const PetscInt size = PetscMin(n - i, 3);
    unsigned char bytes[3] = {0, 0, 0};
    char letters[4];
    for (PetscInt j = 0; j < size; j++) bytes[j] = (unsigned char)strays[i + j].value;
    encode(bytes, letters);
    for (PetscInt j = size + 1; j < 4; j++) letters[j] = '=';
    PetscCall(fvp_safe_file_write(stream->file, stream->start + strays[i].position / 3 * 4,
                                  sizeof letters, letters));
  }
  return 0;
}

PetscErrorCode fvp_base64_finish(MPI_Comm comm, const FvpBase64 *stream) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox all = {0};
  FVP_SCOPED PetscMPIInt *ranks = NULL;

  FVP_TOGETHER(comm, fvp_memory_zeroed(stream->n_strays, sizeof *ranks, &ranks));
  PetscCall(
      fvp_exchange(comm, stream->n_strays, sizeof *stream->strays, stream->strays, ranks, &all));
  return fvp_error_agree(comm, write_strays(stream, all.n_records, all.records));
}

void fvp_base64_clear(FvpBase64 *stream) {
  fvp_memory_release(&stream->strays);
}
