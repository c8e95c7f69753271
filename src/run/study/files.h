/* The files of a command that makes several runs: -o, which takes HDF5, CSV or JSON, and -csv. */
#pragma once

#include "run/session.h"
#include "run/study/columns.h"

/* Each is NULL if that format is not wanted; all zeros is empty. */
typedef struct {
  char *hdf5, *json, *csv[2];
} FvpRunFiles;

/* Chooses the files. Checks that they can be written, and would replace neither the case, nor one
 * of `meshes`, nor a file of another format. Collective. */
PetscErrorCode fvp_run_files_choose(FvpSession *session, const FvpCase *spec, PetscInt n_meshes,
                                    const char *const *meshes, FvpRunFiles *files);
void fvp_run_files_clear(FvpRunFiles *files);

typedef struct {
  const FvpCase *spec;
  const FvpColumns *columns;

  /* NULL, or adds to the HDF5 file once the columns are in it. */
  PetscErrorCode (*write_more)(FvpHdf5Writer *writer, const void *context);
  const void *context;
} FvpRunContent;

/* Writes the columns as CSV and HDF5, whose root attribute "content" is the command's name, and
 * session->json as JSON. Each file appears whole or not at all. Collective. */
PetscErrorCode fvp_run_files_write(FvpSession *session, const FvpRunFiles *files,
                                   const FvpRunContent *content);
