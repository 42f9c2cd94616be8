#include "text/json.h"

#include <string.h>

json_t *json_text(const char *text) {
    Text valid = {0};
    for (size_t left = strlen(text); left > 0;) {
        size_t size = utf8_character_length(text, left);
        if (size) {
            text_append(&valid, text, size);
        } else {
            text_add_printable(&valid, text, size = 1);
        }
        text += size;
        left -= size;
    }
    json_t *string = json_string(text_string(&valid));
    text_free(&valid);
    return string;
}

void json_put(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) != 0) {
        heap_fail();
    }
}

void json_push(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        heap_fail();
    }
}

void json_put_count(json_t *object, const char *key, uint64_t count) {
    json_put(object, key, json_integer((json_int_t)count));
}

void json_put_place(json_t *object, Place place) {
    json_put(object, "file", json_text(place.file ? place.file : ""));
    json_put_count(object, "line", place.line);
    json_put_count(object, "column", place.column);
}

static int add_piece(const char *bytes, size_t length, void *out) {
    text_append(out, bytes, length);
    return 0;
}

// Plain ASCII keeps every control character away from a terminal.
void json_write(json_t *document, Text *out) {
    size_t flags = JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(6);
    if (json_dump_callback(document, add_piece, out, flags) != 0) {
        heap_fail();
    }
    text_add_char(out, '\n');
    json_decref(document);
}
