#include "mesh/tagging.h"

#include "mesh/regroup.h"

/* By the number of cells that have the face. */
typedef enum { STRAY, EXTERIOR, INTERIOR, N_PLACES } Place;

typedef struct {
  FvpListIndex index;
  PetscInt *labels;      /* [n_faces] of all repeats together; FVP_NO_LABEL on the repeats */
  unsigned char *places; /* [n_faces] */
  unsigned char *listed; /* [n_vertices] whether a labelled face has the vertex */
  PetscInt n_matches;
  size_t capacity;
  struct Match {
    PetscInt cell, side, face;
  } * matches;
} Search;

static void clear_search(Search *search) {
  fvp_lists_clear_index(&search->index);
  free(search->labels);
  free(search->places);
  free(search->listed);
  free(search->matches);
}

static PetscErrorCode start_search(FvpCells *cells, FvpLists faces, const PetscInt *labels,
                                   Search *search) {
  PetscCall(fvp_lists_index(faces, &search->index));
  FVP_ALLOC(faces.n_lists, &search->labels);
  FVP_CALLOC(faces.n_lists, &search->places);
  FVP_CALLOC(cells->n_vertices, &search->listed);
  for (PetscInt f = 0; f < faces.n_lists; f++) {
    search->labels[f] = FVP_NO_LABEL;
    if (labels[f] == FVP_NO_LABEL) continue;
    PetscCall(
        fvp_regroup_unite(&cells->boundaries, labels[f], search->labels + search->index.first[f]));
    for (PetscInt i = faces.start[f]; i < faces.start[f + 1]; i++) {
      const PetscInt v = faces.vertices[i];
      if (v >= 0 && v < cells->n_vertices) search->listed[v] = 1;
    }
  }
  return 0;
}

static PetscErrorCode search_cell(const FvpCells *cells, PetscInt c, Search *search) {
  PetscInt n_listed = 0;

  for (FvpNodeWalk node = fvp_cells_walk_nodes(cells, c); fvp_node_next(&node);)
    n_listed += search->listed[*node.vertex];
  if (n_listed < cells->dim) return 0;
  for (FvpSideWalk side = fvp_cells_walk(cells, c); fvp_side_next(&side);) {
    const PetscInt f = fvp_lists_find(&search->index, side.n_vertices, side.vertices);
    if (f < 0 || search->labels[f] == FVP_NO_LABEL) continue;
    search->places[f] = search->places[f] == STRAY ? EXTERIOR : INTERIOR;
    FVP_RESERVE(search->n_matches + 1, &search->capacity, &search->matches);
    search->matches[search->n_matches++] = (struct Match){c, side.index, f};
  }
  return 0;
}

/* Makes a group known among the inner ones, in its order, and warns of its stray faces. */
static PetscErrorCode note_group(FvpCells *cells, PetscInt g, const PetscInt counts[N_PLACES],
                                 PetscBool warns) {
  const char *name = cells->boundaries.groups[g].name;
  const PetscInt total = counts[STRAY] + counts[EXTERIOR] + counts[INTERIOR];
  PetscInt index;

  if (counts[INTERIOR] && fvp_groups_find(&cells->inner_groups, name) < 0)
    PetscCall(fvp_groups_add(&cells->inner_groups, cells->boundaries.groups[g], &index));
  if (counts[STRAY] && warns)
    PetscCall(fvp_notes_add(&cells->notes, FVP_WARNING,
                            "%s: %" PetscInt_FMT " of the %" PetscInt_FMT
                            " faces of group \"%s\" belong to no cell, and are left out of it",
                            cells->source, counts[STRAY], total, name));
  return 0;
}

static PetscErrorCode note_groups(FvpCells *cells, const Search *search, PetscBool warns) {
  const PetscInt n_groups = cells->boundaries.n_groups;
  FVP_SCOPED PetscInt *counts = NULL; /* [N_PLACES][n_groups] */

  FVP_CALLOC((size_t)N_PLACES * n_groups, &counts);
  for (PetscInt f = 0; f < search->index.lists.n_lists; f++)
    fvp_regroup_count(&cells->boundaries, 1, search->labels + f,
                      counts + (size_t)search->places[f] * n_groups);
  for (PetscInt g = 0; g < n_groups; g++) {
    const PetscInt own[N_PLACES] = {counts[g], counts[n_groups + g], counts[2 * n_groups + g]};
    PetscCall(note_group(cells, g, own, warns));
  }
  return 0;
}

static PetscErrorCode drop_empty_groups(FvpCells *cells) {
  FvpGroups *groups = &cells->boundaries;
  FVP_SCOPED PetscInt *labels = NULL;
  FVP_SCOPED PetscInt *targets = NULL;

  FVP_ALLOC(cells->n_tags, &labels);
  FVP_CALLOC(groups->n_groups, &targets);
  for (PetscInt t = 0; t < cells->n_tags; t++) labels[t] = cells->tags[t].label;
  fvp_regroup_count(groups, cells->n_tags, labels, targets);
  for (PetscInt g = 0; g < groups->n_groups; g++) targets[g] = targets[g] ? g : -1;
  PetscCall(fvp_regroup_apply(groups, targets, cells->n_tags, labels));
  for (PetscInt t = 0; t < cells->n_tags; t++) cells->tags[t].label = labels[t];
  return 0;
}

static PetscInt first_stray(const Search *search) {
  for (PetscInt f = 0; f < search->index.lists.n_lists; f++)
    if (search->labels[f] != FVP_NO_LABEL && search->places[f] == STRAY) return f;
  return -1;
}

PetscErrorCode fvp_tagging_apply(FvpCells *cells, FvpLists faces, const PetscInt *labels,
                                 PetscInt *stray) {
  FVP_OWNED(clear_search) Search search = {0};

  PetscCall(start_search(cells, faces, labels, &search));
  if (faces.n_lists)
    for (PetscInt c = 0; c < cells->n_cells; c++) PetscCall(search_cell(cells, c, &search));
  PetscCall(note_groups(cells, &search, !stray));
  for (PetscInt m = 0; m < search.n_matches; m++) {
    const struct Match match = search.matches[m];
    FvpTag tag = {match.cell, match.side, search.labels[match.face]};
    if (search.places[match.face] == EXTERIOR) {
      PetscCall(fvp_cells_add_tag(cells, tag));
      continue;
    }
    PetscCall(fvp_regroup_import(&cells->boundaries, tag.label, &cells->inner_groups, &tag.label));
    PetscCall(fvp_cells_add_inner_tag(cells, tag));
  }
  if (stray) *stray = first_stray(&search);
  return drop_empty_groups(cells);
}
