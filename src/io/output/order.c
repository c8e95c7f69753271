#include "io/output/order.h"

#include <string.h>

enum { NO_SOURCE = -1 };

PetscErrorCode fvp_order_place(MPI_Comm comm, PetscInt64 count, PetscInt64 *first,
                               PetscInt64 *total) {
  PetscCallMPI(MPI_Scan(&count, first, 1, MPIU_INT64, MPI_SUM, comm));
  *first -= count;
  PetscCallMPI(MPI_Allreduce(&count, total, 1, MPIU_INT64, MPI_SUM, comm));
  return 0;
}

static PetscErrorCode find_sources(FvpOrder *order, PetscInt n, const PetscInt *ids) {
  FVP_ALLOC(order->n_rows, &order->source);
  for (PetscInt row = 0; row < order->n_rows; row++) order->source[row] = NO_SOURCE;
  for (PetscInt i = 0; i < n; i++) order->source[ids[i] - order->first] = i;
  return 0;
}

/* No item moves if each rank's ids fill the run after the last rank's, as from a partitioned file.
 */
static PetscErrorCode try_staying(FvpOrder *order, const PetscInt *ids, PetscBool *stays) {
  PetscInt64 first, total;

  PetscCall(fvp_order_place(order->comm, order->n_items, &first, &total));
  int fits = total == order->n_total;
  for (PetscInt i = 0; fits && i < order->n_items; i++)
    fits = ids[i] >= first && ids[i] < first + order->n_items;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &fits, 1, MPI_INT, MPI_LAND, order->comm));
  *stays = fits ? PETSC_TRUE : PETSC_FALSE;
  order->first = fits ? (PetscInt)first : 0;
  order->n_rows = order->n_items;
  return 0;
}

static PetscErrorCode group_by_rank(FvpOrder *order, PetscMPIInt n_ranks, const PetscInt *ids) {
  FVP_CALLOC(n_ranks + 2, &order->sent_start);
  FVP_ALLOC(order->n_items, &order->sent);
  PetscInt *start = order->sent_start;
  for (PetscInt i = 0; i < order->n_items; i++)
    start[fvp_block_rank(order->n_total, n_ranks, ids[i]) + 2]++;
  for (PetscMPIInt r = 0; r < n_ranks; r++) start[r + 2] += start[r + 1];
  for (PetscInt i = 0; i < order->n_items; i++)
    order->sent[start[fvp_block_rank(order->n_total, n_ranks, ids[i]) + 1]++] = i;
  return 0;
}

PetscErrorCode fvp_order_create(MPI_Comm comm, PetscInt n_items, const PetscInt *ids,
                                PetscInt n_total, FvpOrder *order) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox arrivals = {0};
  PetscBool stays = PETSC_TRUE;
  PetscMPIInt rank, n_ranks;

  *order = (FvpOrder){.comm = comm, .n_total = n_total, .n_rows = n_total, .n_items = n_items};
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &n_ranks));
  if (n_ranks > 1) PetscCall(try_staying(order, ids, &stays));
  if (stays) return fvp_error_agree(comm, find_sources(order, n_items, ids));

  order->first = fvp_block_start(n_total, n_ranks, rank);
  order->n_rows = fvp_block_start(n_total, n_ranks, rank + 1) - order->first;
  FVP_TOGETHER(comm, group_by_rank(order, n_ranks, ids));
  PetscCall(fvp_order_move(order, &(FvpOutputField){.number = FVP_INDEX, .width = 1, .values = ids},
                           &arrivals));
  return fvp_error_agree(comm, find_sources(order, arrivals.n_records, arrivals.records));
}

void fvp_order_clear(FvpOrder *order) {
  free(order->source);
  free(order->sent);
  free(order->sent_start);
  *order = (FvpOrder){0};
}

static size_t row_size(const FvpOutputField *field) {
  return field->width * fvp_number_size(field->number);
}

/* The cases give memcpy a constant size, so that it becomes a few moves. */
static inline void copy_row(void *to, const void *from, size_t size) {
  if (size == sizeof(PetscReal))
    memcpy(to, from, sizeof(PetscReal));
  else if (size == 3 * sizeof(PetscReal))
    memcpy(to, from, 3 * sizeof(PetscReal));
  else
    memcpy(to, from, size);
}

static void gather(const FvpOutputField *field, PetscInt n, const PetscInt *items,
                   const void *spare, char *rows) {
  const size_t size = row_size(field);
  const char *values = field->values;

  for (PetscInt i = 0; i < n; i++, rows += size) {
    if (spare && items[i] == NO_SOURCE)
      copy_row(rows, spare, size);
    else if (field->compute)
      field->compute(values, items[i], rows);
    else
      copy_row(rows, values + items[i] * size, size);
  }
}

PetscErrorCode fvp_order_move(const FvpOrder *order, const FvpOutputField *field,
                              FvpInbox *arrivals) {
  FVP_SCOPED char *rows = NULL;

  FVP_TOGETHER(order->comm, fvp_memory_allocate(order->n_items, row_size(field), &rows));
  gather(field, order->n_items, order->sent, NULL, rows);
  return fvp_exchange_grouped(order->comm, order->sent_start, row_size(field), rows, arrivals);
}

static PetscErrorCode share_last_row(const FvpOrder *order, const FvpOutputField *field,
                                     void *row) {
  PetscMPIInt rank, holder = 0;

  PetscCallMPI(MPI_Comm_rank(order->comm, &rank));
  if (order->n_rows > 0 && order->first + order->n_rows == order->n_total) {
    gather(field, 1, order->source + order->n_rows - 1, NULL, row);
    holder = rank;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &holder, 1, MPI_INT, MPI_MAX, order->comm));
  PetscCallMPI(MPI_Bcast(row, (int)row_size(field), MPI_BYTE, holder, order->comm));
  return 0;
}

static PetscErrorCode write_pieces(const FvpOrder *order, const FvpOutputField *field,
                                   const void *spare, const FvpSink *sink) {
  const PetscInt piece = PetscMax(FVP_PIECE_VALUES / field->width, 1);
  FVP_SCOPED char *rows = NULL;

  FVP_ALLOC(piece * row_size(field), &rows);
  for (PetscInt64 done = 0; done < order->n_rows; done += piece) {
    const PetscInt n = (PetscInt)PetscMin(piece, order->n_rows - done);
    gather(field, n, order->source + done, spare, rows);
    PetscCall(sink->write(sink->target, (order->first + done) * field->width,
                          (PetscInt64)n * field->width, rows));
  }
  return 0;
}

PetscErrorCode fvp_order_write(const FvpOrder *order, const FvpOutputField *field,
                               const FvpSink *sink) {
  FVP_OWNED(fvp_inbox_clear) FvpInbox arrivals = {0};
  FVP_SCOPED char *last_row = NULL;
  FvpOutputField here = *field;

  FVP_TOGETHER(order->comm, fvp_memory_zeroed(1, row_size(field), &last_row));
  if (order->sent) {
    PetscCall(fvp_order_move(order, field, &arrivals));
    here.values = arrivals.records;
    here.compute = NULL;
  }
  PetscCall(share_last_row(order, &here, last_row));
  return fvp_error_agree(order->comm, write_pieces(order, &here, last_row, sink));
}
