/* A case bound to a mesh: which material each cell has, and which condition each boundary face.
 * Ghosts are bound too. Points and tensors here are in the mesh's frame. Start here: case/ reads a
 * case, with formula/ for its expressions and sheet/ for its tables; binding/ lays it on the mesh;
 * and the files beside this one answer the questions below. */
#pragma once

#include "mesh/joints/cut.h"
#include "mesh/joints/joints.h"
#include "mesh/mesh.h"
#include "problem/case/case.h"

/* k dphi/dn = flux + h (value - phi), with n out of the body. An inflow that is not linear in phi
 * is replaced by its tangent at the guess. Where that would make h negative, the slope of a flux,
 * h or emissivity is left out instead; the inflow at the guess is always exact. */
typedef struct {
  PetscReal h; /* INFINITY for a fixed value, 0 for a fixed flux */
  PetscReal value, flux;
} FvpCondition;

/* phi falls by resistance * flow from the first side to the second, and rises by the jump. */
typedef struct {
  PetscReal resistance, flux; /* per unit area; the flux is a source on the interface */
  PetscReal jump;
} FvpInterfaceData;

/* What changes across an interior side; the same from both of its cells. */
typedef enum {
  FVP_SMOOTH,
  FVP_SEAM, /* k is continuous, but k or the source has another formula */
  FVP_JUMP, /* k jumps: between regions, or within one expression or field */
} FvpContact;

/* How a reported boundary is held. */
typedef struct {
  /* "value", "conductor", "flux", "convective", "radiative", "interface", "insulated" or "mixed" */
  const char *condition;
} FvpBoundaryInfo;

/* A conductivity of the case, ready to be evaluated. */
typedef struct {
  const FvpConductivity *formula;
  unsigned depends; /* FVP_ON_X and so on */
  PetscBool constant, may_jump;
  FvpTensor k; /* if constant */
} FvpMaterial;

/* The time, and the present guess of phi, that k and the conditions are given for. Both callbacks
 * must serve ghosts too. While they are NULL, a k that depends on phi is 1, and a condition that is
 * not linear is insulated. */
typedef struct {
  PetscReal t;
  void *context;
  PetscReal (*in_cell)(void *context, PetscInt c, FvpVector x);
  PetscReal (*on_face)(void *context, PetscInt b, FvpVector x);

  /* NULL, or k is its mean over the guess plus and minus this. */
  PetscReal (*blur)(void *context, PetscInt c);
} FvpMoment;

/* Which of FVP_ON_T and FVP_ON_PHI each part of the problem depends on. */
typedef struct {
  unsigned conductivity, capacity;
  unsigned source; /* with the powers of regions and points */
  unsigned h;      /* of the conditions as they are given out, and resistances */
  unsigned data;   /* their values and fluxes, conductors' inflows, and interfaces' data */
  PetscBool linear_source, linear_conditions; /* in phi, if at all */
} FvpDependence;

/* A point source, or its share in one of several cells that meet there. No measure weighs it. */
typedef struct {
  PetscInt cell; /* owned */
  FvpVector point;
  PetscReal power;
  PetscInt entry; /* in spec->points */
  PetscReal share;
} FvpPointSource;

/* A boundary or a region with one unknown value. Its faces are bound as the value 0. */
typedef struct {
  const char *name;
  PetscInt entry;   /* as in the problem's entries */
  PetscReal inflow; /* net, into the body */
} FvpConductor;

typedef struct {
  const FvpMesh *mesh; /* the borrowed one, or `view` */
  const FvpCase *spec; /* borrowed */
  FvpMesh *view;       /* the mesh, cut along the interior faces that the case uses; or NULL */
  FvpJoints *joints;   /* one for each of spec->interfaces; NULL if there are none */

  PetscBool axisymmetric; /* the mesh is turned about an axis through the origin */
  FvpVector radial;       /* then the unit vector away from that axis */

  FvpMoment moment;
  FvpDependence depends;

  PetscInt *materials;     /* [n_cells] index in spec->regions, or -1; NULL if it has no regions */
  unsigned char *contacts; /* FvpContact by side, like mesh->across; NULL if all are smooth */
  PetscBool uniform;       /* k is one constant throughout */
  FvpTensor uniform_k;

  /* [n_boundary] index in spec->boundaries, or spec->n_boundaries + r for the held region r, or -1
   * if insulated */
  PetscInt *entries;
  FvpCondition *conditions; /* [n_boundary] at the face centroids */

  PetscInt n_points, n_conductors;
  FvpPointSource *points;   /* [n_points] on this rank */
  FvpConductor *conductors; /* [n_conductors] the same on every rank */

  /* What results are reported for, the same on every rank: the mesh's groups, then the case's
   * `where` entries. */
  FvpGroups boundaries, regions;
  PetscInt *boundary_labels; /* [n_boundary] in boundaries */
  PetscInt *region_labels;   /* [n_cells] in regions, or FVP_NO_LABEL; NULL if none exist */
  PetscInt *region_groups;   /* [spec->n_regions] each entry's group in regions; NULL if none */
  FvpBoundaryInfo *boundary_info; /* [boundaries.n_groups] */

  /* Behind the functions below. Regions may overlap, so a cell can take k from one, which
   * `materials` then names, its source from another, and its capacity from a third. */
  FvpMaterial *material_table; /* [1 + spec->n_regions] the case's own, then each region's */
  PetscInt *source_regions;    /* like materials */
  PetscInt *capacity_regions;  /* like materials, but NULL in a steady case too */
  unsigned char *near_jump;    /* [n_cells] the cell's own formula jumps in or on it; or NULL */
  PetscInt *rows;              /* [n_cells] in the fields; NULL if the case has none */
  PetscInt *entry_conductors;  /* by entry: the index in conductors, or -1 */
  PetscReal *sizes;            /* that powers are spread over: by entry, then by interface */
  PetscBool curved_sizes;
  FvpRange *reach; /* [n_symbols + 1] of phi in each table so far, and on radiating faces */
  PetscInt n_symbols;

  FvpNotes notes;
} FvpProblem;

/* Refuses unknown names, two conditions on a face, and data that are not finite, k that is not
 * positive definite or h < 0 at any centroid of a cell or face. The moment is t = 0, with no guess.
 * Collective. */
PetscErrorCode fvp_problem_create(const FvpMesh *mesh, const FvpCase *spec, FvpProblem **problem);
void fvp_problem_destroy(FvpProblem **problem);

/* Evaluates `depends`, `conditions` and the points' and conductors' totals again, after the moment,
 * or the case's data or callbacks, have changed. Collective. */
PetscErrorCode fvp_problem_refresh(FvpProblem *problem);

/* Sets the moment, refreshes, and checks k. Data that are refused there are no error: `fits` is
 * false on all ranks, and fvp_error_message() says why. Collective. */
PetscErrorCode fvp_problem_try_moment(FvpProblem *problem, FvpMoment moment, PetscBool *fits);

/* Spreads each power over the flat cells and faces, as at first, or over the curved ones, and
 * refreshes. A scheme then meets it exactly if it integrates over the same. Collective. */
PetscErrorCode fvp_problem_spread_powers(FvpProblem *problem, PetscBool curved);

/* k of cell c at a point x inside it or on its surface. Where k jumps at x, or between the
 * centroid and x, it is sampled just short of the jump, so that each cell sees its own side. In 2D,
 * zz is 1 and xz and yz are 0. Unchecked: the centroids have been checked. */
FvpTensor fvp_problem_conductivity(const FvpProblem *problem, PetscInt c, FvpVector x);

/* The source per unit volume, with the region's power. `slope` is NULL, or gets its derivative in
 * phi. */
PetscErrorCode fvp_problem_source_at(const FvpProblem *problem, PetscInt c, FvpVector x,
                                     PetscReal phi, PetscReal *value, PetscReal *slope);

/* The part of that which is no power, and may be NULL. */
const FvpFunction *fvp_problem_source(const FvpProblem *problem, PetscInt c);

/* Whether each is the same all over the cell, whatever phi is. */
PetscBool fvp_problem_source_is_uniform(const FvpProblem *problem, PetscInt c);
PetscBool fvp_problem_capacity_is_uniform(const FvpProblem *problem, PetscInt c);

/* In a transient case: the capacity, and its integral over phi between two values. Both refuse a
 * negative one. */
PetscErrorCode fvp_problem_capacity(const FvpProblem *problem, PetscInt c, FvpVector x,
                                    PetscReal phi, PetscReal *capacity);
PetscErrorCode fvp_problem_stored(const FvpProblem *problem, PetscInt c, FvpVector x,
                                  PetscReal from, PetscReal to, PetscReal *energy);

/* The condition of boundary face b at any point x of it. */
PetscErrorCode fvp_problem_condition(const FvpProblem *problem, PetscInt b, FvpVector x,
                                     FvpCondition *condition);

/* The data of a joint at a point x of it. */
PetscErrorCode fvp_problem_interface(const FvpProblem *problem, PetscInt joint, FvpVector x,
                                     FvpInterfaceData *data);

/* The least and the greatest of the values, ambient values and surroundings at the faces'
 * centroids, for a first guess; lower > upper if there are none. Collective. */
PetscErrorCode fvp_problem_data_range(const FvpProblem *problem, FvpRange *range);

/* The first time after t at which any of the data has a corner or a jump, or `end`. At that very
 * number the data still have their earlier values. Corners that move with x are not found. */
PetscErrorCode fvp_problem_next_corner(const FvpProblem *problem, PetscReal t, PetscReal end,
                                       PetscReal *corner);

/* The first remembers how far the moment's guess reaches in the tables of phi; call it for each
 * state that is accepted. The second, which is collective, warns of tables that were left, and of
 * radiation below absolute zero, and starts afresh. */
void fvp_problem_watch_guess(FvpProblem *problem);
PetscErrorCode fvp_problem_warn_of_guess(const FvpProblem *problem, FvpNotes *notes);

/* The case's `initial` expression, or 0; and its exact solution, which it must have. */
PetscErrorCode fvp_problem_initial(const FvpProblem *problem, PetscInt c, FvpVector x,
                                   PetscReal *value);
PetscErrorCode fvp_problem_exact(const FvpProblem *problem, PetscInt c, FvpVector x,
                                 PetscReal *value);

/* The gradient of the exact solution at the centroid of cell c, in space: as the case gives it, or
 * by differences of high order that stay inside the cell. */
PetscErrorCode fvp_problem_exact_gradient(const FvpProblem *problem, PetscInt c,
                                          FvpVector *gradient);

static inline FvpContact fvp_problem_contact(const FvpProblem *problem, PetscInt side) {
  return problem->contacts ? problem->contacts[side] : FVP_SMOOTH;
}

static inline const FvpMaterial *fvp_problem_material(const FvpProblem *problem, PetscInt c) {
  return &problem->material_table[problem->materials ? 1 + problem->materials[c] : 0];
}

/* The weight of every integral over a cell or a face at x: 2 pi r if axisymmetric, else 1. */
static inline PetscReal fvp_problem_measure(const FvpProblem *problem, FvpVector x) {
  return problem->axisymmetric ? 2 * M_PI * PetscMax(fvp_dot(problem->radial, x), 0) : 1;
}

/* Where the case's functions are evaluated for a point of cell c. */
static inline FvpPoint fvp_problem_point(const FvpProblem *problem, PetscInt c, FvpVector x,
                                         PetscReal phi) {
  return (FvpPoint){fvp_mesh_to_space(problem->mesh, x), problem->moment.t, phi,
                    problem->rows ? problem->rows[c] : 0};
}

/* The case's entry for boundary face b, or NULL. */
static inline const FvpCaseBoundary *fvp_problem_entry(const FvpProblem *problem, PetscInt b) {
  return fvp_case_entry(problem->spec, problem->entries[b]);
}

/* The conductor that boundary face b belongs to, or -1. */
static inline PetscInt fvp_problem_conductor(const FvpProblem *problem, PetscInt b) {
  return problem->entries[b] < 0 ? -1 : problem->entry_conductors[problem->entries[b]];
}

/* Whether cell c is in a region that is held at a value or as a conductor. */
static inline PetscBool fvp_problem_is_held(const FvpProblem *problem, PetscInt c) {
  const PetscInt r = problem->source_regions ? problem->source_regions[c] : -1;
  return r >= 0 && problem->spec->regions[r].hold.datum;
}

/* The mesh that the problem was made with. */
static inline const FvpMesh *fvp_problem_whole_mesh(const FvpProblem *problem) {
  return problem->view ? problem->view->whole : problem->mesh;
}
