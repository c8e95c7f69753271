/* The scanner's numbers. These loops are most of the time that a text mesh takes to read. */
#include <inttypes.h>
#include <math.h>

#include "base/text.h"
#include "io/read/scanner.h"

enum {
  SAFE_DIGITS = 18, /* always fit an int64_t */
  EXACT_POWER = 22, /* of ten, in a double */
  LONGEST_REAL = 400,
};

static inline const char *start_number(FvpScanner *scanner) {
  const char *c = scanner->at;

  while (fvp_scanner_is_blank(*c)) c++;
  scanner->at = scanner->mark = c;
  if (PetscUnlikely(*c == '/')) fvp_scanner_peek(scanner);
  return scanner->at;
}

static inline PetscBool ends_number(const FvpScanner *scanner, char c) {
  return fvp_scanner_ends_word(c) || (c == '/' && scanner->comments) ||
         (c == ',' && scanner->commas);
}

/* Appends digits to `*number`, which wraps round if there are too many; returns their end. */
static inline const char *read_digits(const char *c, uint64_t *number) {
  uint64_t value = *number;

  for (; *c >= '0' && *c <= '9'; c++) value = 10 * value + (uint64_t)(*c - '0');
  *number = value;
  return c;
}

static inline const char *after_sign(const char *c) {
  return c + (*c == '-' || *c == '+');
}

static PetscErrorCode read_bytes(FvpScanner *scanner, int width, const char *what, uint64_t *bits) {
  uint32_t half;

  scanner->mark = scanner->at;
  FVP_SCAN_REQUIRE(scanner, scanner->end - scanner->at >= width,
                   "expected %s, but the file ends: it is truncated", what);
  if (width == 4) {
    memcpy(&half, scanner->at, sizeof half);
    *bits = scanner->swapped ? __builtin_bswap32(half) : half;
  } else {
    memcpy(bits, scanner->at, sizeof *bits);
    if (scanner->swapped) *bits = __builtin_bswap64(*bits);
  }
  scanner->at += width;
  return 0;
}

PetscErrorCode fvp_scanner_integer(FvpScanner *scanner, int width, const char *what,
                                   int64_t *value) {
  uint64_t bits = 0;

  if (scanner->binary) {
    PetscCall(read_bytes(scanner, width, what, &bits));
    *value = width == 4 ? (int32_t)bits : (int64_t)bits;
    return 0;
  }
  const char *sign = start_number(scanner), *digits = after_sign(sign);
  const char *end = read_digits(digits, &bits);
  if (end == digits || !ends_number(scanner, *end)) return fvp_scanner_refuse(scanner, what);
  FVP_SCAN_REQUIRE(scanner, end - digits <= SAFE_DIGITS + 1 && bits <= INT64_MAX,
                   "%s is too large for 64 bits", what);
  *value = *sign == '-' ? -(int64_t)bits : (int64_t)bits;
  scanner->at = end;
  return 0;
}

/* By the C library, whatever locale the caller has set. */
static PetscErrorCode convert_slowly(FvpScanner *scanner, const char *what, double *value) {
  char text[LONGEST_REAL + 1];
  const ptrdiff_t length = scanner->at - scanner->mark;

  if (length > LONGEST_REAL) return fvp_scanner_refuse(scanner, what);
  for (ptrdiff_t i = 0; i < length; i++)
    text[i] = (char)(scanner->mark[i] == 'd' || scanner->mark[i] == 'D' ? 'e' : scanner->mark[i]);
  text[length] = 0;
  *value = fvp_text_to_real(text, NULL);
  return 0;
}

/* Where the digits and the power of ten are both exact doubles, one product or quotient is
 * correctly rounded. Fortran's D is taken for E. */
static PetscErrorCode read_decimal(FvpScanner *scanner, const char *what, double *value) {
  static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  uint64_t digits = 0, exponent = 0;
  const char *sign = start_number(scanner), *whole = after_sign(sign);
  const char *point = read_digits(whole, &digits), *fraction = point + (*point == '.');
  const char *end = read_digits(fraction, &digits);
  const ptrdiff_t n_digits = (point - whole) + (end - fraction);
  PetscBool exact = n_digits <= SAFE_DIGITS + 1 && digits <= (uint64_t)1 << 53;
  int64_t power = fraction - end;

  if (*end == 'e' || *end == 'E' || *end == 'd' || *end == 'D') {
    const char *exponent_sign = end + 1, *first = after_sign(exponent_sign);
    end = read_digits(first, &exponent);
    if (end == first) return fvp_scanner_refuse(scanner, what);
    exact = exact && end - first <= SAFE_DIGITS;
    if (exact) power += *exponent_sign == '-' ? -(int64_t)exponent : (int64_t)exponent;
  }
  if (!n_digits || !ends_number(scanner, *end)) return fvp_scanner_refuse(scanner, what);
  scanner->at = end;
  if (!exact || power < -EXACT_POWER || power > EXACT_POWER)
    return convert_slowly(scanner, what, value);
  *value = power < 0 ? (double)digits / powers[-power] : (double)digits * powers[power];
  if (*sign == '-') *value = -*value;
  return 0;
}

PetscErrorCode fvp_scanner_real(FvpScanner *scanner, int width, const char *what, double *value) {
  if (scanner->binary) {
    uint64_t bits = 0;
    PetscCall(read_bytes(scanner, width, what, &bits));
    const union {
      uint32_t bits;
      float value;
    } single = {(uint32_t)bits};
    memcpy(value, &bits, sizeof *value);
    if (width == 4) *value = single.value;
  } else {
    PetscCall(read_decimal(scanner, what, value));
  }
  FVP_SCAN_REQUIRE(scanner, isfinite(*value), "%s is %g, which is not a finite number", what,
                   *value);
  return 0;
}

PetscErrorCode fvp_scanner_point(FvpScanner *scanner, int width, int dim, FvpVector *point) {
  double x[3] = {0, 0, 0};

  for (int i = 0; i < dim; i++) PetscCall(fvp_scanner_real(scanner, width, "a coordinate", x + i));
  *point = (FvpVector){x[0], x[1], x[2]};
  return 0;
}

PetscErrorCode fvp_scanner_index(FvpScanner *scanner, int width, const char *what, PetscInt least,
                                 PetscInt most, PetscInt *value) {
  int64_t wide = 0;

  PetscCall(fvp_scanner_integer(scanner, width, what, &wide));
  FVP_SCAN_REQUIRE(scanner, wide >= least && wide <= most,
                   "%s is %" PRId64 ", which is out of the range %" PetscInt_FMT
                   " to %" PetscInt_FMT,
                   what, wide, least, most);
  *value = (PetscInt)wide;
  return 0;
}

PetscErrorCode fvp_scanner_skip(FvpScanner *scanner, int width, const char *what, int64_t count) {
  uint64_t bits;

  for (int64_t i = 0; i < count; i++) {
    if (scanner->binary) {
      PetscCall(read_bytes(scanner, width, what, &bits));
      continue;
    }
    const FvpWord word = fvp_scanner_word(scanner);
    if (!word.length || !word.text[0] || !strchr("0123456789+-.inIN", word.text[0]))
      return fvp_scanner_refuse(scanner, what);
  }
  return 0;
}

PetscErrorCode fvp_scanner_count(FvpScanner *scanner, int width, const char *things, int n_numbers,
                                 PetscInt *count) {
  const int64_t least_bytes = (int64_t)n_numbers * (scanner->binary ? 4 : 2);
  char what[64] = "the number of ";
  int64_t wide = 0;

  strncat(what, things, sizeof what - strlen(what) - 1);
  PetscCall(fvp_scanner_integer(scanner, width, what, &wide));
  FVP_SCAN_REQUIRE(scanner, wide >= 0, "%s is %" PRId64 ", which is negative", what, wide);
  FVP_SCAN_REQUIRE(scanner, wide < PETSC_MAX_INT,
                   "%" PRId64 " %s are more than this PETSc's %d-bit indices (PetscInt) can hold",
                   wide, things, (int)(8 * sizeof(PetscInt)));
  const ptrdiff_t left = scanner->end - scanner->at;
  FVP_SCAN_REQUIRE(scanner, !least_bytes || wide <= left / least_bytes,
                   "%" PRId64 " %s cannot fit in the %td bytes that follow: the file is truncated "
                   "or the count is wrong",
                   wide, things, left);
  *count = (PetscInt)wide;
  return 0;
}
