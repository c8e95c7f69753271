#include "api/arrays.h"

#include "mesh/regroup.h"
#include "mesh/tagging.h"

static const char *const source = fvp_given_mesh_name;

_Static_assert((int)FVPOISSON_POLYGON == FVP_POLYGON &&
                   (int)FVPOISSON_TETRAHEDRON == FVP_TETRAHEDRON &&
                   (int)FVPOISSON_PYRAMID == FVP_PYRAMID && (int)FVPOISSON_PRISM == FVP_PRISM &&
                   (int)FVPOISSON_HEXAHEDRON == FVP_HEXAHEDRON &&
                   (int)FVPOISSON_POLYHEDRON == FVP_POLYHEDRON,
               "shapes are passed on as they are");

struct FvpoissonCells {
  Fvpoisson *library;
  FvpCells *cells;
  FvpCells *faces; /* the named ones, as polygons whose labels are in cells->boundaries */
};

typedef struct {
  int64_t count;
  const int64_t *offsets, *nodes;
} Block;

void fvpoisson_cells_destroy(FvpoissonCells **cells) {
  if (!cells || !*cells) return;
  fvp_cells_destroy(&(*cells)->cells);
  fvp_cells_destroy(&(*cells)->faces);
  fvp_memory_release(cells);
}

static PetscErrorCode create(Fvpoisson *library, int dim, int64_t n_vertices,
                             const double *vertices, FvpoissonCells **cells) {
  FVP_OWNED(fvpoisson_cells_destroy) FvpoissonCells *made = NULL;

  FVP_API_REQUIRE(cells);
  FVP_API_REQUIRE(vertices);
  FVP_REQUIRE(dim == 2 || dim == 3, "the dimension is %d, not 2 or 3", dim);
  FVP_REQUIRE(n_vertices > 0 && n_vertices < PETSC_MAX_INT, "cannot hold %lld vertices",
              (long long)n_vertices);
  FVP_CALLOC(1, &made);
  made->library = library;
  PetscCall(fvp_cells_create(source, dim, &made->cells));
  PetscCall(fvp_cells_create(source, 2, &made->faces));
  for (const double *x = vertices; x < vertices + 3 * n_vertices; x += 3)
    PetscCall(fvp_cells_add_vertex(made->cells, (FvpVector){x[0], x[1], x[2]}));
  *cells = FVP_TAKE(&made);
  return 0;
}

FvpoissonStatus fvpoisson_cells_create(Fvpoisson *library, int dim, int64_t n_vertices,
                                       const double *vertices, FvpoissonCells **cells) {
  return FVP_API_CALL(library, create(library, dim, n_vertices, vertices, cells));
}

/* Nothing is added before all is checked, so a refusal leaves the cells as they were. */
static PetscErrorCode check_block(Block block, int64_t largest_node) {
  FVP_REQUIRE(block.count >= 0, "the count %lld is negative", (long long)block.count);
  FVP_REQUIRE(!block.count || (block.offsets && block.nodes), "an array is NULL");
  for (int64_t i = 0; i < block.count; i++) {
    const int64_t first = block.offsets[i], end = block.offsets[i + 1];
    FVP_REQUIRE(0 <= first && first < end && end < PETSC_MAX_INT,
                "offsets[%lld] and the next are %lld and %lld, but must rise from 0 or more",
                (long long)i, (long long)first, (long long)end);
    for (int64_t j = first; j < end; j++)
      FVP_REQUIRE(0 <= block.nodes[j] && block.nodes[j] <= largest_node,
                  "entry %lld of the nodes is %lld, not from 0 to %lld", (long long)j,
                  (long long)block.nodes[j], (long long)largest_node);
  }
  return 0;
}

static PetscErrorCode find_label(FvpGroups *groups, const char *name, PetscInt *label) {
  *label = FVP_NO_LABEL;
  if (!name) return 0;
  FVP_REQUIRE(*name, "a name is empty");
  PetscInt group = fvp_groups_find(groups, name);
  if (group < 0)
    PetscCall(fvp_groups_add(groups, (FvpGroup){(char *)name, FVP_NO_NUMBER, FVP_GROUP_ORDINARY},
                             &group));
  return fvp_groups_label(groups, 1, &group, label);
}

static PetscErrorCode append_block(FvpCells *list, FvpShape shape, Block block, PetscInt label) {
  FVP_SCOPED PetscInt *nodes = NULL;
  size_t capacity = 0;

  for (int64_t i = 0; i < block.count; i++) {
    const PetscInt n_nodes = (PetscInt)(block.offsets[i + 1] - block.offsets[i]);
    FVP_RESERVE(n_nodes, &capacity, &nodes);
    for (PetscInt j = 0; j < n_nodes; j++) nodes[j] = (PetscInt)block.nodes[block.offsets[i] + j];
    PetscCall(fvp_cells_add_cell(list, shape, n_nodes, nodes, label));
  }
  return 0;
}

static PetscErrorCode add(FvpCells *cells, const char *region, FvpoissonShape shape, Block block) {
  PetscInt label;

  FVP_REQUIRE((unsigned)shape <= FVPOISSON_POLYHEDRON &&
                  (shape == FVPOISSON_POLYGON) == (cells->dim == 2),
              "shape %d is not one of a %" PetscInt_FMT "D mesh", (int)shape, cells->dim);
  /* A polyhedron's nodes hold counts too; fvp_cells_validate() will tell them apart. */
  PetscCall(
      check_block(block, shape == FVPOISSON_POLYHEDRON ? PETSC_MAX_INT : cells->n_vertices - 1));
  PetscCall(find_label(&cells->regions, region, &label));
  return append_block(cells, (FvpShape)shape, block, label);
}

FvpoissonStatus fvpoisson_cells_add(FvpoissonCells *cells, const char *region, FvpoissonShape shape,
                                    int64_t n_cells, const int64_t *offsets, const int64_t *nodes) {
  return FVP_API_METHOD(cells, add(cells->cells, region, shape, (Block){n_cells, offsets, nodes}));
}

static PetscErrorCode name_cells(FvpCells *cells, const char *region, int64_t count,
                                 const int64_t *ids) {
  PetscInt label;

  FVP_API_REQUIRE(region);
  FVP_REQUIRE(count >= 0, "the count %lld is negative", (long long)count);
  if (count) FVP_API_REQUIRE(ids);
  for (int64_t i = 0; i < count; i++)
    FVP_REQUIRE(0 <= ids[i] && ids[i] < cells->n_cells,
                "region \"%s\" has the cell %lld, which is outside 0 to %" PetscInt_FMT, region,
                (long long)ids[i], cells->n_cells - 1);
  PetscCall(find_label(&cells->regions, region, &label));
  for (int64_t i = 0; i < count; i++)
    PetscCall(fvp_regroup_unite(&cells->regions, label, cells->labels + ids[i]));
  return 0;
}

FvpoissonStatus fvpoisson_cells_name_cells(FvpoissonCells *cells, const char *region,
                                           int64_t n_cells, const int64_t *ids) {
  return FVP_API_METHOD(cells, name_cells(cells->cells, region, n_cells, ids));
}

static PetscErrorCode name_faces(FvpoissonCells *cells, const char *boundary, Block block) {
  PetscInt label;

  FVP_API_REQUIRE(boundary);
  PetscCall(check_block(block, cells->cells->n_vertices - 1));
  PetscCall(find_label(&cells->cells->boundaries, boundary, &label));
  return append_block(cells->faces, FVP_POLYGON, block, label);
}

FvpoissonStatus fvpoisson_cells_name_faces(FvpoissonCells *cells, const char *boundary,
                                           int64_t n_faces, const int64_t *offsets,
                                           const int64_t *vertices) {
  return FVP_API_METHOD(cells, name_faces(cells, boundary, (Block){n_faces, offsets, vertices}));
}

static PetscErrorCode finish(FvpoissonCells *given, FvpCells **cells) {
  FVP_REQUIRE(given, "rank 0 has no cells");
  const FvpCells *faces = given->faces;
  PetscInt stray = -1;

  PetscCall(fvp_cells_validate(given->cells));
  if (faces->n_cells)
    PetscCall(fvp_tagging_apply(given->cells,
                                (FvpLists){faces->n_cells, faces->node_start, faces->nodes},
                                faces->labels, &stray));
  FVP_REQUIRE(stray < 0, "%s: named face %" PetscInt_FMT ", counting all from 0, is no cell's side",
              source, stray);
  *cells = FVP_TAKE(&given->cells);
  return 0;
}

PetscErrorCode fvp_arrays_finish(MPI_Comm comm, FvpoissonCells *given, FvpCells **cells) {
  int rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, rank ? fvp_cells_create(source, 3, cells) : finish(given, cells));
  PetscCallMPI(MPI_Bcast(&(*cells)->dim, 1, MPIU_INT, 0, comm));
  return 0;
}
