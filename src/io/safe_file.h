/* Files that appear whole or not at all: each is written under a temporary name in its own folder,
 * and renamed when complete. A symbolic link is followed, and a file that is replaced passes on its
 * permissions. Failures are FVP_ERR_WRITE. Only fvp_safe_file_share() is collective. */
#pragma once

#include "base/memory.h"

/* All zeros is closed. */
typedef struct {
  char *path;      /* as the user gave it, for messages */
  char *target;    /* with links followed; NULL on ranks that only share the file */
  char *temporary; /* NULL once renamed */
  int descriptor;  /* of the temporary file, or -1 */
  int replaced;    /* holds the earlier file open, or -1 */
  PetscInt64 reserved;
} FvpSafeFile;

/* Finds out whether `path` can be written, and removes the temporary files that killed runs left
 * for it. Refuses, as bad input, a path that is one of the `inputs` under any name. NULL inputs are
 * skipped. */
PetscErrorCode fvp_safe_file_check(const char *path, PetscInt n_inputs, const char *const *inputs);

/* Whether two paths name one existing file. */
PetscBool fvp_safe_file_same(const char *a, const char *b);

/* FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0}; then open, write, and commit. */
PetscErrorCode fvp_safe_file_open(const char *path, FvpSafeFile *file);

/* Opens rank 0's temporary file on the other ranks too. Rank 0 alone reserves and commits. */
PetscErrorCode fvp_safe_file_share(MPI_Comm comm, const char *path, FvpSafeFile *file);

/* Opens a file that exists, to write into it where it is. It needs no commit. */
PetscErrorCode fvp_safe_file_reopen(const char *path, FvpSafeFile *file);

/* Claims disk space for the first `size` bytes, without lengthening the file. */
PetscErrorCode fvp_safe_file_reserve(FvpSafeFile *file, PetscInt64 size);

/* Gives back the space that was claimed beyond the file's end. */
PetscErrorCode fvp_safe_file_trim(FvpSafeFile *file);

PetscErrorCode fvp_safe_file_write(FvpSafeFile *file, PetscInt64 offset, size_t size,
                                   const void *bytes);

/* Ends this rank's writing. Network file systems report a failed write only now. */
PetscErrorCode fvp_safe_file_close(FvpSafeFile *file);

/* Closes the file if it is open, and gives it its name. */
PetscErrorCode fvp_safe_file_commit(FvpSafeFile *file);

/* Removes the temporary file unless it was committed. */
void fvp_safe_file_clear(FvpSafeFile *file);

/* Opens, writes and commits. */
PetscErrorCode fvp_safe_file_save_text(const char *path, const char *text);

/* Removes this process's temporary files. For a signal handler that then ends the process. */
void fvp_safe_file_remove_temporaries(void);
