/* The global numbers of faces, and the ghosts' links to their owners. */
#include "operator/hybrid/faces.h"

#include "base/exchange.h"
#include "operator/hybrid/fan.h"

static PetscErrorCode count_globally(const FvpMesh *mesh, FvpHybridFaces *faces) {
  PetscInt64 n_owned = faces->n_owned, end = 0, total = 0;

  PetscCallMPI(MPI_Scan(&n_owned, &end, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(&n_owned, &total, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  FVP_REQUIRE(total < PETSC_MAX_INT / faces->size,
              "%s: %lld unknowns are more than this PETSc's indices hold", mesh->cells->source,
              (long long)(total * faces->size));
  faces->first = (PetscInt)(end - n_owned);
  faces->n_global = (PetscInt)total;
  return 0;
}

/* A ghost asks for its face by the owner's cell, its side or else its end, and the part. */
typedef struct {
  PetscInt ghost, cell, side, end, part;
  PetscInt face, global; /* the answer */
} Query;

static PetscErrorCode ask_owners(const FvpProblem *problem, const FvpHybridFaces *faces,
                                 FvpInbox *inbox) {
  FVP_SCOPED Query *queries = NULL;
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  const PetscInt n_ghosts = faces->n_free - faces->n_owned;
  const FvpMesh *mesh = problem->mesh;
  const PetscSFNode *origins;

  PetscCall(PetscSFGetGraph(mesh->halo, NULL, NULL, NULL, &origins));
  FVP_ALLOC(n_ghosts, &queries);
  FVP_ALLOC(n_ghosts, &ranks);
  for (PetscInt i = 0; i < n_ghosts; i++) {
    const FvpHybridFace *face = &faces->list[faces->n_owned + i];
    const PetscSFNode origin = face->end < 0 ? origins[face->across - mesh->n_owned]
                                             : problem->joints->far_cells[face->end];
    queries[i] = (Query){i, origin.index, -1, -1, face->part, -1, -1};
    if (face->end < 0)
      queries[i].side = fvp_fan_twin_side(mesh, face->cell, face->side);
    else
      queries[i].end = problem->joints->partners[face->end].index;
    ranks[i] = (PetscMPIInt)origin.rank;
  }
  return fvp_exchange(mesh->comm, n_ghosts, sizeof *queries, queries, ranks, inbox);
}

static PetscErrorCode answer(const FvpHybridFaces *faces, FvpInbox *inbox) {
  for (PetscInt q = 0; q < inbox->n_records; q++) {
    Query *query = (Query *)inbox->records + q;
    for (PetscInt i = faces->start[query->cell]; i < faces->start[query->cell + 1]; i++) {
      const PetscInt f = faces->of_cell[i];
      const FvpHybridFace *face = &faces->list[f];
      if (f < faces->n_owned && face->cell == query->cell && face->end == query->end &&
          (face->end >= 0 || face->side == query->side) && face->part == query->part)
        query->face = f;
    }
    PetscCheck(query->face >= 0, PETSC_COMM_SELF, PETSC_ERR_PLIB, "two ranks disagree on a face");
    query->global = faces->first + query->face;
  }
  return 0;
}

PetscErrorCode fvp_hybrid_link_ghosts(const FvpProblem *problem, FvpHybridFaces *faces) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox queries = {0};
  FVP_OWNED(fvp_inbox_clear) FvpInbox answers = {0};
  FVP_SCOPED PetscSFNode *roots = NULL;
  const FvpMesh *mesh = problem->mesh;
  const PetscInt n_ghosts = faces->n_free - faces->n_owned;

  PetscCall(count_globally(mesh, faces));
  PetscCall(ask_owners(problem, faces, &queries));
  FVP_TOGETHER(mesh->comm, answer(faces, &queries));
  PetscCall(
      fvp_exchange_grouped(mesh->comm, queries.start, sizeof(Query), queries.records, &answers));
  FVP_ALLOC(n_ghosts, &roots);
  FVP_ALLOC(n_ghosts, &faces->globals);
  for (PetscInt q = 0, rank = 0; q < answers.n_records; q++) {
    const Query *query = (const Query *)answers.records + q;
    while (q >= answers.start[rank + 1]) rank++;
    roots[query->ghost] = (PetscSFNode){rank, query->face};
    faces->globals[query->ghost] = query->global;
  }
  PetscCall(PetscSFCreate(mesh->comm, &faces->ghosts));
  return PetscSFSetGraph(faces->ghosts, faces->n_owned, n_ghosts, NULL, PETSC_COPY_VALUES, roots,
                         PETSC_COPY_VALUES);
}

PetscErrorCode fvp_hybrid_update_ghosts(const FvpHybridFaces *faces, PetscReal *vector) {
  PetscReal *ghosts = vector + (size_t)faces->size * faces->n_owned;

  PetscCall(PetscSFBcastBegin(faces->ghosts, faces->unit, vector, ghosts, MPI_REPLACE));
  return PetscSFBcastEnd(faces->ghosts, faces->unit, vector, ghosts, MPI_REPLACE);
}

PetscErrorCode fvp_hybrid_add_ghosts(const FvpHybridFaces *faces, PetscReal *vector) {
  const PetscReal *ghosts = vector + (size_t)faces->size * faces->n_owned;

  PetscCall(PetscSFReduceBegin(faces->ghosts, faces->unit, ghosts, vector, MPI_SUM));
  return PetscSFReduceEnd(faces->ghosts, faces->unit, ghosts, vector, MPI_SUM);
}
