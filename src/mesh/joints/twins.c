#include "mesh/joints/twins.h"

#include "mesh/index_map.h"
#include "mesh/lists.h"

/* The area vectors of a closed sheet sum to less than this share of its area. */
static const PetscReal closed = 1e-6;

/* A cut face. Those that edges join form a tree. */
typedef struct {
  PetscInt faces[2];
  PetscInt parent;
  int opposed; /* whether faces[0] points the other way than its parent's */

  /* At a root, for the faces that point as its faces[0] does. */
  PetscInt size;
  FvpVector area_sum;
  PetscReal area, cone;
} Twins;

typedef struct {
  PetscInt n_uses, twins[2];
  int forward[2];
} Edge;

static PetscInt find_root(const Twins *twins, PetscInt t, int *opposed) {
  for (; twins[t].parent != t; t = twins[t].parent) *opposed ^= twins[t].opposed;
  return t;
}

static void join(const Edge *edge, Twins *twins) {
  int opposed = edge->forward[0] == edge->forward[1];
  const PetscInt a = find_root(twins, edge->twins[0], &opposed),
                 b = find_root(twins, edge->twins[1], &opposed);

  if (a == b) return;
  const PetscInt root = twins[a].size >= twins[b].size ? a : b, branch = a + b - root;
  twins[branch].parent = root;
  twins[branch].opposed = opposed;
  twins[root].size += twins[branch].size;
}

/* In 2D the edges are vertices. Sheets end where more than two faces meet. */
static PetscErrorCode join_sheets(const FvpSheet *sheet, PetscInt n_twins, Twins *twins) {
  FVP_OWNED(fvp_index_map_clear) FvpIndexMap known = {0};
  FVP_SCOPED Edge *edges = NULL;
  PetscInt n_edges = 0;

  FVP_CALLOC(sheet->n_corners, &edges);
  for (PetscInt t = 0; t < n_twins; t++) {
    const FvpSheetFace *face = sheet->faces + twins[t].faces[0];
    const PetscInt *ids = sheet->ids + face->start, n = face->n_corners;
    for (PetscInt i = 0; i < n; i++) {
      const PetscInt from = ids[i], to = n == 2 ? from : ids[(i + 1) % n];
      const uint64_t key = fvp_lists_scramble((uint64_t)from) + fvp_lists_scramble((uint64_t)to);
      PetscInt e = fvp_index_map_find(&known, key);
      if (e < 0) PetscCall(fvp_index_map_set(&known, key, e = n_edges++));
      edges[e].twins[edges[e].n_uses % 2] = t;
      edges[e].forward[edges[e].n_uses++ % 2] = n == 2 ? i == 0 : from < to;
    }
  }
  for (PetscInt e = 0; e < n_edges; e++)
    if (edges[e].n_uses == 2) join(edges + e, twins);
  return 0;
}

static PetscBool points_backward(const Twins *root) {
  const FvpVector a = root->area_sum;
  const PetscReal x = fabs(a.x), y = 0.999 * fabs(a.y), z = 0.998 * fabs(a.z);

  if (fvp_norm(a) <= closed * root->area) return root->cone < 0;
  return (x >= y && x >= z ? a.x : y >= z ? a.y : a.z) < 0;
}

static PetscErrorCode orient(const FvpSheet *sheet, PetscInt n_twins, Twins *twins) {
  PetscCall(join_sheets(sheet, n_twins, twins));
  for (PetscInt t = 0; t < n_twins; t++) {
    int opposed = 0;
    Twins *root = twins + find_root(twins, t, &opposed);
    const FvpFace face = sheet->faces[twins[t].faces[opposed]].flat;
    root->area_sum = fvp_add(root->area_sum, face.area);
    root->area += fvp_norm(face.area);
    root->cone +=
        fvp_dot(face.area, fvp_subtract(face.centroid, sheet->faces[root->faces[0]].flat.centroid));
  }
  return 0;
}

static PetscErrorCode list_twins(const FvpSheet *sheet, PetscInt *n_twins, Twins **twins) {
  FVP_OWNED(fvp_lists_clear_index) FvpListIndex index = {0};
  FVP_SCOPED PetscInt *start = NULL;

  FVP_ALLOC(sheet->n_faces + 1, &start);
  FVP_ALLOC(sheet->n_faces, twins);
  for (PetscInt f = 0; f < sheet->n_faces; f++) start[f] = sheet->faces[f].start;
  start[sheet->n_faces] = sheet->n_corners;
  PetscCall(fvp_lists_index((FvpLists){sheet->n_faces, start, sheet->ids}, &index));
  for (PetscInt f = 0; f < sheet->n_faces; f++) {
    const PetscInt g = index.first[f];
    if (g == f || !sheet->faces[f].is_cut ||
        (sheet->faces[f].marks | sheet->faces[g].marks) != (FVP_FIRST_SIDE | FVP_SECOND_SIDE))
      continue;
    (*twins)[*n_twins] = (Twins){{g, f}, .parent = *n_twins, .size = 1};
    ++*n_twins;
  }
  return 0;
}

PetscErrorCode fvp_twins_pair(const FvpSheet *sheet, PetscInt joint, FvpJointDraft *draft) {
  FVP_SCOPED Twins *twins = NULL;
  PetscInt n_twins = 0;

  PetscCall(list_twins(sheet, &n_twins, &twins));
  PetscCall(orient(sheet, n_twins, twins));
  for (PetscInt t = 0; t < n_twins; t++) {
    const FvpSheetFace *faces[2] = {sheet->faces + twins[t].faces[0],
                                    sheet->faces + twins[t].faces[1]};
    int first = 0;
    if (points_backward(twins + find_root(twins, t, &first))) first = !first;
    if (!(faces[first]->marks & FVP_FIRST_SIDE) || !(faces[!first]->marks & FVP_SECOND_SIDE))
      first = !first;
    PetscCall(fvp_draft_add(draft, joint, 0, faces[first], NULL));
    PetscCall(fvp_draft_add(draft, joint, 1, faces[!first], NULL));
    fvp_draft_pair(draft);
  }
  return 0;
}
