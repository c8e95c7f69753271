#include "solver/mismatch.h"

#include "mesh/geometry/bend.h"

/* Data typed with seven digits balance to this fraction of their size. */
static const PetscReal typing_error = 1e-6;

/* Below this fraction a mismatch is round-off, and not worth a number. */
static const PetscReal round_off = 1e-12;

typedef struct {
  PetscReal used;      /* the net inflow by the scheme's quadrature */
  PetscReal best;      /* and by the finest */
  PetscReal size;      /* the sum of the sizes of its parts */
  PetscReal allowance; /* how wrong `best` may be */
  FvpVector moment;    /* of volume */
} Account;

static void enter(Account *account, PetscReal used, PetscReal coarse, PetscReal fine) {
  account->used += used;
  account->best += fine;
  account->size += fabs(fine);
  account->allowance += fabs(fine - coarse) + typing_error * fabs(fine);
}

/* `other` is the forcing by whichever of the two quadratures the scheme does not use. */
static PetscErrorCode add_up(const FvpOperator *discrete, const FvpForcing *other,
                             const FvpBodies *bodies, Account *accounts) {
  FVP_SCOPED FvpBend *bends = NULL;
  const FvpMesh *mesh = discrete->mesh;
  const FvpForcing *used = &discrete->forcing;
  const FvpForcing *coarse = discrete->order == 2 ? used : other;
  const FvpForcing *fine = discrete->order == 2 ? other : used;

  PetscCall(fvp_bend_measure(mesh, &bends));
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    if (bodies->of_cell[c] < 0) continue;
    Account *account = accounts + bodies->of_cell[c];
    enter(account, used->sources[c], coarse->sources[c], fine->sources[c]);
    account->moment = fvp_step(account->moment, mesh->volumes[c], mesh->centroids[c]);
  }
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const PetscInt c = mesh->boundary[b].cell;
    if (bodies->of_cell[c] < 0) continue;
    Account *account = accounts + bodies->of_cell[c];
    const PetscReal lost_volume = bends[b].gap * fvp_norm(mesh->boundary[b].face.area);
    enter(account, used->walls[b].inflow, coarse->walls[b].inflow, fine->walls[b].inflow);
    account->allowance += lost_volume * fabs(fine->sources[c]) / mesh->volumes[c] +
                          0.125 * bends[b].angle * bends[b].angle * fabs(fine->walls[b].inflow);
  }
  return 0;
}

static PetscErrorCode refuse(const FvpOperator *discrete, const Account *account,
                             PetscReal volume) {
  const FvpCase *spec = discrete->problem->spec;
  const FvpVector centre =
      fvp_mesh_to_space(discrete->mesh, fvp_scale(1 / volume, account->moment));

  FVP_FAIL(FVP_ERR_INPUT,
           "%s: no steady state exists: the body centred at " FVP_POINT_FORMAT
           " has no value or convective boundary, and its sources and fluxes do not balance: the "
           "net inflow is %.6g, %.3g%% of their total size; balance them, or give one of its "
           "boundaries a value or an h",
           spec->path ? spec->path : spec->name, FVP_POINT(centre), account->best,
           100 * fabs(account->best) / account->size);
}

static PetscErrorCode report(PetscInt n_bodies, const Account *accounts, FvpNotes *notes) {
  PetscReal share = 0, mismatch = 0;
  char subject[64] = "one body has", removal[128] = "";

  for (PetscInt i = 0; i < n_bodies; i++) {
    if (!(fabs(accounts[i].used) > share * accounts[i].size)) continue;
    mismatch = accounts[i].used;
    share = fabs(mismatch) / accounts[i].size;
  }
  if (n_bodies > 1) snprintf(subject, sizeof subject, "%" PetscInt_FMT " bodies have", n_bodies);
  if (share > round_off)
    snprintf(removal, sizeof removal,
             "; a quadrature mismatch of %.3g (%.2g of the sources and fluxes) was removed",
             mismatch, share);
  return fvp_notes_add(notes, FVP_NOTICE,
                       "%s no value or convective boundary, so phi has zero mean there%s", subject,
                       removal);
}

PetscErrorCode fvp_mismatch_remove(FvpOperator *discrete, const FvpBodies *bodies,
                                   FvpNotes *notes) {
  FVP_OWNED(fvp_forcing_clear) FvpForcing other = {0};
  FVP_SCOPED Account *accounts = NULL;
  const FvpMesh *mesh = discrete->mesh;

  if (!bodies->n_bodies) return 0;
  FVP_CALLOC(bodies->n_bodies, &accounts);
  PetscCall(fvp_forcing_evaluate(discrete->problem, discrete->walls, discrete->order == 2 ? 4 : 2,
                                 &other));
  FVP_TOGETHER(mesh->comm, add_up(discrete, &other, bodies, accounts));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, accounts,
                             (int)(bodies->n_bodies * (sizeof(Account) / sizeof(PetscReal))),
                             MPIU_REAL, MPI_SUM, mesh->comm));
  for (PetscInt i = 0; i < bodies->n_bodies; i++)
    if (fabs(accounts[i].best) > accounts[i].allowance)
      return refuse(discrete, accounts + i, bodies->volumes[i]);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscInt body = bodies->of_cell[c];
    if (body < 0) continue;
    discrete->forcing.sources[c] -= accounts[body].used * mesh->volumes[c] / bodies->volumes[body];
  }
  return report(bodies->n_bodies, accounts, notes);
}
