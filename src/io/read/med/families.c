#include "io/read/med/families.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "io/read/names.h"

enum { NAME_SIZE = 80 };

/* Releases differ in how they type the names, but each is 80 bytes, padded with blanks or zeros. */
static PetscErrorCode read_names(FvpHdf5Reader *reader, const char *family, FvpHdf5Names *names) {
  FVP_OWNED(fvp_hdf5_table_clear) FvpHdf5Table table = {0};
  FVP_SCOPED char *bytes = NULL, *name = NULL;
  size_t size = 0;

  PetscCall(fvp_hdf5_table_open(reader, family, "GRO/NOM", H5T_NO_CLASS, &table));
  if (!table.id) return 0;
  PetscCall(fvp_hdf5_table_bytes(&table, &size, &bytes));
  for (size_t at = 0; at < size; at += NAME_SIZE) {
    FvpWord word = {bytes + at, strnlen(bytes + at, PetscMin(size - at, NAME_SIZE))};
    while (word.length && word.text[word.length - 1] == ' ') word.length--;
    PetscCall(fvp_names_decode(word, &name));
    if (name[0]) PetscCall(fvp_hdf5_names_add(names, name));
  }
  return 0;
}

PetscErrorCode fvp_med_read_families(FvpHdf5Reader *reader, const char *path,
                                     FvpMedFamilies *families) {
  FVP_OWNED(fvp_hdf5_names_clear) FvpHdf5Names members = {0};
  FVP_SCOPED char *family = NULL;

  PetscCall(fvp_hdf5_list(reader, path, &members));
  for (PetscInt i = 0; i < members.n_names; i++) {
    PetscReal number = NAN;
    PetscCall(fvp_text_format(&family, "%s/%s", path, members.names[i]));
    PetscCall(fvp_hdf5_get_number(reader, family, "NUM", &number));
    FVP_REQUIRE(fabs(number) <= INT32_MAX, "%s: the family %s has no number", reader->path, family);
    PetscInt f = fvp_numbering_find(&families->numbers, (int64_t)number);
    if (f < 0) {
      f = families->numbers.n_tags;
      FVP_RESERVE(f + 1, &families->capacity, &families->groups);
      families->groups[f] = (FvpHdf5Names){0};
      PetscCall(fvp_numbering_add(&families->numbers, (int64_t)number));
    }
    PetscCall(read_names(reader, family, families->groups + f));
  }
  return 0;
}

void fvp_med_clear_families(FvpMedFamilies *families) {
  for (PetscInt f = 0; f < families->numbers.n_tags; f++)
    fvp_hdf5_names_clear(families->groups + f);
  free(families->groups);
  fvp_numbering_clear(&families->numbers);
}
