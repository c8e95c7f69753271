#include "base/launch.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"

typedef struct {
  const char *name, *value;
} Setting;

static const Setting lone_settings[] = {
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    /* Isolated processes would all share one folder, and remove it under each other. */
    {"OMPI_MCA_orte_create_session_dirs", "0"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self"},
    /* Each component is a library to load. These lists name what to leave out, since a name that
     * a release lacks is then no error. */
    {"OMPI_MCA_coll", "^adapt,han,hcoll,inter,monitoring,sm,sync,tuned"},
    {"OMPI_MCA_osc", "^monitoring,rdma,ucx"},
    {"OMPI_MCA_op", "^avx"},
    {"OMPI_MCA_shmem", "^posix,sysv"},
    {"OMPI_MCA_reachable", "^netlink"},
    {"OMPI_MCA_schizo", "^flux,jsm,slurm"},
    {"OMPI_MCA_state", "^hnp,novm,orted,tool"},
    {"OMPI_MCA_errmgr", "^default_hnp,default_orted,default_tool"},
    /* One process has no use for a map of the machine's cores and devices. */
    {"HWLOC_PLUGINS_PATH", ""},
    {"HWLOC_COMPONENTS", "no_os,stop"},
    {NULL, NULL},
};

int fvp_launch_rank(void) {
  static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", NULL};

  for (const char *const *name = names; *name; name++) {
    const char *value = getenv(*name);
    if (value) return (int)strtol(value, NULL, 10);
  }
  return -1;
}

static bool user_chose_transport(void) {
  const char *home = getenv("HOME");
  char path[PATH_MAX];

  snprintf(path, sizeof path, "%s/.openmpi/mca-params.conf", home ? home : "");
  return getenv("OMPI_MCA_mtl") || getenv("OMPI_MCA_mca_base_param_files") ||
         getenv("OMPI_MCA_mca_param_files") || getenv("OMPI_MCA_mca_base_param_file_prefix") ||
         getenv("OMPI_MCA_mca_base_envar_file_prefix") || !access(path, F_OK);
}

/* Then Open MPI ends up with ob1 anyway, after 0.2 s of loading the drivers of fast networks. */
static bool on_one_host_without_fabric(void) {
  const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE"), *all = getenv("OMPI_COMM_WORLD_SIZE");
  return here && all && !strcmp(here, all) && access("/sys/class/infiniband", F_OK);
}

/* A setting that cannot be made only costs time. */
static void prepare(void) {
  if (fvp_launch_rank() < 0) {
    for (const Setting *setting = lone_settings; setting->name; setting++)
      (void)setenv(setting->name, setting->value, 0);
  } else if (on_one_host_without_fabric() && !user_chose_transport()) {
    (void)setenv("OMPI_MCA_pml", "ob1", 0);
  }
}

static size_t count_variables(void) {
  size_t count = 0;
  while (environ && environ[count]) count++;
  return count;
}

/* New variables are added at the end. */
static void keep_first_variables(size_t n_kept) {
  for (size_t i = count_variables(); i > n_kept; i--) {
    FVP_SCOPED char *name = strndup(environ[i - 1], strcspn(environ[i - 1], "="));
    if (!name || unsetenv(name) || count_variables() != i - 1) return;
  }
}

PetscBool fvp_launch_start_mpi(void) {
  const size_t n_variables = count_variables();
  const bool alone = fvp_launch_rank() < 0;

  prepare();
  const PetscBool started = !MPI_Init(NULL, NULL);
  if (alone) keep_first_variables(n_variables);
  return started;
}

void fvp_launch_abort(int status) {
  /* Open MPI's option of this name would also hide its own errors during the run. */
  bool *quiet = dlsym(RTLD_DEFAULT, "orte_execute_quiet");

  if (quiet) *quiet = true;
  MPI_Abort(MPI_COMM_WORLD, status);
  _Exit(status);
}
