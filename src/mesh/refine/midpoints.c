#include "mesh/refine/midpoints.h"

#include <string.h>

#include "base/exchange.h"

PetscErrorCode fvp_midpoints_start(const FvpCells *coarse, FvpCells *fine, FvpMidpoints *table) {
  *table = (FvpMidpoints){.coarse = coarse, .fine = fine};
  FVP_ALLOC(coarse->n_vertices, &table->first);
  for (PetscInt v = 0; v < coarse->n_vertices; v++) table->first[v] = -1;
  return 0;
}

void fvp_midpoints_clear(FvpMidpoints *table) {
  free(table->midpoints);
  free(table->first);
  *table = (FvpMidpoints){0};
}

/* Lists a point's distinct vertices by id, so that all cells and ranks sum them in one order. */
static int list_parents(const FvpCells *cells, const PetscInt *corners, PetscInt point,
                        PetscInt ids[8], PetscInt vertices[8]) {
  int n = 0;

  for (int i = 0; i < 8; i++) ids[i] = -1;
  for (int corner = 0; point >> corner; corner++) {
    if (!((point >> corner) & 1)) continue;
    const PetscInt v = corners[corner], id = cells->spread ? cells->vertex_ids[v] : v;
    int at = 0;
    while (at < n && ids[at] < id) at++;
    if (ids[at] == id) continue;
    for (int i = n++; i > at; i--) {
      ids[i] = ids[i - 1];
      vertices[i] = vertices[i - 1];
    }
    ids[at] = id;
    vertices[at] = v;
  }
  return n;
}

PetscErrorCode fvp_midpoints_find(FvpMidpoints *table, const PetscInt *corners, PetscInt point,
                                  PetscInt *vertex) {
  const FvpCells *coarse = table->coarse;
  FvpMidpoint wanted;
  PetscInt parents[8] = {0};
  const int n_parents = list_parents(coarse, corners, point, wanted.parents, parents);

  *vertex = parents[0];
  if (n_parents == 1) return 0;
  wanted.next = table->first[parents[0]];
  for (PetscInt m = wanted.next; m >= 0; m = table->midpoints[m].next) {
    *vertex = coarse->n_vertices + m;
    if (!memcmp(table->midpoints[m].parents, wanted.parents, sizeof wanted.parents)) return 0;
  }

  *vertex = table->fine->n_vertices;
  const PetscInt m = table->first[parents[0]] = *vertex - coarse->n_vertices;
  FVP_RESERVE(m + 1, &table->capacity, &table->midpoints);
  table->midpoints[m] = wanted;
  FvpVector sum = {0};
  for (int i = 0; i < n_parents; i++) sum = fvp_add(sum, coarse->vertices[parents[i]]);
  return fvp_cells_add_vertex(table->fine, fvp_scale(1.0 / n_parents, sum));
}

/* Sent to the rank of its first parent, which answers with the id. */
typedef struct {
  PetscInt parents[8];
  PetscInt vertex, id;
  PetscMPIInt asker;
} Question;

static int compare_questions(const void *a, const void *b) {
  const Question *first = a, *second = b;
  return memcmp(first->parents, second->parents, sizeof first->parents);
}

static PetscErrorCode ask(MPI_Comm comm, const FvpMidpoints *table, FvpInbox *inbox) {
  const PetscInt n_old = table->coarse->n_vertices, n_new = table->fine->n_vertices - n_old;
  FVP_SCOPED Question *questions = NULL;
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  PetscMPIInt n_ranks, rank;

  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  FVP_TOGETHER(comm, fvp_memory_allocate(n_new, sizeof *questions, &questions));
  FVP_TOGETHER(comm, fvp_memory_allocate(n_new, sizeof *ranks, &ranks));
  for (PetscInt m = 0; m < n_new; m++) {
    questions[m] = (Question){.vertex = n_old + m, .asker = rank};
    memcpy(questions[m].parents, table->midpoints[m].parents, sizeof questions[m].parents);
    ranks[m] = (PetscMPIInt)(questions[m].parents[0] % n_ranks);
  }
  return fvp_exchange(comm, n_new, sizeof *questions, questions, ranks, inbox);
}

static PetscErrorCode answer(MPI_Comm comm, PetscInt first_id, FvpInbox *inbox, FvpInbox *answers) {
  FVP_SCOPED PetscMPIInt *ranks = NULL;
  Question *questions = inbox->records;
  PetscInt n_distinct = 0, end;

  FVP_TOGETHER(comm, fvp_memory_allocate(inbox->n_records, sizeof *ranks, &ranks));
  qsort(questions, inbox->n_records, sizeof *questions, compare_questions);
  for (PetscInt q = 0; q < inbox->n_records; q++) {
    if (q == 0 || compare_questions(&questions[q - 1], &questions[q])) n_distinct++;
    questions[q].id = n_distinct - 1;
    ranks[q] = questions[q].asker;
  }
  PetscCallMPI(MPI_Scan(&n_distinct, &end, 1, MPIU_INT, MPI_SUM, comm));
  for (PetscInt q = 0; q < inbox->n_records; q++) questions[q].id += first_id + end - n_distinct;
  return fvp_exchange(comm, inbox->n_records, sizeof *questions, questions, ranks, answers);
}

PetscErrorCode fvp_midpoints_number(MPI_Comm comm, const FvpMidpoints *table) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox inbox = {0};
  FVP_OWNED(fvp_inbox_clear) FvpInbox answers = {0};
  FvpCells *fine = table->fine;
  PetscInt first_id = 0;

  FVP_TOGETHER(comm, fvp_memory_allocate(fine->n_vertices, sizeof(PetscInt), &fine->vertex_ids));
  for (PetscInt v = 0; v < table->coarse->n_vertices; v++) {
    fine->vertex_ids[v] = table->coarse->vertex_ids[v];
    first_id = PetscMax(first_id, fine->vertex_ids[v] + 1);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first_id, 1, MPIU_INT, MPI_MAX, comm));
  PetscCall(ask(comm, table, &inbox));
  PetscCall(answer(comm, first_id, &inbox, &answers));
  const Question *answered = answers.records;
  for (PetscInt q = 0; q < answers.n_records; q++)
    fine->vertex_ids[answered[q].vertex] = answered[q].id;
  return 0;
}
