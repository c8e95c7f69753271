/* A study for people: a row for each run, then each curve's extrapolations. */
#pragma once

#include "run/report/text.h"
#include "run/study/record.h"

PetscErrorCode fvp_study_summarise(const FvpStudy *study, FvpTable *table);
