// Plans a core program and computes its relations.
//
// Relations are named by their index in the program. Every function runs inside heap_run(), on one
// thread at a time. The evaluator holds nothing but memory of that heap.
#ifndef FLOWLOG_EVAL_EVALUATOR_H
#define FLOWLOG_EVAL_EVALUATOR_H

#include "base/diagnostic.h"
#include "base/pool.h"
#include "base/text.h"
#include "include/flowlog.h"

struct Program;
struct Values;

typedef struct Evaluator Evaluator;

// The program, the symbol and record tables and the pool must outlive the evaluator. It copies the
// options, and takes its threads from the pool.
Evaluator *evaluator_create(const struct Program *program, struct Values *values, Pool *pool,
                            const FlowlogOptions *options);
void evaluator_destroy(Evaluator *evaluator);

// For code that runs the strata by itself.
struct Database *evaluator_database(Evaluator *evaluator);

// Asks for a relation to be computed and kept. Only before the first run or printed plan.
void evaluator_want(Evaluator *evaluator, uint32_t relation);

// Makes the evaluator treat every rule as costly and every table as large, so that small inputs
// reach all its ways of working. The answers stay the same.
void evaluator_hasten(Evaluator *evaluator);

// Adds facts to any relation: `count` rows, one after another, in any order, repeats allowed.
void evaluator_insert(Evaluator *evaluator, uint32_t relation, const uint32_t *rows, size_t count);

// Computes the wanted relations from all facts inserted so far. A term without a value derives
// nothing, so no rule is an error.
void evaluator_run(Evaluator *evaluator);

// Sees each row of a recursive relation as it arrives. `visit` is given the observer itself, whose
// `relation` and `round` are then those of the row.
typedef struct RoundObserver {
    FlowlogVisitor *visit;
    void *context;
    uint32_t relation;
    uint32_t round;
    uint32_t set_column; // the one in which the rows of one set differ
} RoundObserver;

// While there is an observer, a run computes everything afresh, and a round reads only the rows of
// earlier rounds. NULL ends that.
void evaluator_observe(Evaluator *evaluator, RoundObserver *observer);

// These read a wanted relation after a run. The order of rows is not promised.
uint64_t evaluator_size(const Evaluator *evaluator, uint32_t relation);
void evaluator_scan(const Evaluator *evaluator, uint32_t relation, FlowlogVisitor *visit,
                    void *context);

// Each needed rule's plan, with its structural cost. Nothing runs.
void evaluator_print_plan(Evaluator *evaluator, Text *out);

// Time, rounds and tuples per rule, and memory per relation, of the latest run.
void evaluator_print_profile(const Evaluator *evaluator, Text *out);

#endif
