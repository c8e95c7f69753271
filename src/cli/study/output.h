/* Where a study's results go: standard output, -o and -csv. */
#pragma once

#include "cli/report/json.h"
#include "cli/study/plan.h"

/* Each is NULL if that format is not wanted; all zeros is empty. */
typedef struct {
  char *hdf5, *json, *csv[2];
} FvpStudyFiles;

/* Chooses the files, and checks that they can be written and are not inputs. Collective. */
PetscErrorCode fvp_study_files_choose(FvpSession *session, const FvpCase *spec, const FvpPlan *plan,
                                      FvpStudyFiles *files);
void fvp_study_files_clear(FvpStudyFiles *files);

/* Prints the table or the JSON of a concluded study, and writes its files. `reports` is an array
 * with the object of each run by its serial number. Collective. */
PetscErrorCode fvp_study_output(FvpSession *session, const FvpStudy *study, const cJSON *reports,
                                const FvpStudyFiles *files);

/* The table alone. Not collective. */
PetscErrorCode fvp_study_print_table(const FvpSession *session, const FvpStudy *study);
