// One way to run a rule: on the full relations, or with one atom reading its relation's delta.
//
// A variant keeps a pipeline for each order of magnitude of its delta. It plans again when another
// relation has changed its order of magnitude, and as its runs add up and pay for more indexes.
#ifndef FLOWLOG_EVAL_VARIANT_H
#define FLOWLOG_EVAL_VARIANT_H

#include "eval/database.h"

enum {
    DELTA_MAGNITUDES = 10, // of its number of rows
    DELTA_DENSITIES = 4
};

typedef struct CachedPipeline {
    Pipeline *pipeline;
    uint64_t assumptions; // a digest of the sizes that it was planned for
    uint64_t runs;
    uint64_t next_review;
    uint64_t nanoseconds;
    uint64_t stake_at_review; // the time that the rule had taken
} CachedPipeline;

typedef struct Variant {
    const Rule *rule;
    uint32_t delta_literal; // may be NO_LITERAL
    CachedPipeline cache[DELTA_MAGNITUDES * DELTA_DENSITIES];
    uint64_t runs;
    bool is_pessimistic;
    double least_patience;  // the longest run for which no better plan was found
    double last_fused_time; // in nanoseconds
    // Staging that did not help is tried again only for a much costlier run.
    double least_stake_to_split;
    double least_stake_to_reduce;
} Variant;

void variant_run(Database *database, Variant *variant);
void variant_finish(Database *database, Variant *variant);

#endif
