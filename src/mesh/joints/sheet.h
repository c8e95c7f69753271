/* A sheet: boundary faces with their corners, copied out of the mesh so that they can travel. */
#pragma once

#include "mesh/geometry/box_tree.h"
#include "mesh/layout.h"

typedef struct {
  PetscInt rank, face, cell; /* where it is owned */
  PetscInt cell_id, side;
  PetscInt label, region; /* its own and its cell's */
  PetscInt marks;         /* the caller's bits */
  PetscBool is_cut;
  PetscInt start, n_corners;
  PetscReal thickness; /* of its cell */
  PetscReal bulge;     /* the largest of a curved face; 0 if it is flat */
  FvpFace flat;
} FvpSheetFace;

/* All zeros is empty. */
typedef struct {
  PetscInt dim, n_faces, n_corners;
  FvpSheetFace *faces;
  FvpVector *points; /* [n_corners] anticlockwise from outside, in the mesh's frame */
  PetscInt *ids;     /* [n_corners] of their vertices */
  size_t face_capacity, corner_capacity;
} FvpSheet;

/* The owned faces whose `marks` [n_owned_boundary] are not 0. Not collective. */
PetscErrorCode fvp_sheet_list(const FvpMesh *mesh, const unsigned char *marks, FvpSheet *sheet);

/* Sends each face to the ranks whose box, of `boxes` [n_ranks], it meets; or all to rank 0 if that
 * is NULL. Collective. */
PetscErrorCode fvp_sheet_send(MPI_Comm comm, const FvpSheet *own, const FvpBounds *boxes,
                              FvpSheet *arrived);

void fvp_sheet_clear(FvpSheet *sheet);

/* The box round a face and all within a margin of it. */
FvpBounds fvp_sheet_bounds(const FvpSheet *sheet, PetscInt f, PetscReal margin);

/* In the order of the input. */
static inline PetscBool fvp_sheet_precedes(const FvpSheetFace *a, const FvpSheetFace *b) {
  return a->cell_id != b->cell_id ? a->cell_id < b->cell_id : a->side < b->side;
}
