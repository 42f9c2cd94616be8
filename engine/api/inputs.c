// The .input directives.
#include "api/engine.h"

#include "base/path.h"
#include "io/fact_reader.h"

#include <errno.h>
#include <unistd.h>

typedef struct Insertion {
    FlowlogEngine *engine;
    uint32_t relation;
    bool *is_replaced; // by relation
} Insertion;

// A relation keeps its facts until one of its files has been read without an error.
static void insert_rows(void *context, const Value *rows, size_t count) {
    const Insertion *insertion = context;
    FlowlogEngine *engine = insertion->engine;
    if (engine->updater && !insertion->is_replaced[insertion->relation]) {
        insertion->is_replaced[insertion->relation] = true;
        updater_remove_all(engine->updater,
                           engine->program.relations[insertion->relation].receiver);
    }
    engine_insert(engine, insertion->relation, rows, count);
}

static uint32_t count_inputs(const Program *program, uint32_t relation) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < program->transfer_count; i++) {
        count += program->transfers[i].kind == TRANSFER_INPUT &&
                 program->transfers[i].relation == relation;
    }
    return count;
}

// An incremental engine does not parse a relation's one file again if it is unchanged.
static bool read_input(Insertion *insertion, const Transfer *transfer, const char *path) {
    FlowlogEngine *engine = insertion->engine;
    const Relation *relation = &engine->program.relations[transfer->relation];
    if (engine->options.optional_inputs && access(path, F_OK) != 0 && errno == ENOENT) {
        diagnose(&engine->diagnostics, SEVERITY_WARNING, (Place){.file = path},
                 "there is no such file, so '%s' gets no facts from it", relation->name);
        return true;
    }
    bool is_tracked = engine->updater && count_inputs(&engine->program, transfer->relation) == 1;
    uint64_t known = is_tracked ? updater_source(engine->updater, relation->receiver) : 0;
    uint64_t digest = known;
    FactSource source = {path,
                         transfer,
                         relation,
                         engine->values,
                         engine->pool,
                         &engine->diagnostics,
                         is_tracked ? &digest : NULL};
    if (!read_facts(&source, insert_rows, insertion)) {
        return false;
    }
    if (!is_tracked || digest != known) {
        insert_rows(insertion, NULL, 0);
    }
    if (is_tracked) {
        updater_set_source(engine->updater, relation->receiver, digest);
    }
    return true;
}

static bool read_inputs(Call *call) {
    FlowlogEngine *engine = call->engine;
    engine_take_values(engine);
    Arena arena = {0};
    bool *is_replaced = arena_array(&arena, bool, engine->program.relation_count);
    bool ok = true;
    for (uint32_t i = 0; ok && i < engine->program.transfer_count; i++) {
        const Transfer *transfer = &engine->program.transfers[i];
        if (transfer->kind == TRANSFER_INPUT && engine->needed[transfer->relation]) {
            ok = read_input(&(Insertion){engine, transfer->relation, is_replaced}, transfer,
                            transfer->filename
                                ? path_join(&arena, call->text.name, transfer->filename)
                                : "/dev/stdin");
        }
    }
    arena_free(&arena);
    return ok;
}

FlowlogStatus flowlog_read_inputs(FlowlogEngine *engine, const char *folder) {
    return engine_call(
        &(Call){engine, __func__, STAGES_WITH_PROGRAM, read_inputs, .text.name = folder});
}
