#include "io/value_reader.h"

#include "base/vec.h"
#include "value/number.h"

// A record whose fields are being read.
typedef struct OpenRecord {
    const Type *type;
    const Branch *branch;
    size_t first_value; // in `fields`
    uint32_t fields_read;
} OpenRecord;

// Lists can be far deeper than the stack, so the reader keeps its own.
typedef struct Reader {
    Values *values;
    const char *start;
    const char *next;
    const char *end;
    ReadError *error;
    VEC(OpenRecord) open;
    U32Vec fields;
} Reader;

static bool fail(Reader *reader, const char *wanted, const char *found_end) {
    enum {
        LONGEST_QUOTE = 60
    };
    size_t length = (size_t)(found_end - reader->next);
    Text *message = &reader->error->message;
    reader->error->offset = (size_t)(reader->next - reader->start);
    text_format(message, length ? "expected %s, not '" : "expected %s", wanted);
    text_add_printable(message, reader->next, length < LONGEST_QUOTE ? length : LONGEST_QUOTE);
    text_add(message, length > LONGEST_QUOTE ? "...'" : length ? "'" : "");
    return false;
}

static bool read_primitive(Reader *reader, const Type *type, const char *end, Value *value) {
    static const char *const wanted[] = {
        [TYPE_NUMBER] = "a number from -2147483648 to 2147483647",
        [TYPE_UNSIGNED] = "a number from 0 to 4294967295",
        [TYPE_FLOAT] = "a float",
    };
    size_t length = (size_t)(end - reader->next);
    if (type->kind == TYPE_SYMBOL) {
        *value = values_symbol_alone(reader->values, reader->next, length);
    } else if (!number_parse(type->kind, reader->next, length, value)) {
        return fail(reader, wanted[type->kind], end);
    }
    reader->next = end;
    return true;
}

static void skip_spaces(Reader *reader) {
    while (reader->next < reader->end && *reader->next == ' ') {
        reader->next++;
    }
}

static bool accept(Reader *reader, const char *text) {
    skip_spaces(reader);
    size_t length = strlen(text);
    bool is_next =
        (size_t)(reader->end - reader->next) >= length && memcmp(reader->next, text, length) == 0;
    reader->next += is_next ? length : 0;
    return is_next;
}

static const char *find_any(const Reader *reader, const char *stops) {
    const char *end = reader->next;
    while (end < reader->end && (!*end || !strchr(stops, *end))) {
        end++;
    }
    return end;
}

static bool read_quoted(Reader *reader) {
    Text text = {0};
    for (; reader->next < reader->end && *reader->next != '"'; reader->next++) {
        reader->next += *reader->next == '\\' && reader->end - reader->next > 1;
        text_add_char(&text, *reader->next);
    }
    vec_push(&reader->fields, values_symbol_alone(reader->values, text_string(&text), text.length));
    text_free(&text);
    return accept(reader, "\"") || fail(reader, "a closing quote", reader->end);
}

static bool open_branch(Reader *reader, const Type *type) {
    if (!accept(reader, "$")) {
        return fail(reader, "'$' and a branch", reader->end);
    }
    const char *end = find_any(reader, "(,)] ");
    size_t length = (size_t)(end - reader->next);
    for (uint32_t i = 0; i < type->branch_count; i++) {
        const Branch *branch = &type->branches[i];
        if (strlen(branch->name) == length && memcmp(branch->name, reader->next, length) == 0) {
            reader->next = end;
            vec_push(&reader->open, (OpenRecord){type, branch, reader->fields.count, 0});
            vec_push(&reader->fields, i);
            return branch->field_count == 0 || accept(reader, "(") ||
                   fail(reader, "'('", reader->end);
        }
    }
    return fail(reader, "a branch of the column's type", end);
}

// Reads a value onto `fields`, or only its start if it has fields of its own.
static bool start_value(Reader *reader, const Type *type, const char *stops) {
    skip_spaces(reader);
    if (type->kind == TYPE_VARIANT) {
        return open_branch(reader, type);
    }
    if (type->kind == TYPE_SYMBOL && accept(reader, "\"")) {
        return read_quoted(reader);
    }
    if (type->kind == TYPE_RECORD && !accept(reader, "nil")) {
        vec_push(&reader->open, (OpenRecord){type, type->branches, reader->fields.count, 0});
        return accept(reader, "[") || fail(reader, "'[' or nil", reader->end);
    }
    vec_push(&reader->fields, VALUE_NIL);
    return type->kind == TYPE_RECORD ||
           read_primitive(reader, type, find_any(reader, stops), &vec_last(&reader->fields));
}

static bool continue_record(Reader *reader) {
    OpenRecord record = vec_last(&reader->open);
    bool is_variant = record.type->kind == TYPE_VARIANT;
    if (record.fields_read < record.branch->field_count) {
        vec_last(&reader->open).fields_read++;
        return (record.fields_read == 0 || accept(reader, ",") ||
                fail(reader, "','", reader->end)) &&
               start_value(reader, record.branch->fields[record.fields_read],
                           is_variant ? ",)" : ",]");
    }
    bool is_bare = is_variant && record.fields_read == 0 && !accept(reader, "(");
    if (!is_bare && !accept(reader, is_variant ? ")" : "]")) {
        return fail(reader, is_variant ? "')'" : "']'", reader->end);
    }
    vec_resize(&reader->fields, record.first_value + record.type->width + 1);
    Value *fields = reader->fields.items + record.first_value;
    *fields = values_pack(reader->values, record.type, fields);
    reader->fields.count = record.first_value + 1;
    reader->open.count--;
    return true;
}

bool value_read(Values *values, const Type *type, const char *bytes, size_t length, Value *value,
                ReadError *error) {
    Reader reader = {
        .values = values, .start = bytes, .next = bytes, .end = bytes + length, .error = error};
    if (!type_has_fields(type)) {
        return read_primitive(&reader, type, reader.end, value);
    }
    bool ok = start_value(&reader, type, "");
    while (ok && reader.open.count > 0) {
        ok = continue_record(&reader);
    }
    skip_spaces(&reader);
    ok = ok && (reader.next == reader.end || fail(&reader, "the end of the column", reader.end));
    if (ok) {
        *value = reader.fields.items[0];
    }
    vec_free(&reader.open);
    vec_free(&reader.fields);
    return ok;
}
