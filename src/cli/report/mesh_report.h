/* What `fvpoisson mesh` says of a mesh. Both forms are collective, and `path` is the file that was
 * written, or NULL. */
#pragma once

#include "cli/session.h"
#include "mesh/geometry/quality.h"

PetscErrorCode fvp_mesh_report_json(FvpSession *session, const FvpMesh *mesh,
                                    const FvpQuality *quality, const char *path);
PetscErrorCode fvp_mesh_report_summary(FvpSession *session, const FvpMesh *mesh,
                                       const FvpQuality *quality, const char *path);
