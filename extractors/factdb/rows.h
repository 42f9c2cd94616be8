// The facts of a piece, as the program has them: with whole names, and a row for each entity that
// a symbol may stand for. A row costs little until it is sent, and can be compared by its key.
#ifndef FLOWLOG_FACTDB_ROWS_H
#define FLOWLOG_FACTDB_ROWS_H

#include "factdb/bindings.h"

// Where the linked facts go.
typedef struct FactSink {
    void *context;

    // Returns a handle for send(), or NULL if the relation is not wanted.
    const void *(*find_relation)(void *context, const char *name, size_t arity);
    uint32_t (*intern)(void *context, const char *bytes, size_t length);
    void (*send)(void *context, const void *relation, const uint32_t *rows, size_t count,
                 bool added);
} FactSink;

typedef struct Row Row;
typedef struct Rows Rows;
typedef void RowVisitor(void *context, Rows *rows, const Row *row);

Rows *rows_create(const FactSink *sink);

// Visits the rows of the wanted relations. `file` is that of the piece's unit.
void rows_visit(Rows *rows, const Bindings *bindings, const UnitFile *file, const Piece *piece,
                RowVisitor *visit, void *context);

// Whether the row names something inside its definition: a value, a block or a local object.
bool row_is_inner(const Row *row);

// Equal for equal facts, whichever pieces they come from.
uint64_t row_key(Rows *rows, const Row *row);

// Rows reach the sink in batches, in order within each relation.
void row_send(Rows *rows, const Row *row, bool added);

// Sends what is left.
void rows_destroy(Rows *rows);

#endif
