// The quick way to read the commonest large fact file: decimal integers, and nothing untidy.
//
// Threads read pieces of the file into small buffers, so its text is never in memory as a whole.
#ifndef FLOWLOG_IO_INTEGER_FACTS_H
#define FLOWLOG_IO_INTEGER_FACTS_H

#include "io/fact_reader.h"

// Returns false, having reported and handed over nothing, if the file is of any other kind.
bool read_integer_facts(const FactSource *source, FactConsumer *consume, void *context);

#endif
