/* One face lies on another if it faces it and has its centroid on it. Two meshes of one curved
 * surface cut through each other, so a centroid a little inside the other body counts too. Each
 * rank is sent the centroids that fall in the box round its own faces. */
#include "mesh/geometry/unmerged.h"

#include "base/exchange.h"
#include "mesh/geometry/point_tree.h"

/* In units of the thinner cell's thickness: the gap, and the overlap, between faces that touch. */
static const PetscReal widest_gap = 1e-3, deepest_overlap = 0.5;

/* Faces are opposed if the cosine between their normals is below this. */
static const PetscReal opposed_cosine = -0.95;

typedef struct {
  FvpVector centroid, normal;
  PetscReal thickness;
  PetscInt cell_id, side, label;
} Probe;

/* The first covered face, in the input's order, and the total of them. */
typedef struct {
  Probe face;
  PetscInt other_label;
  PetscInt n_faces;
} Contact;

typedef struct {
  const FvpMesh *mesh;
  const Probe *probes;
  Probe face;
  FvpSideWalk side;
  Probe cover; /* the first of the probes that lie on the face; cell_id is -1 if none does */
} Search;

static Probe probe_of(const FvpMesh *mesh, PetscInt b) {
  const FvpBoundaryFace *face = mesh->boundary + b;
  return (Probe){face->face.centroid,
                 fvp_unit(face->face.area),
                 mesh->thicknesses[face->cell],
                 mesh->cells->cell_ids[face->cell],
                 face->side,
                 face->label};
}

static PetscBool precedes(const Probe *a, const Probe *b) {
  return a->cell_id != b->cell_id ? a->cell_id < b->cell_id : a->side < b->side;
}

/* Nothing lies beyond the mesh's bounding box, which spares most faces of most meshes. */
static PetscBool may_be_covered(const FvpMesh *mesh, const Probe *probe) {
  const PetscReal step = widest_gap * probe->thickness;
  const FvpVector p = fvp_mesh_to_space(mesh, fvp_step(probe->centroid, step, probe->normal));

  for (PetscInt i = 0; i < mesh->dim && !mesh->turned; i++) {
    const PetscReal x = fvp_component(p, i);
    if (x < fvp_component(mesh->lower, i) || x > fvp_component(mesh->upper, i)) return PETSC_FALSE;
  }
  return PETSC_TRUE;
}

static void include_face(const FvpMesh *mesh, const FvpSideWalk *side, const Probe *probe,
                         FvpBounds *box) {
  for (PetscInt i = 0; i < side->n_vertices; i++)
    fvp_bounds_include(box, mesh->points[side->vertices[i]], deepest_overlap * probe->thickness);
}

/* Whether p, seen along the normal, is within the face: a ray from it crosses an odd number of
 * edges. */
static PetscBool encloses(const FvpVector *points, const FvpSideWalk *side, FvpVector normal,
                          FvpVector p) {
  FvpVector a = fvp_subtract(points[side->vertices[side->n_vertices - 1]], p);
  const FvpVector ray = fvp_subtract(points[side->vertices[0]], points[side->vertices[1]]);
  const FvpVector across = side->n_vertices == 2 ? ray : fvp_cross(normal, ray);
  PetscBool inside = PETSC_FALSE;

  for (PetscInt i = 0; i < side->n_vertices; i++) {
    const FvpVector b = fvp_subtract(points[side->vertices[i]], p);
    const PetscReal from = fvp_dot(a, across), to = fvp_dot(b, across);
    if ((from > 0) != (to > 0)) {
      if (side->n_vertices == 2) return PETSC_TRUE;
      if (fvp_dot(fvp_step(a, from / (from - to), fvp_subtract(b, a)), ray) > 0) inside = !inside;
    }
    a = b;
  }
  return inside;
}

static void try_probe(PetscInt item, void *context) {
  Search *search = context;
  const Probe *face = &search->face, *probe = search->probes + item;
  const PetscReal unit = PetscMin(face->thickness, probe->thickness);
  const PetscReal gap = fvp_dot(fvp_subtract(probe->centroid, face->centroid), face->normal);

  if (fvp_dot(probe->normal, face->normal) > opposed_cosine || probe->cell_id == face->cell_id ||
      gap > widest_gap * unit || gap < -deepest_overlap * unit ||
      !encloses(search->mesh->points, &search->side, face->normal, probe->centroid))
    return;
  if (search->cover.cell_id < 0 || precedes(probe, &search->cover)) search->cover = *probe;
}

static PetscErrorCode share_probes(const FvpMesh *mesh, PetscInt n_faces, const PetscInt *faces,
                                   FvpInbox *inbox) {
  FVP_SCOPED FvpBounds *boxes = NULL;
  FVP_SCOPED Probe *probes = NULL;
  FVP_SCOPED PetscInt *start = NULL;
  FvpBounds own = fvp_bounds_empty();
  size_t capacity = 0;
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  FVP_ALLOC(n_ranks, &boxes);
  FVP_CALLOC(n_ranks + 1, &start);
  for (PetscInt i = 0; i < n_faces; i++) {
    const Probe probe = probe_of(mesh, faces[i]);
    FvpSideWalk side;
    fvp_cells_side(mesh->cells, mesh->boundary[faces[i]].cell, probe.side, &side);
    include_face(mesh, &side, &probe, &own);
  }
  PetscCallMPI(MPI_Allgather(&own, 6, MPIU_REAL, boxes, 6, MPIU_REAL, mesh->comm));
  FVP_RESERVE(1, &capacity, &probes);
  for (PetscMPIInt r = 0; r < n_ranks; r++) {
    start[r + 1] = start[r];
    for (PetscInt i = 0; i < n_faces; i++) {
      if (!fvp_bounds_contain(boxes + r, mesh->boundary[faces[i]].face.centroid)) continue;
      FVP_RESERVE(start[r + 1] + 1, &capacity, &probes);
      probes[start[r + 1]++] = probe_of(mesh, faces[i]);
    }
  }
  return fvp_exchange_grouped(mesh->comm, start, sizeof *probes, probes, inbox);
}

static void merge_contact(Contact *total, const Contact *more) {
  const PetscInt n_faces = total->n_faces + more->n_faces;

  if (more->n_faces && (!total->n_faces || precedes(&more->face, &total->face))) *total = *more;
  total->n_faces = n_faces;
}

static PetscErrorCode find_contact(const FvpMesh *mesh, PetscInt n_faces, const PetscInt *faces,
                                   const FvpInbox *inbox, Contact *contact) {
  FVP_SCOPED FvpTreePoint *tree = NULL;
  const Probe *probes = inbox->records;

  FVP_ALLOC(inbox->n_records, &tree);
  for (PetscInt i = 0; i < inbox->n_records; i++)
    tree[i] = (FvpTreePoint){probes[i].centroid, i, 0};
  fvp_point_tree_build(inbox->n_records, tree);
  for (PetscInt i = 0; i < n_faces; i++) {
    Search search = {mesh, probes, probe_of(mesh, faces[i]), .cover = {.cell_id = -1}};
    FvpBounds box = fvp_bounds_empty();
    fvp_cells_side(mesh->cells, mesh->boundary[faces[i]].cell, search.face.side, &search.side);
    include_face(mesh, &search.side, &search.face, &box);
    fvp_point_tree_visit(inbox->n_records, tree, &box, try_probe, &search);
    if (search.cover.cell_id >= 0)
      merge_contact(contact, &(Contact){search.face, search.cover.label, 1});
  }
  return 0;
}

static const char *name_of(const FvpGroups *groups, PetscInt label) {
  return groups->groups[groups->members[groups->member_start[label]]].name;
}

static PetscErrorCode warn(FvpMesh *mesh, const Contact *own) {
  FVP_SCOPED Contact *all = NULL;
  FvpCells *cells = mesh->cells;
  Contact total = {0};
  PetscMPIInt n_ranks;

  PetscCallMPI(MPI_Comm_size(mesh->comm, &n_ranks));
  FVP_ALLOC(n_ranks, &all);
  PetscCallMPI(MPI_Allgather(own, sizeof *own, MPI_BYTE, all, sizeof *own, MPI_BYTE, mesh->comm));
  for (PetscMPIInt r = 0; r < n_ranks; r++) merge_contact(&total, all + r);
  if (!total.n_faces) return 0;
  const FvpVector place = fvp_mesh_to_space(mesh, total.face.centroid);
  return fvp_notes_add(
      &cells->notes, FVP_WARNING,
      "%s: coincident unmerged faces: the boundary lies on itself in %" PetscInt_FMT
      " places, as at " FVP_POINT_FORMAT ", where \"%s\" meets \"%s\". Nothing "
      "flows across them. Unless that is a slit or a baffle, join the bodies "
      "(Gmsh: Coherence or BooleanFragments; OpenFOAM: stitchMesh)",
      cells->source, total.n_faces, FVP_POINT(place), name_of(&cells->boundaries, total.face.label),
      name_of(&cells->boundaries, total.other_label));
}

PetscErrorCode fvp_unmerged_warn(FvpMesh *mesh) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};
  FVP_SCOPED PetscInt *faces = NULL;
  PetscInt n_faces = 0;
  Contact contact = {0};

  FVP_ALLOC(mesh->n_owned_boundary, &faces);
  for (PetscInt b = 0; b < mesh->n_owned_boundary; b++) {
    const Probe probe = probe_of(mesh, b);
    if (may_be_covered(mesh, &probe)) faces[n_faces++] = b;
  }
  PetscCall(share_probes(mesh, n_faces, faces, &inbox));
  FVP_TOGETHER(mesh->comm, find_contact(mesh, n_faces, faces, &inbox, &contact));
  return warn(mesh, &contact);
}
