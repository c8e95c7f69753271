/* An arc that turns by an angle rises an eighth of that times its chord. A plane beside a fillet or
 * a chamfer is told from a facet by being much wider than they are. */
#include "mesh/joints/sag.h"

#include "mesh/index_map.h"

/* In radians: faces lie in one plane, or meet at a corner. A hexagon still counts as round. */
static const PetscReal least_turn = 1e-4, corner_turn = 1.1;

/* Neighbouring facets differ in width by less than this factor. */
static const PetscReal most_grading = 6;

/* The sag over the turn times the width, with room for uneven meshes; and over a curved face's own
 * largest bulge. */
static const PetscReal sag_factor = 0.4, bulge_factor = 1.5;

/* The play is this share of a plane's width, and a few roundings of the coordinates in single
 * precision; but never half the thickness of its thickest cell. */
static const PetscReal widest_gap = 2e-4, roundings = 1e-6;

/* A face, and at the root of a tree of them their plane. */
typedef struct {
  PetscInt parent;
  FvpVector normal;
  FvpBounds box;
  PetscReal area, turn, thickness;
} Facet;

typedef struct {
  const FvpSheet *sheet;
  Facet *facets;
  PetscInt *owners;  /* [n_corners] the face of each */
  PetscInt *earlier; /* [n_corners] the last corner before it at the same vertex, or -1 */
} Survey;

static void clear_survey(Survey *survey) {
  free(survey->facets);
  free(survey->owners);
  free(survey->earlier);
}

static PetscErrorCode start_survey(Survey *survey) {
  FVP_OWNED(fvp_index_map_clear) FvpIndexMap last = {0};
  const FvpSheet *sheet = survey->sheet;

  FVP_CALLOC(sheet->n_faces, &survey->facets);
  FVP_CALLOC(sheet->n_corners, &survey->owners);
  FVP_CALLOC(sheet->n_corners, &survey->earlier);
  for (PetscInt f = 0; f < sheet->n_faces; f++) {
    const FvpSheetFace *face = sheet->faces + f;
    survey->facets[f] = (Facet){f,
                                fvp_unit(face->flat.area),
                                fvp_sheet_bounds(sheet, f, 0),
                                fvp_norm(face->flat.area),
                                0,
                                face->thickness};
    for (PetscInt i = face->start; i < face->start + face->n_corners; i++) {
      survey->owners[i] = f;
      survey->earlier[i] = fvp_index_map_find(&last, (uint64_t)sheet->ids[i]);
      PetscCall(fvp_index_map_set(&last, (uint64_t)sheet->ids[i], i));
    }
  }
  return 0;
}

static Facet *root_of(Facet *facets, PetscInt f) {
  while (facets[f].parent != f) f = facets[f].parent = facets[facets[f].parent].parent;
  return facets + f;
}

static PetscReal diagonal(FvpBounds box) {
  return fvp_norm(fvp_subtract(box.upper, box.lower));
}

static PetscReal width_of(const Facet *facet, PetscInt dim) {
  return dim == 2 ? facet->area : 2 * facet->area / diagonal(facet->box);
}

/* Visits the faces that share a vertex: first to merge planes, and then to find their turns. */
static void compare_neighbours(const Survey *survey, PetscBool merges) {
  const PetscInt dim = survey->sheet->dim;
  Facet *facets = survey->facets;

  for (PetscInt i = 0; i < survey->sheet->n_corners; i++) {
    for (PetscInt j = survey->earlier[i]; j >= 0; j = survey->earlier[j]) {
      Facet *a = root_of(facets, survey->owners[i]), *b = root_of(facets, survey->owners[j]);
      const PetscReal turn = 2 * asin(fmin(1, 0.5 * fvp_norm(fvp_subtract(a->normal, b->normal))));
      if (a == b || turn > (merges ? least_turn : corner_turn)) continue;
      if (merges) {
        a->parent = b->parent;
        b->area += a->area;
        b->thickness = fmax(b->thickness, a->thickness);
        fvp_bounds_unite(&b->box, &a->box);
        continue;
      }
      if (width_of(a, dim) < most_grading * width_of(b, dim)) a->turn = fmax(a->turn, turn);
      if (width_of(b, dim) < most_grading * width_of(a, dim)) b->turn = fmax(b->turn, turn);
    }
  }
}

PetscErrorCode fvp_sag_estimate(const FvpSheet *sheet, FvpSlack *slacks) {
  FVP_OWNED(clear_survey) Survey survey = {.sheet = sheet};

  PetscCall(start_survey(&survey));
  compare_neighbours(&survey, PETSC_TRUE);
  compare_neighbours(&survey, PETSC_FALSE);
  for (PetscInt f = 0; f < sheet->n_faces; f++) {
    const Facet *facet = root_of(survey.facets, f);
    const PetscReal width =
        fmax(width_of(facet, sheet->dim), diagonal(fvp_sheet_bounds(sheet, f, 0)));
    const PetscReal play = widest_gap * width + roundings * fvp_norm(sheet->faces[f].flat.centroid);
    slacks[f] =
        (FvpSlack){fmax(sag_factor * facet->turn * width, bulge_factor * sheet->faces[f].bulge),
                   fmin(play, 0.5 * facet->thickness)};
  }
  return 0;
}
