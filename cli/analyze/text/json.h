// Building JSON with Jansson. Where Jansson would return NULL for want of memory, these fail as
// any allocation does.
#ifndef FLOWLOG_ANALYZE_JSON_H
#define FLOWLOG_ANALYZE_JSON_H

#include "base/diagnostic.h"

#include <jansson.h>

// Users' bytes as a string. Those that are not UTF-8 are written as \xNN.
json_t *json_text(const char *text);

// Each takes over `value`.
void json_put(json_t *object, const char *key, json_t *value);
void json_push(json_t *array, json_t *value);

void json_put_count(json_t *object, const char *key, uint64_t count);

// Adds the keys "file", "line" and "column".
void json_put_place(json_t *object, Place place);

// Adds the document, indented and with a last newline, and frees it.
void json_write(json_t *document, Text *out);

#endif
