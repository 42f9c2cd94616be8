// What only an incremental engine does: removals, changes, and saved states.
#include "api/engine.h"

#include "io/row_order.h"

#include <string.h>

static bool check_incremental(const Call *call) {
    return call->engine->updater || engine_refuse(call, "the engine is not incremental");
}

bool engine_check_intact(const Call *call) {
    return !call->engine->updater || !updater_is_damaged(call->engine->updater) ||
           engine_refuse(call, "the state that was loaded is damaged; delete its file");
}

static bool remove_facts(Call *call) {
    if (!check_incremental(call) || !engine_check_facts(call)) {
        return false;
    }
    engine_take_values(call->engine);
    updater_remove(call->engine->updater, call->relation->core->receiver, call->rows, call->count);
    return true;
}

FlowlogStatus flowlog_remove(FlowlogEngine *engine, const FlowlogRelation *relation,
                             const FlowlogValue *rows, size_t count) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, remove_facts,
                               .relation = relation, .rows = rows, .count = count});
}

// The rows that a relation has gained, or those that it has lost.
typedef struct Delivery {
    const Call *call;
    U32Vec rows;
    uint64_t count;
    bool is_added;
    bool goes_on;
} Delivery;

static bool collect_row(void *context, const FlowlogValue *row) {
    Delivery *delivery = context;
    vec_append(&delivery->rows, row, delivery->call->relation->core->arity);
    delivery->count++;
    return true;
}

static void deliver_rows(void *context) {
    Delivery *delivery = context;
    const Call *call = delivery->call;
    for (uint64_t i = 0; delivery->goes_on && i < delivery->count; i++) {
        const Value *row = delivery->rows.items + i * call->relation->core->arity;
        delivery->goes_on = call->visit_change(call->context, row, delivery->is_added);
    }
}

// Returns whether the visitor wants more.
static bool deliver(const Call *call, const Archive *archive, bool is_added) {
    Delivery delivery = {.call = call, .is_added = is_added, .goes_on = true};
    vec_reserve(&delivery.rows, 1);
    archive_scan(archive, collect_row, &delivery);
    sort_rows(call->engine->values, call->relation->core, &delivery.rows);
    heap_run_outside(deliver_rows, &delivery);
    vec_free(&delivery.rows);
    return delivery.goes_on;
}

static bool scan_changes(Call *call) {
    if (!check_incremental(call) || !engine_check_readable(call)) {
        return false;
    }
    if (call->engine->options.skips_changes) {
        return engine_refuse(call, "the engine was created with skips_changes");
    }
    const Updater *updater = call->engine->updater;
    if (deliver(call, updater_removed(updater, call->relation->index), false)) {
        deliver(call, updater_added(updater, call->relation->index), true);
    }
    return engine_check_intact(call);
}

FlowlogStatus flowlog_scan_changes(FlowlogEngine *engine, const FlowlogRelation *relation,
                                   FlowlogChangeVisitor *visit, void *context) {
    return engine_call(&(Call){engine, __func__, STAGE_COMMITTED, scan_changes,
                               .relation = relation, .visit_change = visit, .context = context});
}

bool flowlog_stratum_at(const FlowlogEngine *engine, size_t index, FlowlogStratum *stratum) {
    const FlowlogStratum *found = engine->updater ? updater_stratum(engine->updater, index) : NULL;
    if (found) {
        *stratum = *found;
    }
    return found;
}

static bool save_state(Call *call) {
    if (!check_incremental(call) || !engine_check_intact(call)) {
        return false;
    }
    int error = updater_save(call->engine->updater, call->text.name, call->text.text);
    return !error ||
           diagnose(&call->engine->diagnostics, SEVERITY_ERROR, (Place){.file = call->text.name},
                    "cannot be written: %s", strerror(error));
}

FlowlogStatus flowlog_save_state(FlowlogEngine *engine, const char *path, const char *label) {
    return engine_call(
        &(Call){engine, __func__, STAGE_COMMITTED, save_state, .text = {path, label}});
}

static bool load_state(Call *call) {
    FlowlogEngine *engine = call->engine;
    if (!check_incremental(call)) {
        return false;
    }
    if (engine->has_user_values || engine->stage == STAGE_COMMITTED) {
        return engine_refuse(call, "the engine has values or facts already");
    }
    if (updater_load(engine->updater, call->text.name, call->text.text, &engine->diagnostics)) {
        engine->stage = STAGE_COMMITTED;
    }
    return true;
}

FlowlogStatus flowlog_load_state(FlowlogEngine *engine, const char *path, const char *label,
                                 bool *loaded) {
    FlowlogStatus status = engine_call(
        &(Call){engine, __func__, STAGES_WITH_PROGRAM, load_state, .text = {path, label}});
    *loaded = status == FLOWLOG_OK && engine->stage == STAGE_COMMITTED;
    return status;
}
