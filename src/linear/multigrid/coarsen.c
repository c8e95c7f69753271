/* Pairwise aggregation, after Notay (Electron. Trans. Numer. Anal. 37, 2010). Merging two groups of
 * rows hides their difference from the coarse level, so the smoother must damp it. It does so at
 * about the rate
 *   strength = weight (1 / mass_i + 1 / mass_j),
 * where a group's mass is the sum of its rows' diagonals. So groups form along the short way
 * through stretched cells, and never join two good conductors through a poor one. */
#include "linear/multigrid/coarsen.h"

enum { ALONE = -1 };

/* No weaker edge is merged in the first pass. Each pass doubles the masses, and so halves this. */
static const PetscReal first_least_strength = 0.1;

/* A row pairs with a free neighbour only if their edge has this share of its strongest. */
static const float least_share = 0.5F;

/* A later edge must be stronger by this factor to win, so that near ties all fall the same way and
 * the pairs line up. It saves a tenth of the iterations on quadrilaterals. */
static const float bias = 1.4F;

typedef struct {
  const FvpGraph *graph;
  const PetscReal *lightness; /* [n_rows] 1 / mass */
  PetscInt *pairs;            /* [n_rows] */
  PetscInt n_pairs;
  PetscReal least_strength;
} Pairing;

static inline PetscReal strength_of(const Pairing *pairing, PetscInt i, FvpEdge edge) {
  return edge.weight * (pairing->lightness[i] + pairing->lightness[edge.far]);
}

/* An edge to a light row is strong whatever else its pair holds. So a row may join a pair only if
 * the pair's heaviest row leaves that edge a share of its strength. */
static inline PetscBool may_join(const Pairing *pairing, PetscInt i, FvpEdge edge,
                                 const PetscReal *least_lightness) {
  const PetscReal own = pairing->lightness[i];

  return edge.weight >= pairing->least_strength &&
         own + least_lightness[pairing->pairs[edge.far]] >=
             0.2 * (own + pairing->lightness[edge.far]);
}

/* Each row takes its strongest free neighbour. With none it joins its strongest neighbour's pair,
 * which keeps the coarse levels small; or else it stays alone. */
static PetscErrorCode pair_rows(Pairing *pairing) {
  FVP_SCOPED FvpEdge *fallbacks = NULL; /* each row's strongest edge to a pair, with its strength */
  FVP_SCOPED PetscReal *least_lightness = NULL; /* in each pair */
  const FvpGraph *graph = pairing->graph;
  PetscInt *pairs = pairing->pairs;

  FVP_CALLOC(graph->n_rows, &fallbacks);
  FVP_ALLOC(graph->n_rows, &least_lightness);
  for (PetscInt i = 0; i < graph->n_rows; i++) pairs[i] = ALONE;
  for (PetscInt i = 0; i < graph->n_rows; i++) {
    FvpEdge best = {i, 0}, fallback = fallbacks[i];
    for (PetscInt e = graph->start[i]; e < graph->start[i + 1]; e++) {
      const FvpEdge edge = {graph->edges[e].far, (float)strength_of(pairing, i, graph->edges[e])};
      if (pairs[edge.far] == ALONE && edge.weight > bias * best.weight) best = edge;
      if (pairs[edge.far] != ALONE && edge.weight > fallback.weight) fallback = edge;
      if (edge.weight > fallbacks[edge.far].weight) fallbacks[edge.far] = (FvpEdge){i, edge.weight};
    }
    if (pairs[i] != ALONE) continue;
    const PetscBool is_best =
        best.weight >= pairing->least_strength && best.weight >= least_share * fallback.weight;
    if (!is_best && may_join(pairing, i, fallback, least_lightness)) {
      pairs[i] = pairs[fallback.far];
    } else {
      const PetscInt partner = is_best ? best.far : i;
      least_lightness[pairing->n_pairs] = pairing->lightness[partner];
      pairs[i] = pairs[partner] = pairing->n_pairs++;
    }
    least_lightness[pairs[i]] = PetscMin(least_lightness[pairs[i]], pairing->lightness[i]);
  }
  return 0;
}

/* Lists the edges between different pairs under the lower of the two. */
static PetscErrorCode gather_edges(const FvpGraph *fine, const PetscInt *pairs, FvpGraph *coarse) {
  const PetscInt n = coarse->n_rows;

  FVP_CALLOC(n + 2, &coarse->start);
  PetscInt *next = coarse->start + 1;
  for (PetscInt i = 0; i < fine->n_rows; i++) {
    for (PetscInt e = fine->start[i]; e < fine->start[i + 1]; e++) {
      const PetscInt a = pairs[i], b = pairs[fine->edges[e].far];
      next[PetscMin(a, b) + 1] += a != b;
    }
  }
  for (PetscInt i = 0; i < n; i++) next[i + 1] += next[i];
  FVP_ALLOC(next[n], &coarse->edges);
  for (PetscInt i = 0; i < fine->n_rows; i++) {
    for (PetscInt e = fine->start[i]; e < fine->start[i + 1]; e++) {
      const PetscInt a = pairs[i], b = pairs[fine->edges[e].far];
      if (a != b)
        coarse->edges[next[PetscMin(a, b)]++] = (FvpEdge){PetscMax(a, b), fine->edges[e].weight};
    }
  }
  return 0;
}

static PetscErrorCode merge_edges(FvpGraph *graph) {
  FVP_SCOPED PetscInt *ends = NULL; /* one past where the last edge to each row went */
  PetscInt n_edges = 0;

  FVP_CALLOC(graph->n_rows, &ends);
  for (PetscInt i = 0, e = 0; i < graph->n_rows; i++) {
    const PetscInt first = graph->start[i] = n_edges;
    for (; e < graph->start[i + 1]; e++) {
      const FvpEdge edge = graph->edges[e];
      if (ends[edge.far] > first) {
        graph->edges[ends[edge.far] - 1].weight += edge.weight;
      } else {
        graph->edges[n_edges++] = edge;
        ends[edge.far] = n_edges;
      }
    }
  }
  graph->start[graph->n_rows] = n_edges;
  return 0;
}

/* One pass, within this rank. `mass` becomes the pairs'. */
static PetscErrorCode halve(const FvpGraph *fine, PetscReal least, PetscReal *mass, PetscInt *pairs,
                            FvpGraph *coarse) {
  FVP_SCOPED PetscReal *lightness = NULL;

  FVP_ALLOC(fine->n_rows, &lightness);
  for (PetscInt i = 0; i < fine->n_rows; i++) lightness[i] = 1 / mass[i];
  Pairing pairing = {fine, lightness, pairs, 0, least};
  PetscCall(pair_rows(&pairing));
  coarse->comm = fine->comm;
  coarse->n_rows = pairing.n_pairs;
  FVP_CALLOC(coarse->n_rows, &coarse->excess);
  PetscCall(PetscArrayzero(mass, coarse->n_rows));
  for (PetscInt i = 0; i < fine->n_rows; i++) {
    coarse->excess[pairs[i]] += fine->excess[i];
    mass[pairs[i]] += 1 / lightness[i];
  }
  PetscCall(gather_edges(fine, pairs, coarse));
  return merge_edges(coarse);
}

static PetscErrorCode aggregate(const FvpGraph *fine, PetscInt n_passes, PetscReal *mass,
                                PetscInt *aggregates, FvpGraph *coarse) {
  FVP_SCOPED PetscInt *pairs = NULL;
  PetscReal least = first_least_strength;

  PetscCall(halve(fine, least, mass, aggregates, coarse));
  FVP_ALLOC(coarse->n_rows, &pairs);
  for (PetscInt pass = 1; pass < n_passes; pass++) {
    FVP_OWNED(fvp_graph_clear) FvpGraph between = *coarse;
    *coarse = (FvpGraph){0};
    least /= 2;
    PetscCall(halve(&between, least, mass, pairs, coarse));
    for (PetscInt i = 0; i < fine->n_rows; i++) aggregates[i] = pairs[aggregates[i]];
  }
  return 0;
}

PetscErrorCode fvp_coarsen_graph(const FvpGraph *fine, PetscInt n_passes, PetscReal *diagonal,
                                 PetscInt *aggregates, FvpGraph *coarse) {
  FVP_SCOPED PetscInt *far = NULL;

  FVP_TOGETHER(fine->comm, aggregate(fine, n_passes, diagonal, aggregates, coarse));
  if (!fine->halo) return 0;
  FVP_ALLOC(fine->n_cuts, &far);
  FVP_ALLOC(fine->n_cuts, &coarse->cuts);
  PetscCall(PetscSFBcastBegin(fine->halo, MPIU_INT, aggregates, far, MPI_REPLACE));
  PetscCall(PetscSFBcastEnd(fine->halo, MPIU_INT, aggregates, far, MPI_REPLACE));
  for (PetscInt k = 0; k < fine->n_cuts; k++) {
    const FvpCut *cut = fine->cuts + k;
    coarse->cuts[k] = (FvpCut){aggregates[cut->row], {cut->far.rank, far[k]}, cut->weight};
  }
  coarse->n_cuts = fine->n_cuts;
  return fvp_graph_connect(coarse);
}
