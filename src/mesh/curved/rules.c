/* PETSc has the symmetric rules of Witherden and Vincent for simplices, and Gauss-Jacobi rules. */
#include "mesh/curved/rules.h"

#include <petscdt.h>

enum { HIGHEST_SYMMETRIC_DEGREE = 20 };

static PetscErrorCode allocate(FvpRuleTable *table, PetscInt n_nodes) {
  table->n_nodes = (int)n_nodes;
  FVP_CALLOC(n_nodes, &table->points);
  FVP_CALLOC(n_nodes, &table->weights);
  return 0;
}

static PetscErrorCode fill_segment(FvpRuleTable *table) {
  FVP_SCOPED PetscReal *points = NULL;
  PetscReal sum = 0;

  PetscCall(allocate(table, table->degree / 2 + 1));
  FVP_ALLOC(table->n_nodes, &points);
  PetscCall(
      PetscDTGaussJacobiQuadrature(table->n_nodes, 0, 1, 0, table->power, points, table->weights));
  for (int i = 0; i < table->n_nodes; i++) sum += table->weights[i];
  for (int i = 0; i < table->n_nodes; i++) {
    table->points[i].x = points[i];
    table->weights[i] /= sum * (table->power + 1);
  }
  return 0;
}

/* PETSc's simplex has its corners at -1 and 1. */
static PetscErrorCode fill_simplex(FvpRuleTable *table) {
  FVP_OWNED(PetscQuadratureDestroy) PetscQuadrature rule = NULL;
  const int dim = fvp_element_dim(table->element);
  const PetscReal *points, *weights;
  PetscInt n_nodes;

  PetscCall(PetscDTSimplexQuadrature(dim,
                                     PetscClipInterval(table->degree, 1, HIGHEST_SYMMETRIC_DEGREE),
                                     PETSCDTSIMPLEXQUAD_MINSYM, &rule));
  PetscCall(PetscQuadratureGetData(rule, NULL, NULL, &n_nodes, &points, &weights));
  PetscCall(allocate(table, n_nodes));
  for (PetscInt i = 0; i < n_nodes; i++, points += dim) {
    table->points[i] =
        (FvpVector){(points[0] + 1) / 2, (points[1] + 1) / 2, dim == 3 ? (points[2] + 1) / 2 : 0};
    table->weights[i] = weights[i] / (1 << dim);
  }
  return 0;
}

/* A base times a segment, or for the pyramid a cone over it. */
static PetscErrorCode fill_product(FvpRuleTable **list, FvpRuleTable *table) {
  const PetscBool is_cone = table->element == FVP_ELEMENT_PYRAMID;
  const PetscBool is_square = table->element == FVP_ELEMENT_QUADRILATERAL;
  const FvpElement below = is_square                             ? FVP_ELEMENT_SEGMENT
                           : table->element == FVP_ELEMENT_PRISM ? FVP_ELEMENT_TRIANGLE
                                                                 : FVP_ELEMENT_QUADRILATERAL;
  FvpRuleTable *base, *line;

  PetscCall(fvp_rules_find(list, below, table->degree, 0, &base));
  PetscCall(fvp_rules_find(list, FVP_ELEMENT_SEGMENT, table->degree, is_cone ? 2 : 0, &line));
  PetscCall(allocate(table, (PetscInt)base->n_nodes * line->n_nodes));
  for (int i = 0; i < table->n_nodes; i++) {
    const FvpVector p = base->points[i % base->n_nodes];
    const PetscReal t = line->points[i / base->n_nodes].x;
    table->points[i] = is_cone     ? (FvpVector){t * p.x, t * p.y, 1 - t}
                       : is_square ? (FvpVector){p.x, t, 0}
                                   : (FvpVector){p.x, p.y, t};
    table->weights[i] = base->weights[i % base->n_nodes] * line->weights[i / base->n_nodes];
  }
  return 0;
}

PetscErrorCode fvp_rules_find(FvpRuleTable **list, FvpElement element, int degree, int power,
                              FvpRuleTable **table) {
  FVP_OWNED(fvp_rules_destroy) FvpRuleTable *made = NULL;

  for (*table = *list; *table; *table = (*table)->next)
    if ((*table)->element == element && (*table)->degree == degree && (*table)->power == power)
      return 0;
  FVP_ALLOC(1, &made);
  *made = (FvpRuleTable){.element = element, .degree = degree, .power = power};
  if (element == FVP_ELEMENT_SEGMENT)
    PetscCall(fill_segment(made));
  else if (element == FVP_ELEMENT_TRIANGLE || element == FVP_ELEMENT_TETRAHEDRON)
    PetscCall(fill_simplex(made));
  else
    PetscCall(fill_product(list, made));
  made->next = *list;
  *table = *list = FVP_TAKE(&made);
  return 0;
}

PetscErrorCode fvp_rules_tabulate(FvpRuleTable *table, int order) {
  if (table->functions[order]) return 0;
  const size_t n_functions = fvp_element_n_nodes(table->element, order);
  FVP_ALLOC(n_functions * table->n_nodes, &table->functions[order]);
  for (int i = 0; i < table->n_nodes; i++) {
    FvpJet *functions = table->functions[order] + i * n_functions;
    if (order == 1)
      fvp_element_corner_functions(table->element, table->points[i], functions);
    else
      fvp_element_functions(table->element, order, table->points[i], functions);
  }
  return 0;
}

void fvp_rules_destroy(FvpRuleTable **list) {
  while (*list) {
    FvpRuleTable *old = *list;
    *list = old->next;
    free(old->points);
    free(old->weights);
    for (int order = 0; order <= FVP_MOST_ORDER; order++) free(old->functions[order]);
    free(old);
  }
}
