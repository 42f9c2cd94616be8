#include "clang/lower/lower.h"

#include <string.h>

enum {
    LITERAL_NAME_LENGTH = 32, // how many bytes of a literal go into its name
    LONGEST_CHARACTER = 4,
    ESCAPE_LENGTH = 4
};

// How many octal escapes of bytes above 127 are at the start of the text, up to a character's
// worth.
static size_t read_high_bytes(const char *at, char bytes[LONGEST_CHARACTER]) {
    size_t count = 0;
    for (; count < LONGEST_CHARACTER && at[0] == '\\' && (at[1] == '2' || at[1] == '3');
         at += ESCAPE_LENGTH) {
        bytes[count++] = (char)((at[1] - '0') << 6 | (at[2] - '0') << 3 | (at[3] - '0'));
    }
    return count;
}

// libclang spells each byte of a character beyond ASCII as a backslash and three octal digits.
static const char *spell(Arena *arena, CXCursor literal) {
    const char *at = cursor_name(arena, literal);
    char *spelling = (char *)at; // which only gets shorter
    char *out = spelling;
    while (*at) {
        char bytes[LONGEST_CHARACTER];
        size_t count = read_high_bytes(at, bytes);
        size_t length = count ? utf8_character_length(bytes, count) : 0;
        size_t copied = length ? length : 1 + (*at == '\\');
        memmove(out, length ? bytes : at, copied);
        out += copied;
        at += length ? length * ESCAPE_LENGTH : copied;
    }
    *out = '\0';
    return spelling;
}

// Equal literals in one definition are one object, as they may be at run time.
Operand lower_string_literal(Lowering *lowering, CXCursor literal) {
    const char *text = spell(lowering->arena, literal);
    uint32_t index = interner_add_string(&lowering->literal_texts, text);
    if (index == lowering->literals.count) {
        const char *name = text;
        if (strlen(text) > LITERAL_NAME_LENGTH + strlen("...\"")) {
            name = arena_format(lowering->arena, "%.*s...\"",
                                (int)utf8_valid_length(text, LITERAL_NAME_LENGTH), text);
        }
        IrObject *object = new_local(lowering, name, IR_STORAGE_LITERAL,
                                     type_of(lowering->types, literal), literal);
        object->name = name;
        object->spelling = text;
        object->read_only = true;
        vec_push(&lowering->literals, object);
    }
    return object_operand(lowering, lowering->literals.items[index], literal);
}
