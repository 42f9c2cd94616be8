#include "text/wording.h"

#include <string.h>

enum {
    LINE_WIDTH = 80
};

void add_number(Text *out, uint64_t number) {
    if (number >= 1000) {
        add_number(out, number / 1000);
    }
    text_format(out, number >= 1000 ? ",%03u" : "%u", (unsigned)(number % 1000));
}

void add_count(Text *out, uint64_t count, const char *noun) {
    add_number(out, count);
    text_format(out, " %s%s", noun, plural(count));
}

void add_safely(Text *out, const char *text) {
    text_add_printable(out, text, strlen(text));
}

void add_list_item(Text *out, const char *item) {
    const char *line_end = memrchr(text_string(out), '\n', out->length);
    size_t column = line_end ? out->length - (size_t)(line_end + 1 - out->bytes) : out->length;
    bool fits = column + strlen(", ,") + strlen(item) <= LINE_WIDTH;
    text_add(out, column == 0 ? "  " : fits ? ", " : ",\n  ");
    add_safely(out, item);
}

void add_wrapped(Text *out, int first_indent, int indent, const char *text) {
    size_t column = 0;
    for (size_t length; (length = strcspn(text += strspn(text, " \t"), " \t")); text += length) {
        if (column == 0 || column + 1 + length > LINE_WIDTH) {
            int margin = column ? indent : first_indent;
            text_format(out, "%s%*s", column ? "\n" : "", margin, "");
            column = (size_t)margin + length;
        } else {
            text_add_char(out, ' ');
            column += 1 + length;
        }
        text_add_printable(out, text, length);
    }
    text_add(out, column ? "\n" : "");
}
