/* What the parts of the Fluent reader share: the mesh as the file gives it. Nodes, faces and cells
 * are numbered from 1 there, in runs that may come in any order; here they count from 0. */
#pragma once

#include "io/read/numbering.h"
#include "io/read/scanner.h"
#include "mesh/cells.h"

typedef struct {
  char *name; /* NULL until the file gives one */
  PetscBool periodic;
} FvpFluentZone;

/* All zeros is a face that the file has not given. */
typedef struct {
  PetscInt start, n_vertices; /* in face_vertices */
  PetscInt cells[2];          /* from 1, or 0 for none; the normal points into the first */
  PetscInt zone;
  PetscBool replaced; /* other faces stand for it */
} FvpFluentFace;

/* All zeros is a cell that is in no zone. */
typedef struct {
  PetscInt zone;      /* plus one */
  PetscBool replaced; /* by its children */
} FvpFluentCell;

typedef struct {
  PetscBool given;
  FvpVector point;
} FvpFluentNode;

/* An array that grows to any index, with zeros between. */
typedef struct {
  PetscInt length;
  size_t capacity;
  void *items;
} FvpFluentArray;

typedef struct {
  FvpScanner *scanner;
  PetscInt dim;
  FvpFluentArray nodes, faces, cells, face_vertices, zones;
  FvpNumbering zone_ids;                                   /* gives the index of a zone */
  PetscInt declared_nodes, declared_faces, declared_cells; /* 0 if not declared */
} FvpFluentModel;

/* assemble.c: makes cells of a model that has been read to its end. */
PetscErrorCode fvp_fluent_assemble(const FvpFluentModel *model, FvpCells **result);
