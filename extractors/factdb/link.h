// Joins the units' facts into those of one program, by C's rules.
//
// Of the definitions of a symbol, only the strongest kind counts. Equal ones, such as an inline
// function's in many units, are linked once, and tentative ones share one variable. If strong
// definitions differ, as the `main`s of several programs do, each is kept under a name of its own:
// a unit that has one means its own, and any other unit may mean any of them.
#ifndef FLOWLOG_FACTDB_LINK_H
#define FLOWLOG_FACTDB_LINK_H

#include "factdb/extract.h"

// Where the linked facts go.
typedef struct FactSink {
    void *context;

    // Returns a handle for add_rows(), or NULL if the relation is not wanted.
    const void *(*find_relation)(void *context, const char *name, size_t arity);
    uint32_t (*intern)(void *context, const char *bytes, size_t length);
    void (*add_rows)(void *context, const void *relation, const uint32_t *rows, size_t count);
} FactSink;

// The same units give the same calls in the same order.
void link_units(const Extraction *extraction, const FactSink *sink);

#endif
