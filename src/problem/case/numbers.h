/* The numbers of a case that follow its parameters: the parameters themselves, the entries of
 * tables, and keys such as n or a probe's coordinates. Each keeps its formula, so that it can be
 * worked out again. */
#pragma once

#include "problem/case/case.h"

enum { FVP_MOST_FRAMES = 100000 };

typedef enum { FVP_ANY_NUMBER, FVP_POSITIVE, FVP_FRACTION, FVP_WHOLE } FvpNumberKind;

typedef struct {
  FvpNumberKind kind;
  FvpEffect effect;
  PetscInt least, most; /* for FVP_WHOLE */
} FvpNumberRule;

typedef struct {
  FvpFunction *formula;
  FvpNumberRule rule;
  void *target;    /* a PetscInt for FVP_WHOLE, else a PetscReal */
  PetscInt symbol; /* the parameter or table that it belongs to, or -1 */

  /* Probes may move in memory, so for a probe's coordinate this is its offset from the first. */
  PetscBool of_probe;
  size_t offset;
  PetscReal last; /* if a caller has put another value there, the formula no longer holds */
} FvpCaseNumber;

struct FvpCaseNumbers {
  PetscInt n_numbers;
  FvpCaseNumber *numbers;
  size_t capacity;
};

/* Takes over the formula, and stores its value. That of a symbol's number waits for
 * fvp_numbers_settle() if it names others. */
PetscErrorCode fvp_numbers_add(FvpCase *spec, FvpFunction **formula, FvpCaseNumber number);

/* Works out all numbers, each after those that it uses, and the times to save. Refuses a circle. */
PetscErrorCode fvp_numbers_settle(FvpCase *spec);

/* Sets marked[s] for each symbol that follows one that is set. */
void fvp_numbers_mark_followers(const FvpCase *spec, unsigned char *marked);

/* Readies a table whose rows are all known, or refuses their order. Other symbols need nothing. */
PetscErrorCode fvp_numbers_arrange_table(FvpSymbol *symbol);
