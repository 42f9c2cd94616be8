// Relations: facts in, evaluation, and rows out.
#include "api/engine.h"

#include <string.h>

const FlowlogRelation *flowlog_relation_at(const FlowlogEngine *engine, size_t index) {
    return index < engine->relations.count ? &engine->relations.items[index] : NULL;
}

const FlowlogRelation *flowlog_find_relation(const FlowlogEngine *engine, const char *name) {
    return flowlog_relation_at(engine, interner_find(&engine->relation_names, name, strlen(name)));
}

const char *flowlog_relation_name(const FlowlogRelation *relation) {
    return relation->core->name;
}

size_t flowlog_relation_arity(const FlowlogRelation *relation) {
    return relation->core->arity;
}

FlowlogType flowlog_column_type(const FlowlogRelation *relation, size_t column) {
    static const FlowlogType types[] = {
        [TYPE_SYMBOL] = FLOWLOG_SYMBOL,     [TYPE_NUMBER] = FLOWLOG_NUMBER,
        [TYPE_UNSIGNED] = FLOWLOG_UNSIGNED, [TYPE_FLOAT] = FLOWLOG_FLOAT,
        [TYPE_RECORD] = FLOWLOG_RECORD,     [TYPE_VARIANT] = FLOWLOG_RECORD,
    };
    return types[relation->core->columns[column].type->kind];
}

bool flowlog_is_input(const FlowlogRelation *relation) {
    return relation->core->is_input;
}

bool flowlog_is_output(const FlowlogRelation *relation) {
    const Program *program = &relation->engine->program;
    bool is_output = false;
    for (uint32_t i = 0; i < program->transfer_count; i++) {
        is_output |= program->transfers[i].kind == TRANSFER_OUTPUT &&
                     program->transfers[i].relation == relation->index;
    }
    return is_output;
}

bool flowlog_is_needed(const FlowlogEngine *engine, const FlowlogRelation *relation) {
    return engine_owns(engine, relation) && engine->needed[relation->index];
}

bool engine_owns(const FlowlogEngine *engine, const FlowlogRelation *relation) {
    return relation && relation->engine == engine;
}

bool engine_check_relation(const Call *call) {
    return engine_owns(call->engine, call->relation) ||
           engine_refuse(call, "the relation is not one of this program's");
}

bool engine_check_facts(const Call *call) {
    if (!engine_check_relation(call)) {
        return false;
    }
    const Relation *core = call->relation->core;
    if (!core->is_input) {
        return engine_refuse(call, "'%s' is not an .input relation", core->name);
    }
    for (uint32_t column = 0; column < core->arity; column++) {
        const Type *type = core->columns[column].type;
        for (size_t row = 0; row < call->count; row++) {
            Value value = call->rows[row * core->arity + column];
            if (!values_has(call->engine->values, type, value)) {
                return engine_refuse(call, "in row %zu for '%s', %u is not the id of a %s", row,
                                     core->name, value, type_kind_name(type->kind));
            }
        }
    }
    return true;
}

void engine_insert(FlowlogEngine *engine, uint32_t relation, const Value *rows, size_t count) {
    uint32_t receiver = engine->program.relations[relation].receiver;
    engine_take_values(engine);
    if (engine->updater) {
        updater_insert(engine->updater, receiver, rows, count);
    } else {
        evaluator_insert(engine->evaluator, receiver, rows, count);
    }
}

static bool insert(Call *call) {
    if (!engine_check_facts(call)) {
        return false;
    }
    engine_insert(call->engine, call->relation->index, call->rows, call->count);
    return true;
}

FlowlogStatus flowlog_insert(FlowlogEngine *engine, const FlowlogRelation *relation,
                             const FlowlogValue *rows, size_t count) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, insert, .relation = relation,
                               .rows = rows, .count = count});
}

static bool keep(Call *call) {
    FlowlogEngine *engine = call->engine;
    if (!engine_check_relation(call)) {
        return false;
    }
    if (call->relation->core->is_substituted) {
        return engine_refuse(call, "'%s' is inline, and has no rows of its own",
                             call->relation->core->name);
    }
    uint32_t index = call->relation->index;
    engine->relations.items[index].is_kept = true;
    engine->needed[index] = true;
    program_mark_needed(&engine->program, engine->needed);
    evaluator_want(engine->evaluator, index);
    return true;
}

FlowlogStatus flowlog_keep(FlowlogEngine *engine, const FlowlogRelation *relation) {
    return engine_call(&(Call){engine, __func__, STAGE_LOADED, keep, .relation = relation});
}

static bool commit(Call *call) {
    FlowlogEngine *engine = call->engine;
    values_seal(engine->values);
    if (engine->updater) {
        updater_commit(engine->updater);
    } else {
        evaluator_run(engine->evaluator);
    }
    engine->stage = STAGE_COMMITTED;
    return engine_check_intact(call);
}

FlowlogStatus flowlog_commit(FlowlogEngine *engine) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, commit, .ok = false});
}

uint64_t engine_size(const FlowlogEngine *engine, uint32_t relation) {
    return engine->updater ? updater_tuples(engine->updater, relation)->tuples
                           : evaluator_size(engine->evaluator, relation);
}

uint64_t flowlog_size(const FlowlogEngine *engine, const FlowlogRelation *relation) {
    return engine->stage == STAGE_COMMITTED && engine_owns(engine, relation) && relation->is_kept
               ? engine_size(engine, relation->index)
               : 0;
}

void engine_scan(const FlowlogEngine *engine, uint32_t relation, FlowlogVisitor *visit,
                 void *context) {
    if (engine->updater) {
        archive_scan(updater_tuples(engine->updater, relation), visit, context);
    } else {
        evaluator_scan(engine->evaluator, relation, visit, context);
    }
}

static void deliver_row(void *context) {
    Call *call = context;
    call->ok = call->visit(call->context, call->rows);
}

static bool visit_row(void *context, const FlowlogValue *row) {
    Call *call = context;
    call->rows = row;
    heap_run_outside(deliver_row, call);
    return call->ok;
}

bool engine_check_readable(const Call *call) {
    return engine_check_relation(call) &&
           (call->relation->is_kept ||
            engine_refuse(call, "'%s' is not an output, and was not kept",
                          call->relation->core->name));
}

static bool scan(Call *call) {
    if (!engine_check_readable(call)) {
        return false;
    }
    engine_scan(call->engine, call->relation->index, visit_row, call);
    return engine_check_intact(call);
}

FlowlogStatus flowlog_scan(FlowlogEngine *engine, const FlowlogRelation *relation,
                           FlowlogVisitor *visit, void *context) {
    return engine_call(&(Call){engine, __func__, STAGE_COMMITTED, scan, .relation = relation,
                               .visit = visit, .context = context});
}
