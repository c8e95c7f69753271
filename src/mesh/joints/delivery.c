#include "mesh/joints/delivery.h"

#include "base/exchange.h"

/* Of a face's area: a lesser rest is the rounding of the vertices, and is left insulated. */
static const PetscReal least_rest = 1e-6;

/* Ends that cover more than this share of their face overlap. */
static const PetscReal most_cover = 1.01;

typedef struct {
  FvpDraftEnd own;
  PetscSFNode partner, far_cell;
} Parcel;

typedef struct {
  PetscInt rank, face, index;
} Key;

static int compare_keys(const void *first, const void *second) {
  const Key *a = first, *b = second;

  if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
  if (a->face != b->face) return a->face < b->face ? -1 : 1;
  return (a->index > b->index) - (a->index < b->index);
}

/* By rank and face. `starts` are those of each rank's parcels, and then of its corners. */
static PetscErrorCode pack(const FvpJointDraft *draft, PetscMPIInt n_ranks, PetscInt *starts,
                           Parcel **parcels, FvpVector **corners) {
  FVP_SCOPED Key *keys = NULL;
  FVP_SCOPED PetscInt *places = NULL; /* of each end among the paired ones of its rank */
  const FvpDraftEnd *ends = draft->ends;
  PetscInt *corner_start = starts + n_ranks + 1;

  FVP_ALLOC(draft->n_ends, &keys);
  FVP_CALLOC(draft->n_ends, &places);
  FVP_ALLOC(draft->n_ends, parcels);
  FVP_ALLOC(draft->n_corners, corners);
  for (PetscInt e = 0; e < draft->n_ends; e++)
    keys[e] = (Key){ends[e].cell.rank, ends[e].end.face, e};
  qsort(keys, draft->n_ends, sizeof *keys, compare_keys);
  for (PetscInt k = 0, place = 0; k < draft->n_ends; k++) {
    if (k && keys[k].rank != keys[k - 1].rank) place = 0;
    if (ends[keys[k].index].partner >= 0) places[keys[k].index] = place++;
  }
  for (PetscInt k = 0, n_corners = 0; k < draft->n_ends; k++) {
    const FvpDraftEnd *own = ends + keys[k].index;
    const PetscInt far = own->partner >= 0 ? own->partner : keys[k].index;
    (*parcels)[k] = (Parcel){*own, {ends[far].cell.rank, places[far]}, ends[far].cell};
    for (PetscInt i = 0; i < own->end.polygon.n_corners; i++)
      (*corners)[n_corners++] = draft->corners[own->end.polygon.start + i];
    starts[keys[k].rank + 1]++;
    corner_start[keys[k].rank + 1] += own->end.polygon.n_corners;
  }
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    starts[r + 1] += starts[r];
    corner_start[r + 1] += corner_start[r];
  }
  return 0;
}

/* This rank's parcels, and the faces that they lie on. */
typedef struct {
  FvpJoints *joints;
  FvpInbox parcels;
  FvpSheet sheet;
  FvpTiles tiles;
  PetscInt n_corners, n_rests;
  size_t corner_capacity, rest_capacity;
} Arrival;

static void clear_arrival(Arrival *arrival) {
  fvp_inbox_clear(&arrival->parcels);
  fvp_sheet_clear(&arrival->sheet);
  fvp_tiles_clear(&arrival->tiles);
}

static PetscErrorCode take_ends(Arrival *arrival) {
  FVP_SCOPED unsigned char *joined = NULL;
  FvpJoints *joints = arrival->joints;
  const FvpMesh *mesh = joints->mesh;
  const PetscInt n = arrival->parcels.n_records;

  FVP_ALLOC(n, &joints->ends);
  FVP_ALLOC(n, &joints->partners);
  FVP_ALLOC(n, &joints->far_cells);
  FVP_CALLOC(mesh->n_owned_boundary + 1, &joints->end_start);
  FVP_CALLOC(mesh->n_owned_boundary, &joined);
  for (Parcel *parcel = arrival->parcels.records, *end = parcel + n; parcel < end; parcel++) {
    parcel->own.end.polygon.start = arrival->n_corners;
    arrival->n_corners += parcel->own.end.polygon.n_corners;
    if (parcel->own.partner < 0) continue;
    joined[parcel->own.end.face] = 1;
    joints->end_start[parcel->own.end.face + 1]++;
    joints->partners[joints->n_ends] = parcel->partner;
    joints->far_cells[joints->n_ends] = parcel->far_cell;
    joints->ends[joints->n_ends++] = parcel->own.end;
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    joints->end_start[b + 1] += joints->end_start[b];
  PetscCall(fvp_sheet_list(mesh, joined, &arrival->sheet));
  return fvp_tiles_create(&arrival->sheet, &arrival->tiles);
}

/* The parcels and the tiles of one face. */
typedef struct {
  const Parcel *parcels;
  PetscInt face, n_parcels, first_tile, n_tiles;
} Cover;

static PetscErrorCode add_rests(Arrival *arrival, Cover cover) {
  FVP_OWNED(fvp_tiles_clear) FvpTiles left = {0}, next = {0};
  FvpJoints *joints = arrival->joints;
  FvpOutline outline;

  for (PetscInt t = cover.first_tile; t < cover.first_tile + cover.n_tiles; t++) {
    fvp_tiles_outline(&arrival->tiles, t, &outline);
    PetscCall(fvp_tiles_add(&left, 0, &outline));
  }
  for (PetscInt p = 0; p < cover.n_parcels; p++) {
    const FvpEnd *end = &cover.parcels[p].own.end;
    const FvpTiles spent = left;
    outline.n_corners = end->polygon.n_corners;
    outline.normal = fvp_unit(end->flat.area);
    for (PetscInt i = 0; i < outline.n_corners; i++)
      outline.corners[i] = joints->corners[end->polygon.start + i];
    next.n_tiles = next.n_corners = 0;
    PetscCall(fvp_overlap_subtract(&left, &outline, &next));
    left = next;
    next = spent;
  }
  FVP_RESERVE(arrival->n_rests + left.n_tiles, &arrival->rest_capacity, &joints->rests);
  FVP_RESERVE(arrival->n_corners + left.n_corners, &arrival->corner_capacity, &joints->corners);
  for (const FvpTile *tile = left.tiles; tile < left.tiles + left.n_tiles; tile++)
    joints->rests[arrival->n_rests++] =
        (FvpPolygon){arrival->n_corners + tile->start, tile->n_corners};
  for (PetscInt i = 0; i < left.n_corners; i++)
    joints->corners[arrival->n_corners++] = left.corners[i];
  joints->rest_start[cover.face + 1] = left.n_tiles;
  return 0;
}

static PetscErrorCode refuse_cover(const FvpJoints *joints, Cover cover) {
  const FvpJointNames *first = joints->draft->names + cover.parcels[0].own.end.joint;
  const FvpJointNames *last =
      joints->draft->names + cover.parcels[cover.n_parcels - 1].own.end.joint;
  const FvpVector place =
      fvp_mesh_to_space(joints->mesh, joints->mesh->boundary[cover.face].face.centroid);

  FVP_REQUIRE(first == last,
              "%s: interfaces \"%s\" and \"%s\" (%s) both join the face at " FVP_POINT_FORMAT,
              last->place, last->name, first->name, first->place, FVP_POINT(place));
  FVP_FAIL(FVP_ERR_INPUT,
           "%s: interface \"%s\" has two surfaces against the face at " FVP_POINT_FORMAT
           "; name just the two that touch there",
           last->place, last->name, FVP_POINT(place));
}

/* At the rim of a curved contact the facets of the two sides miss each other by slivers, which are
 * narrower than the gap between them. Those are no rest. */
static PetscErrorCode measure_cover(Arrival *arrival, Cover cover) {
  PetscReal area = 0, covered = 0, gap = 0;
  PetscBool closes = PETSC_FALSE;

  for (PetscInt t = 0; t < cover.n_tiles; t++)
    area += arrival->tiles.tiles[cover.first_tile + t].area;
  for (PetscInt p = 0; p < cover.n_parcels; p++) {
    const FvpDraftEnd *own = &cover.parcels[p].own;
    covered += own->end.polygon.n_corners ? fvp_norm(own->end.flat.area) / area : 1;
    closes = closes || own->closes;
    gap = fmax(gap, own->gap);
  }
  if (covered > most_cover) return refuse_cover(arrival->joints, cover);
  const PetscReal sliver = gap / (arrival->sheet.dim == 2 ? area : sqrt(area));
  arrival->joints->open[cover.face] = closes || 1 - covered < least_rest + sliver ? 0 : 1 - covered;
  return arrival->joints->open[cover.face] > 0 ? add_rests(arrival, cover) : 0;
}

static PetscErrorCode unpack(Arrival *arrival) {
  FvpJoints *joints = arrival->joints;
  const FvpMesh *mesh = joints->mesh;
  const Parcel *next = arrival->parcels.records, *end = next + arrival->parcels.n_records;

  PetscCall(take_ends(arrival));
  FVP_ALLOC(mesh->n_boundary, &joints->open);
  FVP_CALLOC(mesh->n_owned_boundary + 1, &joints->rest_start);
  for (PetscInt b = 0; b < mesh->n_boundary; b++) joints->open[b] = 1;
  for (PetscInt f = 0, t = 0; f < arrival->sheet.n_faces; f++) {
    Cover cover = {.face = arrival->sheet.faces[f].face, .first_tile = t};
    while (next->own.end.face < cover.face) next++;
    for (cover.parcels = next; next < end && next->own.end.face == cover.face; next++)
      cover.n_parcels++;
    for (; t < arrival->tiles.n_tiles && arrival->tiles.tiles[t].face == f; t++) cover.n_tiles++;
    PetscCall(measure_cover(arrival, cover));
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++)
    joints->rest_start[b + 1] += joints->rest_start[b];
  return 0;
}

PetscErrorCode fvp_delivery_make(FvpJoints *joints) {
  FVP_OWNED(clear_arrival) Arrival arrival = {.joints = joints};
  FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};
  FVP_SCOPED Parcel *parcels = NULL;
  FVP_SCOPED FvpVector *corners = NULL;
  FVP_SCOPED PetscInt *starts = NULL;
  MPI_Comm comm = joints->mesh->comm;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_CALLOC(2 * (size_t)n_ranks + 2, &starts);
  FVP_TOGETHER(comm, pack(joints->draft, n_ranks, starts, &parcels, &corners));
  PetscCall(fvp_exchange_grouped(comm, starts, sizeof *parcels, parcels, &arrival.parcels));
  PetscCall(fvp_exchange_grouped(comm, starts + n_ranks + 1, sizeof *corners, corners, &inbox));
  joints->corners = FVP_TAKE(&inbox.records);
  arrival.corner_capacity = inbox.n_records;
  FVP_TOGETHER(comm, unpack(&arrival));
  PetscCallMPI(
      MPI_Allreduce(&joints->draft->deepest, &joints->deepest, 1, MPIU_REAL, MPI_MAX, comm));
  PetscCall(PetscSFCreate(comm, &joints->cells));
  PetscCall(PetscSFSetGraph(joints->cells, joints->mesh->n_owned, joints->n_ends, NULL,
                            PETSC_COPY_VALUES, joints->far_cells, PETSC_COPY_VALUES));
  PetscCall(PetscSFCreate(comm, &joints->exchange));
  return PetscSFSetGraph(joints->exchange, joints->n_ends, joints->n_ends, NULL, PETSC_COPY_VALUES,
                         joints->partners, PETSC_COPY_VALUES);
}
