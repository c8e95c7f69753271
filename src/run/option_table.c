#include "run/option_table.h"

enum {
  AIMING = FVP_COMMAND_SOLVE | FVP_COMMAND_SWEEP | FVP_COMMAND_MATRIX,
  SOLVING = AIMING | FVP_COMMAND_STUDY,
  ALL = SOLVING | FVP_COMMAND_MESH,
};

#define FLAG(field) FVP_OPTION_FLAG, offsetof(FvpOptions, field), .summary =
#define TEXT(field) FVP_OPTION_TEXT, offsetof(FvpOptions, field), .summary =
#define POSITIVE(field) FVP_OPTION_POSITIVE, offsetof(FvpOptions, field), .summary =
#define FRACTION(field) FVP_OPTION_FRACTION, offsetof(FvpOptions, field), .summary =
#define ASSIGNMENTS(field) FVP_OPTION_ASSIGNMENTS, offsetof(FvpOptions, field), .summary =
#define COUNT(field, from, to)                                                                     \
  FVP_OPTION_COUNT, offsetof(FvpOptions, field), .least = (from), .most = (to), .summary =

const FvpOption fvp_option_table[] = {
    {"case", "C", ALL, TEXT(case_name) "a built-in case, or a YAML file"},
    {"set", "NAME=V", ALL,
     ASSIGNMENTS(sets) "a value for one of the case's parameters; repeatable"},
    {"mesh", "M", ALL,
     TEXT(mesh) "a generator, a mesh, or a .geo, STEP or BREP geometry [the case's]"},
    {"n", "N", ALL, COUNT(n, 1, PETSC_MAX_INT) "a generator's cells per side [the case's]"},
    {"dim", "D", ALL, COUNT(dim, 2, 3) "a generator's dimension, 2 or 3 [the case's]"},
    {"seed", "S", ALL, COUNT(seed, 0, PETSC_MAX_INT) "a generator's random seed [the case's]"},
    {"scale", "X", ALL, POSITIVE(scale) "multiplies the mesh's coordinates [the case's]"},
    {"mesh_size", "H", ALL, POSITIVE(mesh_size) "the largest cell that Gmsh makes of a geometry"},
    {"grad", "G", SOLVING, TEXT(grad) "the gradient scheme [ls]"},
    {"ls_weights", "W", SOLVING, TEXT(ls_weights) "distance, interface or area [distance]"},
    {"flux", "F", SOLVING, TEXT(flux) "the flux scheme [overrelaxed]"},
    {"outer", "O", SOLVING, TEXT(outer) "krylov, or plain deferred correction [krylov]"},
    {"linear", "L", SOLVING, TEXT(linear) "the inner solver: ilu, amg or auto [auto]"},
    {"tol", "X", SOLVING, TEXT(tol) "the relative tolerance [follows the mesh and the flux]"},
    {"cell_tol", "X", SOLVING, TEXT(cell_tol) "instead, bound each cell's residual per volume"},
    {"max_outer", "N", SOLVING, TEXT(max_outer) "the limit on outer iterations [2000]"},
    {"bands", "", AIMING, FLAG(bands) "estimate each goal's error on this mesh"},
    {"accuracy", "A", AIMING,
     FRACTION(accuracy) "refine until each band is within A, such as 1e-3 or 0.1%"},
    {"goals", "G,...", FVP_COMMAND_SOLVE | FVP_COMMAND_SWEEP,
     TEXT(goals) "the results that get a band [the probes and the free flows]"},
    {"max_cells", "N", AIMING,
     COUNT(max_cells, 1, PETSC_MAX_INT) "where refinement gives up [follows the memory]"},
    {"levels", "L", FVP_COMMAND_STUDY, COUNT(levels, 1, 30) "how many meshes, each twice as fine"},
    {"of", "WHAT", FVP_COMMAND_STUDY, TEXT(of) "solution, or gradient alone [solution]"},
    {"csv", "FILE", SOLVING,
     TEXT(csv) "also write the table, or the histories of a transient, as CSV"},
    {"terminals", "T,...", FVP_COMMAND_MATRIX, TEXT(terminals) "the boundaries or held regions"},
    {"parts", "K", FVP_COMMAND_MESH, COUNT(parts, 1, 1 << 24) "partition the saved mesh"},
    {"o", "FILE", ALL, TEXT(output) "X.h5 (with X.xdmf), X.vtu or none [<case>.h5; mesh: none]"},
    {"json", "", ALL, FLAG(json) "print one JSON object in place of the summary"},
    {"quiet", "", ALL, FLAG(quiet) "print no progress and no notices; warnings remain"},
    {"help", "", ALL, FLAG(help) "print this text"},
    {"version", "", ALL, FLAG(version) "print the versions of the program and its libraries"},
};

const int fvp_option_count = sizeof fvp_option_table / sizeof *fvp_option_table;
_Static_assert(sizeof fvp_option_table / sizeof *fvp_option_table <= FVP_MOST_OPTIONS,
               "FvpOptions has a bit for each");

const FvpOption *fvp_option_find(const char *name) {
  for (int row = 0; row < fvp_option_count; row++)
    if (!strcmp(name, fvp_option_table[row].name)) return &fvp_option_table[row];
  return NULL;
}
