/* Gmsh's element types, of every order. */
#include "io/read/gmsh/model.h"

enum { MOST_TYPES = 20 };

typedef struct {
  FvpElement element;
  struct {
    int number, n_nodes;
  } types[MOST_TYPES]; /* the linear one, the complete ones, then those without inner nodes */
} Family;

/* clang-format off */
static const Family families[] = {
    {FVP_ELEMENT_TRIANGLE, {{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21}, {42, 28}, {43, 36}, {44, 45},
        {45, 55}, {46, 66}, {20, 9}, {22, 12}, {24, 15}, {52, 18}, {53, 21}, {54, 24}, {55, 27},
        {56, 30}}},
    {FVP_ELEMENT_TETRAHEDRON, {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {71, 84}, {72, 120},
        {73, 165}, {74, 220}, {75, 286}, {137, 16}, {32, 22}, {33, 28}, {79, 34}, {80, 40},
        {81, 46}, {82, 52}, {83, 58}}},
    {FVP_ELEMENT_QUADRILATERAL, {{3, 4}, {10, 9}, {36, 16}, {37, 25}, {38, 36}, {47, 49}, {48, 64}, {49, 81},
        {50, 100}, {51, 121}, {16, 8}, {39, 12}, {40, 16}, {41, 20}, {57, 24}, {58, 28}, {59, 32},
        {60, 36}, {61, 40}}},
    {FVP_ELEMENT_HEXAHEDRON, {{5, 8}, {12, 27}, {92, 64}, {93, 125}, {94, 216}, {95, 343}, {96, 512},
        {97, 729}, {98, 1000}, {17, 20}, {99, 32}, {100, 44}, {101, 56}, {102, 68}, {103, 80},
        {104, 92}, {105, 104}}},
    {FVP_ELEMENT_PRISM, {{6, 6}, {13, 18}, {90, 40}, {91, 75}, {106, 126}, {107, 196}, {108, 288},
        {109, 405}, {110, 550}, {18, 15}, {111, 24}, {112, 33}, {113, 42}, {114, 51}, {115, 60},
        {116, 69}, {117, 78}}},
    {FVP_ELEMENT_PYRAMID, {{7, 5}, {14, 14}, {118, 30}, {119, 55}, {120, 91}, {121, 140}, {122, 204},
        {123, 285}, {124, 385}, {19, 13}, {125, 21}, {126, 29}, {127, 37}, {128, 45}, {129, 53},
        {130, 61}, {131, 69}}},
    {FVP_ELEMENT_SEGMENT, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}, {62, 7}, {63, 8}, {64, 9},
        {65, 10}, {66, 11}}},
    {FVP_ELEMENT_NONE, {{15, 1}}},
};
/* clang-format on */

/* The number of nodes falls where the incomplete types begin, which for simplices is at order 3. */
static int order_of(const Family *family, int t) {
  int first = 1;

  while (first <= t && family->types[first].n_nodes > family->types[first - 1].n_nodes) first++;
  if (t < first) return t + 1;
  return t - first +
         (family->element == FVP_ELEMENT_TRIANGLE || family->element == FVP_ELEMENT_TETRAHEDRON
              ? 3
              : 2);
}

PetscErrorCode fvp_gmsh_read_type(FvpGmshModel *model) {
  FvpScanner *scanner = model->scanner;
  int64_t number = 0;

  PetscCall(fvp_scanner_integer(scanner, FVP_GMSH_INT, "an element type", &number));
  /* Version 2 names the type of each element. */
  if (number > 0 && number == model->type_number) return 0;
  for (int t = 0; t < MOST_TYPES && number > 0; t++) {
    for (size_t f = 0; f < PETSC_STATIC_ARRAY_LENGTH(families); f++) {
      const Family *family = families + f;
      if (family->types[t].number != number) continue;
      model->type_number = number;
      model->type =
          fvp_gmsh_order_nodes(family->element, order_of(family, t), family->types[t].n_nodes);
      return 0;
    }
  }
  FVP_SCAN_FAIL(scanner,
                "element type %" PRId64 " is not a point, line, triangle, quadrangle, "
                "tetrahedron, pyramid, prism or hexahedron",
                number);
}
