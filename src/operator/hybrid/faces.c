#include "operator/hybrid/faces.h"

#include "operator/hybrid/basis.h"
#include "operator/hybrid/fan.h"

/* A cell's matrix is dense, and this many faces of degree 2 make it take a gigabyte. */
enum { MOST_FACES = 2000 };

/* Warped sides are cut only if that adds no more than this to the matrix of the whole mesh. */
static const double most_fan_bytes = 2e9;

/* A face lies on the axis if its distance is below this times its length. */
static const PetscReal axis_tolerance = 1e-9;

/* A resistance below this times that of a cell is none: rounding would cost more than its drop. */
static const PetscReal least_resistance = 1e-8;

typedef enum { OWNED, GHOST, FIXED, N_RUNS } Run;

/* What the two ends of a piece tell each other. */
typedef struct {
  PetscReal resistance, k, thickness;
} Contact;

/* The faces in the order that the cells meet them. */
typedef struct {
  const FvpProblem *problem;
  PetscInt degree;
  PetscBool keeps_whole; /* warped sides are not cut */
  FvpHybridFaces *faces;
  Contact *own, *far;  /* [n_ends] */
  unsigned char *runs; /* [n_faces] */
  PetscInt *firsts;    /* by side of an owned cell, and one more: into of_cell */
  size_t list_capacity, run_capacity, cell_capacity;
  PetscInt n_entries; /* of of_cell */
} Listing;

static void clear_listing(Listing *listing) {
  free(listing->own);
  free(listing->far);
  free(listing->runs);
  free(listing->firsts);
}

PetscBool fvp_hybrid_is_on_axis(const FvpProblem *problem, PetscInt b) {
  const FvpFace *face = &problem->mesh->boundary[b].face;
  return problem->axisymmetric &&
         fvp_dot(problem->radial, face->centroid) <= axis_tolerance * fvp_norm(face->area);
}

PetscReal fvp_hybrid_mean_k(const FvpProblem *problem, PetscInt c) {
  const FvpTensor k = fvp_problem_conductivity(problem, c, problem->mesh->centroids[c]);
  return (k.xx + k.yy + (problem->mesh->dim == 3 ? k.zz : 0)) / problem->mesh->dim;
}

static PetscErrorCode describe_ends(Listing *listing) {
  const FvpProblem *problem = listing->problem;
  const FvpJoints *joints = problem->joints;

  FVP_ALLOC(joints->n_ends, &listing->own);
  FVP_ALLOC(joints->n_ends, &listing->far);
  for (PetscInt e = 0; e < joints->n_ends; e++) {
    const FvpEnd *end = &joints->ends[e];
    const PetscInt c = problem->mesh->boundary[end->face].cell;
    FvpInterfaceData data = {0};
    if (end->side == 0)
      PetscCall(fvp_problem_interface(problem, end->joint, end->flat.centroid, &data));
    listing->own[e] =
        (Contact){data.resistance, fvp_hybrid_mean_k(problem, c), problem->mesh->thicknesses[c]};
  }
  return 0;
}

static PetscErrorCode meet_ends(Listing *listing) {
  const FvpProblem *problem = listing->problem;

  if (!problem->joints) return 0;
  FVP_TOGETHER(problem->mesh->comm, describe_ends(listing));
  return fvp_joints_exchange(problem->joints, sizeof(Contact) / sizeof(PetscReal),
                             (PetscReal *)listing->own, (PetscReal *)listing->far);
}

static PetscBool has_resistance(const Listing *listing, PetscInt e) {
  const Contact *own = &listing->own[e], *far = &listing->far[e];
  return own->resistance + far->resistance >
         least_resistance * fmax(own->thickness / own->k, far->thickness / far->k);
}

/* The better conductor owns a perfect joint, and so is its seat. */
static Run run_of_end(const Listing *listing, PetscInt e) {
  const PetscReal own = listing->own[e].k, far = listing->far[e].k;
  const PetscBool first = listing->problem->joints->ends[e].side == 0;
  return has_resistance(listing, e) || own > far || (own == far && first) ? OWNED : GHOST;
}

static Run run_of(const FvpProblem *problem, const FvpHybridFace *face) {
  const FvpMesh *mesh = problem->mesh;
  const PetscInt b = face->across - mesh->n_cells, *ids = mesh->cells->cell_ids;

  if (b >= 0)
    return isinf(problem->conditions[b].h) && !fvp_hybrid_is_on_axis(problem, b) ? FIXED : OWNED;
  return face->across >= mesh->n_owned && ids[face->across] < ids[face->cell] ? GHOST : OWNED;
}

static PetscErrorCode add_entry(Listing *listing, PetscInt f) {
  FVP_REQUIRE(listing->n_entries < PETSC_MAX_INT / FVP_MOST_FACE_TERMS,
              "%s has more faces on one rank than this PETSc's indices hold; use more ranks",
              listing->problem->mesh->cells->source);
  FVP_RESERVE(listing->n_entries + 1, &listing->cell_capacity, &listing->faces->of_cell);
  listing->faces->of_cell[listing->n_entries++] = f;
  return 0;
}

static PetscErrorCode append(Listing *listing, FvpHybridFace face, Run run) {
  FvpHybridFaces *faces = listing->faces;

  FVP_RESERVE(faces->n_faces + 1, &listing->list_capacity, &faces->list);
  FVP_RESERVE(faces->n_faces + 1, &listing->run_capacity, &listing->runs);
  faces->list[faces->n_faces] = face;
  listing->runs[faces->n_faces++] = (unsigned char)run;
  return 0;
}

/* Adds a face to its cell, and its image if it has one. */
static PetscErrorCode add_face(Listing *listing, FvpHybridFace face) {
  const PetscInt f = listing->faces->n_faces;

  PetscCall(add_entry(listing, f));
  if (face.end < 0) return append(listing, face, run_of(listing->problem, &face));
  if (!has_resistance(listing, face.end) || listing->problem->joints->ends[face.end].side == 1)
    return append(listing, face, run_of_end(listing, face.end));
  face.image = f + 1;
  PetscCall(append(listing, face, OWNED));
  face.image = f;
  return append(listing, face, GHOST);
}

/* Adds a side, whole or as its triangles. */
static PetscErrorCode add_side(Listing *listing, FvpHybridFace face) {
  const FvpMesh *mesh = listing->problem->mesh;
  FvpFan fan;

  if (listing->keeps_whole || !fvp_fan_is_needed(mesh, face.cell, face.side, listing->degree))
    return add_face(listing, face);
  fvp_fan_start(mesh, face.cell, face.side, &fan);
  for (face.part = 0; face.part < fan.side.n_vertices; face.part++)
    if (fvp_fan_has_triangle(&fan, face.part)) PetscCall(add_face(listing, face));
  return 0;
}

static PetscErrorCode add_joined_side(Listing *listing, FvpHybridFace face, PetscInt b) {
  const FvpJoints *joints = listing->problem->joints;

  for (face.end = joints->end_start[b]; face.end < joints->end_start[b + 1]; face.end++) {
    face.part = joints->ends[face.end].polygon.n_corners ? FVP_PIECE : FVP_WHOLE_SIDE;
    PetscCall(face.part == FVP_PIECE ? add_face(listing, face) : add_side(listing, face));
  }
  face.part = FVP_REST;
  face.end = -1;
  return joints->open[b] > 0 ? add_face(listing, face) : 0;
}

static PetscErrorCode list_side(Listing *listing, PetscInt c, PetscInt side) {
  const FvpMesh *mesh = listing->problem->mesh;
  const FvpJoints *joints = listing->problem->joints;
  const PetscInt across = mesh->across[mesh->side_start[c] + side], b = across - mesh->n_cells;
  const FvpHybridFace face = {c, side, FVP_WHOLE_SIDE, across, -1, -1};

  if (joints && b >= 0 && joints->end_start[b + 1] > joints->end_start[b])
    return add_joined_side(listing, face, b);
  if (across > c) return add_side(listing, face);
  const PetscInt twin = mesh->side_start[across] + fvp_fan_twin_side(mesh, c, side);
  for (PetscInt i = listing->firsts[twin]; i < listing->firsts[twin + 1]; i++)
    PetscCall(add_entry(listing, listing->faces->of_cell[i]));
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
  for (PetscInt f = 0; f < faces->n_faces; f++) numbers[f] = next[listing->runs[f]]++;
  for (PetscInt f = 0; f < faces->n_faces; f++) {
    list[numbers[f]] = faces->list[f];
    if (faces->list[f].image >= 0) list[numbers[f]].image = numbers[faces->list[f].image];
  }
  for (PetscInt i = 0; i < listing->n_entries; i++) faces->of_cell[i] = numbers[faces->of_cell[i]];
  free(faces->list);
  faces->list = FVP_TAKE(&list);
  return 0;
}

PetscErrorCode fvp_hybrid_faces_create(const FvpProblem *problem, PetscInt degree, FvpNotes *notes,
                                       FvpHybridFaces *faces) {
  FVP_OWNED(clear_listing) Listing listing = {problem, degree, .faces = faces};
  const FvpMesh *mesh = problem->mesh;

  *faces = (FvpHybridFaces){fvp_monomials_count(mesh->dim - 1, degree), .unit = MPIU_REAL};
  /* PETSc cannot sum a derived type of one real. */
  if (faces->size > 1) {
    PetscCallMPI(MPI_Type_contiguous((int)faces->size, MPIU_REAL, &faces->unit));
    PetscCallMPI(MPI_Type_commit(&faces->unit));
  }
  PetscCall(weigh_fans(&listing, notes));
  PetscCall(meet_ends(&listing));
  FVP_TOGETHER(mesh->comm, list_faces(&listing));
  PetscCall(sort_into_runs(&listing));
  return fvp_hybrid_link_ghosts(problem, faces);
}

void fvp_hybrid_faces_clear(FvpHybridFaces *faces) {
  free(faces->list);
  free(faces->start);
  free(faces->of_cell);
  free(faces->globals);
  (void)PetscSFDestroy(&faces->ghosts);
  if (faces->size && faces->unit != MPIU_REAL) (void)MPI_Type_free(&faces->unit);
  *faces = (FvpHybridFaces){0};
}
