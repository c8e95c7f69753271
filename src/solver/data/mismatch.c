#include "solver/data/mismatch.h"

#include "linear/reals.h"
#include "mesh/geometry/bend.h"
#include "solver/data/audit.h"

/* Data typed with seven digits balance to this fraction of their size. */
static const PetscReal typing_error = 1e-6;

/* Below this fraction a mismatch is round-off, and not worth a number. */
static const PetscReal round_off = 1e-12;

/* A mismatch is a warning if this fraction may be real, or if that fraction was removed. */
static const PetscReal most_unexplained = 1e-3, most_removed = 0.05;

typedef struct {
  PetscReal used;      /* the net inflow by the scheme's quadrature */
  PetscReal missed;    /* what that quadrature misses */
  PetscReal size;      /* the sum of the sizes of the parts */
  PetscReal allowance; /* how wrong  used + missed  may be */
  FvpVector moment;    /* of volume */
} Account;

/* The net inflow of a floating body is the same in any state, so zeros will do. */
static PetscErrorCode open_accounts(const FvpSystem *system, FvpAnswer *answer, Account *accounts) {
  FVP_SCOPED PetscReal *zeros = NULL;
  const FvpBodies *bodies = &system->bodies;
  const FvpMesh *mesh = system->mesh;
  const FvpProblem *problem = fvp_operator_problem(system->discrete);

  FVP_CALLOC(system->unknowns.n_unknowns, &zeros);
  PetscCall(fvp_operator_residual(system->discrete, answer->load, (FvpState){zeros, NULL},
                                  answer->flows));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    if (bodies->floating.of_cell[c] < 0) continue;
    Account *account = accounts + bodies->floating.of_cell[c];
    account->size += fabs(answer->load->sources[c]);
    account->moment = fvp_step(account->moment, fvp_bodies_volume(problem, c), mesh->centroids[c]);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt body = bodies->floating.of_cell[mesh->boundary[b].cell];
    if (body >= 0) accounts[body].size += fabs(answer->flows.walls[b]);
  }
  PetscCall(fvp_reals_sum(mesh->comm, bodies->levels.n_sets * FVP_N_REALS(Account), accounts));
  PetscCall(fvp_sets_sum(&bodies->levels, answer->flows.rows));
  for (PetscInt i = 0; i < bodies->levels.n_sets; i++) accounts[i].used = bodies->levels.sums[i];
  return 0;
}

static void enter(Account *account, const FvpAudit *audit, PetscInt item) {
  if (!audit->best) return;
  account->missed += audit->best[item].value - audit->used[item];
  account->size += audit->best[item].size - fabs(audit->used[item]);
  account->allowance += audit->best[item].doubt;
}

/* What this rank's data add to the accounts, beyond the scheme's view of them. */
static PetscErrorCode add_up(const FvpSystem *system, const FvpAudit *sources,
                             const FvpAudit *fluxes, Account *more) {
  FVP_SCOPED FvpBend *bends = NULL;
  const FvpMesh *mesh = system->mesh;
  const PetscInt *of_cell = system->bodies.floating.of_cell;

  PetscCall(fvp_bend_measure(mesh, &bends));
  for (PetscInt c = 0; c < mesh->n_owned; c++)
    if (of_cell[c] >= 0) enter(more + of_cell[c], sources, c);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    if (of_cell[c] < 0) continue;
    const PetscReal lost_volume = bends[b].gap * fvp_norm(mesh->boundary[b].face.area);
    enter(more + of_cell[c], fluxes, b);
    more[of_cell[c]].allowance += lost_volume * fabs(sources->used[c]) / mesh->volumes[c] +
                                  0.125 * bends[b].angle * bends[b].angle * fabs(fluxes->used[b]);
  }
  return 0;
}

static PetscErrorCode audit(const FvpSystem *system, const FvpTerms *terms, const FvpLoad *load,
                            Account *accounts) {
  FVP_OWNED(fvp_audit_clear) FvpAudit sources = {0}, fluxes = {0};
  FVP_SCOPED Account *more = NULL;
  const PetscInt n_bodies = system->bodies.levels.n_sets;

  FVP_CALLOC(n_bodies, &more);
  PetscCall(fvp_audit_make(system, terms, load, FVP_DATUM_SOURCE, PETSC_TRUE, &sources));
  PetscCall(fvp_audit_make(system, terms, load, FVP_DATUM_FLUX, PETSC_TRUE, &fluxes));
  FVP_TOGETHER(system->mesh->comm, add_up(system, &sources, &fluxes, more));
  PetscCall(fvp_reals_sum(system->mesh->comm, n_bodies * FVP_N_REALS(Account), more));
  for (PetscInt i = 0; i < n_bodies; i++) {
    accounts[i].missed = more[i].missed;
    accounts[i].size += more[i].size;
    accounts[i].allowance = more[i].allowance;
  }
  return 0;
}

static PetscErrorCode refuse(const FvpProblem *problem, const Account *account, PetscReal volume) {
  const FvpCase *spec = problem->spec;
  const FvpVector centre = fvp_mesh_to_space(problem->mesh, fvp_scale(1 / volume, account->moment));
  const PetscReal net = account->used + account->missed;

  FVP_FAIL(FVP_ERR_INPUT,
           "%s: no steady state exists: the body centred at " FVP_POINT_FORMAT
           " has no value or convective boundary, and its sources and fluxes do not balance: the "
           "net inflow is %.6g, %.3g%% of their total size; balance them, or give one of its "
           "boundaries a value or an h",
           spec->path ? spec->path : spec->name, FVP_POINT(centre), net,
           100 * fabs(net) / account->size);
}

static PetscErrorCode report(PetscInt n_bodies, const Account *accounts, FvpNotes *notes) {
  PetscReal share = 0, mismatch = 0;
  PetscBool doubtful = PETSC_FALSE;
  char subject[64] = "one body has", removal[128] = "";

  for (const Account *at = accounts; at < accounts + n_bodies; at++) {
    if (fmin(fabs(at->used), fabs(at->used + at->missed)) > most_unexplained * at->size)
      doubtful = PETSC_TRUE;
    if (!(fabs(at->used) > share * at->size)) continue;
    mismatch = at->used;
    share = fabs(mismatch) / at->size;
  }
  if (n_bodies > 1) snprintf(subject, sizeof subject, "%" PetscInt_FMT " bodies have", n_bodies);
  if (share > round_off)
    snprintf(removal, sizeof removal,
             "; a quadrature mismatch of %.3g (%.2g of the sources and fluxes) was removed",
             mismatch, share);
  PetscCall(fvp_notes_add(notes, FVP_NOTICE,
                          "%s no value or convective boundary, so phi has zero mean there%s",
                          subject, removal));
  if (!doubtful && share <= most_removed) return 0;
  return fvp_notes_add(notes, FVP_WARNING,
                       "the sources and fluxes of a body that nothing holds miss their balance by "
                       "%.2g%% on this mesh, which was removed; that may be the mesh's coarseness "
                       "or a true imbalance, and a finer mesh will tell",
                       100 * share);
}

static PetscErrorCode judge(const FvpSystem *system, const FvpTerms *terms, const FvpLoad *load,
                            Account *accounts, FvpNotes *notes) {
  const PetscInt n_bodies = system->bodies.levels.n_sets;
  PetscBool balanced = PETSC_TRUE;

  for (const Account *at = accounts; at < accounts + n_bodies; at++)
    if (fabs(at->used) > typing_error * at->size) balanced = PETSC_FALSE;
  if (!balanced) PetscCall(audit(system, terms, load, accounts));
  for (const Account *at = accounts; at < accounts + n_bodies; at++)
    if (fabs(at->used + at->missed) > at->allowance + typing_error * at->size)
      return refuse(terms->problem, at, system->bodies.volumes[at - accounts]);
  return report(n_bodies, accounts, notes);
}

PetscErrorCode fvp_mismatch_remove(const FvpSystem *system, const FvpTerms *terms, FvpNotes *notes,
                                   FvpAnswer *answer) {
  FVP_SCOPED Account *accounts = NULL;
  FVP_SCOPED PetscReal *extra = NULL;
  const FvpBodies *bodies = &system->bodies;

  if (!bodies->levels.n_sets) return 0;
  FVP_CALLOC(bodies->levels.n_sets, &accounts);
  PetscCall(open_accounts(system, answer, accounts));
  if (notes) PetscCall(judge(system, terms, answer->load, accounts, notes));
  FVP_CALLOC(system->mesh->n_owned, &extra);
  for (PetscInt c = 0; c < system->mesh->n_owned; c++) {
    const PetscInt body = bodies->floating.of_cell[c];
    if (body >= 0)
      extra[c] =
          -accounts[body].used * fvp_bodies_volume(terms->problem, c) / bodies->volumes[body];
  }
  fvp_load_destroy(&answer->load);
  return fvp_operator_load(system->discrete, terms, extra, &answer->load);
}
