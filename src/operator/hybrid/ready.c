#include "operator/hybrid/ready.h"

#include "operator/hybrid/fan.h"
#include "operator/hybrid/rules.h"

/* A quadrilateral is a parallelogram if its fourth corner is off by less than this times its
 * shorter edge, or by a few roundings of its coordinates. */
static const PetscReal shape_tolerance = 1e-12, roundings = 4 * PETSC_MACHINE_EPSILON;

/* A face's rule is one of these, or one of its own after them. */
enum { NONE = -1, SIMPLEX, PARALLELOGRAM };

typedef struct {
  PetscInt n_nodes;
  PetscReal measure;
  FvpNode *nodes;     /* [n_nodes] on the reference face for the first two */
  PetscReal *numbers; /* the shares, the basis and the duals */
} Rule;

typedef struct FvpReadyRules {
  PetscInt *of_face; /* [n_faces] */
  PetscInt n_rules;
  Rule *rules;
  size_t capacity;
} Ready;

void fvp_ready_rules_destroy(Ready **ready) {
  if (!*ready) return;
  for (PetscInt i = 0; i < (*ready)->n_rules; i++) {
    free((*ready)->rules[i].nodes);
    free((*ready)->rules[i].numbers);
  }
  free((*ready)->rules);
  free((*ready)->of_face);
  free(FVP_TAKE(ready));
}

static PetscErrorCode keep(const FvpFaceRule *made, PetscInt size, Ready *ready) {
  const size_t n = made->rule.n_nodes;

  FVP_RESERVE(ready->n_rules + 1, &ready->capacity, &ready->rules);
  Rule *rule = ready->rules + ready->n_rules++;
  *rule = (Rule){made->rule.n_nodes, made->measure, NULL, NULL};
  FVP_ALLOC(n, &rule->nodes);
  FVP_ALLOC(n * (2 * size + 1), &rule->numbers);
  PetscCall(PetscArraycpy(rule->nodes, made->rule.nodes, n));
  return PetscArraycpy(rule->numbers, made->shares, n * (2 * size + 1));
}

static FvpVector corner(const FvpFan *fan, PetscInt i) {
  return fan->points[fvp_fan_vertex(fan, i)];
}

static PetscInt flat_rule(const FvpMesh *mesh, const FvpHybridFace *face) {
  FvpFan fan;

  if (mesh->dim == 2 || mesh->cells->shapes[face->cell] == FVP_TETRAHEDRON) return SIMPLEX;
  fvp_fan_start(mesh, face->cell, face->side, &fan);
  if (fan.side.n_vertices != 4) return fan.side.n_vertices == 3 ? SIMPLEX : NONE;
  const FvpVector origin = corner(&fan, 0), a = fvp_subtract(corner(&fan, 1), origin);
  const FvpVector b = fvp_subtract(corner(&fan, 3), origin);
  const FvpVector miss = fvp_subtract(fvp_subtract(corner(&fan, 2), corner(&fan, 3)), a);
  const PetscReal allowed = shape_tolerance * sqrt(PetscMin(fvp_dot(a, a), fvp_dot(b, b))) +
                            roundings * (fabs(origin.x) + fabs(origin.y) + fabs(origin.z));
  return fvp_dot(miss, miss) <= allowed * allowed ? PARALLELOGRAM : NONE;
}

PetscErrorCode fvp_ready_rules_create(FvpHybrid *hybrid) {
  FVP_OWNED(fvp_ready_rules_destroy) Ready *ready = NULL;
  FVP_OWNED(fvp_face_rule_clear) FvpFaceRule made = {0};
  const FvpHybridFaces *faces = &hybrid->faces;
  const FvpMesh *mesh = hybrid->mesh;

  FVP_CALLOC(1, &ready);
  FVP_ALLOC(faces->n_faces, &ready->of_face);
  for (int i = SIMPLEX; i <= (mesh->dim == 3 ? PARALLELOGRAM : SIMPLEX); i++) {
    PetscCall(fvp_hybrid_reference_rule(hybrid, i == PARALLELOGRAM, &made));
    PetscCall(keep(&made, faces->size, ready));
  }
  for (PetscInt f = 0; f < faces->n_faces; f++) {
    const FvpHybridFace *face = faces->list + f;
    ready->of_face[f] = NONE;
    if (face->part != FVP_WHOLE_SIDE || hybrid->base.problem->axisymmetric) continue;
    if (!fvp_curves_is_curved(mesh->cells, face->cell) ||
        fvp_integration_side_form(mesh, face->cell, face->side) != FVP_SIDE_CURVED) {
      ready->of_face[f] = flat_rule(mesh, face);
      continue;
    }
    ready->of_face[f] = ready->n_rules;
    PetscCall(fvp_hybrid_face_rule(hybrid, f, face->cell, &made));
    PetscCall(keep(&made, faces->size, ready));
  }
  hybrid->ready = FVP_TAKE(&ready);
  return 0;
}

/* Takes the reference nodes to a flat face, and returns its measure. */
static PetscReal map_nodes(const FvpMesh *mesh, const FvpHybridFace *face, const Rule *reference,
                           FvpNode *nodes) {
  FvpFan fan;

  fvp_fan_start(mesh, face->cell, face->side, &fan);
  const FvpVector origin = corner(&fan, 0), a = fvp_subtract(corner(&fan, 1), origin);
  const FvpVector b = fvp_subtract(corner(&fan, fan.side.n_vertices - 1), origin);
  const FvpVector normal = mesh->dim == 2 ? fvp_scale(fan.first ? -1 : 1, (FvpVector){a.y, -a.x, 0})
                                          : fvp_scale(fan.step, fvp_cross(a, b));
  const PetscReal length = fvp_norm(normal);
  for (PetscInt q = 0; q < reference->n_nodes; q++) {
    const FvpNode *from = reference->nodes + q;
    nodes[q] = (FvpNode){fvp_add(origin, fvp_step(fvp_scale(from->point.x, a), from->point.y, b)),
                         from->weight * length, fvp_scale(from->weight, normal)};
  }
  return reference->measure * length;
}

PetscErrorCode fvp_ready_rule(const FvpHybrid *hybrid, PetscInt f, FvpFaceRule *rule,
                              PetscBool *found) {
  const Ready *ready = hybrid->ready;

  *found = ready && ready->of_face[f] != NONE;
  if (!*found) return 0;
  const Rule *kept = ready->rules + ready->of_face[f];
  const PetscInt n = rule->rule.n_nodes = kept->n_nodes;
  FVP_RESERVE(n, &rule->rule.capacity, &rule->rule.nodes);
  rule->shares = kept->numbers;
  rule->basis = rule->shares + n;
  rule->duals = rule->basis + n * hybrid->faces.size;
  rule->is_bent = ready->of_face[f] > (hybrid->mesh->dim == 3 ? PARALLELOGRAM : SIMPLEX);
  rule->measure = rule->is_bent
                      ? kept->measure
                      : map_nodes(hybrid->mesh, hybrid->faces.list + f, kept, rule->rule.nodes);
  return rule->is_bent ? PetscArraycpy(rule->rule.nodes, kept->nodes, n) : 0;
}
