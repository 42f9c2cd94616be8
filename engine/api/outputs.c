// The .output and .printsize directives.
#include "api/engine.h"

#include "base/file.h"
#include "base/path.h"
#include "io/fact_writer.h"
#include "io/row_order.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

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

bool engine_print_and_free(Call *call, Text *text) {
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
    bool ok = engine_check_intact(call);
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
            ok = engine_print_and_free(call, &line);
        }
    }
    return ok;
}

FlowlogStatus flowlog_write_outputs(FlowlogEngine *engine, const char *folder,
                                    FlowlogPrinter *print, void *context) {
    return engine_call(&(Call){engine, __func__, STAGE_COMMITTED, write_outputs,
                               .text.name = folder, .print = print, .context = context});
}
