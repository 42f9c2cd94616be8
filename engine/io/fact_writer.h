// Spells a relation as an .output directive asks.
#ifndef FLOWLOG_IO_FACT_WRITER_H
#define FLOWLOG_IO_FACT_WRITER_H

#include "front/program.h"

typedef struct FactSink {
    const Transfer *transfer;
    const Relation *relation;
    const Values *values;
    Diagnostics *diagnostics;
    bool (*write)(void *context, const char *bytes, size_t length);
    void *context;
} FactSink;

// Writes the rows in their order. For the standard output, a frame with the relation's name goes
// around them. Returns false once `write` does.
bool write_facts(const FactSink *sink, const Value *rows, size_t count);

#endif
