/* What goes into a file, whatever its format. Start here: hdf5.c and vtu.c write it, in the order
 * that layout.h gives its cells and vertices. */
#pragma once

#include "io/output.h"
#include "io/output/layout.h"

enum { FVP_MOST_FIELDS = 12 };

/* The fields that every solve has, and that each frame of a transient run has again. */
enum {
  FVP_FRAME_PHI,
  FVP_FRAME_GRADIENT,
  FVP_FRAME_HEAT_FLUX,
  FVP_FRAME_VERTEX_PHI,
  FVP_N_FRAME_FIELDS
};

typedef struct {
  const FvpProblem *problem;
  const PetscReal *phi;
  const FvpVector *gradient;
  const PetscReal *vertex_phi;
} FvpFrameSource;

/* The field borrows the source. Without one it has only its name and width. */
FvpOutputField fvp_content_frame_field(const FvpFrameSource *source, int field);

/* All zeros is empty. It must stay at one address. */
typedef struct {
  FvpLayout layout;
  const FvpProblem *problem; /* NULL for a mesh alone */
  const FvpRun *run;         /* NULL until it is solved */
  FvpFrameSource source;

  PetscInt n_fields, n_solved; /* the first n_solved are the run's, and the rest never change */
  FvpOutputField fields[FVP_MOST_FIELDS]; /* of cells; a viewer shows the first */
  FvpOutputField vertex_field;            /* none if it has no name */

  const FvpGroups *regions;      /* that the field "region" counts in */
  const PetscInt *region_labels; /* [n_owned] in regions */

  PetscInt n_parts;                /* 0 unless the file is partitioned */
  PetscInt *part_start;            /* [n_parts + 1] */
  PetscInt *cell_ids, *vertex_ids; /* a new numbering, or NULL */
} FvpContent;

/* All are collective. The arguments are those of io/output.h. */
PetscErrorCode fvp_content_of_problem(const FvpProblem *problem, FvpContent *content);
PetscErrorCode fvp_content_of_run(const FvpRun *run, FvpContent *content);
PetscErrorCode fvp_content_of_mesh(const FvpMesh *mesh, const PetscReal *quality, PetscInt n_parts,
                                   FvpContent *content);
void fvp_content_clear(FvpContent *content);

/* Moves the cells of content that is not partitioned to the positions `ids` [n_owned], which it
 * takes over, and adds the field "cell" with the positions that they had. Collective. */
PetscErrorCode fvp_content_reorder(FvpContent *content, PetscInt **ids);
