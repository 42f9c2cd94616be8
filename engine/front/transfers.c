// The parameters of .input, .output and .printsize.
#include "front/schema.h"

#include <string.h>

typedef enum Parameter {
    PARAMETER_IO,
    PARAMETER_FILENAME,
    PARAMETER_DELIMITER,
    PARAMETER_HEADERS,
    PARAMETER_RFC4180,
    PARAMETER_COLUMNS,
    PARAMETER_COUNT
} Parameter;

static const char *const parameter_names[] = {"IO",      "filename", "delimiter",
                                              "headers", "rfc4180",  "columns"};

// Sets each given parameter's value in `values`, which is indexed by Parameter.
static void sort_parameters(Loader *loader, const NodeList *parameters, const Node **values) {
    vec_each (parameter, parameters) {
        Suggestion suggestion = {.written = (*parameter)->text};
        size_t index = 0;
        for (; index < PARAMETER_COUNT && strcmp(parameter_names[index], suggestion.written) != 0;
             index++) {
            suggestion_consider(&suggestion, parameter_names[index]);
        }
        if (index < PARAMETER_COUNT) {
            values[index] = node_operand(*parameter, 0);
        } else {
            loader_error(loader, (*parameter)->place, "the parameter '%s' is not supported%s",
                         suggestion.written, suggestion_text(&loader->arena, &suggestion));
        }
    }
}

static bool read_flag(Loader *loader, const Node *value) {
    if (!value || strcmp(value->text, "false") == 0) {
        return false;
    }
    return strcmp(value->text, "true") == 0 ||
           loader_error(loader, value->place, "expected true or false");
}

static const char *read_filename(Loader *loader, const Node **values, TransferKind kind,
                                 const char *relation) {
    Arena *storage = &loader->program->storage;
    const Node *io = values[PARAMETER_IO];
    const char *stream = kind == TRANSFER_INPUT ? "stdin" : "stdout";
    if (io && strcmp(io->text, stream) != 0 && strcmp(io->text, "file") != 0) {
        loader_error(loader, io->place, "IO=%s is not supported; use file or %s", io->text, stream);
    }
    if (kind == TRANSFER_PRINTSIZE || (io && strcmp(io->text, stream) == 0)) {
        return NULL;
    }
    return values[PARAMETER_FILENAME]
               ? arena_string(storage, values[PARAMETER_FILENAME]->text)
               : arena_format(storage, "%s.%s", relation, kind == TRANSFER_INPUT ? "facts" : "csv");
}

static const char *read_delimiter(Loader *loader, const Node *value, bool is_rfc4180) {
    if (!value) {
        return is_rfc4180 ? "," : "\t";
    }
    if (!*value->text || strpbrk(value->text, is_rfc4180 ? "\r\n\"" : "\r\n")) {
        loader_error(loader, value->place, "a delimiter cannot be empty, or hold a line end%s",
                     is_rfc4180 ? " or a quote" : "");
    }
    return strcmp(value->text, "\\t") == 0 ? "\t"
                                           : arena_string(&loader->program->storage, value->text);
}

// The value lists, between colons, the cell of a line that each column is read from.
static const uint32_t *read_cells(Loader *loader, const Node *value, TransferKind kind,
                                  uint32_t arity) {
    enum {
        MAX_CELL = 9999
    };
    if (!value) {
        return NULL;
    }
    uint32_t *cells = arena_array(&loader->program->storage, uint32_t, arity);
    const char *next = value->text;
    bool ok = kind == TRANSFER_INPUT;
    for (uint32_t i = 0; ok && i < arity; i++) {
        char *end;
        unsigned long cell = strtoul(next, &end, 10);
        ok = end != next && cell <= MAX_CELL && *end == (i + 1 < arity ? ':' : '\0');
        cells[i] = (uint32_t)cell;
        next = end + 1;
    }
    if (!ok) {
        loader_error(loader, value->place,
                     "'columns' is for .input, and lists one cell for each column, as in \"2:0\"");
    }
    return cells;
}

static bool is_repeat(const Schema *schema, const Transfer *transfer) {
    vec_each (other, &schema->transfers) {
        if (other->relation == transfer->relation && other->kind == transfer->kind &&
            !other->filename && !transfer->filename) {
            return true;
        }
    }
    return false;
}

static void declare_transfer(Schema *schema, ScopedItem source) {
    Loader *loader = schema->loader;
    const Item *item = source.item;
    Transfer transfer = {.kind = item->transfer, .place = item->name->place};
    if (!schema_find_relation(schema, source.scope, item->name, &transfer.relation)) {
        return;
    }
    DeclaredRelation *relation = schema->relations.items[transfer.relation];
    if (relation->qualifiers & QUALIFIER_INLINE) {
        loader_error(loader, transfer.place, "'%s' is inline, so it cannot be read or written",
                     relation->core.name);
    }
    relation->core.is_input |= transfer.kind == TRANSFER_INPUT;
    relation->core.is_output |= transfer.kind != TRANSFER_INPUT;
    const Node *values[PARAMETER_COUNT] = {0};
    sort_parameters(loader, &item->parts, values);
    transfer.filename = read_filename(loader, values, transfer.kind, relation->core.name);
    transfer.has_headers = read_flag(loader, values[PARAMETER_HEADERS]);
    transfer.is_rfc4180 = read_flag(loader, values[PARAMETER_RFC4180]);
    transfer.delimiter = read_delimiter(loader, values[PARAMETER_DELIMITER], transfer.is_rfc4180);
    transfer.cells =
        read_cells(loader, values[PARAMETER_COLUMNS], transfer.kind, relation->core.arity);
    if (transfer.filename || !is_repeat(schema, &transfer)) {
        vec_push(&schema->transfers, transfer);
    }
}

void schema_declare_transfers(Schema *schema, const ScopedItems *items) {
    vec_each (source, items) {
        if (source->item->kind == ITEM_TRANSFER && !loader_gave_up(schema->loader)) {
            declare_transfer(schema, *source);
        }
    }
}
