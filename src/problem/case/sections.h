/* The sections of a case file, in the order that parse.c reads them. Each may be missing. */
#pragma once

#include "problem/case/values.h"

/* symbols.c. Collective. */
PetscErrorCode fvp_case_read_symbols(const FvpCaseReader *reader, FvpField parameters,
                                     FvpField tables, FvpField fields);

/* entries.c */
PetscErrorCode fvp_case_read_regions(const FvpCaseReader *reader, FvpField map);
PetscErrorCode fvp_case_read_boundaries(const FvpCaseReader *reader, FvpField map);
PetscErrorCode fvp_case_read_interfaces(const FvpCaseReader *reader, FvpField map);
PetscErrorCode fvp_case_read_points(const FvpCaseReader *reader, FvpField map);
PetscErrorCode fvp_case_read_probes(const FvpCaseReader *reader, FvpField map);

/* parse.c: fvp_case_parse() on several ranks, of which only the first reads files. Collective. */
PetscErrorCode fvp_case_parse_together(MPI_Comm comm, const char *path, const char *text,
                                       FvpCase **spec);
