// Values by their content. Lists can be far deeper than the stack, so nothing here recurses.
#include "base/vec.h"
#include "value/number.h"
#include "value/values.h"

static int order(size_t left, size_t right) {
    return (left > right) - (left < right);
}

static int compare_symbols(const Values *values, Value left, Value right) {
    size_t left_length;
    size_t right_length;
    const char *left_bytes = values_symbol_text(values, left, &left_length);
    const char *right_bytes = values_symbol_text(values, right, &right_length);
    int difference =
        memcmp(left_bytes, right_bytes, left_length < right_length ? left_length : right_length);
    return difference ? difference : order(left_length, right_length);
}

int value_compare(const Values *values, const Type *type, Value left, Value right) {
    if (left == right) {
        return 0;
    }
    while (type_has_fields(type)) {
        if (left == VALUE_NIL || right == VALUE_NIL) {
            return order(left, right);
        }
        const Value *left_fields = values_unpack(values, type, left);
        const Value *right_fields = values_unpack(values, type, right);
        const Branch *branch = type->branches;
        if (type->kind == TYPE_VARIANT) {
            if (*left_fields != *right_fields) {
                return order(*left_fields, *right_fields);
            }
            branch += *left_fields++;
            right_fields++;
        }
        uint32_t field = 0;
        while (field < branch->field_count && left_fields[field] == right_fields[field]) {
            field++;
        }
        if (field == branch->field_count) {
            return order(left, right); // a malformed state can hold one record twice
        }
        type = branch->fields[field];
        left = left_fields[field];
        right = right_fields[field];
    }
    return type->kind == TYPE_SYMBOL
               ? compare_symbols(values, left, right)
               : order(number_order(type->kind, left), number_order(type->kind, right));
}

static void write_quoted(const char *bytes, size_t length, Text *out) {
    text_add_char(out, '"');
    for (size_t i = 0; i < length; i++) {
        text_add(out, bytes[i] == '"' || bytes[i] == '\\' ? "\\" : "");
        text_add_char(out, bytes[i]);
    }
    text_add_char(out, '"');
}

// A record whose fields are being written.
typedef struct OpenRecord {
    const Branch *branch;
    const Value *fields;
    uint32_t written;
    const char *closer;
} OpenRecord;

// Writes a value up to its first field. Returns a record without a branch if that is all of it.
static OpenRecord write_start(const Values *values, const Type *type, Value value, bool quoted,
                              Text *out) {
    if (type->kind == TYPE_SYMBOL) {
        size_t length;
        const char *bytes = values_symbol_text(values, value, &length);
        if (quoted) {
            write_quoted(bytes, length, out);
        } else {
            text_append(out, bytes, length);
        }
    } else if (!type_has_fields(type)) {
        number_write(type->kind, value, out);
    } else if (value == VALUE_NIL) {
        text_add(out, "nil");
    } else if (type->kind == TYPE_RECORD) {
        text_add_char(out, '[');
        return (OpenRecord){type->branches, values_unpack(values, type, value), 0, "]"};
    } else {
        const Value *fields = values_unpack(values, type, value);
        const Branch *branch = &type->branches[fields[0]];
        text_format(out, branch->field_count ? "$%s(" : "$%s", branch->name);
        return (OpenRecord){branch, fields + 1, 0, branch->field_count ? ")" : ""};
    }
    return (OpenRecord){0};
}

static void write_whole(const Values *values, const Type *type, Value value, bool quoted,
                        Text *out) {
    VEC(OpenRecord) waiting = {0};
    OpenRecord record = write_start(values, type, value, quoted, out);
    while (record.branch) {
        if (record.written == record.branch->field_count) {
            text_add(out, record.closer);
            record = waiting.count ? vec_pop(&waiting) : (OpenRecord){0};
            continue;
        }
        uint32_t field = record.written++;
        text_add(out, field ? ", " : "");
        OpenRecord inner =
            write_start(values, record.branch->fields[field], record.fields[field], quoted, out);
        if (inner.branch) {
            vec_push(&waiting, record);
            record = inner;
        }
    }
    vec_free(&waiting);
}

void value_write(const Values *values, const Type *type, Value value, Text *out) {
    write_whole(values, type, value, false, out);
}

void value_write_quoted(const Values *values, const Type *type, Value value, Text *out) {
    write_whole(values, type, value, true, out);
}

void constant_write(const Values *values, const Type *type, Value value, Text *out) {
    Text quoted = {0};
    value_write_quoted(values, type, value, &quoted);
    text_add_printable(out, quoted.bytes, quoted.length);
    text_free(&quoted);
}
