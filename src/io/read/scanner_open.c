/* Getting a file's content into a scanner. */
#include <errno.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/text.h"
#include "io/read/scanner.h"
#include "problem/case/encoding.h"

enum { LARGEST_READ = 1 << 30, ZLIB_BUFFER = 1 << 17 };

static void start(FvpScanner *scanner, size_t size) {
  static const char byte_order_mark[] = "\xEF\xBB\xBF";

  scanner->data[size] = 0;
  scanner->at = scanner->data;
  if (!strncmp(scanner->data, byte_order_mark, 3)) scanner->at += 3;
  scanner->mark = scanner->at;
  scanner->end = scanner->data + size;
}

static void close_file(gzFile *file) {
  if (*file) gzclose(*file);
}

static PetscErrorCode check_stream(gzFile file, const char *path, size_t size) {
  int status;

  gzerror(file, &status);
  if (status == Z_MEM_ERROR) FVP_FAIL(PETSC_ERR_MEM, "out of memory while unpacking %s", path);
  FVP_REQUIRE(status != Z_ERRNO, "%s: cannot read the file: %s", path, strerror(errno));
  FVP_REQUIRE(status == Z_OK, "%s: byte %zu of the unpacked data: the gzip stream is %s", path,
              size, status == Z_BUF_ERROR ? "truncated" : "damaged");
  return 0;
}

/* Windows editors and PowerShell save text as UTF-16, after a mark. */
static PetscErrorCode decode_wide_text(FvpScanner *scanner, size_t *size) {
  FVP_OWNED(fvp_notes_clear) FvpNotes unwanted = {0};
  const char *data = scanner->data;
  char *text = NULL;

  if (*size < 2 || (memcmp(data, "\xFF\xFE", 2) != 0 && memcmp(data, "\xFE\xFF", 2) != 0)) return 0;
  const PetscErrorCode code = fvp_encoding_decode(scanner->path, data, *size, &unwanted, &text);
  FVP_REQUIRE(code != FVP_ERR_INPUT,
              "%s: the file begins as UTF-16 text, but is garbled or truncated", scanner->path);
  PetscCall(code);
  free(scanner->data);
  scanner->data = text;
  *size = strlen(text);
  return 0;
}

PetscErrorCode fvp_scanner_open(const char *path, FvpScanner *scanner) {
  FVP_OWNED(close_file) gzFile file = NULL;
  struct stat status;
  size_t size = 0, capacity = 0;
  int n_read;

  PetscCall(fvp_text_format(&scanner->path, "%s", path));
  FVP_REQUIRE(!stat(path, &status), "%s: cannot open the file: %s", path, strerror(errno));
  FVP_REQUIRE(S_ISREG(status.st_mode), "%s: this is not a regular file", path);
  file = gzopen(path, "rb");
  FVP_REQUIRE(file, "%s: cannot open the file: %s", path, strerror(errno));
  gzbuffer(file, ZLIB_BUFFER);
  do {
    /* One byte for the final 0, and one so that a read can find the end. */
    FVP_RESERVE(PetscMax(size, (size_t)status.st_size) + 2, &capacity, &scanner->data);
    n_read =
        gzread(file, scanner->data + size, (unsigned)PetscMin(capacity - size - 1, LARGEST_READ));
    if (n_read > 0) size += (size_t)n_read;
  } while (n_read > 0);
  PetscCall(check_stream(file, path, size));
  PetscCall(decode_wide_text(scanner, &size));
  start(scanner, size);
  return 0;
}

PetscErrorCode fvp_scanner_open_bytes(const char *path, size_t size, const void *bytes,
                                      FvpScanner *scanner) {
  PetscCall(fvp_text_format(&scanner->path, "%s", path));
  FVP_ALLOC(size + 1, &scanner->data);
  memcpy(scanner->data, bytes, size);
  start(scanner, size);
  return 0;
}

void fvp_scanner_close(FvpScanner *scanner) {
  free(scanner->path);
  free(scanner->data);
  *scanner = (FvpScanner){0};
}
