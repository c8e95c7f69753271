/* The motion takes centroid to centroid, and the first side's mean normal N to the opposite of the
 * second's. What is left is a turn about N. The plane sides of a sector need the least rotation;
 * others are pinned by one more vector that moves with the surface. None depends on the mesh. */
#include "mesh/joints/motion.h"

/* Relative to its scale, a smaller vector has no direction to speak of. */
static const PetscReal faint = 1e-5;

typedef struct {
  PetscReal area, spread; /* spread: the mean of |x|^2, with x from the centroid */
  FvpVector centroid, normal;
  FvpVector pins[2]; /* the means of x (x . N) and of x |x|^2 */
} Moments;

/* Adds one node of a rule. The first pass finds the centroid and the normal. */
static void add_node(Moments *moments, int pass, FvpVector x, PetscReal weight) {
  x = fvp_subtract(x, moments->centroid);
  if (pass == 0) {
    moments->pins[0] = fvp_step(moments->pins[0], weight, x);
    return;
  }
  weight /= moments->area;
  moments->spread += weight * fvp_dot(x, x);
  moments->pins[0] = fvp_step(moments->pins[0], weight * fvp_dot(x, moments->normal), x);
  moments->pins[1] = fvp_step(moments->pins[1], weight * fvp_dot(x, x), x);
}

/* By rules that are exact for cubics. */
static void add_tile(Moments *moments, int pass, const FvpTile *tile, const FvpVector *p) {
  if (tile->n_corners == 2)
    for (int i = 0; i < 3; i++)
      add_node(moments, pass, fvp_step(p[0], 0.5 * i, fvp_subtract(p[1], p[0])),
               tile->area * (i == 1 ? 4 : 1) / 6);
  for (PetscInt i = 2; i < tile->n_corners; i++) {
    const FvpVector u = fvp_subtract(p[i - 1], p[0]), v = fvp_subtract(p[i], p[0]);
    const PetscReal area = 0.5 * fvp_norm(fvp_cross(u, v));
    static const PetscReal nodes[4][3] = {{1.0 / 3, 1.0 / 3, -27.0 / 48},
                                          {0.2, 0.2, 25.0 / 48},
                                          {0.6, 0.2, 25.0 / 48},
                                          {0.2, 0.6, 25.0 / 48}};
    for (int j = 0; j < 4; j++)
      add_node(moments, pass, fvp_step(fvp_step(p[0], nodes[j][0], u), nodes[j][1], v),
               area * nodes[j][2]);
  }
}

static Moments moments_of(const FvpSheet *sheet, const FvpTiles *tiles, PetscInt mark) {
  const FvpVector zero = {0, 0, 0};
  Moments moments = {0};

  for (int pass = 0; pass < 2; pass++) {
    for (const FvpTile *tile = tiles->tiles; tile < tiles->tiles + tiles->n_tiles; tile++) {
      if (sheet->faces[tile->face].marks != mark) continue;
      if (moments.area == 0) moments.centroid = tiles->corners[tile->start];
      add_tile(&moments, pass, tile, tiles->corners + tile->start);
      if (pass > 0) continue;
      moments.area += tile->area;
      moments.normal =
          fvp_step(moments.normal, mark == FVP_FIRST_SIDE ? tile->area : -tile->area, tile->normal);
    }
    if (pass > 0) break;
    moments.centroid = fvp_step(moments.centroid, 1 / moments.area, moments.pins[0]);
    moments.normal =
        fvp_norm(moments.normal) > faint * moments.area ? fvp_unit(moments.normal) : zero;
    moments.pins[0] = zero;
  }
  return moments;
}

/* Adds the rotation that takes each side's normal and pin to the other's, unless a pin is faint. */
static int add_rotation(const Moments *moments, const FvpVector *pins, PetscReal scale,
                        FvpMotion *motion) {
  FvpVector frames[2][3];

  for (int i = 0; i < 2; i++) {
    const FvpVector across = fvp_cross(moments[i].normal, pins[i]);
    if (!(fvp_norm(across) > faint * scale)) return 0;
    frames[i][0] = moments[i].normal;
    frames[i][1] = fvp_unit(across);
    frames[i][2] = fvp_cross(frames[i][0], frames[i][1]);
  }
  *motion = (FvpMotion){.from = moments[0].centroid, .to = moments[1].centroid};
  for (int j = 0; j < 3; j++)
    for (int k = 0; k < 3; k++)
      motion->columns[j] =
          fvp_step(motion->columns[j], fvp_component(frames[0][k], j), frames[1][k]);
  return 1;
}

int fvp_motion_propose(const FvpSheet *sheet, const FvpTiles *tiles, FvpMotion *motions) {
  const Moments moments[2] = {moments_of(sheet, tiles, FVP_FIRST_SIDE),
                              moments_of(sheet, tiles, FVP_SECOND_SIDE)};
  const FvpVector *normal = &moments[0].normal,
                  way = fvp_subtract(moments[1].centroid, moments[0].centroid);
  const PetscReal size = sqrt(moments[0].spread);
  FvpVector axis = sheet->dim == 2 ? (FvpVector){0, 0, 1} : fvp_cross(*normal, moments[1].normal);
  int n = 0;

  /* Sides that are not parallel cannot be translates, however slight the angle of their sector. */
  if (fvp_norm(fvp_subtract(*normal, moments[1].normal)) < faint)
    motions[n++] =
        (FvpMotion){moments[0].centroid, moments[1].centroid, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (fvp_norm(axis) < faint) axis = fvp_cross(*normal, way); /* half a turn */
  axis = fvp_unit(axis);
  n += add_rotation(moments, (FvpVector[]){axis, axis}, 1, motions + n);
  for (int i = 0; i < 2 && sheet->dim == 3; i++)
    n += add_rotation(moments, (FvpVector[]){moments[0].pins[i], moments[1].pins[i]},
                      pow(size, 2 + i), motions + n);
  return n;
}

FvpMotion fvp_motion_invert(const FvpMotion *motion) {
  const FvpVector *r = motion->columns;

  return (FvpMotion){
      motion->to,
      motion->from,
      {{r[0].x, r[1].x, r[2].x}, {r[0].y, r[1].y, r[2].y}, {r[0].z, r[1].z, r[2].z}}};
}
