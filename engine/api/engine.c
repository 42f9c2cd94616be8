// An engine's life, its messages, and loading.
#include "api/engine.h"

#include "eval/exhaustion.h"
#include "update/inputs.h"

#include <string.h>

enum {
    RESERVE_BYTES = 256 << 10
};

bool engine_refuse(const Call *call, const char *format, ...) {
    Text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    diagnose(&call->engine->diagnostics, SEVERITY_ERROR, (Place){0}, "%s(): %s", call->name,
             text_string(&message));
    text_free(&message);
    return false;
}

static const char *why_not(Stage stage, unsigned allowed) {
    if (stage == STAGE_EMPTY) {
        return "no program is loaded";
    }
    if (allowed == STAGE_EMPTY) {
        return "a program is loaded already";
    }
    return allowed == STAGE_LOADED ? "the program has been planned already"
                                   : "nothing has been committed";
}

static void run_call(void *context) {
    Call *call = context;
    FlowlogEngine *engine = call->engine;
    if (engine->diagnostics.list.count > 0) {
        diagnostics_free(&engine->diagnostics);
    }
    call->ok = engine->stage & call->stages
                   ? call->task(call)
                   : engine_refuse(call, "%s", why_not(engine->stage, call->stages));
}

static void describe_exhaustion(void *context) {
    FlowlogEngine *engine = context;
    const Database *database = engine->evaluator ? evaluator_database(engine->evaluator) : NULL;
    Place place = database ? exhaustion_place(database) : (Place){0};
    if (heap_met_limit(engine->heap)) {
        diagnose(&engine->diagnostics, SEVERITY_ERROR, place,
                 "out of memory: the limit of %.6g MB is reached",
                 (double)engine->options.memory_limit / (1 << 20));
    } else {
        diagnose(&engine->diagnostics, SEVERITY_ERROR, place, "out of memory");
    }
    if (database) {
        exhaustion_describe(database, &engine->diagnostics);
    }
}

// The reserve makes room for the messages, where it is the system that has no more.
static void give_up(FlowlogEngine *engine) {
    engine->is_out_of_memory = true;
    engine->diagnostics = (Diagnostics){0};
    engine->messages = (Text){0};
    mem_free(engine->reserve);
    engine->last_heap = heap_create();
    if (engine->last_heap && !heap_run(engine->last_heap, describe_exhaustion, engine)) {
        heap_destroy(engine->last_heap);
        engine->last_heap = NULL;
    }
}

FlowlogStatus engine_call(Call *call) {
    FlowlogEngine *engine = call->engine;
    if (!engine->is_out_of_memory && !heap_run(engine->heap, run_call, call)) {
        give_up(engine);
    }
    return engine->is_out_of_memory ? FLOWLOG_NO_MEMORY : call->ok ? FLOWLOG_OK : FLOWLOG_ERROR;
}

static void equip(void *context) {
    FlowlogEngine *engine = context;
    engine->values = values_create();
    engine->reserve = mem_alloc(RESERVE_BYTES, 1);
    heap_set_limit(engine->heap, engine->options.memory_limit);
}

FlowlogEngine *flowlog_create(const FlowlogOptions *options) {
    FlowlogEngine *engine = calloc(1, sizeof *engine);
    if (!engine) {
        return NULL;
    }
    engine->options = options ? *options : (FlowlogOptions){0};
    engine->stage = STAGE_EMPTY;
    engine->heap = heap_create();
    if (!engine->heap || !heap_run(engine->heap, equip, engine)) {
        flowlog_destroy(engine);
        return NULL;
    }
    return engine;
}

void flowlog_destroy(FlowlogEngine *engine) {
    if (!engine) {
        return;
    }
    if (engine->pool) {
        pool_destroy(engine->pool);
    }
    if (engine->updater) {
        updater_release(engine->updater);
    }
    values_destroy(engine->values);
    heap_destroy(engine->heap);
    heap_destroy(engine->last_heap);
    free(engine);
}

typedef struct Rendering {
    FlowlogEngine *engine;
    bool colour;
} Rendering;

static void render_messages(void *context) {
    const Rendering *rendering = context;
    FlowlogEngine *engine = rendering->engine;
    text_truncate(&engine->messages, 0);
    diagnostics_render(&engine->diagnostics, rendering->colour, &engine->messages);
}

const char *flowlog_messages(FlowlogEngine *engine, bool colour) {
    Heap *heap = engine->is_out_of_memory ? engine->last_heap : engine->heap;
    bool has_memory = heap && heap_run(heap, render_messages, &(Rendering){engine, colour});
    return has_memory ? text_string(&engine->messages) : "error: out of memory\n";
}

static NamedText keep_text(const Call *call) {
    Arena *storage = &call->engine->storage;
    return (NamedText){arena_string(storage, call->text.name),
                       arena_string(storage, call->text.text)};
}

static bool add_include_folder(Call *call) {
    vec_push(&call->engine->load_options.include_folders, keep_text(call).name);
    return true;
}

FlowlogStatus flowlog_add_include_folder(FlowlogEngine *engine, const char *folder) {
    return engine_call(
        &(Call){engine, __func__, STAGE_EMPTY, add_include_folder, .text = {folder, ""}});
}

static bool add_include_text(Call *call) {
    vec_push(&call->engine->load_options.include_texts, keep_text(call));
    return true;
}

FlowlogStatus flowlog_add_include_text(FlowlogEngine *engine, const char *name, const char *text) {
    return engine_call(
        &(Call){engine, __func__, STAGE_EMPTY, add_include_text, .text = {name, text}});
}

static bool define(Call *call) {
    if (strchr(call->text.name, '\n') || strchr(call->text.text, '\n')) {
        return engine_refuse(call, "a macro cannot hold a line end");
    }
    vec_push(&call->engine->load_options.macros, keep_text(call));
    return true;
}

FlowlogStatus flowlog_define(FlowlogEngine *engine, const char *name, const char *value) {
    return engine_call(
        &(Call){engine, __func__, STAGE_EMPTY, define, .text = {name, value ? value : "1"}});
}

typedef struct ProgressReport {
    const FlowlogOptions *options;
    uint64_t tuples;
} ProgressReport;

static void deliver_progress(void *context) {
    const ProgressReport *report = context;
    report->options->progress(report->options->progress_context, report->tuples);
}

static void report_progress(void *context, uint64_t tuples) {
    heap_run_outside(deliver_progress, &(ProgressReport){context, tuples});
}

static void start_evaluator(FlowlogEngine *engine) {
    FlowlogOptions options = engine->options;
    options.threads = engine->program.shows_ids ? 1 : options.threads;
    options.progress = options.progress ? report_progress : NULL;
    options.progress_context = &engine->options;
    engine->pool = pool_create(options.threads);
    engine->evaluator = evaluator_create(&engine->program, engine->values, engine->pool, &options);
    engine->updater = options.incremental ? updater_create(engine->evaluator) : NULL;
}

// To ignore an option of a later version could give another answer than the caller expects.
static bool check_options(const Call *call) {
    const FlowlogOptions *options = &call->engine->options;
    for (size_t i = 0; i < COUNT_OF(options->reserved); i++) {
        if (options->reserved[i]) {
            return engine_refuse(call, "the options have a field that version " FLOWLOG_VERSION
                                       " does not know");
        }
    }
    return true;
}

static bool load(Call *call) {
    FlowlogEngine *engine = call->engine;
    Program *program = &engine->program;
    if (!check_options(call) || !program_load(program, call->text, &engine->load_options,
                                              engine->values, &engine->diagnostics)) {
        return false;
    }
    if (engine->options.incremental) {
        program_separate_facts(program);
    }
    start_evaluator(engine);
    engine->needed = arena_array(&engine->storage, bool, program->relation_count);
    for (uint32_t i = 0; i < program->relation_count && *program->relations[i].name != '@'; i++) {
        const Relation *core = &program->relations[i];
        vec_push(&engine->relations, (FlowlogRelation){engine, core, i, core->is_output});
        interner_add_string(&engine->relation_names, core->name);
        engine->needed[i] = core->is_output;
        if (core->is_output) {
            evaluator_want(engine->evaluator, i);
        }
    }
    program_mark_needed(program, engine->needed);
    engine->stage = STAGE_LOADED;
    return true;
}

FlowlogStatus flowlog_load_file(FlowlogEngine *engine, const char *path) {
    return engine_call(&(Call){engine, __func__, STAGE_EMPTY, load, .text = {path, NULL}});
}

FlowlogStatus flowlog_load_text(FlowlogEngine *engine, const char *name, const char *text) {
    return engine_call(&(Call){engine, __func__, STAGE_EMPTY, load, .text = {name, text}});
}
