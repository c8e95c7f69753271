#include "operator/hybrid/faces.h"

#include "base/exchange.h"
#include "operator/hybrid/basis.h"
#include "operator/hybrid/fan.h"

/* A cell's matrix is dense, and this many faces of degree 2 make it take a gigabyte. */
enum { MOST_FACES = 2000 };

/* Warped sides are cut only if that adds no more than this to the matrix of the whole mesh. */
static const double most_fan_bytes = 2e9;

/* A face lies on the axis if its distance is below this times its length. */
static const PetscReal axis_tolerance = 1e-9;

typedef enum { OWNED, GHOST, FIXED, N_RUNS } Run;

/* The faces in the order that the cells meet them. */
typedef struct {
  const FvpProblem *problem;
  PetscInt degree;
  PetscBool keeps_whole; /* warped sides are not cut */
  FvpHybridFaces *faces;
  unsigned char *runs; /* [n_faces] */
  PetscInt *firsts;    /* by side of an owned cell, and one more: into of_cell */
  size_t list_capacity, run_capacity, cell_capacity;
  PetscInt n_entries; /* of of_cell */
} Listing;

static void clear_listing(Listing *listing) {
  free(listing->runs);
  free(listing->firsts);
}

PetscBool fvp_hybrid_is_on_axis(const FvpProblem *problem, PetscInt b) {
  const FvpFace *face = &problem->mesh->boundary[b].face;
  return problem->axisymmetric &&
         fvp_dot(problem->radial, face->centroid) <= axis_tolerance * fvp_norm(face->area);
}

static Run run_of(const FvpProblem *problem, const FvpHybridFace *face) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt b = face->across - mesh->n_cells, *ids = mesh->cells->cell_ids;

  if (b >= 0)
    return isinf(problem->conditions[b].h) && !fvp_hybrid_is_on_axis(problem, b) ? FIXED : OWNED;
  return face->across >= mesh->n_owned && ids[face->across] < ids[face->cell] ? GHOST : OWNED;
}

/* Which side of the cell across is the same face. */
static PetscInt twin_side(const FvpMesh *mesh, PetscInt c, PetscInt side) {
  const PetscInt other = mesh->across[mesh->side_start[c] + side];
  const PetscInt *across = mesh->across + mesh->side_start[other];
  const PetscInt n_sides = fvp_mesh_n_sides(mesh, other);
  PetscInt twin = 0, n_shared = 0;
  FvpFan mine, theirs;

  for (PetscInt s = 0; s < n_sides; s++)
    if (across[s] == c) twin = s, n_shared++;
  if (n_shared == 1) return twin;
  fvp_fan_start(mesh, c, side, &mine);
  for (PetscInt s = 0; s < n_sides; s++) {
    if (across[s] != c) continue;
    fvp_fan_start(mesh, other, s, &theirs);
    PetscBool same = mine.side.n_vertices == theirs.side.n_vertices;
    for (PetscInt i = 0; same && i < mine.side.n_vertices; i++)
      same = fvp_fan_vertex(&mine, i) == fvp_fan_vertex(&theirs, i);
    if (same) return s;
  }
  return twin;
}

static PetscErrorCode add_entry(Listing *listing, PetscInt f) {
  FVP_REQUIRE(listing->n_entries < PETSC_MAX_INT / FVP_MOST_FACE_TERMS,
              "%s has more faces on one rank than this PETSc's indices hold; use more ranks",
              listing->problem->mesh->cells->source);
  FVP_RESERVE(listing->n_entries + 1, &listing->cell_capacity, &listing->faces->of_cell);
  listing->faces->of_cell[listing->n_entries++] = f;
  return 0;
}

static PetscErrorCode add_face(Listing *listing, FvpHybridFace face, Run run) {
  FvpHybridFaces *faces = listing->faces;

  FVP_RESERVE(faces->n_faces + 1, &listing->list_capacity, &faces->list);
  FVP_RESERVE(faces->n_faces + 1, &listing->run_capacity, &listing->runs);
  faces->list[faces->n_faces] = face;
  listing->runs[faces->n_faces] = (unsigned char)run;
  return add_entry(listing, faces->n_faces++);
}

static PetscErrorCode list_side(Listing *listing, PetscInt c, PetscInt side) {
  const FvpMesh *mesh = listing->problem->mesh;
  FvpHybridFace face = {c, side, FVP_WHOLE_SIDE, mesh->across[mesh->side_start[c] + side]};
  FvpFan fan;

  if (face.across < c) {
    const PetscInt twin = mesh->side_start[face.across] + twin_side(mesh, c, side);
    for (PetscInt i = listing->firsts[twin]; i < listing->firsts[twin + 1]; i++)
      PetscCall(add_entry(listing, listing->faces->of_cell[i]));
    return 0;
  }
  const Run run = run_of(listing->problem, &face);
  if (listing->keeps_whole || !fvp_fan_is_needed(mesh, c, side, listing->degree))
    return add_face(listing, face, run);
  fvp_fan_start(mesh, c, side, &fan);
  for (face.part = 0; face.part < fan.side.n_vertices; face.part++)
    if (fvp_fan_has_triangle(&fan, face.part)) PetscCall(add_face(listing, face, run));
  return 0;
}

static PetscErrorCode weigh_fans(Listing *listing, FvpNotes *notes) {
  const FvpMesh *mesh = listing->problem->mesh;
  double bytes = 0;
  FvpFan fan;

  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    const PetscInt n_sides = fvp_mesh_n_sides(mesh, c);
    double n_faces = n_sides;
    for (PetscInt s = 0; s < n_sides; s++) {
      if (!fvp_fan_is_needed(mesh, c, s, listing->degree)) continue;
      fvp_fan_start(mesh, c, s, &fan);
      n_faces += fan.side.n_vertices - 1;
    }
    bytes += (n_faces - n_sides) * (n_faces + n_sides) * PetscSqr(listing->faces->size) *
             sizeof(PetscReal);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  listing->keeps_whole = bytes == 0 || bytes > most_fan_bytes;
  if (bytes <= most_fan_bytes) return 0;
  return fvp_notes_add(
      notes, FVP_WARNING,
      "cutting the warped faces into flat triangles would take %.2g GB, so they stay "
      "whole; where they are strongly warped, %s",
      bytes / 1e9,
      listing->degree ? "the scheme loses an order"
                      : "hybrid0 keeps an error that hybrid1 does not");
}

static PetscErrorCode list_faces(Listing *listing) {
  const FvpMesh *mesh = listing->problem->mesh;
  FvpHybridFaces *faces = listing->faces;

  FVP_CALLOC(mesh->n_owned + 1, &faces->start);
  FVP_CALLOC(mesh->side_start[mesh->n_owned] + 1, &listing->firsts);
  for (PetscInt c = 0; c < mesh->n_owned; c++) {
    for (PetscInt s = 0; s < fvp_mesh_n_sides(mesh, c); s++) {
      PetscCall(list_side(listing, c, s));
      listing->firsts[mesh->side_start[c] + s + 1] = listing->n_entries;
    }
    faces->start[c + 1] = listing->n_entries;
    faces->most = PetscMax(faces->most, faces->start[c + 1] - faces->start[c]);
    FVP_REQUIRE(faces->most <= MOST_FACES,
                "%s: the cell at " FVP_POINT_FORMAT " has %" PetscInt_FMT
                " faces, counting the parts of warped and joined ones, but the hybrid schemes take "
                "at most %d; refine the mesh there, or use -flux overrelaxed",
                mesh->cells->source, FVP_POINT(fvp_mesh_to_space(mesh, mesh->centroids[c])),
                faces->most, MOST_FACES);
  }
  return 0;
}

static PetscErrorCode sort_into_runs(const Listing *listing) {
  FVP_SCOPED PetscInt *numbers = NULL;
  FVP_SCOPED FvpHybridFace *list = NULL;
  FvpHybridFaces *faces = listing->faces;
  PetscInt counts[N_RUNS] = {0};

  FVP_ALLOC(faces->n_faces, &numbers);
  FVP_ALLOC(faces->n_faces, &list);
  for (PetscInt f = 0; f < faces->n_faces; f++) counts[listing->runs[f]]++;
  faces->n_owned = counts[OWNED];
  faces->n_free = counts[OWNED] + counts[GHOST];
  PetscInt next[N_RUNS] = {0, faces->n_owned, faces->n_free};
  for (PetscInt f = 0; f < faces->n_faces; f++) {
    numbers[f] = next[listing->runs[f]]++;
    list[numbers[f]] = faces->list[f];
  }
  for (PetscInt i = 0; i < listing->n_entries; i++) faces->of_cell[i] = numbers[faces->of_cell[i]];
  free(faces->list);
  faces->list = FVP_TAKE(&list);
  return 0;
}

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

/* A ghost asks for its face by the owner's cell, side and part. */
typedef struct {
  PetscInt ghost, cell, side, part;
  PetscInt face, global; /* the answer */
} Query;

static PetscErrorCode ask_owners(const FvpMesh *mesh, const FvpHybridFaces *faces,
                                 FvpInbox *inbox) {
  FVP_SCOPED Query *queries = NULL;
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  const PetscInt n_ghosts = faces->n_free - faces->n_owned;
  const PetscSFNode *origins;

  PetscCall(PetscSFGetGraph(mesh->halo, NULL, NULL, NULL, &origins));
  FVP_ALLOC(n_ghosts, &queries);
  FVP_ALLOC(n_ghosts, &ranks);
  for (PetscInt i = 0; i < n_ghosts; i++) {
    const FvpHybridFace *face = &faces->list[faces->n_owned + i];
    const PetscSFNode origin = origins[face->across - mesh->n_owned];
    queries[i] =
        (Query){i, origin.index, twin_side(mesh, face->cell, face->side), face->part, -1, -1};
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
      if (f < faces->n_owned && face->cell == query->cell && face->side == query->side &&
          face->part == query->part)
        query->face = f;
    }
    PetscCheck(query->face >= 0, PETSC_COMM_SELF, PETSC_ERR_PLIB, "two ranks disagree on a face");
    query->global = faces->first + query->face;
  }
  return 0;
}

static PetscErrorCode link_ghosts(const FvpMesh *mesh, FvpHybridFaces *faces) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox queries = {0};
  FVP_OWNED(fvp_inbox_clear) FvpInbox answers = {0};
  FVP_SCOPED PetscSFNode *roots = NULL;
  const PetscInt n_ghosts = faces->n_free - faces->n_owned;

  PetscCall(ask_owners(mesh, faces, &queries));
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

PetscErrorCode fvp_hybrid_faces_create(const FvpProblem *problem, PetscInt degree, FvpNotes *notes,
                                       FvpHybridFaces *faces) {
  FVP_OWNED(clear_listing) Listing listing = {problem, degree, .faces = faces};
  const FvpMesh *mesh = problem->mesh;

  *faces = (FvpHybridFaces){fvp_monomials_count(mesh->dim - 1, degree), .unit = MPI_DATATYPE_NULL};
  PetscCallMPI(MPI_Type_contiguous((int)faces->size, MPIU_REAL, &faces->unit));
  PetscCallMPI(MPI_Type_commit(&faces->unit));
  PetscCall(weigh_fans(&listing, notes));
  FVP_TOGETHER(mesh->comm, list_faces(&listing));
  PetscCall(sort_into_runs(&listing));
  PetscCall(count_globally(mesh, faces));
  return link_ghosts(mesh, faces);
}

void fvp_hybrid_faces_clear(FvpHybridFaces *faces) {
  free(faces->list);
  free(faces->start);
  free(faces->of_cell);
  free(faces->globals);
  (void)PetscSFDestroy(&faces->ghosts);
  if (faces->size && faces->unit != MPI_DATATYPE_NULL) (void)MPI_Type_free(&faces->unit);
  *faces = (FvpHybridFaces){0};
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
