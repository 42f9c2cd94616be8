#include "io/fact_reader.h"

#include "base/file.h"
#include "io/integer_facts.h"
#include "io/value_reader.h"
#include "value/number.h"

#include <xxhash.h>

enum {
    CHUNK_BYTES = 1 << 20
};

typedef struct Cell {
    const char *start; // in the file
    size_t length;
    bool is_quoted;
    size_t unquoted; // where the text of a quoted cell starts in the chunk's `unquoted`
} Cell;

// Whole lines of the file, which one thread reads.
typedef struct Chunk {
    const char *next;
    const char *end;
    U32Vec rows;
    size_t row_count;
    VEC(Cell) cells; // of the line at hand
    Text unquoted;
    const char *misplaced; // a header that names another column than its own
    const char *surplus;   // the first cell that no column takes
    const char *failure;
    ReadError error;
} Chunk;

typedef struct FactFile {
    const FactSource *source;
    Text contents;
    size_t delimiter_length;
    VEC(bool) has_fields; // for each cell up to the last that a column takes
    bool has_only_symbols;
    bool has_text; // symbols or records
    VEC(Chunk) chunks;
} FactFile;

static uint32_t cell_of(const FactSource *source, uint32_t column) {
    return source->transfer->cells ? source->transfer->cells[column] : column;
}

static const char *line_end(const char *next, const char *end) {
    const char *newline = memchr(next, '\n', (size_t)(end - next));
    newline = newline ? newline : end;
    return newline - (newline > next && newline[-1] == '\r');
}

static const char *next_line(const char *next, const char *end) {
    const char *newline = memchr(next, '\n', (size_t)(end - next));
    return newline ? newline + 1 : end;
}

static bool at_delimiter(const FactFile *file, const char *next) {
    const char *delimiter = file->source->transfer->delimiter;
    return *next == *delimiter && (!delimiter[1] || starts_with(next, delimiter));
}

// A record may hold the delimiter, unless that is a tab.
static const char *cell_end(const FactFile *file, const char *next, const char *end,
                            bool has_fields) {
    size_t depth = 0;
    bool is_quoted = false;
    has_fields = has_fields && *file->source->transfer->delimiter != '\t';
    if (!has_fields && file->delimiter_length == 1) {
        const char *found = memchr(next, *file->source->transfer->delimiter, (size_t)(end - next));
        return found ? found : end;
    }
    for (; next < end && (depth > 0 || !at_delimiter(file, next)); next++) {
        if (!has_fields) {
            continue;
        }
        if (*next == '"' || (is_quoted && *next == '\\' && next + 1 < end)) {
            is_quoted ^= *next == '"';
            next += *next == '\\';
        } else if (!is_quoted) {
            depth += *next == '[' || *next == '(';
            depth -= depth > 0 && (*next == ']' || *next == ')');
        }
    }
    return next;
}

static bool fail(Chunk *chunk, const char *where, const char *message) {
    chunk->failure = where;
    text_add(&chunk->error.message, message);
    return false;
}

static bool read_quoted_cell(Chunk *chunk, Cell *cell) {
    cell->is_quoted = true;
    cell->unquoted = chunk->unquoted.length;
    do {
        const char *start = chunk->next + 1;
        const char *quote = memchr(start, '"', (size_t)(chunk->end - start));
        if (!quote) {
            return fail(chunk, cell->start, "this quote is never closed");
        }
        chunk->next = quote + 1;
        text_append(&chunk->unquoted, start, (size_t)(quote - start) + (*chunk->next == '"'));
    } while (*chunk->next == '"');
    cell->length = chunk->unquoted.length - cell->unquoted;
    return true;
}

// Splits the next row into cells, and moves to the end of its line.
static bool split_row(const FactFile *file, Chunk *chunk, const char *end) {
    chunk->cells.count = 0;
    chunk->unquoted.length = 0;
    for (;; chunk->next += file->delimiter_length) {
        Cell cell = {.start = chunk->next};
        size_t index = chunk->cells.count;
        if (*chunk->next == '"' && file->source->transfer->is_rfc4180) {
            if (!read_quoted_cell(chunk, &cell)) {
                return false;
            }
            end = line_end(chunk->next, chunk->end);
        } else {
            chunk->next = cell_end(file, chunk->next, end,
                                   index < file->has_fields.count && file->has_fields.items[index]);
            cell.length = (size_t)(chunk->next - cell.start);
        }
        vec_push(&chunk->cells, cell);
        if (chunk->next == end) {
            return true;
        }
        if (!at_delimiter(file, chunk->next)) {
            return fail(chunk, chunk->next, "expected the delimiter after a closing quote");
        }
    }
}

// Spaces and delimiters alone make a blank line, unless they can be a row of symbols. For a
// relation without columns, any line is its row.
static bool is_blank(const FactFile *file, const Chunk *chunk) {
    bool is_empty = chunk->next == chunk->cells.items->start;
    if (file->has_fields.count == 0 ||
        (file->has_only_symbols && !is_empty && chunk->cells.count >= file->has_fields.count)) {
        return false;
    }
    vec_each (cell, &chunk->cells) {
        if (cell->is_quoted || (cell->length > 0 && (*cell->start > ' ' ||
                                                     strspn(cell->start, " \t") < cell->length))) {
            return false;
        }
    }
    return true;
}

static bool fail_for_cells(const FactFile *file, Chunk *chunk) {
    const FactSource *source = file->source;
    chunk->failure = chunk->next;
    Text *message = &chunk->error.message;
    text_format(message, "'%s' needs %zu columns, but this line has %zu", source->relation->name,
                file->has_fields.count, chunk->cells.count);
    const char *other =
        chunk->cells.count == 1 ? strpbrk(chunk->cells.items->start, "\t,;|\n") : NULL;
    if (other && other < chunk->next && *other != *source->transfer->delimiter) {
        text_format(message, "; if they are there, give its .input delimiter=\"%s\"",
                    *other == '\t' ? "\\t" : (char[]){*other, '\0'});
    }
    return false;
}

static const char *cell_bytes(const Chunk *chunk, const Cell *cell) {
    return cell->is_quoted ? text_string(&chunk->unquoted) + cell->unquoted : cell->start;
}

static bool add_row(const FactFile *file, Chunk *chunk) {
    const FactSource *source = file->source;
    const Relation *relation = source->relation;
    size_t wanted = file->has_fields.count;
    if (chunk->cells.count < wanted) {
        return fail_for_cells(file, chunk);
    }
    for (size_t i = wanted;
         wanted && i < chunk->cells.count && !chunk->surplus && !source->transfer->cells; i++) {
        chunk->surplus = chunk->cells.items[i].length ? chunk->cells.items[i].start : NULL;
    }
    vec_reserve(&chunk->rows, relation->arity);
    for (uint32_t column = 0; column < relation->arity; column++) {
        const Cell *cell = &chunk->cells.items[cell_of(source, column)];
        const char *bytes = cell_bytes(chunk, cell);
        if (!value_read(source->values, relation->columns[column].type, bytes, cell->length,
                        &chunk->rows.items[chunk->rows.count++], &chunk->error)) {
            chunk->failure = cell->start + (cell->is_quoted ? 0 : chunk->error.offset);
            text_format(&chunk->error.message, ", for column '%s' of '%s'",
                        relation->columns[column].name, relation->name);
            text_add(&chunk->error.message,
                     *cell->start == '"' && !cell->is_quoted ? "; quotes need rfc4180=true" : "");
            return false;
        }
    }
    chunk->row_count++;
    return true;
}

static void check_headers(const FactFile *file, Chunk *chunk) {
    const Relation *relation = file->source->relation;
    for (uint32_t column = 0; column < relation->arity && !file->source->transfer->cells;
         column++) {
        const char *name = relation->columns[column].name;
        for (size_t i = 0; i < chunk->cells.count; i++) {
            const Cell *cell = &chunk->cells.items[i];
            if (i != column && cell->length == strlen(name) &&
                starts_with(cell_bytes(chunk, cell), name)) {
                chunk->misplaced = cell->start;
            }
        }
    }
}

static void read_chunk(void *context, size_t index, unsigned worker) {
    (void)worker;
    const FactFile *file = context;
    Chunk chunk = file->chunks.items[index];
    bool awaits_headers = index == 0 && file->source->transfer->has_headers;
    for (; chunk.next < chunk.end; chunk.next = next_line(chunk.next, chunk.end)) {
        const char *end = line_end(chunk.next, chunk.end);
        if (!split_row(file, &chunk, end)) {
            break;
        }
        if (is_blank(file, &chunk)) {
            continue;
        }
        if (awaits_headers) {
            check_headers(file, &chunk);
        } else if (!add_row(file, &chunk)) {
            break;
        }
        awaits_headers = false;
    }
    file->chunks.items[index] = chunk;
}

// Symbols and records get their ids in the file's order, and a quoted cell may span lines, so only
// plain numbers are read by several threads.
static void plan_chunks(FactFile *file) {
    const FactSource *source = file->source;
    file->has_only_symbols = true;
    for (uint32_t column = 0; column < source->relation->arity; column++) {
        const Type *type = source->relation->columns[column].type;
        uint32_t cell = cell_of(source, column);
        if (cell >= file->has_fields.count) {
            vec_resize(&file->has_fields, cell + 1);
        }
        file->has_fields.items[cell] = type_has_fields(type);
        file->has_only_symbols &= type->kind == TYPE_SYMBOL;
        file->has_text |= type->kind == TYPE_SYMBOL || type_has_fields(type);
    }
    bool is_divisible = !file->has_text && !source->transfer->is_rfc4180;
    const char *next = text_string(&file->contents);
    const char *end = next + file->contents.length;
    while (next < end) {
        const char *stop =
            is_divisible && end - next > CHUNK_BYTES ? next_line(next + CHUNK_BYTES, end) : end;
        vec_push(&file->chunks, (Chunk){.next = next, .end = stop});
        next = stop;
    }
}

static void report(const FactFile *file, Severity severity, const char *where,
                   const char *message) {
    const char *line = file->contents.bytes;
    Place place = {file->source->path, 1, 0};
    for (const char *newline; (newline = memchr(line, '\n', (size_t)(where - line)));) {
        line = newline + 1;
        place.line++;
    }
    place.column = (uint32_t)(where - line) + 1;
    diagnose(file->source->diagnostics, severity, place, "%s", message);
    diagnostics_quote(file->source->diagnostics, file->contents.bytes, file->contents.length);
}

static bool report_problems(const FactFile *file) {
    const char *surplus = NULL;
    vec_each (chunk, &file->chunks) {
        if (chunk->misplaced) {
            report(file, SEVERITY_WARNING, chunk->misplaced,
                   "the relation has this column in another place, and columns are read in the "
                   "file's order; the parameter 'columns' changes that");
        }
        if (chunk->failure) {
            report(file, SEVERITY_ERROR, chunk->failure, text_string(&chunk->error.message));
            return false;
        }
        surplus = surplus ? surplus : chunk->surplus;
    }
    size_t valid = file->has_text ? utf8_valid_length(file->contents.bytes, file->contents.length)
                                  : file->contents.length;
    if (valid < file->contents.length) {
        report(file, SEVERITY_WARNING, file->contents.bytes + valid,
               "this is not UTF-8; its bytes are taken as they are");
    }
    if (surplus) {
        report(file, SEVERITY_WARNING, surplus,
               "this file has more columns than its relation, and the last are left out");
    }
    return true;
}

static bool load_contents(FactFile *file) {
    Text *contents = &file->contents;
    if (!file_read_text(file->source->path, contents, file->source->diagnostics)) {
        return false;
    }
    if (starts_with(text_string(contents), "\x1f\x8b")) {
        return diagnose(file->source->diagnostics, SEVERITY_ERROR,
                        (Place){.file = file->source->path},
                        "gzip-compressed facts are not supported; unpack the file first");
    }
    text_mend_line_ends(contents);
    return true;
}

static bool is_known(const FactFile *file) {
    uint64_t *digest = file->source->digest;
    if (!digest) {
        return false;
    }
    uint64_t known = *digest;
    *digest = XXH3_64bits(text_string(&file->contents), file->contents.length) | 1;
    return *digest == known;
}

bool read_facts(const FactSource *source, FactConsumer *consume, void *context) {
    if (read_integer_facts(source, consume, context)) {
        return true;
    }
    FactFile file = {.source = source, .delimiter_length = strlen(source->transfer->delimiter)};
    bool ok = load_contents(&file);
    if (ok && !is_known(&file)) {
        plan_chunks(&file);
        pool_run(file.chunks.count > 1 ? source->pool : NULL, file.chunks.count, read_chunk, &file);
        ok = report_problems(&file);
    }
    text_free(&file.contents);
    vec_each (chunk, &file.chunks) {
        if (ok && chunk->row_count > 0) {
            consume(context, chunk->rows.items, chunk->row_count);
        }
        vec_free(&chunk->rows);
        vec_free(&chunk->cells);
        text_free(&chunk->unquoted);
        text_free(&chunk->error.message);
    }
    vec_free(&file.chunks);
    vec_free(&file.has_fields);
    return ok;
}
