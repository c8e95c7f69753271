/* fvpoisson: finite-volume solution of -div(k grad phi) = source on polygons or polyhedra.
 *
 * Every function that can fail returns a status, and fvpoisson_message() then says why. None exits
 * or prints. A collective function must be called by all ranks of the mesh's communicator, with the
 * same arguments unless it says otherwise, and fails on all alike. Handles are destroyed before
 * those they were made from; each _destroy accepts the address of NULL, and sets its handle to
 * NULL. Strings and arrays are copied. Only one thread may use the library at a time.
 *
 * A point or a vector is always three doubles; in 2D the third is 0. */
#ifndef FVPOISSON_H
#define FVPOISSON_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* The values are the program's exit statuses. */
typedef enum {
  FVPOISSON_OK = 0,
  FVPOISSON_FAILED = 1, /* could not write, or ran out of a resource */
  FVPOISSON_BAD_INPUT = 2,
  FVPOISSON_NOT_CONVERGED = 3,
  FVPOISSON_SHORT_OF_ACCURACY = 4, /* the results and their true bands can still be read */
  FVPOISSON_INTERRUPTED = 130
} FvpoissonStatus;

typedef struct Fvpoisson Fvpoisson;
typedef struct FvpoissonCells FvpoissonCells;
typedef struct FvpoissonMesh FvpoissonMesh;
typedef struct FvpoissonProblem FvpoissonProblem;
typedef struct FvpoissonSolver FvpoissonSolver;
typedef struct FvpoissonRun FvpoissonRun;

/* ---- The library ---- */

/* Such as "1.0.0". */
const char *fvpoisson_version(void);

/* Starts MPI and PETSc, unless the program has. A program that uses either itself must start it
 * first. Collective over MPI_COMM_WORLD if it starts MPI, and otherwise not collective. */
FvpoissonStatus fvpoisson_open(Fvpoisson **library);

/* Stops PETSc if this handle started it, so close handles in the reverse order of opening. MPI, if
 * the library started it, stops when the program exits. */
FvpoissonStatus fvpoisson_close(Fvpoisson **library);

/* Why the last call on this library, or on a handle made from it, failed; else "". */
const char *fvpoisson_message(const Fvpoisson *library);

/* That call's warnings and notices, one a line; else "". Rank 0 has them all. */
const char *fvpoisson_notes(const Fvpoisson *library);

typedef enum {
  FVPOISSON_NOTICE = 0,   /* cannot change an answer */
  FVPOISSON_WARNING = 1,  /* can */
  FVPOISSON_PROGRESS = 2, /* a long call is alive; at most about one a second */
  FVPOISSON_STEP = 3      /* a step is finished, such as one mesh on the way to an accuracy */
} FvpoissonNews;

/* From now on `hear` gets each piece of news as it arises, on every rank; rank 0 hears all. NULL
 * ends that. */
void fvpoisson_set_listener(Fvpoisson *library,
                            void (*hear)(FvpoissonNews news, const char *text, void *context),
                            void *context);

/* From now on long loops call `stop` once a turn. If it is not 0 on any rank, the call ends on all
 * with FVPOISSON_INTERRUPTED. Give one on all ranks or on none. */
void fvpoisson_set_interrupt(Fvpoisson *library, int (*stop)(void *context), void *context);

/* ---- Meshes ---- */

/* Reads a file or folder in any format that the program reads, and multiplies its coordinates by
 * `scale`. Collective over `comm`. */
FvpoissonStatus fvpoisson_mesh_load(Fvpoisson *library, MPI_Comm comm, const char *path,
                                    double scale, FvpoissonMesh **mesh);

/* Runs a generator, such as "perturbed", with n cells a side. Collective over `comm`. */
FvpoissonStatus fvpoisson_mesh_generate(Fvpoisson *library, MPI_Comm comm, const char *generator,
                                        int dim, int n, int seed, FvpoissonMesh **mesh);

/* The nodes of a polygon are its vertices in order, and those of a standard 3D shape its corners in
 * Gmsh's order. A polyhedron's are its number of faces, then each face's size and vertices, with
 * all faces turning the same way seen from outside. Either orientation will do. */
typedef enum {
  FVPOISSON_POLYGON = 0,
  FVPOISSON_TETRAHEDRON = 1,
  FVPOISSON_PYRAMID = 2,
  FVPOISSON_PRISM = 3,
  FVPOISSON_HEXAHEDRON = 4,
  FVPOISSON_POLYHEDRON = 5
} FvpoissonShape;

/* Begins a mesh from the caller's arrays. `vertices` is [n_vertices][3]. */
FvpoissonStatus fvpoisson_cells_create(Fvpoisson *library, int dim, int64_t n_vertices,
                                       const double *vertices, FvpoissonCells **cells);

/* Appends cells, which form part of `region` unless it is NULL. The nodes of cell i are
 * nodes[offsets[i]] to nodes[offsets[i + 1] - 1]. Vertices count from 0, and so do cells, whose
 * ids are the order in which they are added. */
FvpoissonStatus fvpoisson_cells_add(FvpoissonCells *cells, const char *region, FvpoissonShape shape,
                                    int64_t n_cells, const int64_t *offsets, const int64_t *nodes);

/* Makes cells that have been added part of a region, beside any that they are in already. */
FvpoissonStatus fvpoisson_cells_name_cells(FvpoissonCells *cells, const char *region,
                                           int64_t n_cells, const int64_t *ids);

/* Makes faces, listed by their vertices in any order, part of a boundary. Boundary faces that get
 * no name form the boundary "untagged". */
FvpoissonStatus fvpoisson_cells_name_faces(FvpoissonCells *cells, const char *boundary,
                                           int64_t n_faces, const int64_t *offsets,
                                           const int64_t *vertices);
void fvpoisson_cells_destroy(FvpoissonCells **cells);

/* Partitions the cells of rank 0 over `comm`; the other ranks may pass the address of NULL.
 * Destroys the cells, even if it fails. Collective over `comm`. */
FvpoissonStatus fvpoisson_mesh_create(Fvpoisson *library, MPI_Comm comm, FvpoissonCells **cells,
                                      FvpoissonMesh **mesh);

/* Collective. */
void fvpoisson_mesh_destroy(FvpoissonMesh **mesh);

/* How an array of cell values is laid out. */
typedef enum {
  FVPOISSON_WHOLE = 0, /* all cells, by id, on every rank: the order of the file or the arrays */
  FVPOISSON_OWNED = 1  /* this rank's cells, in the order of fvpoisson_mesh_ids() */
} FvpoissonLayout;

int fvpoisson_mesh_dim(const FvpoissonMesh *mesh);
int64_t fvpoisson_mesh_count(const FvpoissonMesh *mesh, FvpoissonLayout layout);

/* The id of each of this rank's cells. They are in no simple order, even on one rank. */
FvpoissonStatus fvpoisson_mesh_ids(const FvpoissonMesh *mesh, int64_t *ids);

/* Copies out "volume" (one value a cell) or "centroid" (three). Collective. */
FvpoissonStatus fvpoisson_mesh_field(const FvpoissonMesh *mesh, const char *name,
                                     FvpoissonLayout layout, double *values);

/* ---- Problems ---- */

typedef double (*FvpoissonCallback)(const double point[3], void *context);

/* A function: the callback if there is one, else the expression, as a case file has them, if there
 * is one, else the constant. All zeros is the constant 0. A callback must not communicate, and is
 * called again at each solve, so its context must outlive the problem. */
typedef struct {
  double constant;
  const char *expression;
  FvpoissonCallback callback;
  void *context;
} FvpoissonFunction;

enum { FVPOISSON_USES_POINT = 1, FVPOISSON_USES_T = 2, FVPOISSON_USES_PHI = 4 };

/* A richer callback. It gives a value and returns 0, or ends the solve as bad input by returning
 * anything else. `uses` is the sum of what it reads. */
typedef struct {
  int (*evaluate)(const double point[3], double t, double phi, double *value, void *context);
  void *context;
  int uses;
} FvpoissonLaw;

/* The law as a function, for the calls below, which copy it. */
FvpoissonFunction fvpoisson_law(const FvpoissonLaw *law);

/* A problem with k = 1, no source, and every boundary insulated. Each rank keeps its own copy, and
 * must make the same changes to it. */
FvpoissonStatus fvpoisson_problem_create(Fvpoisson *library, FvpoissonProblem **problem);

/* A built-in case or a case file, which may then be changed. Collective over `comm`. */
FvpoissonStatus fvpoisson_problem_load(Fvpoisson *library, MPI_Comm comm, const char *name_or_path,
                                       FvpoissonProblem **problem);

/* The text of a case file, as YAML or JSON, so with every key that one may have. `name` stands for
 * the file's path, in messages and as the place from which other files are found. */
FvpoissonStatus fvpoisson_problem_parse(Fvpoisson *library, const char *name, const char *text,
                                        FvpoissonProblem **problem);

/* The mesh that a loaded case names, with its scale. Collective over `comm`. */
FvpoissonStatus fvpoisson_problem_mesh(const FvpoissonProblem *problem, MPI_Comm comm,
                                       FvpoissonMesh **mesh);
void fvpoisson_problem_destroy(FvpoissonProblem **problem);

/* Beside the mesh's own regions and boundaries: the cells, or the boundary faces, at whose
 * centroids `where` is not 0. Such a boundary is insulated until it gets a condition. */
FvpoissonStatus fvpoisson_problem_define_region(FvpoissonProblem *problem, const char *name,
                                                FvpoissonFunction where);
FvpoissonStatus fvpoisson_problem_define_boundary(FvpoissonProblem *problem, const char *name,
                                                  FvpoissonFunction where);

/* A NULL region stands for all cells that no region gives the datum. k is one function if `size` is
 * 1, and a symmetric tensor [size][size] if it is 2 or 3. */
FvpoissonStatus fvpoisson_problem_set_conductivity(FvpoissonProblem *problem, const char *region,
                                                   int size, const FvpoissonFunction *k);
FvpoissonStatus fvpoisson_problem_set_source(FvpoissonProblem *problem, const char *region,
                                             FvpoissonFunction source);
FvpoissonStatus fvpoisson_problem_set_capacity(FvpoissonProblem *problem, const char *region,
                                               FvpoissonFunction capacity);

/* Each adds a name for later expressions, or changes one that they use. `rows` is [n_rows][2], and
 * a field has one value a cell, whole and in the mesh's order. */
FvpoissonStatus fvpoisson_problem_set_parameter(FvpoissonProblem *problem, const char *name,
                                                const char *expression);
FvpoissonStatus fvpoisson_problem_set_table(FvpoissonProblem *problem, const char *name,
                                            int64_t n_rows, const double *rows);
FvpoissonStatus fvpoisson_problem_set_field(FvpoissonProblem *problem, const char *name,
                                            int64_t n_values, const double *values);

/* phi = value; k dphi/dn = flux, positive into the body; k dphi/dn = h (ambient - phi). The
 * boundary "default" stands for all faces with no other condition. */
FvpoissonStatus fvpoisson_problem_set_value(FvpoissonProblem *problem, const char *boundary,
                                            FvpoissonFunction value);
FvpoissonStatus fvpoisson_problem_set_flux(FvpoissonProblem *problem, const char *boundary,
                                           FvpoissonFunction flux);
FvpoissonStatus fvpoisson_problem_set_convection(FvpoissonProblem *problem, const char *boundary,
                                                 FvpoissonFunction h, FvpoissonFunction ambient);

/* Turns on the errors among the results. */
FvpoissonStatus fvpoisson_problem_set_exact(FvpoissonProblem *problem, FvpoissonFunction exact);

/* Adds a probe, or moves the one of that name. */
FvpoissonStatus fvpoisson_problem_set_probe(FvpoissonProblem *problem, const char *name,
                                            const double point[3]);

/* ---- Solving ---- */

/* Borrows the mesh and the problem. It starts with the schemes that the problem's case names. */
FvpoissonStatus fvpoisson_solver_create(const FvpoissonMesh *mesh, const FvpoissonProblem *problem,
                                        FvpoissonSolver **solver);

/* Collective. */
void fvpoisson_solver_destroy(FvpoissonSolver **solver);

/* Sets "grad", "ls_weights", "flux", "outer", "linear", "tol", "cell_tol" or "max_outer", as the
 * program's options do. A name with a dash, such as "-pc_type", is an option of PETSc for this
 * solver alone, and its value may be NULL. The calling program's PETSc options do not reach a
 * solver. */
FvpoissonStatus fvpoisson_solver_set(FvpoissonSolver *solver, const char *name, const char *value);

/* Solves the problem as it now stands. After a change of sources, values, fluxes or ambient values
 * alone, it reuses the stencils and the preconditioner; after any other it builds them again. It
 * cannot see a change in the context of a callback for k or `where`: set that function again.
 * Collective. */
FvpoissonStatus fvpoisson_solver_solve(FvpoissonSolver *solver);

/* One number from the last solve:
 *   "min", "max", "mean", "volume"         of the region `name`, or of the body if it is NULL
 *   "inflow", "area", "boundary_mean"      of the boundary `name`
 *   "probe"                                of the probe `name`
 *   "error_mean", "error_max", "error_l2", "error_volume_mean", "source", "balance"
 *   "outer_iterations", "inner_iterations", "residual", "setups" (made by this solver so far)
 * Only the last row can be read after a solve that did not converge. With a NULL name, `quantity`
 * may also be the path of a result in the program's JSON, such as "interfaces.paste.flow". */
FvpoissonStatus fvpoisson_solver_result(const FvpoissonSolver *solver, const char *quantity,
                                        const char *name, double *value);

/* Copies out "phi" or "error" (one value a cell), or "gradient" or "heat_flux" (three). This and
 * fvpoisson_solver_write() are collective, and refuse if the problem or the settings have been
 * changed since the solve. */
FvpoissonStatus fvpoisson_solver_field(const FvpoissonSolver *solver, const char *name,
                                       FvpoissonLayout layout, double *values);

/* Writes X.h5 with X.xdmf, or X.vtu, as the program does. */
FvpoissonStatus fvpoisson_solver_write(const FvpoissonSolver *solver, const char *path);

/* ---- Runs: all that the program does ---- */

/* `command` is "solve", "study", "sweep", "matrix" or "mesh". Collective over `comm`, as is all
 * that follows unless it only sets or reads a number or a text. */
FvpoissonStatus fvpoisson_run_create(Fvpoisson *library, MPI_Comm comm, const char *command,
                                     FvpoissonRun **run);
void fvpoisson_run_destroy(FvpoissonRun **run);

/* Sets one of the program's options, named without its dash: "case", "mesh", "flux", "accuracy",
 * "set" (once for each parameter) and so on. The value of a flag, such as "bands", is NULL. No file
 * is written unless "o" or "csv" names one. Options of PETSc that the program takes work too, and
 * any other if it is named with a dash. */
FvpoissonStatus fvpoisson_run_set(FvpoissonRun *run, const char *name, const char *value);

/* In place of "case": a text, as for fvpoisson_problem_parse(). */
FvpoissonStatus fvpoisson_run_set_case_text(FvpoissonRun *run, const char *name, const char *text);

/* In place of "case": a problem, which the run borrows. "set" changes its parameters. */
FvpoissonStatus fvpoisson_run_set_problem(FvpoissonRun *run, FvpoissonProblem *problem);

/* In place of "mesh": a mesh on the same ranks, which the run borrows and leaves as it is. The
 * case's scale applies to it, as to a file. */
FvpoissonStatus fvpoisson_run_set_mesh(FvpoissonRun *run, const FvpoissonMesh *mesh);

/* Fills or replaces one of the case's `fields`, which may be declared with no file, as
 * `fields: {perm: null}`. It has one value a cell, whole and in the mesh's order. */
FvpoissonStatus fvpoisson_run_set_field(FvpoissonRun *run, const char *name, int64_t n_values,
                                        const double *values);

/* Runs the command, and forgets the results of the time before. */
FvpoissonStatus fvpoisson_run_execute(FvpoissonRun *run);

/* What the program prints with -json, and without it; "" where it prints nothing. Each is valid
 * until the run is executed again or destroyed. */
const char *fvpoisson_run_json(FvpoissonRun *run);
const char *fvpoisson_run_summary(FvpoissonRun *run);

/* The number at a path of that JSON object, such as "bands.probes.junction", "accuracy.met" (0 or
 * 1) or "runs.2.phi.max". A list has its length for a value, and null is NaN. */
FvpoissonStatus fvpoisson_run_result(const FvpoissonRun *run, const char *path, double *value);

/* The last mesh of "solve", "sweep" or "mesh", which is the refined one after
 * "accuracy"; else NULL. It belongs to the run, and is valid as the JSON text is. */
const FvpoissonMesh *fvpoisson_run_mesh(const FvpoissonRun *run);

/* Copies out a field of the last solve on that mesh: one of fvpoisson_solver_field()'s, or
 * "error_share" with bands. */
FvpoissonStatus fvpoisson_run_field(const FvpoissonRun *run, const char *name,
                                    FvpoissonLayout layout, double *values);

/* Writes the last solve to X.h5 or X.vtu, or the JSON text to X.json. */
FvpoissonStatus fvpoisson_run_write(FvpoissonRun *run, const char *path);

/* ---- Other languages ---- */

/* For callers that cannot name the type MPI_Comm, these take its Fortran handle, which mpi4py
 * gives as py2f(). The library must be open. */
int fvpoisson_comm_world_f(void);
int fvpoisson_comm_self_f(void);
int fvpoisson_comm_rank_f(int comm);
FvpoissonStatus fvpoisson_mesh_load_f(Fvpoisson *library, int comm, const char *path, double scale,
                                      FvpoissonMesh **mesh);
FvpoissonStatus fvpoisson_mesh_create_f(Fvpoisson *library, int comm, FvpoissonCells **cells,
                                        FvpoissonMesh **mesh);
FvpoissonStatus fvpoisson_run_create_f(Fvpoisson *library, int comm, const char *command,
                                       FvpoissonRun **run);

/* ---- Gradients ---- */

/* The gradient, three values a cell, of any cell field, by a scheme such as "ls1.5" or "dinf".
 * `weights` is NULL or a value of "ls_weights". `boundary` gives the field on the boundary; if it
 * is NULL the field is extrapolated there. Collective. */
FvpoissonStatus fvpoisson_mesh_gradient(const FvpoissonMesh *mesh, const char *scheme,
                                        const char *weights, const FvpoissonFunction *boundary,
                                        FvpoissonLayout layout, const double *field,
                                        double *gradient);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
#endif
