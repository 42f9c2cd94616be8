// Relations and values: facts in, evaluation, and rows out.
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

bool flowlog_is_needed(const FlowlogEngine *engine, const FlowlogRelation *relation) {
    return engine->needed[relation->index];
}

static bool intern(Call *call) {
    call->value = values_symbol_alone(call->engine->values, call->text.text, call->count);
    return true;
}

FlowlogStatus flowlog_intern(FlowlogEngine *engine, const char *bytes, size_t length,
                             FlowlogValue *symbol) {
    Call call = {engine, __func__,           STAGE_EMPTY | STAGES_WITH_PROGRAM,
                 intern, .text.text = bytes, .count = length};
    FlowlogStatus status = engine_call(&call);
    *symbol = call.value;
    return status;
}

const char *flowlog_symbol_text(const FlowlogEngine *engine, FlowlogValue symbol, size_t *length) {
    return symbol < values_symbol_count(engine->values)
               ? values_symbol_text(engine->values, symbol, length)
               : NULL;
}

static bool check_relation(const Call *call) {
    return (call->relation && call->relation->engine == call->engine) ||
           engine_refuse(call, "the relation is not one of this program's");
}

static bool insert(Call *call) {
    if (!check_relation(call)) {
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
    if (call->count > 0) {
        evaluator_insert(call->engine->evaluator, core->receiver, call->rows, call->count);
    }
    return true;
}

FlowlogStatus flowlog_insert(FlowlogEngine *engine, const FlowlogRelation *relation,
                             const FlowlogValue *rows, size_t count) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, insert, .relation = relation,
                               .rows = rows, .count = count});
}

static bool keep(Call *call) {
    FlowlogEngine *engine = call->engine;
    if (!check_relation(call)) {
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
    evaluator_run(engine->evaluator);
    engine->stage = STAGE_COMMITTED;
    return true;
}

FlowlogStatus flowlog_commit(FlowlogEngine *engine) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, commit, .ok = false});
}

uint64_t flowlog_size(const FlowlogEngine *engine, const FlowlogRelation *relation) {
    return engine->stage == STAGE_COMMITTED && relation->is_kept
               ? evaluator_size(engine->evaluator, relation->index)
               : 0;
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

static bool scan(Call *call) {
    if (!check_relation(call)) {
        return false;
    }
    if (!call->relation->is_kept) {
        return engine_refuse(call, "'%s' is not an output, and was not kept",
                             call->relation->core->name);
    }
    evaluator_scan(call->engine->evaluator, call->relation->index, visit_row, call);
    return true;
}

FlowlogStatus flowlog_scan(FlowlogEngine *engine, const FlowlogRelation *relation,
                           FlowlogVisitor *visit, void *context) {
    return engine_call(&(Call){engine, __func__, STAGE_COMMITTED, scan, .relation = relation,
                               .visit = visit, .context = context});
}

static void write_value(void *context) {
    const Call *call = context;
    FlowlogEngine *engine = call->engine;
    text_truncate(&engine->value_text, 0);
    value_write(engine->values, call->relation->core->columns[call->count].type, call->value,
                &engine->value_text);
}

const char *flowlog_value_text(FlowlogEngine *engine, const FlowlogRelation *relation,
                               size_t column, FlowlogValue value) {
    Call call = {.engine = engine, .relation = relation, .count = column, .value = value};
    bool ok = values_has(engine->values, relation->core->columns[column].type, value) &&
              heap_run(engine->heap, write_value, &call);
    return ok ? text_string(&engine->value_text) : NULL;
}
