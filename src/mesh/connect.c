/* Each vertex has a small hash table of the sides whose lowest vertex it is. Cells and vertices
 * follow one space-filling curve, so the tables in use stay in cache. */
#include "mesh/connect.h"

#include <stdint.h>

#include "mesh/geometry/geometry.h"

/* In `across` until the boundary is listed; a side tagged with a label holds TAGGED - label. */
enum { UNJOINED = FVP_BEYOND_HALO, TAGGED = -2 };

typedef struct {
  uint64_t key; /* 0 if free */
  PetscInt cell, side;
} Entry;

/* A side as both of its cells know it. The key's upper 62 bits stand for the vertices other than
 * the lowest, the next bit is set, and the last says which way they turn. */
typedef struct {
  PetscInt lowest;
  uint64_t key;
} Identity;

static inline uint64_t mix(uint64_t bits) {
  bits = (bits + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93U;
  return bits ^ bits >> 29;
}

static inline Identity make_identity(PetscInt lowest, uint64_t hash, int turn) {
  return (Identity){lowest, hash << 2 | 2 | (uint64_t)turn};
}

/* Two of a vertex's sides collide once in 1e18 pairs. */
static Identity identify_polygon(PetscInt n, const PetscInt *v) {
  PetscInt at = 0;
  uint64_t hash = 0;

  for (PetscInt i = 0; i < n; i++) {
    at = v[i] < v[at] ? i : at;
    hash += mix(v[i]);
  }
  return make_identity(v[at], hash, v[at + 1 < n ? at + 1 : 0] < v[at ? at - 1 : n - 1]);
}

/* Edges and triangles take no branch that depends on their vertices. */
static inline Identity identify(const FvpSideWalk *side) {
  const PetscInt *v = side->vertices;
  const PetscInt low = PetscMin(v[0], v[1]), high = PetscMax(v[0], v[1]);

  if (side->n_vertices == 2) return make_identity(low, mix(high), v[0] < v[1]);
  if (side->n_vertices > 3) return identify_polygon(side->n_vertices, v);
  const uint64_t middle = PetscMax(low, PetscMin(high, v[2])), top = PetscMax(high, v[2]);
  return make_identity(PetscMin(low, v[2]), mix(top << 32 ^ middle),
                       (v[0] < v[1]) ^ (v[1] < v[2]) ^ (v[2] < v[0]));
}

static PetscErrorCode count_sides(FvpMesh *mesh, PetscInt *table_start) {
  const FvpCells *cells = mesh->cells;

  FVP_ALLOC(mesh->n_cells + 1, &mesh->side_start);
  mesh->side_start[0] = 0;
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    FvpSideWalk side = fvp_cells_walk(cells, c);
    mesh->side_start[c + 1] = mesh->side_start[c] + side.n_sides;
    mesh->most_sides = PetscMax(mesh->most_sides, side.n_sides);
    while (fvp_side_next(&side)) table_start[identify(&side).lowest + 1]++;
  }
  for (PetscInt v = 0; v < cells->n_vertices; v++) table_start[v + 1] += table_start[v];

  FVP_ALLOC(mesh->side_start[mesh->n_cells], &mesh->across);
  for (PetscInt s = 0; s < mesh->side_start[mesh->n_cells]; s++) mesh->across[s] = UNJOINED;
  for (PetscInt t = 0; t < cells->n_tags; t++) {
    const FvpTag tag = cells->tags[t];
    mesh->across[mesh->side_start[tag.cell] + tag.side] = TAGGED - tag.label;
  }
  return 0;
}

static PetscErrorCode refuse_face(const FvpMesh *mesh, const Entry *first, const Entry *late) {
  const PetscInt c = late->cell;
  FvpSideWalk side;

  fvp_cells_side(mesh->cells, c, late->side - mesh->side_start[c], &side);
  const FvpVector at = fvp_mesh_to_space(mesh, fvp_side_hub(mesh->points, &side));
  const PetscInt *ids = mesh->cells->cell_ids, second = mesh->across[first->side];

  FVP_REQUIRE(second == UNJOINED,
              "%s: the face at " FVP_POINT_FORMAT " has three cells: %" PetscInt_FMT
              ", %" PetscInt_FMT " and %" PetscInt_FMT " (counting from 0)",
              mesh->cells->source, FVP_POINT(at), ids[first->cell], ids[second], ids[c]);
  FVP_FAIL(FVP_ERR_INPUT,
           "%s: cells %" PetscInt_FMT " and %" PetscInt_FMT " (counting from 0) overlap: both lie "
           "on one side of the face at " FVP_POINT_FORMAT
           ". The mesh is folded, repeats a cell, or has three cells on that face",
           mesh->cells->source, ids[first->cell], ids[c], FVP_POINT(at));
}

/* A side on its way to its table, which is fetched meanwhile. */
typedef struct {
  Entry entry;
  PetscInt first, end, home; /* its table, and where its search begins */
} Visit;

enum { BATCH = 128 };

static PetscErrorCode pay_visits(FvpMesh *mesh, Entry *entries, int n_visits, const Visit *visits) {
  for (const Visit *visit = visits; visit < visits + n_visits; visit++) {
    const Entry own = visit->entry;
    Entry *entry = entries + visit->home;
    while ((entry->key != 0) & ((entry->key ^ own.key) > 1))
      if (++entry == entries + visit->end) entry = entries + visit->first;

    if (!entry->key) {
      *entry = own;
    } else if (entry->key == own.key || entry->cell == own.cell ||
               mesh->across[entry->side] != UNJOINED) {
      return refuse_face(mesh, entry, &own);
    } else {
      mesh->across[own.side] = entry->cell;
      mesh->across[entry->side] = own.cell;
    }
  }
  return 0;
}

static PetscErrorCode join_sides(FvpMesh *mesh, const PetscInt *table_start) {
  FVP_SCOPED Entry *entries = NULL;
  Visit visits[BATCH];
  int n_visits = 0;

  FVP_CALLOC(mesh->side_start[mesh->n_cells], &entries);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
      const PetscInt s = mesh->side_start[c] + side.index;
      if (mesh->across[s] != UNJOINED) continue;
      const Identity identity = identify(&side);
      const PetscInt first = table_start[identity.lowest], end = table_start[identity.lowest + 1];
      const PetscInt home =
          first + (PetscInt)(((identity.key >> 32) * (uint64_t)(end - first)) >> 32);
      __builtin_prefetch(entries + home, 1);
      visits[n_visits++] = (Visit){{identity.key, c, s}, first, end, home};
      if (n_visits < BATCH) continue;
      PetscCall(pay_visits(mesh, entries, n_visits, visits));
      n_visits = 0;
    }
  }
  return pay_visits(mesh, entries, n_visits, visits);
}

static PetscErrorCode list_boundary(FvpMesh *mesh, PetscInt n_complete) {
  size_t capacity = 0;

  FVP_ALLOC(0, &mesh->boundary);
  for (PetscInt c = 0; c < mesh->n_cells; c++) {
    PetscInt *across = mesh->across + mesh->side_start[c], least = 0;
    for (PetscInt s = 0; s < fvp_mesh_n_sides(mesh, c); s++) least = PetscMin(least, across[s]);
    if (least == 0) continue;
    for (FvpSideWalk side = fvp_cells_walk(mesh->cells, c); fvp_side_next(&side);) {
      const PetscInt mark = across[side.index];
      if (mark >= 0 || (mark == UNJOINED && c >= n_complete)) continue;
      FVP_RESERVE(mesh->n_boundary + 1, &capacity, &mesh->boundary);
      mesh->boundary[mesh->n_boundary] =
          (FvpBoundaryFace){c, side.index, mark == UNJOINED ? FVP_NO_LABEL : TAGGED - mark,
                            fvp_geometry_face(mesh->points, &side)};
      across[side.index] = mesh->n_cells + mesh->n_boundary++;
      mesh->n_owned_boundary += c < mesh->n_owned;
    }
  }
  return 0;
}

PetscErrorCode fvp_connect_cells(FvpMesh *mesh, PetscInt n_complete) {
  FVP_SCOPED PetscInt *table_start = NULL;

  FVP_CALLOC(mesh->cells->n_vertices + 1, &table_start);
  PetscCall(count_sides(mesh, table_start));
  PetscCall(join_sides(mesh, table_start));
  return list_boundary(mesh, n_complete);
}
