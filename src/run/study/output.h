/* A concluded study as JSON, as a table for people, and in files; docs/studies.md has the layouts.
 */
#pragma once

#include "run/study/files.h"
#include "run/study/record.h"

/* `reports` is an array with the object of each run by its serial number. Collective. */
PetscErrorCode fvp_study_output(FvpSession *session, const FvpStudy *study, const FvpJson *reports,
                                const FvpRunFiles *files);
