#include "io/geometry/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"

enum { MOST_ARGUMENTS = 24, READ_SIZE = 4096, NOT_EXECUTED = 127 };

/* Newer versions say this of curved prisms, and exit with status 1, but save the whole mesh. */
static const char harmless[] = "FaceClosureFull not implemented";

/* A Gmsh that was built with MPI would take these for a call to join our job. */
static PetscBool is_withheld(const char *variable) {
  static const char *const prefixes[] = {"OMPI_",   "ORTE_",      "PRTE_",         "PMIX_",
                                         "PMI_",    "HYDRA_",     "I_MPI_",        "SLURM_",
                                         "MPIEXEC", "GMSH_HOME=", "PETSC_OPTIONS="};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(prefixes); i++)
    if (!strncmp(variable, prefixes[i], strlen(prefixes[i]))) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* The list borrows its strings. */
static PetscErrorCode list_environment(const char *home_variable, const char ***list) {
  size_t n = 0;

  while (environ[n]) n++;
  FVP_CALLOC(n + 4, list);
  n = 0;
  for (char **variable = environ; *variable; variable++)
    if (!is_withheld(*variable)) (*list)[n++] = *variable;
  (*list)[n++] = home_variable;
  /* Alone, Open MPI need start no daemon and search no network. */
  (*list)[n++] = "OMPI_MCA_ess_singleton_isolated=1";
  (*list)[n] = "OMPI_MCA_pml=ob1";
  return 0;
}

/* Returns 0 or an errno. SIGPIPE ends the child at its next line if this process has died. */
static int spawn(const char *const *words, const char *const *environment, int output, pid_t *pid) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  sigset_t defaults;

  sigemptyset(&defaults);
  sigaddset(&defaults, SIGPIPE);
  int cause = posix_spawn_file_actions_init(&actions);
  if (cause) return cause;
  cause = posix_spawnattr_init(&attributes);
  if (!cause) {
    if (posix_spawnattr_setsigdefault(&attributes, &defaults) ||
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF) ||
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) ||
        posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO) ||
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0))
      cause = ENOMEM;
    else
      cause = posix_spawnp(pid, words[0], &actions, &attributes, (char *const *)words,
                           (char *const *)environment);
    posix_spawnattr_destroy(&attributes);
  }
  posix_spawn_file_actions_destroy(&actions);
  return cause;
}

const char *fvp_child_find_line(const char *log, const char *level) {
  for (const char *line = log; line; line = strpbrk(line, "\r\n")) {
    line += strspn(line, "\r\n");
    if (strncmp(line, level, strlen(level)) != 0) continue;
    const char *colon = line + strlen(level);
    colon += strspn(colon, " ");
    if (*colon != ':') continue;
    const char *text = colon + 1 + strspn(colon + 1, " ");
    if (!strncmp(text, "-----", 5)) return NULL; /* the summary, which only repeats */
    if (strncmp(text, harmless, strlen(harmless)) != 0) return text;
  }
  return NULL;
}

/* Reads to the end of the output, or of the first error: Gmsh would go on to mesh what is left. */
static PetscErrorCode read_log(int input, char **log) {
  size_t size = 0, capacity = 0, line = 0;

  for (;;) {
    FVP_RESERVE(size + READ_SIZE + 1, &capacity, log);
    const ssize_t n_read = read(input, *log + size, READ_SIZE);
    if (n_read < 0 && errno == EINTR) continue;
    size += (size_t)PetscMax(n_read, 0);
    (*log)[size] = 0;
    const char *error = strstr(*log + line, "Error") ? fvp_child_find_line(*log, "Error") : NULL;
    if (n_read <= 0 || (error && strchr(error, '\n'))) return 0;
    const char *last_break = strrchr(*log + line, '\n');
    if (last_break) line = (size_t)(last_break - *log);
  }
}

static PetscErrorCode judge(const char *source, const char *log, int status) {
  const char *error = fvp_child_find_line(log, "Error");

  FVP_REQUIRE(!error, "%s: Gmsh could not mesh it: %.*s", source, (int)strcspn(error, "\n"), error);
  FVP_REQUIRE(!WIFSIGNALED(status), "%s: Gmsh could not mesh it, and ended by a signal: %s", source,
              strsignal(WTERMSIG(status)));
  const char *end = log + strlen(log), *last;
  while (end > log && end[-1] == '\n') end--;
  for (last = end; last > log && last[-1] != '\n';) last--;
  FVP_REQUIRE(!WEXITSTATUS(status) || strstr(log, harmless),
              "%s: Gmsh %s, and exited with status %d%s%.*s", source,
              WEXITSTATUS(status) == NOT_EXECUTED ? "could not start" : "could not mesh it",
              WEXITSTATUS(status), end > last ? ": " : "", (int)(end - last), last);
  return 0;
}

PetscErrorCode fvp_child_run_gmsh(const char *source, const char *home,
                                  const char *const *arguments, double most_seconds, char **log) {
  const char *chosen = getenv("FVPOISSON_GMSH");
  const char *words[MOST_ARGUMENTS + 2] = {chosen && *chosen ? chosen : "gmsh"};
  FVP_SCOPED const char **environment = NULL;
  FVP_SCOPED char *home_variable = NULL;
  int ends[2], status = 0;
  pid_t pid = 0;

  for (int i = 0; i < MOST_ARGUMENTS && arguments[i]; i++) words[i + 1] = arguments[i];
  PetscCall(fvp_text_format(&home_variable, "GMSH_HOME=%s", home));
  PetscCall(list_environment(home_variable, &environment));
  if (pipe2(ends, O_CLOEXEC)) FVP_FAIL(PETSC_ERR_SYS, "cannot start Gmsh: %s", strerror(errno));
  const int cause = spawn(words, environment, ends[1], &pid);
  close(ends[1]);
  const struct rlimit limit = {(rlim_t)most_seconds + 1, (rlim_t)most_seconds + 1};
  if (!cause && most_seconds > 0) (void)prlimit(pid, RLIMIT_CPU, &limit, NULL);
  const PetscErrorCode code = cause ? 0 : read_log(ends[0], log);
  close(ends[0]);
  FVP_REQUIRE(!cause,
              "%s is a geometry, which needs Gmsh, but \"%s\" cannot be run: %s. Install it (apt "
              "install gmsh), or set FVPOISSON_GMSH to the program's path",
              source, words[0], strerror(cause));
  if (code || fvp_child_find_line(*log, "Error")) kill(pid, SIGKILL);
  while (waitpid(pid, &status, 0) < 0 && errno == EINTR) continue;
  PetscCall(code);
  return judge(source, *log, status);
}
