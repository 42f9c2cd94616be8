#include "base/utf16.h"

static void add_code_point(Text *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    text_add_char(text, (char)(leads[tail] | code >> 6 * tail));
    while (tail-- > 0) {
        text_add_char(text, (char)(0x80 | (code >> 6 * tail & 0x3f)));
    }
}

static bool is_big_endian(const unsigned char *bytes) {
    return (bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]);
}

bool utf16_is_likely(const Text *text) {
    const unsigned char *bytes = (const unsigned char *)text_string(text);
    return text->length >= 2 && (is_big_endian(bytes) || (bytes[0] == 0xff && bytes[1] == 0xfe) ||
                                 (bytes[0] && !bytes[1]));
}

uint32_t utf16_decode(const Text *text, Text *out) {
    const unsigned char *bytes = (const unsigned char *)text->bytes;
    size_t length = text->length;
    int high = !is_big_endian(bytes); // the position of a unit's more significant byte
    uint32_t line = 1;
    uint32_t lead = 0;
    for (size_t at = 0; at + 1 < length; at += 2) {
        uint32_t unit = (uint32_t)bytes[at + high] << 8 | bytes[at + !high];
        if ((lead != 0) != ((unit & 0xfc00) == 0xdc00)) {
            return line;
        }
        if (lead) {
            add_code_point(out, 0x10000 + ((lead & 0x3ff) << 10 | (unit & 0x3ff)));
            lead = 0;
        } else if ((unit & 0xfc00) == 0xd800) {
            lead = unit;
        } else if (unit != 0xfeff || at > 0) {
            add_code_point(out, unit);
        }
        line += unit == '\n';
    }
    return lead || length % 2 ? line : 0;
}
