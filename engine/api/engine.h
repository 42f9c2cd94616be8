// What stands behind flowlog.h.
#ifndef FLOWLOG_API_ENGINE_H
#define FLOWLOG_API_ENGINE_H

#include "base/interner.h"
#include "eval/evaluator.h"
#include "front/front.h"
#include "include/flowlog.h"
#include "update/updater.h"

struct FlowlogRelation {
    const FlowlogEngine *engine;
    const Relation *core;
    uint32_t index;
    bool is_kept;
};

// Each is a bit, so that a call can name those that it is allowed in.
typedef enum Stage {
    STAGE_EMPTY = 1 << 0,
    STAGE_LOADED = 1 << 1,
    STAGE_PLANNED = 1 << 2, // what is kept is settled, and there are no results to read
    STAGE_COMMITTED = 1 << 3,
    STAGES_WITH_PROGRAM = STAGE_LOADED | STAGE_PLANNED | STAGE_COMMITTED
} Stage;

struct FlowlogEngine {
    Heap *heap; // holds everything but this struct
    FlowlogOptions options;
    Stage stage;
    bool is_out_of_memory;
    void *reserve;
    Heap *last_heap; // holds the messages from then on
    Diagnostics diagnostics;
    Text messages;
    Text value_text;
    Arena storage;

    LoadOptions load_options;
    Values *values;
    Program program;
    VEC(FlowlogRelation) relations; // the declared ones, which come first in the program
    Interner relation_names;
    bool *needed;
    Pool *pool;
    Evaluator *evaluator;
    Updater *updater;     // NULL unless the engine is incremental
    bool has_user_values; // or facts
};

// One call of the API. Each task uses the arguments that it needs.
typedef struct Call {
    FlowlogEngine *engine;
    const char *name; // of the function, for messages
    unsigned stages;
    bool (*task)(struct Call *call); // returns false after reporting an error
    bool ok;

    const FlowlogRelation *relation;
    NamedText text;
    size_t count;
    size_t column;
    const FlowlogValue *rows;
    FlowlogValue value;
    FlowlogVisitor *visit;
    FlowlogChangeVisitor *visit_change;
    FlowlogPrinter *print;
    void *context;
} Call;

// Runs the task in the engine's heap, after checking the stage and forgetting earlier messages.
FlowlogStatus engine_call(Call *call);

// Reports a mistake in the call, and returns false.
__attribute__((format(printf, 2, 3))) bool engine_refuse(const Call *call, const char *format, ...);

// False for NULL too.
bool engine_owns(const FlowlogEngine *engine, const FlowlogRelation *relation);

// These report a mistake in the call's relation, or its rows, or a damaged state.
bool engine_check_relation(const Call *call);
bool engine_check_readable(const Call *call);
bool engine_check_facts(const Call *call);
bool engine_check_intact(const Call *call);

// Hands the text to the call's printer.
bool engine_print_and_free(Call *call, Text *text);

// Call it before the user makes a value or gives a fact.
void engine_take_values(FlowlogEngine *engine);

// The facts and results, wherever the engine has them. Relations are named by their index.
void engine_insert(FlowlogEngine *engine, uint32_t relation, const Value *rows, size_t count);
uint64_t engine_size(const FlowlogEngine *engine, uint32_t relation);
void engine_scan(const FlowlogEngine *engine, uint32_t relation, FlowlogVisitor *visit,
                 void *context);

#endif
