/* What `fvpoisson mesh` says of a mesh. */
#pragma once

#include "mesh/geometry/quality.h"
#include "run/session.h"

/* Fills the session's JSON and summary. `path` is the file that was written, or NULL. Collective.
 */
PetscErrorCode fvp_mesh_report(FvpSession *session, const FvpMesh *mesh, const FvpQuality *quality,
                               const char *path);
