#include "io/fact_writer.h"

#include <string.h>

enum {
    BATCH_BYTES = 1 << 18
};

typedef struct Writer {
    const FactSink *sink;
    Text batch;
    Text cell;
    bool is_ambiguous;
} Writer;

static void add_rfc4180_cell(Writer *writer, const Type *type, Value value) {
    Text *cell = &writer->cell;
    text_truncate(cell, 0);
    (type_has_fields(type) ? value_write_quoted : value_write)(writer->sink->values, type, value,
                                                               cell);
    text_add_char(&writer->batch, '"');
    for (size_t i = 0; i < cell->length; i++) {
        text_add(&writer->batch, cell->bytes[i] == '"' ? "\"" : "");
        text_add_char(&writer->batch, cell->bytes[i]);
    }
    text_add_char(&writer->batch, '"');
}

static void add_row(Writer *writer, const Value *rows, size_t first) {
    const FactSink *sink = writer->sink;
    const char *delimiter = sink->transfer->delimiter;
    Text *batch = &writer->batch;
    for (uint32_t column = 0; column < sink->relation->arity; column++) {
        const Type *type = sink->relation->columns[column].type;
        if (column > 0) {
            text_add(batch, delimiter);
        }
        size_t start = batch->length;
        if (sink->transfer->is_rfc4180 && (type->kind == TYPE_SYMBOL || type_has_fields(type))) {
            add_rfc4180_cell(writer, type, rows[first + column]);
            continue;
        }
        value_write(sink->values, type, rows[first + column], batch);
        if (type->kind == TYPE_SYMBOL && sink->transfer->filename) {
            const char *text = text_string(batch) + start;
            writer->is_ambiguous |= strchr(text, '\n') || strstr(text, delimiter);
        }
    }
    text_add(batch, sink->relation->arity ? "\n" : "()\n");
}

static void add_headers(Writer *writer) {
    const FactSink *sink = writer->sink;
    bool is_framed = !sink->transfer->filename;
    if (is_framed) {
        text_format(&writer->batch, "---------------\n%s\n", sink->relation->name);
    }
    if (sink->transfer->has_headers) {
        for (uint32_t column = 0; column < sink->relation->arity; column++) {
            text_add(&writer->batch, column ? sink->transfer->delimiter : "");
            text_add(&writer->batch, sink->relation->columns[column].name);
        }
        text_add_char(&writer->batch, '\n');
    }
    text_add(&writer->batch, is_framed ? "===============\n" : "");
}

static bool flush(Writer *writer) {
    const FactSink *sink = writer->sink;
    bool ok = sink->write(sink->context, text_string(&writer->batch), writer->batch.length);
    text_truncate(&writer->batch, 0);
    return ok;
}

bool write_facts(const FactSink *sink, const Value *rows, size_t count) {
    Writer writer = {.sink = sink};
    uint32_t arity = sink->relation->arity;
    add_headers(&writer);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        add_row(&writer, rows, i * arity);
        ok = writer.batch.length < BATCH_BYTES || flush(&writer);
    }
    text_add(&writer.batch, sink->transfer->filename ? "" : "===============\n");
    ok = ok && flush(&writer);
    if (writer.is_ambiguous) {
        diagnose(sink->diagnostics, SEVERITY_WARNING, sink->transfer->place,
                 "a symbol in '%s' holds the delimiter or a line end, so its file cannot be read "
                 "back; rfc4180=true would quote it",
                 sink->relation->name);
    }
    text_free(&writer.batch);
    text_free(&writer.cell);
    return ok;
}
