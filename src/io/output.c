#include "io/output.h"

#include <string.h>

#include "base/text.h"
#include "io/earlier.h"
#include "io/output/formats.h"
#include "io/output/xdmf_file.h"
#include "io/safe_file.h"

/* The XDMF file's path stays NULL for VTU. */
static PetscErrorCode choose_format(const char *path, char **xdmf_path) {
  if (fvp_text_has_extension(path, ".vtu")) return 0;
  FVP_REQUIRE(fvp_text_has_extension(path, ".h5") || fvp_text_has_extension(path, ".hdf5"),
              "the output \"%s\" must end in .h5 (which also writes .xdmf) or .vtu, or be none",
              path);
  return fvp_xdmf_path(path, xdmf_path);
}

static PetscErrorCode check_files(const char *path, PetscInt n_inputs, const char *const *inputs) {
  FVP_SCOPED char *xdmf_path = NULL;

  PetscCall(choose_format(path, &xdmf_path));
  PetscCall(fvp_earlier_check(path, xdmf_path ? FVP_FILE_HDF5 : FVP_FILE_VTU, n_inputs, inputs));
  if (!xdmf_path) return 0;
  FVP_REQUIRE(!fvp_safe_file_same(path, xdmf_path), "the outputs %s and %s are one file", path,
              xdmf_path);
  return fvp_earlier_check(xdmf_path, FVP_FILE_XDMF, n_inputs, inputs);
}

PetscErrorCode fvp_output_check(MPI_Comm comm, const char *path, PetscInt n_inputs,
                                const char *const *inputs) {
  PetscMPIInt rank;

  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  return fvp_error_agree(comm, rank == 0 ? check_files(path, n_inputs, inputs) : 0);
}

static PetscErrorCode write_content(const char *path, FvpContent *content) {
  FVP_SCOPED char *xdmf_path = NULL;

  FVP_TOGETHER(content->layout.mesh->comm, choose_format(path, &xdmf_path));
  return xdmf_path ? fvp_output_hdf5(path, content, NULL, NULL) : fvp_output_vtu(path, content);
}

PetscErrorCode fvp_output_solution(const char *path, const FvpRun *run) {
  FVP_OWNED(fvp_content_clear) FvpContent content = {0};

  PetscCall(fvp_content_of_run(run, &content));
  return write_content(path, &content);
}

PetscErrorCode fvp_output_mesh(const char *path, const FvpMesh *mesh, const PetscReal *quality,
                               PetscInt n_parts) {
  FVP_OWNED(fvp_content_clear) FvpContent content = {0};
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  FVP_REQUIRE(n_parts <= 0 || !fvp_text_has_extension(path, ".vtu"),
              "a partitioned mesh needs an output that ends in .h5, not %s", path);
  FVP_REQUIRE(n_parts <= 0 || n_ranks == 1, "a mesh is partitioned on one rank, not %d", n_ranks);
  PetscCall(fvp_content_of_mesh(mesh, quality, n_parts, &content));
  return write_content(path, &content);
}
