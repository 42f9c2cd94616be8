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

// Builds the indexes that the pipeline needs, runs it, and adds what it derives to `target`, whose
// layout is the query's. What is new also goes to `fresh`, unless that is NULL.
// Gives up and returns false once the target takes more than `byte_limit`.
bool executor_run(Executor *executor, const Pipeline *pipeline, Table *target, Table *fresh,
                  size_t byte_limit);

#endif
