#include "mesh/refine/ridges.h"

#include <math.h>

/* In radians: a smaller turn of a surface is taken for a facet's. */
static const PetscReal least_turn = 0.5;

/* A ridge's wish is at least this. */
static const float least_heat = 1.3F;

/* The mean error of the cells at a ridge, over that of the cells beside them. */
static const float least_contrast = 1.5F;

/* A ridge gets no more layers once its cells are this many times longer than wide. */
static const float most_aspect = 40;

/* The part of a wish that is left for the cells outside the layers. */
static const float outer_share = 0.5F;

/* What the cells around an edge add up to. */
typedef struct {
  PetscInt low, next;     /* its lower vertex; the next edge that has the same higher one, or -1 */
  PetscInt conditions[2]; /* the least and the greatest */
  float angle;            /* of the cells at it */
  float width;            /* the greatest distance of their vertices from it */
  int n_contacts;         /* sides on which materials meet, */
  FvpVector contact;      /* and the sum of the unit vectors that lead away from it in them */
  int n_walls;            /* the same for sides on the boundary */
  FvpVector wall;
  PetscBool is_crease;
} Edge;

typedef struct {
  PetscInt first; /* edge, or -1 */
  float error, n_cells;
  float beside,
      n_beside; /* the same for cells that touch no crease, then those of its neighbours */
  float ring, n_ring;
  PetscBool on_crease;
} Vertex;

typedef struct {
  const FvpCells *cells;
  Vertex *vertices;
  const PetscInt *described; /* [n_cells][4] */
  PetscInt n_edges;
  Edge *edges;
  size_t capacity;
  int ends[6][4];  /* of a tetrahedron's edges: their corners, then the other two */
  int sides[6][2]; /* that meet in them; each lacks one of those other two */
} Work;

static void clear_work(Work *work) {
  free(work->vertices);
  free(work->edges);
}

static const PetscInt *corners_of(const Work *work, PetscInt c) {
  return work->cells->nodes + work->cells->node_start[c];
}

static void number_edges(Work *work) {
  static const PetscInt numbers[] = {0, 1, 2, 3};
  int opposite[4] = {0}, e = 0; /* the corner that a side lacks */

  for (FvpSideWalk side = fvp_side_walk(FVP_TETRAHEDRON, 4, numbers); fvp_side_next(&side);)
    opposite[side.index] = (int)(6 - side.vertices[0] - side.vertices[1] - side.vertices[2]);
  for (int s = 1; s < 4; s++)
    for (int t = 0; t < s; t++, e++) {
      int *ends = work->ends[e], n = 0;
      for (int i = 0; i < 4; i++)
        if (i != opposite[s] && i != opposite[t]) ends[n++] = i;
      ends[2] = opposite[s];
      ends[3] = opposite[t];
      work->sides[e][0] = s;
      work->sides[e][1] = t;
    }
}

static PetscErrorCode start(Work *work, const float *wishes) {
  const FvpCells *cells = work->cells;

  number_edges(work);
  FVP_CALLOC(cells->n_vertices, &work->vertices);
  for (PetscInt v = 0; v < cells->n_vertices; v++) work->vertices[v].first = -1;
  for (PetscInt c = 0; c < cells->n_cells; c++)
    for (int i = 0; i < 4; i++) {
      Vertex *vertex = work->vertices + corners_of(work, c)[i];
      vertex->error += wishes[c] * wishes[c] * wishes[c];
      vertex->n_cells++;
    }
  return 0;
}

static Edge *find_edge(const Work *work, PetscInt a, PetscInt b) {
  for (PetscInt e = work->vertices[PetscMax(a, b)].first; e >= 0; e = work->edges[e].next)
    if (work->edges[e].low == PetscMin(a, b)) return work->edges + e;
  return NULL;
}

static PetscErrorCode add_wedge(Work *work, PetscInt c, int e) {
  const PetscInt *corners = corners_of(work, c);
  const PetscInt a = corners[work->ends[e][0]], b = corners[work->ends[e][1]];
  const FvpVector *points = work->cells->vertices;
  const FvpVector along = fvp_unit(fvp_subtract(points[b], points[a]));
  Edge *edge = find_edge(work, a, b);
  FvpVector arms[2];

  if (!edge) {
    FVP_RESERVE(work->n_edges + 1, &work->capacity, &work->edges);
    edge = work->edges + work->n_edges;
    *edge = (Edge){.low = PetscMin(a, b),
                   .next = work->vertices[PetscMax(a, b)].first,
                   .conditions = {PETSC_MAX_INT, PETSC_MIN_INT}};
    work->vertices[PetscMax(a, b)].first = work->n_edges++;
  }
  for (int i = 0; i < 2; i++) {
    arms[i] = fvp_cross(along, fvp_subtract(points[corners[work->ends[e][2 + i]]], points[a]));
    edge->width = fmaxf(edge->width, (float)fvp_norm(arms[i]));
  }
  arms[0] = fvp_unit(arms[0]);
  arms[1] = fvp_unit(arms[1]);
  edge->angle += (float)atan2(fvp_norm(fvp_cross(arms[0], arms[1])), fvp_dot(arms[0], arms[1]));
  for (int i = 0; i < 2; i++) {
    const PetscInt on_side = work->described[4 * c + work->sides[e][i]];
    if (on_side == FVP_SIDE_CONTACT) {
      edge->n_contacts++;
      edge->contact = fvp_add(edge->contact, arms[1 - i]);
    } else if (on_side != FVP_SIDE_SMOOTH) {
      edge->n_walls++;
      edge->wall = fvp_add(edge->wall, arms[1 - i]);
      edge->conditions[0] = PetscMin(edge->conditions[0], on_side);
      edge->conditions[1] = PetscMax(edge->conditions[1], on_side);
    }
  }
  return 0;
}

/* A plane contact or baffle through an edge is four sides, whose vectors cancel. */
static PetscBool is_crease(const Edge *edge) {
  if (edge->n_walls > 2) return edge->n_walls > 4 || fvp_norm(edge->wall) > 2 * least_turn;
  if (edge->n_walls == 0) return edge->n_contacts > 4 || fvp_norm(edge->contact) > 2 * least_turn;
  const PetscBool changes = edge->n_contacts > 0 || edge->conditions[0] < edge->conditions[1];
  return edge->angle > (changes ? M_PI / 2 : M_PI) + least_turn;
}

static PetscBool is_hot(const Vertex *vertex) {
  return vertex->error > least_heat * least_heat * least_heat * vertex->n_cells;
}

static PetscErrorCode find_creases(Work *work) {
  for (PetscInt c = 0; c < work->cells->n_cells; c++)
    for (int e = 0; e < 6; e++)
      if (is_hot(work->vertices + corners_of(work, c)[work->ends[e][0]]) &&
          is_hot(work->vertices + corners_of(work, c)[work->ends[e][1]]))
        PetscCall(add_wedge(work, c, e));
  for (PetscInt v = 0; v < work->cells->n_vertices; v++)
    for (PetscInt e = work->vertices[v].first; e >= 0; e = work->edges[e].next) {
      Edge *edge = work->edges + e;
      edge->is_crease = is_crease(edge);
      if (edge->is_crease)
        work->vertices[v].on_crease = work->vertices[edge->low].on_crease = PETSC_TRUE;
    }
  return 0;
}

static void measure_rings(Work *work, const float *wishes) {
  for (int pass = 0; pass < 2; pass++)
    for (PetscInt c = 0; c < work->cells->n_cells; c++) {
      const PetscInt *corners = corners_of(work, c);
      float sum = 0, count = 0;
      int n_touching = 0;
      for (int i = 0; i < 4; i++) {
        n_touching += work->vertices[corners[i]].on_crease;
        sum += work->vertices[corners[i]].beside;
        count += work->vertices[corners[i]].n_beside;
      }
      for (int i = 0; i < 4 && (n_touching > 0) == pass; i++) {
        Vertex *vertex = work->vertices + corners[i];
        *(pass ? &vertex->ring : &vertex->beside) += pass ? sum : wishes[c] * wishes[c] * wishes[c];
        *(pass ? &vertex->n_ring : &vertex->n_beside) += pass ? count : 1;
      }
    }
}

static PetscBool is_ridge(const Work *work, PetscInt a, PetscInt b) {
  const Vertex *p = work->vertices + a, *q = work->vertices + b;
  const Edge *edge = p->on_crease && q->on_crease ? find_edge(work, a, b) : NULL;
  const FvpVector *points = work->cells->vertices;

  return edge && edge->is_crease &&
         fvp_norm(fvp_subtract(points[a], points[b])) < most_aspect * edge->width &&
         (p->error + q->error) * (p->n_ring + q->n_ring) >=
             least_contrast * (p->ring + q->ring) * (p->n_cells + q->n_cells);
}

PetscErrorCode fvp_ridges_find(const FvpCells *cells, const PetscInt *sides,
                               const unsigned char *barred, float *wishes, FvpRidges *ridges) {
  FVP_OWNED(clear_work) Work work = {.cells = cells, .described = sides};

  PetscCall(start(&work, wishes));
  PetscCall(find_creases(&work));
  measure_rings(&work, wishes);
  FVP_CALLOC(cells->n_cells, &ridges->edges);
  FVP_CALLOC(cells->n_vertices, &ridges->heats);
  for (PetscInt c = 0; c < cells->n_cells; c++)
    for (int e = 0; e < 6; e++) {
      const PetscInt ends[] = {corners_of(&work, c)[work.ends[e][0]],
                               corners_of(&work, c)[work.ends[e][1]]};
      if (barred[ends[0]] || barred[ends[1]] || !is_ridge(&work, ends[0], ends[1])) continue;
      ridges->edges[c] |= fvp_ridges_bit(1U << work.sides[e][0] | 1U << work.sides[e][1]);
      for (int i = 0; i < 2; i++)
        ridges->heats[ends[i]] =
            cbrtf(work.vertices[ends[i]].error / work.vertices[ends[i]].n_cells);
    }
  for (PetscInt c = 0; c < cells->n_cells; c++) {
    const PetscInt *corners = corners_of(&work, c);
    for (int i = 0; i < 4; i++)
      if (ridges->heats[corners[i]] > 0) {
        wishes[c] *= outer_share;
        break;
      }
  }
  return 0;
}

void fvp_ridges_clear(FvpRidges *ridges) {
  free(ridges->edges);
  free(ridges->heats);
  *ridges = (FvpRidges){0};
}
