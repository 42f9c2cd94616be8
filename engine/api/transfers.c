// The program's I/O directives, and the reports.
#include "api/engine.h"
#include "base/file.h"
#include "base/path.h"
#include "explain/explain.h"
#include "io/fact_reader.h"
#include "io/fact_writer.h"
#include "io/row_order.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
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

static void deliver_text(void *context) {
    Call *call = context;
    call->ok = call->print(call->context, call->text.text, call->count);
}

static bool send_text(void *context, const char *bytes, size_t length) {
    Call printing = *(const Call *)context;
    printing.text.text = bytes;
    printing.count = length;
    heap_run_outside(deliver_text, &printing);
    return printing.ok || diagnose(&printing.engine->diagnostics, SEVERITY_ERROR, (Place){0},
                                   "the output could not be written");
}

static bool print_and_free(Call *call, Text *text) {
    bool ok = send_text(call, text_string(text), text->length);
    text_free(text);
    return ok;
}

// One .output directive being carried out.
typedef struct Output {
    FactSink sink;
    U32Vec rows;
    size_t row_count;
    int descriptor;
    int error;
    bool is_out_of_memory;
} Output;

static bool collect_row(void *context, const FlowlogValue *row) {
    Output *output = context;
    for (uint32_t i = 0; i < output->sink.relation->arity; i++) {
        output->rows.items[output->rows.count++] = row[i];
    }
    return true;
}

static bool write_to_file(void *context, const char *bytes, size_t length) {
    Output *output = context;
    output->error = file_write_all(output->descriptor, bytes, length);
    return output->error == 0;
}

static void write_rows(void *context) {
    const Output *output = context;
    write_facts(&output->sink, output->rows.items, output->row_count);
}

static int fill_file(void *context, int descriptor) {
    Output *output = context;
    output->descriptor = descriptor;
    output->sink.write = write_to_file;
    output->sink.context = output;
    output->is_out_of_memory = !heap_run(heap_current(), write_rows, output);
    return output->is_out_of_memory ? ENOMEM : output->error;
}

static bool write_output(Call *call, Transfer transfer) {
    FlowlogEngine *engine = call->engine;
    const char *folder = call->text.name;
    transfer.has_headers |= !folder;
    transfer.filename = folder ? transfer.filename : NULL;
    const Relation *relation = &engine->program.relations[transfer.relation];
    Output output = {
        .sink = {&transfer, relation, engine->values, &engine->diagnostics, send_text, call},
        .row_count = engine_size(engine, transfer.relation)};
    vec_reserve(&output.rows, output.row_count * relation->arity);
    engine_scan(engine, transfer.relation, collect_row, &output);
    sort_rows(engine->values, relation, &output.rows);
    bool ok = check_intact(call);
    if (ok && transfer.filename) {
        Arena paths = {0};
        const char *path = path_join(&paths, folder, transfer.filename);
        int error = folder_create(folder);
        error = error ? error : file_replace_with(path, fill_file, &output);
        if (output.is_out_of_memory) {
            heap_fail();
        }
        ok = !error || diagnose(&engine->diagnostics, SEVERITY_ERROR, (Place){.file = path},
                                "cannot be written: %s", strerror(error));
        arena_free(&paths);
    } else if (ok) {
        ok = write_facts(&output.sink, output.rows.items, output.row_count);
    }
    vec_free(&output.rows);
    return ok;
}

static bool write_outputs(Call *call) {
    const Program *program = &call->engine->program;
    bool ok = true;
    for (uint32_t i = 0; ok && i < program->transfer_count; i++) {
        const Transfer *transfer = &program->transfers[i];
        if (transfer->kind == TRANSFER_OUTPUT) {
            ok = write_output(call, *transfer);
        } else if (transfer->kind == TRANSFER_PRINTSIZE) {
            Text line = {0};
            text_format(&line, "%s\t%" PRIu64 "\n", program->relations[transfer->relation].name,
                        engine_size(call->engine, transfer->relation));
            ok = print_and_free(call, &line);
        }
    }
    return ok;
}

FlowlogStatus flowlog_write_outputs(FlowlogEngine *engine, const char *folder,
                                    FlowlogPrinter *print, void *context) {
    return engine_call(&(Call){engine, __func__, STAGE_COMMITTED, write_outputs,
                               .text.name = folder, .print = print, .context = context});
}

static bool print_plan(Call *call) {
    FlowlogEngine *engine = call->engine;
    Text plan = {0};
    engine->stage = engine->stage == STAGE_LOADED ? STAGE_PLANNED : engine->stage;
    evaluator_print_plan(engine->evaluator, &plan);
    return print_and_free(call, &plan);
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
    return print_and_free(call, &profile);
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
    if (!engine->relations.items[question.relation].is_kept) {
        return engine_refuse(call, "'%s' is not an output, and was not kept",
                             engine->program.relations[question.relation].name);
    }
    Text tree = {0};
    History history = {&engine->program, engine->values, engine->evaluator, NULL};
    history_record(&history, question.relation);
    engine->stage = STAGE_COMMITTED;
    bool ok = explain(&history, &question, &tree, &engine->diagnostics);
    history_free(&history);
    return ok && print_and_free(call, &tree);
}

FlowlogStatus flowlog_print_derivation(FlowlogEngine *engine, const char *tuple,
                                       FlowlogPrinter *print, void *context) {
    return engine_call(&(Call){engine, __func__, STAGES_WITH_PROGRAM, print_derivation,
                               .text.text = tuple, .print = print, .context = context});
}
