#include "mesh/joints/sheet.h"

#include "base/exchange.h"
#include "mesh/curved/map.h"
#include "mesh/joints/cut.h"

static PetscErrorCode add_face(FvpSheet *sheet, FvpSheetFace face) {
  const size_t before = sheet->corner_capacity;

  FVP_REQUIRE(sheet->n_corners < PETSC_MAX_INT - face.n_corners,
              "the boundary has more corners than this PETSc's indices hold");
  FVP_RESERVE(sheet->n_faces + 1, &sheet->face_capacity, &sheet->faces);
  FVP_RESERVE(sheet->n_corners + face.n_corners, &sheet->corner_capacity, &sheet->points);
  if (sheet->corner_capacity != before) FVP_RESIZE(sheet->corner_capacity, &sheet->ids);
  face.start = sheet->n_corners;
  sheet->faces[sheet->n_faces++] = face;
  return 0;
}

static PetscReal bulge_of(const FvpMesh *mesh, PetscInt c, const FvpSideWalk *side) {
  PetscReal most = 0;
  FvpMap patch;

  if (!fvp_curves_is_curved(mesh->cells, c)) return 0;
  for (FvpPatchWalk walk = fvp_map_walk_patches(mesh, c, side); fvp_patch_next(&walk, &patch);)
    for (int m = 0; patch.order > 1 && m < fvp_element_n_nodes(patch.element, patch.order); m++)
      most = fmax(most, fvp_norm(patch.bulges[m]));
  return most;
}

PetscErrorCode fvp_sheet_list(const FvpMesh *mesh, const unsigned char *marks, FvpSheet *sheet) {
  const FvpCells *cells = mesh->cells;
  FvpSideWalk side = {.index = -1};
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  sheet->dim = mesh->dim;
  for (PetscInt b = 0, c = -1; b < mesh->n_owned_boundary; b++) {
    const FvpBoundaryFace *at = mesh->boundary + b;
    if (!marks[b]) continue;
    if (at->cell != c) side = fvp_cells_walk(cells, c = at->cell);
    while (side.index < at->side) fvp_side_next(&side);
    PetscCall(add_face(
        sheet, (FvpSheetFace){rank, b, c, cells->cell_ids[c], at->side, at->label, cells->labels[c],
                              marks[b], fvp_cut_far_cell(mesh, b) >= 0, 0, side.n_vertices,
                              mesh->thicknesses[c], bulge_of(mesh, c, &side), at->face}));
    for (PetscInt i = 0; i < side.n_vertices; i++) {
      sheet->points[sheet->n_corners] = mesh->points[side.vertices[i]];
      sheet->ids[sheet->n_corners++] = cells->vertex_ids[side.vertices[i]];
    }
  }
  return 0;
}

FvpBounds fvp_sheet_bounds(const FvpSheet *sheet, PetscInt f, PetscReal margin) {
  FvpBounds box = fvp_bounds_empty();

  for (PetscInt i = 0; i < sheet->faces[f].n_corners; i++)
    fvp_bounds_include(&box, sheet->points[sheet->faces[f].start + i], margin);
  return box;
}

/* Copies the faces for each rank in turn; `starts` are those of its faces, and then of its corners.
 */
static PetscErrorCode pack(const FvpSheet *own, PetscMPIInt n_ranks, const FvpBounds *boxes,
                           PetscInt *starts, FvpSheet *parcel) {
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    for (PetscInt f = 0; f < own->n_faces && (boxes || r == 0); f++) {
      const FvpBounds box = fvp_sheet_bounds(own, f, 0);
      if (boxes && !fvp_bounds_meet(&box, boxes + r)) continue;
      PetscCall(add_face(parcel, own->faces[f]));
      for (PetscInt i = own->faces[f].start, n = 0; n < own->faces[f].n_corners; i++, n++) {
        parcel->points[parcel->n_corners] = own->points[i];
        parcel->ids[parcel->n_corners++] = own->ids[i];
      }
    }
    starts[r + 1] = parcel->n_faces;
    starts[n_ranks + r + 2] = parcel->n_corners;
  }
  return 0;
}

PetscErrorCode fvp_sheet_send(MPI_Comm comm, const FvpSheet *own, const FvpBounds *boxes,
                              FvpSheet *arrived) {
  FVP_OWNED(fvp_sheet_clear) FvpSheet parcel = {0};
  FVP_OWNED(fvp_inbox_clear) FvpInbox faces = {0}, points = {0}, ids = {0};
  FVP_SCOPED PetscInt *starts = NULL;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  FVP_CALLOC(2 * (size_t)n_ranks + 2, &starts);
  FVP_TOGETHER(comm, pack(own, n_ranks, boxes, starts, &parcel));
  const PetscInt *corner_start = starts + n_ranks + 1;
  PetscCall(fvp_exchange_grouped(comm, starts, sizeof *parcel.faces, parcel.faces, &faces));
  PetscCall(
      fvp_exchange_grouped(comm, corner_start, sizeof *parcel.points, parcel.points, &points));
  PetscCall(fvp_exchange_grouped(comm, corner_start, sizeof *parcel.ids, parcel.ids, &ids));
  *arrived = (FvpSheet){.dim = own->dim, .n_faces = faces.n_records};
  arrived->faces = FVP_TAKE(&faces.records);
  arrived->points = FVP_TAKE(&points.records);
  arrived->ids = FVP_TAKE(&ids.records);
  for (PetscInt f = 0; f < arrived->n_faces; f++) {
    arrived->faces[f].start = arrived->n_corners;
    arrived->n_corners += arrived->faces[f].n_corners;
  }
  return 0;
}

void fvp_sheet_clear(FvpSheet *sheet) {
  free(sheet->faces);
  free(sheet->points);
  free(sheet->ids);
  *sheet = (FvpSheet){0};
}
