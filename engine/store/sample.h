// A few tuples of a relation, drawn evenly, and what they say about all of them.
//
// A relation of n tuples gives about 4 sqrt(n): enough to see repeats of any set of columns that
// has some. Estimates steer plans, and never change an answer. A zeroed Sample is of nothing.
#ifndef FLOWLOG_STORE_SAMPLE_H
#define FLOWLOG_STORE_SAMPLE_H

#include "store/layout.h"
#include "store/table.h"

// How the tuples divide by some columns.
typedef struct Spread {
    Columns columns;
    double distinct;
    double skew; // the size of a random tuple's group, over the size of a random group
} Spread;

typedef struct Sample {
    uint64_t population;
    uint32_t arity;
    size_t count;
    U32Vec tuples;
    double repeated; // the part of the tuples whose large set an earlier row has too
    VEC(Spread) spreads;
} Sample;

void sample_list(Sample *sample, const uint32_t *tuples, size_t count, uint32_t arity);
void sample_table(Sample *sample, const Table *table, Layout layout, uint32_t arity);
Spread sample_spread(Sample *sample, Columns columns);
void sample_free(Sample *sample);

#endif
