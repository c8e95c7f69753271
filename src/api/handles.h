/* What lies behind the handles of fvpoisson.h, and the way in and out of each public function. */
#pragma once

#include <fvpoisson.h>
#include <locale.h>

#include "run/setup.h"

struct Fvpoisson {
  PetscBool started_petsc;
  PetscOptions no_options; /* hides the calling program's */
  char message[FVP_MESSAGE_SIZE];
  char *notes;          /* or NULL */
  locale_t plain, host; /* the C locale, in which every call runs, and the one that it hides */
  int depth;            /* of calls under way: a callback may make one */

  void (*hear)(FvpoissonNews news, const char *text, void *context);
  int (*stop)(void *context);
  void *hear_context, *stop_context;
};

struct FvpoissonMesh {
  Fvpoisson *library;
  MPI_Comm comm; /* a duplicate of the caller's */
  FvpMesh *mesh;
};

struct FvpoissonProblem {
  Fvpoisson *library;
  FvpCase *spec;
  long n_changes;      /* of any kind */
  long n_deep_changes; /* those that a solver's set-up depends on */
};

struct FvpoissonSolver {
  Fvpoisson *library;
  const FvpoissonMesh *mesh;
  const FvpoissonProblem *problem;
  FvpSettings settings;
  PetscOptions options;

  FvpJournal journal;

  FvpMesh *deeper;                /* see fvp_api_deepen() */
  FvpModel *model;                /* NULL before the first solve, and after a change of settings */
  FvpSolution *solution;          /* NULL unless the last solve ran to its end */
  long n_changes, n_deep_changes; /* the problem's, at the last solve */
  int n_setups;
};

/* The body of a public function: runs `call` with PETSc's errors silenced, and returns its status.
 * A NULL library, which is what a NULL handle gives, is bad input. */
#define FVP_API_CALL(library, call)                                                                \
  (fvp_api_enter(library) ? fvp_api_leave(library, call) : FVPOISSON_BAD_INPUT)
#define FVP_API_METHOD(handle, call)                                                               \
  ((handle) ? FVP_API_CALL((handle)->library, call) : FVPOISSON_BAD_INPUT)
#define FVP_API_REQUIRE(argument) FVP_REQUIRE(argument, "the argument %s is NULL", #argument)

PetscBool fvp_api_enter(Fvpoisson *library);
FvpoissonStatus fvp_api_leave(Fvpoisson *library, PetscErrorCode code);

/* Adds to what fvpoisson_notes() will return. */
PetscErrorCode fvp_api_tell(Fvpoisson *library, const FvpNotes *notes);

/* Passes a journal's news to the caller and to fvpoisson_notes(). */
FvpListener fvp_api_listener(Fvpoisson *library);

/* Returns the error, as bad input if these options of PETSc caused it. */
PetscErrorCode fvp_api_explain(PetscOptions options, PetscErrorCode code);

/* A deep change is one that a solver's set-up depends on. */
void fvp_api_note_change(FvpoissonProblem *problem, PetscBool deep);

/* `solution` may be NULL. */
PetscErrorCode fvp_api_require_converged(const FvpSolution *solution);

/* What solvers and runs alike do with a solve that has converged. Both are collective. */
PetscErrorCode fvp_api_copy_field(const FvpRun *solve, const char *name, FvpoissonLayout layout,
                                  double *values);
PetscErrorCode fvp_api_write(Fvpoisson *library, const FvpRun *solve, const char *path);

/* A mesh is made with one layer of ghosts. If these schemes need more, `*deeper` becomes a copy
 * with that many and the same owned cells, unless it is one already; else it becomes NULL.
 * Collective. */
PetscErrorCode fvp_api_deepen(const FvpMesh *mesh, const FvpSettings *settings, FvpMesh **deeper);

/* `place` names the function in messages. With no scope an expression has only x, y and z. */
PetscErrorCode fvp_api_function(const char *place, FvpoissonFunction given, const FvpScope *scope,
                                FvpFunction **function);

/* Checks the arguments that give a table or a field. */
PetscErrorCode fvp_api_check_data(const char *name, int64_t count, const double *values);

/* Copies a field [n_owned][width] into the caller's layout. Collective. */
PetscErrorCode fvp_api_export(const FvpMesh *mesh, FvpoissonLayout layout, int width,
                              const void *field, double *values);
