#include "io/safe_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/text.h"

enum { MOST_OPEN_FILES = 16, MOST_LINKS = 40, MOST_ATTEMPTS = 100 };

/* A signal handler takes no argument, so the names that it must remove are global. */
/* NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables) */
static _Atomic(const char *) temporaries[MOST_OPEN_FILES];

static void swap_temporary(const char *from, const char *to) {
  for (int i = 0; i < MOST_OPEN_FILES; i++) {
    const char *expected = from;
    if (atomic_compare_exchange_strong(&temporaries[i], &expected, to)) return;
  }
}

void fvp_safe_file_remove_temporaries(void) {
  for (int i = 0; i < MOST_OPEN_FILES; i++) {
    const char *name = atomic_load(&temporaries[i]);
    if (name) unlink(name);
  }
}

static void forget_temporary(FvpSafeFile *file) {
  swap_temporary(file->temporary, NULL);
  fvp_memory_release(&file->temporary);
}

static PetscErrorCode fail(const FvpSafeFile *file, int number) {
  FVP_FAIL(FVP_ERR_WRITE, "cannot write %s: %s", file->path, strerror(number));
}

/* With the last slash. */
static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static PetscErrorCode follow_links(FvpSafeFile *file) {
  char link[PATH_MAX];

  PetscCall(fvp_text_format(&file->target, "%s", file->path));
  for (int i = 0; i < MOST_LINKS; i++) {
    const ssize_t length = readlink(file->target, link, sizeof link);
    if (length <= 0) return 0;
    const int kept = link[0] == '/' ? 0 : folder_length(file->target);
    PetscCall(fvp_text_format(&file->target, "%.*s%.*s", kept, file->target, (int)length, link));
  }
  return fail(file, ELOOP);
}

/* A temporary file's name is this prefix, then "PID-ATTEMPT.tmp". */
static PetscErrorCode temporary_prefix(const char *target, char **prefix) {
  char host[64] = "";
  const int folder = folder_length(target);

  if (gethostname(host, sizeof host - 1)) host[0] = '\0';
  return fvp_text_format(prefix, "%.*s.%.100s.%s-", folder, target, target + folder, host);
}

static PetscErrorCode create_temporary(FvpSafeFile *file) {
  FVP_SCOPED char *prefix = NULL;
  int number = EEXIST;

  PetscCall(temporary_prefix(file->target, &prefix));
  for (int attempt = 0; attempt < MOST_ATTEMPTS && number == EEXIST; attempt++) {
    PetscCall(fvp_text_format(&file->temporary, "%s%ld-%d.tmp", prefix, (long)getpid(), attempt));
    swap_temporary(NULL, file->temporary);
    file->descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file->descriptor >= 0) return 0;
    number = errno;
    forget_temporary(file);
  }
  return fail(file, number);
}

static PetscErrorCode start(const char *path, FvpSafeFile *file) {
  *file = (FvpSafeFile){.descriptor = -1, .replaced = -1};
  return fvp_text_format(&file->path, "%s", path);
}

/* As far as this user and this file system allow: neither is worth losing a result for. */
static PetscBool inherit_access(int descriptor, const struct stat *earlier) {
  const PetscBool owned = !fchown(descriptor, earlier->st_uid, earlier->st_gid) ||
                          !fchown(descriptor, (uid_t)-1, earlier->st_gid);
  return !fchmod(descriptor, earlier->st_mode & 0777) && owned;
}

PetscErrorCode fvp_safe_file_open(const char *path, FvpSafeFile *file) {
  struct stat earlier;

  PetscCall(start(path, file));
  PetscCall(follow_links(file));
  if (stat(file->target, &earlier))
    return errno == ENOENT ? create_temporary(file) : fail(file, errno);
  if (S_ISDIR(earlier.st_mode)) return fail(file, EISDIR);
  if (!S_ISREG(earlier.st_mode))
    FVP_FAIL(FVP_ERR_WRITE, "cannot write %s: it is not a regular file", path);
  if (access(file->target, W_OK)) return fail(file, errno);
  PetscCall(create_temporary(file));
  inherit_access(file->descriptor, &earlier);
  /* Freeing a large file is slow. Putting that off lets two files be renamed at almost one time. */
  file->replaced = open(file->target, O_RDONLY | O_CLOEXEC);
  return 0;
}

static PetscErrorCode join(const char *path, const char *temporary, FvpSafeFile *file) {
  PetscCall(start(path, file));
  PetscCall(fvp_text_format(&file->temporary, "%s", temporary));
  swap_temporary(NULL, file->temporary);
  file->descriptor = open(temporary, O_WRONLY | O_CLOEXEC);
  if (file->descriptor < 0)
    FVP_FAIL(FVP_ERR_WRITE, "cannot write %s from every rank: %s; all ranks must share its folder",
             path, strerror(errno));
  return 0;
}

PetscErrorCode fvp_safe_file_share(MPI_Comm comm, const char *path, FvpSafeFile *file) {
  char temporary[PATH_MAX] = "";
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank == 0) snprintf(temporary, sizeof temporary, "%s", file->temporary);
  PetscCallMPI(MPI_Bcast(temporary, sizeof temporary, MPI_CHAR, 0, comm));
  return fvp_error_agree(comm, rank == 0 ? 0 : join(path, temporary, file));
}

PetscErrorCode fvp_safe_file_reopen(const char *path, FvpSafeFile *file) {
  PetscCall(start(path, file));
  file->descriptor = open(path, O_WRONLY | O_CLOEXEC);
  return file->descriptor < 0 ? fail(file, errno) : 0;
}

/* Going past the limit would raise SIGXFSZ. */
static PetscErrorCode check_size_limit(const FvpSafeFile *file, PetscInt64 size) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_FSIZE, &limit) || (rlim_t)size <= limit.rlim_cur) return 0;
  return fail(file, EFBIG);
}

PetscErrorCode fvp_safe_file_reserve(FvpSafeFile *file, PetscInt64 size) {
  const PetscInt64 more = size - file->reserved;
  struct statvfs disk;

  if (more <= 0) return 0;
  PetscCall(check_size_limit(file, size));
  while (fallocate(file->descriptor, FALLOC_FL_KEEP_SIZE, file->reserved, more)) {
    if (errno == EINTR) continue;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) return fail(file, errno);
    /* This file system cannot reserve space, so the next best is to see that there is some. */
    if (!fstatvfs(file->descriptor, &disk) && disk.f_blocks > 0 &&
        (double)disk.f_bavail * (double)disk.f_frsize < (double)more)
      return fail(file, ENOSPC);
    break;
  }
  file->reserved = size;
  return 0;
}

PetscErrorCode fvp_safe_file_trim(FvpSafeFile *file) {
  struct stat status;

  if (fstat(file->descriptor, &status) || ftruncate(file->descriptor, status.st_size))
    return fail(file, errno);
  file->reserved = status.st_size;
  return 0;
}

PetscErrorCode fvp_safe_file_write(FvpSafeFile *file, PetscInt64 offset, size_t size,
                                   const void *bytes) {
  PetscCall(check_size_limit(file, offset + (PetscInt64)size));
  for (size_t done = 0; done < size;) {
    const ssize_t written =
        pwrite(file->descriptor, (const char *)bytes + done, size - done, offset + (off_t)done);
    if (written > 0)
      done += (size_t)written;
    else if (written == 0 || errno != EINTR)
      return fail(file, written ? errno : ENOSPC);
  }
  return 0;
}

PetscErrorCode fvp_safe_file_close(FvpSafeFile *file) {
  const int descriptor = file->descriptor;
  file->descriptor = -1;
  return descriptor >= 0 && close(descriptor) ? fail(file, errno) : 0;
}

PetscErrorCode fvp_safe_file_commit(FvpSafeFile *file) {
  PetscCall(fvp_safe_file_close(file));
  if (rename(file->temporary, file->target)) return fail(file, errno);
  forget_temporary(file);
  return 0;
}

void fvp_safe_file_clear(FvpSafeFile *file) {
  if (!file->path) return;
  if (file->descriptor >= 0) close(file->descriptor);
  if (file->replaced >= 0) close(file->replaced);
  if (file->temporary && file->target) unlink(file->temporary);
  if (file->temporary) forget_temporary(file);
  free(file->path);
  free(file->target);
  *file = (FvpSafeFile){0};
}

PetscErrorCode fvp_safe_file_save_text(const char *path, const char *text) {
  FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};

  PetscCall(fvp_safe_file_open(path, &file));
  PetscCall(fvp_safe_file_write(&file, 0, strlen(text), text));
  return fvp_safe_file_commit(&file);
}

static PetscBool is_orphan(const char *name, const char *prefix) {
  const size_t length = strlen(prefix);
  char *end;

  if (strncmp(name, prefix, length) != 0) return PETSC_FALSE;
  const long process = strtol(name + length, &end, 10);
  if (*end != '-' || strcmp(end + 1 + strspn(end + 1, "0123456789"), ".tmp") != 0)
    return PETSC_FALSE;
  return process > 0 && process <= INT_MAX && kill((pid_t)process, 0) && errno == ESRCH;
}

static PetscErrorCode remove_orphans(const char *target) {
  FVP_SCOPED char *prefix = NULL, *folder = NULL;
  const int length = folder_length(target);

  PetscCall(temporary_prefix(target, &prefix));
  PetscCall(fvp_text_format(&folder, "%.*s.", length, target));
  DIR *listing = opendir(folder);
  if (!listing) return 0;
  for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
    if (is_orphan(entry->d_name, prefix + length)) unlinkat(dirfd(listing), entry->d_name, 0);
  closedir(listing);
  return 0;
}

PetscBool fvp_safe_file_same(const char *a, const char *b) {
  struct stat first, second;
  return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

PetscErrorCode fvp_safe_file_check(const char *path, PetscInt n_inputs, const char *const *inputs) {
  FVP_OWNED(fvp_safe_file_clear) FvpSafeFile file = {0};

  for (PetscInt i = 0; i < n_inputs; i++)
    FVP_REQUIRE(!inputs[i] || !fvp_safe_file_same(path, inputs[i]),
                "the output %s would overwrite the input %s; choose another name with -o", path,
                inputs[i]);
  PetscCall(fvp_safe_file_open(path, &file));
  PetscCall(remove_orphans(file.target));
  return fvp_safe_file_reserve(&file, 1);
}
