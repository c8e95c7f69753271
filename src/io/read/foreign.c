#include "io/read/foreign.h"

#include "base/text.h"
#include "io/read/abaqus/abaqus.h"
#include "io/read/fluent/fluent.h"
#include "io/read/foam/foam.h"
#include "io/read/fvca.h"
#include "io/read/gmsh/gmsh.h"
#include "io/read/unv.h"

enum { HEAD_SIZE = 2048 };

static const struct {
  PetscBool (*recognise)(const FvpScanner *scanner);
  PetscErrorCode (*read)(FvpScanner *scanner, FvpCells **cells);
  const char *name;
} formats[] = {
    {fvp_gmsh_recognise, fvp_gmsh_read, "a Gmsh mesh"},
    {fvp_foam_recognise, fvp_foam_read, "an OpenFOAM file"},
    {fvp_unv_recognise, fvp_unv_read, "a UNV mesh"},
    {fvp_abaqus_recognise, fvp_abaqus_read, "an Abaqus or CalculiX input file"},
    {fvp_fluent_recognise, fvp_fluent_read, "a Fluent mesh"},
    {fvp_fvca6_recognise, fvp_fvca6_read, "an FVCA6 mesh"},
    {fvp_fvca5_recognise, fvp_fvca5_read, "an FVCA5 mesh"},
};

#define BY_GMSH "Convert it with: gmsh -0 FILE -format msh41 -o new.msh"
#define BY_MESHIO                                                                                  \
  "Load it in Python with fvpoisson.Mesh.from_meshio, or convert it with: meshio convert "         \
  "--output-format gmsh22 FILE new.msh"
#define BY_GMSH_OR_MESHIO                                                                          \
  "Load it in Python with fvpoisson.Mesh.from_meshio, or convert it with: gmsh -0 FILE -format "   \
  "msh41 -o new.msh"
#define BY_RENAMING(end) "To have Gmsh mesh it, give it a name that ends in " end
#define BY_UNPACKING "Unpack it first; only gzip is read directly"

/* The first that fits is taken. */
static const struct {
  const char *opening; /* what the file begins with, after any blanks */
  const char *nearby;  /* and has somewhere in its head */
  const char *name, *advice;
} unread_formats[] = {
    {"$NOD", "", "a mesh in Gmsh format 1", BY_GMSH},
    {"# vtk DataFile", "", "a legacy VTK file", BY_GMSH_OR_MESHIO},
    {"<", "<VTKFile", "a VTK XML file", BY_MESHIO},
    {"<", "<Xdmf", "an XDMF file",
     "If fvpoisson wrote it, give the .h5 file beside it. If not: " BY_MESHIO},
    {"", "MeshVersionFormatted", "a Medit mesh", BY_GMSH_OR_MESHIO},
    {"mesh3d", "", "a Netgen mesh", "Export it from Netgen in the Gmsh2 format"},
    {"", "NDIME=", "an SU2 mesh", BY_MESHIO},
    {"CDF", "", "an Exodus (netCDF) mesh", BY_MESHIO},
    {"", "ADF Database", "a CGNS file", BY_GMSH_OR_MESHIO},
    {"", "GAMBIT NEUTRAL", "a Gambit mesh",
     "Convert it with OpenFOAM's gambitToFoam, and give the case folder"},
    {"", "BEGIN BULK", "a Nastran mesh", BY_GMSH_OR_MESHIO},
    {"$", "\nGRID", "a Nastran mesh", BY_GMSH_OR_MESHIO},
    {"solid", "", "an STL surface", "Mesh the volume inside it, with Gmsh or snappyHexMesh"},
    {"ISO-10303", "", "a STEP geometry", BY_RENAMING(".step")},
    {"", "CASCADE Topology", "a BREP geometry", BY_RENAMING(".brep")},
    {"", "SetFactory", "a Gmsh geometry script", BY_RENAMING(".geo")},
    {"", "Point(", "a Gmsh geometry script", BY_RENAMING(".geo")},
    {"BZh", "", "a bzip2 archive", BY_UNPACKING},
    {"\3757zXZ", "", "an xz archive", BY_UNPACKING},
    {"\x28\xB5\x2F\xFD", "", "a zstd archive", BY_UNPACKING},
    {"PK\3\4", "", "a zip archive", BY_UNPACKING},
    {"\x1F\x8B", "", "a file that was compressed twice", BY_UNPACKING},
    {"", "ustar", "a tar archive", BY_UNPACKING},
    {"version https://git-lfs", "", "a Git LFS pointer", "Fetch the mesh with: git lfs pull"},
};

static PetscErrorCode advise(const FvpScanner *scanner, const char *name, const char *advice) {
  FVP_SCOPED char *quoted = NULL;
  const char *file = strstr(advice, "FILE");

  FVP_SCAN_REQUIRE(scanner, file, "this is %s, which fvpoisson does not read. %s", name, advice);
  PetscCall(fvp_text_append_quoted(&quoted, scanner->path));
  FVP_SCAN_FAIL(scanner, "this is %s, which fvpoisson does not read. %.*s%s%s", name,
                (int)(file - advice), advice, quoted, file + strlen("FILE"));
}

/* The row of unread_formats, or -1. */
static int find_unread(FvpScanner *scanner) {
  fvp_scanner_peek(scanner);
  const size_t head_size = (size_t)PetscMin(scanner->end - scanner->at, HEAD_SIZE);

  for (size_t f = 0; f < PETSC_STATIC_ARRAY_LENGTH(unread_formats); f++) {
    const char *opening = unread_formats[f].opening, *nearby = unread_formats[f].nearby;
    if (!strncmp(scanner->at, opening, strlen(opening)) &&
        memmem(scanner->at, head_size, nearby, strlen(nearby)))
      return (int)f;
  }
  return -1;
}

const char *fvp_foreign_name(FvpScanner *head) {
  for (size_t f = 0; f < PETSC_STATIC_ARRAY_LENGTH(formats); f++)
    if (formats[f].recognise(head)) return formats[f].name;
  if (fvp_scanner_is_gzip((size_t)(head->end - head->data), head->data)) return "a gzip archive";
  const int f = find_unread(head);
  return f < 0 ? NULL : unread_formats[f].name;
}

static PetscErrorCode refuse_format(FvpScanner *scanner) {
  FVP_SCAN_REQUIRE(scanner, fvp_scanner_peek(scanner) != EOF, "the file is empty");
  const int f = find_unread(scanner);

  if (f >= 0) return advise(scanner, unread_formats[f].name, unread_formats[f].advice);
  return fvp_scanner_refuse(scanner, "a mesh in a known format (Gmsh 2 or 4, OpenFOAM polyMesh, "
                                     "MED, UNV, Abaqus, Fluent, FVCA5, FVCA6, or fvpoisson's HDF5; "
                                     "in Python, Mesh.from_meshio takes others)");
}

PetscErrorCode fvp_foreign_read(FvpScanner *scanner, FvpCells **cells) {
  for (size_t f = 0; f < PETSC_STATIC_ARRAY_LENGTH(formats); f++)
    if (formats[f].recognise(scanner)) return formats[f].read(scanner, cells);
  return refuse_format(scanner);
}
