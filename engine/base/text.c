#include "base/text.h"

#include "base/vec.h"

#include <stdio.h>
#include <string.h>

char *text_extend(Text *text, size_t length) {
    if (text->capacity - text->length <= length) {
        text->bytes = vec_grow(text->bytes, &text->capacity, text->length + length + 1, 1);
    }
    text->length += length;
    text->bytes[text->length] = '\0';
    return text->bytes + text->length - length;
}

void text_append(Text *text, const void *bytes, size_t length) {
    if (length) {
        memcpy(text_extend(text, length), bytes, length);
    }
}

void text_add(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_add_char(Text *text, char character) {
    *text_extend(text, 1) = character;
}

void text_format(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, format, arguments);
    va_end(arguments);
}

void text_vformat(Text *text, const char *format, va_list arguments) {
    char small[256];
    va_list first_try;
    va_copy(first_try, arguments);
    int length = vsnprintf(small, sizeof small, format, first_try);
    va_end(first_try);
    if (length < 0) {
        heap_fail();
    }
    if ((size_t)length < sizeof small) {
        text_append(text, small, (size_t)length);
    } else {
        vsnprintf(text_extend(text, (size_t)length), (size_t)length + 1, format, arguments);
    }
}

// The C0 and C1 controls and DEL. `character` is valid UTF-8.
static bool is_control(const unsigned char *character) {
    return character[0] < 0x20 || character[0] == 0x7f ||
           (character[0] == 0xc2 && character[1] < 0xa0);
}

void text_add_printable(Text *text, const char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        const unsigned char *character = (const unsigned char *)bytes + at;
        size_t size = utf8_character_length(bytes + at, length - at);
        if (size == 0 || is_control(character)) {
            text_format(text, "\\x%02x", *character);
            at++;
        } else {
            text_append(text, character, size);
            at += size;
        }
    }
}

void text_truncate(Text *text, size_t length) {
    if (length < text->length) {
        text->length = length;
        text->bytes[length] = '\0';
    }
}

const char *text_string(const Text *text) {
    return text->bytes ? text->bytes : "";
}

void text_free(Text *text) {
    mem_free(text->bytes);
    *text = (Text){0};
}

bool starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool ends_with(const char *string, const char *suffix) {
    size_t length = strlen(string);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(string + length - suffix_length, suffix) == 0;
}

size_t utf8_character_length(const char *bytes, size_t available) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *unit = (const unsigned char *)bytes;
    if (available == 0 || unit[0] < 0x80) {
        return available != 0;
    }
    size_t length = unit[0] >= 0xf0 ? 4 : unit[0] >= 0xe0 ? 3 : 2;
    if (unit[0] < 0xc0 || unit[0] >= 0xf8 || length > available) {
        return 0;
    }
    uint32_t code = unit[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((unit[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (unit[i] & 0x3f);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

size_t utf8_valid_length(const char *bytes, size_t length) {
    size_t valid = 0;
    for (size_t step = 1; step > 0 && valid < length; valid += step) {
        for (uint64_t word; length - valid > sizeof word; valid += sizeof word) {
            memcpy(&word, bytes + valid, sizeof word);
            if (word & 0x8080808080808080U) {
                break;
            }
        }
        step = (unsigned char)bytes[valid] < 0x80
                   ? 1
                   : utf8_character_length(bytes + valid, length - valid);
    }
    return valid;
}

void text_mend_line_ends(Text *text) {
    if (memchr(text_string(text), '\n', text->length)) {
        return;
    }
    for (size_t i = 0; i < text->length; i++) {
        if (text->bytes[i] == '\r') {
            text->bytes[i] = '\n';
        }
    }
}

bool word_in(const char *word, const char *list) {
    while (*list) {
        const char *at = word;
        for (; *at && *at == *list && *list != ' ' && *list != '*'; at++) {
            list++;
        }
        if (*list == '*' || (!*at && (!*list || *list == ' '))) {
            return true;
        }
        list += strcspn(list, " ");
        list += *list == ' ';
    }
    return false;
}
