/* Damaged bytes would test the HDF5 library and not our reader, so the input describes a sound file
 * whose content may be anything. Each line is a kind, a path under one group, and values:
 *
 *   @ dim 2                    an attribute
 *   real points 2  0 0  1 0    a dataset of that width, or a flat list if that is 0
 *   integer cells 0  0 1 2
 *   text regions/name 0  a b
 */
#include <hdf5.h>
#include <unistd.h>

#include "fuzzing.h"
#include "io/hdf5/read_mesh.h"

enum { MOST_VALUES = 256, TEXT_SIZE = 8 };

typedef struct {
  hsize_t n_values;
  double numbers[MOST_VALUES];
  char texts[MOST_VALUES][TEXT_SIZE];
} Values;

/* A name that HDF5 rejects only leaves its object out, so these three check no status. */
static hid_t open_group(hid_t parent, const char *path) {
  const hid_t links = H5Pcreate(H5P_LINK_CREATE);
  hid_t group = H5Gopen2(parent, path, H5P_DEFAULT);

  H5Pset_create_intermediate_group(links, 1);
  if (group < 0) group = H5Gcreate2(parent, path, links, H5P_DEFAULT, H5P_DEFAULT);
  H5Pclose(links);
  return group;
}

static void write_attribute(hid_t root, const char *path, double value) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  FVP_SCOPED char *folder = slash ? strndup(path, slash - path) : strdup(".");
  const hid_t group = open_group(root, folder);
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute =
      H5Acreate2(group, name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT);

  H5Awrite(attribute, H5T_NATIVE_DOUBLE, &value);
  H5Aclose(attribute);
  H5Gclose(group);
  H5Sclose(space);
}

static void write_dataset(hid_t group, char kind, const char *name, const Values *values) {
  const double asked = values->numbers[0];
  const hsize_t width = asked >= 1 && asked <= MOST_VALUES ? (hsize_t)asked : 0;
  const hsize_t shape[2] = {(values->n_values - 1) / PetscMax(width, 1), width};
  const hid_t space = H5Screate_simple(width ? 2 : 1, shape, NULL);
  const hid_t links = H5Pcreate(H5P_LINK_CREATE), text = H5Tcopy(H5T_C_S1);
  const hid_t number = kind == 'r' ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;

  H5Pset_create_intermediate_group(links, 1);
  H5Tset_size(text, TEXT_SIZE);
  const hid_t dataset =
      H5Dcreate2(group, name, kind == 't' ? text : number, space, links, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(dataset, kind == 't' ? text : H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
           kind == 't' ? (const void *)(values->texts + 1) : values->numbers + 1);
  H5Dclose(dataset);
  H5Tclose(text);
  H5Pclose(links);
  H5Sclose(space);
}

static void write_line(hid_t group, char *line) {
  const char *kind = strtok_r(line, " ", &line), *name = strtok_r(NULL, " ", &line);
  Values values = {0};

  for (const char *word; values.n_values < MOST_VALUES && (word = strtok_r(NULL, " ", &line));) {
    memcpy(values.texts[values.n_values], word, strnlen(word, TEXT_SIZE));
    values.numbers[values.n_values++] = strtod(word, NULL);
  }
  if (!values.n_values) return;
  if (kind[0] == '@')
    write_attribute(group, name, values.numbers[0]);
  else
    write_dataset(group, kind[0], name, &values);
}

int fuzz_described_hdf5(const char *root, const uint8_t *data, size_t size) {
  FVP_SCOPED char *text = strndup((const char *)data, size);
  char path[] = P_tmpdir "/fvp-fuzz-XXXXXX";
  FvpCells *cells = NULL;

  if (close(mkstemp(path))) abort();
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t group = open_group(file, root);
  for (char *rest = text, *line; (line = strtok_r(rest, "\n", &rest));) write_line(group, line);
  if (H5Gclose(group) < 0 || H5Fclose(file) < 0) abort();
  fuzz_judge(fvp_hdf5_read_cells(PETSC_COMM_SELF, path, &cells), &cells);
  return unlink(path);
}
