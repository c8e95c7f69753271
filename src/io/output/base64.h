/* A stream of bytes as base64 at a known place in a file, which ranks write in pieces. Three bytes
 * make four letters, so the bytes at the ends of pieces wait until rank 0 has them all. */
#pragma once

#include "io/safe_file.h"

/* Set the first two members, and leave the rest zero. */
typedef struct {
  FvpSafeFile *file;
  PetscInt64 start; /* of the letters in the file */
  PetscInt n_strays;
  size_t capacity;
  struct FvpStrayByte {
    PetscInt64 position, value;
  } * strays;
} FvpBase64;

static inline PetscInt64 fvp_base64_length(PetscInt64 n_bytes) {
  return (n_bytes + 2) / 3 * 4;
}

/* Each byte of the stream must be written once, by any rank. */
PetscErrorCode fvp_base64_write(FvpBase64 *stream, PetscInt64 position, size_t size,
                                const void *values);

/* Writes the bytes that waited. Collective. */
PetscErrorCode fvp_base64_finish(MPI_Comm comm, const FvpBase64 *stream);
void fvp_base64_clear(FvpBase64 *stream);
