#include "run/commands/commands.h"

#include "run/petsc_options.h"

const FvpCommandEntry fvp_commands[] = {
    {FVP_COMMAND_SOLVE, "solve", "-case C [-mesh M] [-flux F] [-accuracy A] [-o FILE] [-json]",
     "solve one problem (the default command)", fvp_command_solve},
    {FVP_COMMAND_STUDY, "study", "-case C [-mesh M,...] [-levels L] [-grad G,...] [-flux F,...]",
     "measure convergence on a series of meshes", fvp_command_study},
    {FVP_COMMAND_SWEEP, "sweep", "-case C -set NAME=V,... [-set NAME=V,...] [-o FILE] [-json]",
     "solve for each combination of the parameters' values", fvp_command_sweep},
    {FVP_COMMAND_MATRIX, "matrix", "-case C -terminals T,... [-o FILE] [-json]",
     "find a capacitance or conductance matrix", fvp_command_matrix},
    {FVP_COMMAND_MESH, "mesh", "-mesh M [-n N] [-dim D] [-parts K] [-o FILE] [-json]",
     "describe, convert or partition a mesh", fvp_command_mesh},
    {0},
};

const FvpCommandEntry *fvp_command_entry(FvpCommand command) {
  const FvpCommandEntry *entry = fvp_commands;
  while (entry->command != command) entry++;
  return entry;
}

PetscErrorCode fvp_command_run(FvpSession *session) {
  const FvpOptions *options = session->options;

  FVP_REQUIRE(!*options->mistake, "%s", options->mistake);
  PetscCall(fvp_command_entry(options->command)->run(session));
  return fvp_petsc_warn_unused(session);
}
