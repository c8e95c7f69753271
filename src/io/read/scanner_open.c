/* Getting a file's content into a scanner. */
#include <errno.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/text.h"
#include "io/read/scanner.h"

enum { PIECE = 1 << 17, GZIP_FORMAT = 16 + MAX_WBITS };

static void start(FvpScanner *scanner, size_t size) {
  static const char byte_order_mark[] = "\xEF\xBB\xBF";

  scanner->data[size] = 0;
  scanner->at = scanner->data;
  if (!strncmp(scanner->data, byte_order_mark, 3)) scanner->at += 3;
  scanner->mark = scanner->at;
  scanner->end = scanner->data + size;
}

static void close_file(FILE **file) {
  if (*file) fclose(*file);
}

static void close_stream(z_stream *stream) {
  inflateEnd(stream);
}

PetscBool fvp_scanner_is_gzip(size_t size, const void *bytes) {
  return size >= 2 && !memcmp(bytes, "\x1F\x8B", 2);
}

/* Replaces the data with what they unpack to. Only inflate() tells whether a stream has ended:
 * gzread() can take a truncated one for whole. A file may hold several streams, and then padding.
 */
static PetscErrorCode unpack(FvpScanner *scanner, size_t *size) {
  FVP_OWNED(close_stream) z_stream stream = {0};
  FVP_SCOPED Bytef *packed = FVP_TAKE(&scanner->data);
  size_t n_left = *size, capacity = 0;
  int status = inflateInit2(&stream, GZIP_FORMAT);

  stream.next_in = packed;
  for (*size = 0; status == Z_OK;) {
    const uInt offered = (uInt)PetscMin(n_left, PIECE);
    FVP_RESERVE(*size + PIECE + 1, &capacity, &scanner->data);
    stream.avail_in = offered;
    stream.next_out = (Bytef *)scanner->data + *size;
    stream.avail_out = PIECE;
    status = inflate(&stream, Z_NO_FLUSH);
    n_left -= offered - stream.avail_in;
    *size += PIECE - stream.avail_out;
    if (status == Z_STREAM_END && fvp_scanner_is_gzip(n_left, stream.next_in))
      status = inflateReset(&stream);
  }
  if (status == Z_MEM_ERROR)
    FVP_FAIL(PETSC_ERR_MEM, "out of memory while unpacking %s", scanner->path);
  FVP_REQUIRE(status == Z_STREAM_END, "%s: byte %zu of the unpacked data: the gzip stream is %s",
              scanner->path, *size, status == Z_BUF_ERROR ? "truncated" : "damaged");
  return 0;
}

/* Windows editors and PowerShell save text as UTF-16, after a mark. */
static PetscErrorCode decode_wide_text(FvpScanner *scanner, size_t *size) {
  const char *data = scanner->data;
  char *text = NULL;
  size_t guessed_line;

  if (*size < 2 || (memcmp(data, "\xFF\xFE", 2) != 0 && memcmp(data, "\xFE\xFF", 2) != 0)) return 0;
  PetscCall(fvp_text_decode_file(data, *size, &text, &guessed_line));
  FVP_REQUIRE(text, "%s: the file begins as UTF-16 text, but is garbled or truncated",
              scanner->path);
  free(scanner->data);
  scanner->data = text;
  *size = strlen(text);
  return 0;
}

static PetscErrorCode read_file(const char *path, size_t most, FvpScanner *scanner, size_t *size) {
  FVP_OWNED(close_file) FILE *file = NULL;
  struct stat status;

  PetscCall(fvp_text_format(&scanner->path, "%s", path));
  FVP_REQUIRE(!stat(path, &status), "%s: cannot open the file: %s", path, strerror(errno));
  FVP_REQUIRE(S_ISREG(status.st_mode), "%s: this is not a regular file", path);
  file = fopen(path, "rbe");
  FVP_REQUIRE(file, "%s: cannot open the file: %s", path, strerror(errno));
  most = PetscMin(most, (size_t)status.st_size);
  FVP_ALLOC(most + 1, &scanner->data);
  *size = fread(scanner->data, 1, most, file);
  FVP_REQUIRE(!ferror(file), "%s: cannot read the file: %s", path, strerror(errno));
  return 0;
}

PetscErrorCode fvp_scanner_open(const char *path, FvpScanner *scanner) {
  size_t size = 0;

  PetscCall(read_file(path, SIZE_MAX, scanner, &size));
  if (fvp_scanner_is_gzip(size, scanner->data)) PetscCall(unpack(scanner, &size));
  PetscCall(decode_wide_text(scanner, &size));
  start(scanner, size);
  return 0;
}

PetscErrorCode fvp_scanner_open_head(const char *path, FvpScanner *scanner) {
  size_t size = 0;

  PetscCall(read_file(path, PIECE, scanner, &size));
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
