// Reads the file of an .input directive.
#ifndef FLOWLOG_IO_FACT_READER_H
#define FLOWLOG_IO_FACT_READER_H

#include "base/pool.h"
#include "front/program.h"

typedef struct FactSource {
    const char *path;
    const Transfer *transfer;
    const Relation *relation;
    Values *values;
    Pool *pool; // may be NULL
    Diagnostics *diagnostics;

    // May be NULL. Gets a hash of the file, which is not zero. If it had that already, no row is
    // read.
    uint64_t *digest;
} FactSource;

typedef void FactConsumer(void *context, const Value *rows, size_t count);

// Hands over the rows in batches, on the calling thread. Returns false after reporting the first
// error, and has then handed over nothing.
bool read_facts(const FactSource *source, FactConsumer *consume, void *context);

#endif
