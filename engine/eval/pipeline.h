// A route, compiled to operations, and the threads' state for running such pipelines.
#ifndef FLOWLOG_EVAL_PIPELINE_H
#define FLOWLOG_EVAL_PIPELINE_H

#include "eval/operation.h"

typedef struct Pipeline {
    Query query;
    const Route *route;
    const Operation *first;
    const Operation *source; // the loop that threads share out; may be NULL
    bool expands_source;
    bool reads_head;
    uint32_t product_column;
    VEC(Operation *) reads;
    U32Vec constants; // the values of the registers after the variables
    uint32_t slot_count;
    Arena storage;
} Pipeline;

// Plans the query and compiles the route.
Pipeline *pipeline_create(const Query *query);
void pipeline_destroy(Pipeline *pipeline);

typedef struct Executor Executor;

Executor *executor_create(Sink *sink, Values *values);
void executor_destroy(Executor *executor);

// Where a run puts what it derives, and when it gives up. Zero stands for no limit.
typedef struct Errand {
    Table *target;     // its layout is the query's
    Table *fresh;      // also gets what is new; may be NULL
    size_t byte_limit; // of the target

    // The run is given up if by then it has done less than the part `expected` of its outer loop.
    uint64_t patience; // in nanoseconds
    double expected;
    double projected; // set if so: how long it would have taken
} Errand;

// Builds the indexes that the pipeline needs, and runs it. Returns false if it gave up; what it has
// derived until then is right.
bool executor_run(Executor *executor, const Pipeline *pipeline, Errand *errand);

#endif
