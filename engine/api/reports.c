// The reports for people: plans, profiles and derivations.
#include "api/engine.h"

#include "explain/explain.h"

static bool print_plan(Call *call) {
    FlowlogEngine *engine = call->engine;
    Text plan = {0};
    engine->stage = engine->stage == STAGE_LOADED ? STAGE_PLANNED : engine->stage;
    evaluator_print_plan(engine->evaluator, &plan);
    return engine_print_and_free(call, &plan);
}

FlowlogStatus flowlog_print_plan(FlowlogEngine *engine, FlowlogPrinter *print, void *context) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, print_plan, .print = print,
                               .context = context});
}

static bool print_profile(Call *call) {
    Text profile = {0};
    FlowlogStratum stratum;
    for (size_t i = 0; flowlog_stratum_at(call->engine, i, &stratum); i++) {
        static const char *const outcomes[] = {"skipped", "updated", "recomputed"};
        text_add(&profile, i ? "" : "  seconds  outcome     stratum\n");
        text_format(&profile, "%9.3f  %-10s  %s\n", stratum.seconds, outcomes[stratum.outcome],
                    stratum.name);
    }
    text_add(&profile, profile.length ? "\n" : "");
    evaluator_print_profile(call->engine->evaluator, &profile);
    return engine_print_and_free(call, &profile);
}

FlowlogStatus flowlog_print_profile(FlowlogEngine *engine, FlowlogPrinter *print, void *context) {
    return engine_call(&(Call){engine, __func__, STAGE_COMMITTED, print_profile, .print = print,
                               .context = context});
}

static bool print_derivation(Call *call) {
    FlowlogEngine *engine = call->engine;
    if (engine->updater) {
        return engine_refuse(call, "the engine is incremental");
    }
    values_seal(engine->values);
    Question question;
    if (!question_read(&question, call->text.text, &engine->program, engine->values,
                       &engine->diagnostics)) {
        return false;
    }
    call->relation = &engine->relations.items[question.relation];
    if (!engine_check_readable(call)) {
        return false;
    }
    Text tree = {0};
    History history = {&engine->program, engine->values, engine->evaluator, NULL};
    history_record(&history, question.relation);
    engine->stage = STAGE_COMMITTED;
    bool ok = explain(&history, &question, &tree, &engine->diagnostics);
    history_free(&history);
    return ok && engine_print_and_free(call, &tree);
}

FlowlogStatus flowlog_print_derivation(FlowlogEngine *engine, const char *tuple,
                                       FlowlogPrinter *print, void *context) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, print_derivation,
                               .text.text = tuple, .print = print, .context = context});
}
