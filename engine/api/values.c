// Values, to and from text.
#include "api/engine.h"

#include "io/value_reader.h"

void engine_take_values(FlowlogEngine *engine) {
    values_index(engine->values, engine->pool);
    engine->has_user_values = true;
}

static bool intern(Call *call) {
    engine_take_values(call->engine);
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

static void write_value(void *context) {
    const Call *call = context;
    FlowlogEngine *engine = call->engine;
    text_truncate(&engine->value_text, 0);
    value_write(engine->values, call->relation->core->columns[call->column].type, call->value,
                &engine->value_text);
}

const char *flowlog_value_text(FlowlogEngine *engine, const FlowlogRelation *relation,
                               size_t column, FlowlogValue value) {
    Call call = {.engine = engine, .relation = relation, .column = column, .value = value};
    bool ok = engine_owns(engine, relation) && column < relation->core->arity &&
              values_has(engine->values, relation->core->columns[column].type, value) &&
              heap_run(engine->heap, write_value, &call);
    return ok ? text_string(&engine->value_text) : NULL;
}

static bool read_value(Call *call) {
    if (!engine_check_relation(call)) {
        return false;
    }
    const Relation *core = call->relation->core;
    if (call->column >= core->arity) {
        return engine_refuse(call, "'%s' has no column %zu", core->name, call->column);
    }
    const Column *column = &core->columns[call->column];
    engine_take_values(call->engine);
    ReadError error = {0};
    bool ok = value_read(call->engine->values, column->type, call->text.text, call->count,
                         &call->value, &error) ||
              diagnose(&call->engine->diagnostics, SEVERITY_ERROR, (Place){0},
                       "%s, for column '%s' of '%s'", text_string(&error.message), column->name,
                       core->name);
    text_free(&error.message);
    return ok;
}

FlowlogStatus flowlog_read_value(FlowlogEngine *engine, const FlowlogRelation *relation,
                                 size_t column, const char *bytes, size_t length,
                                 FlowlogValue *value) {
    Call call = {engine,
                 __func__,
                 STAGES_WITH_PROGRAM,
                 read_value,
                 .relation = relation,
                 .text.text = bytes,
                 .count = length,
                 .column = column};
    FlowlogStatus status = engine_call(&call);
    *value = call.value;
    return status;
}
