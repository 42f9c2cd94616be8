// Reads the input as a C file: its comments, and what its macros ask __has_include about.
#include "driver/asked_headers.h"
#include "gate/suppression.h"
#include "harness.h"

#include <string.h>

void fuzz(const Text *input) {
    fuzz_file("a.c", input);
    Sources sources = {.root = fuzz_file(".", NULL)};
    for (Place place = {"a.c", 1, 0}; sources_line(&sources, place); place.line++) {
        size_t length = strlen(sources_line(&sources, place));
        if (strlen(sources_code(&sources, place)) > length ||
            strlen(sources_comments(&sources, place)) > length) {
            abort();
        }
        suppression_covers(&sources, place, "rule");
    }
    const char *text = text_string(input);
    const char *question = strstr(text, "__has_include");
    if (question && asked_headers_are_hidden(text, question)) {
        AskedHeaders asked = {0};
        asked_headers_add_file(&asked, text, ".");
        asked_headers_find(&asked);
    }
}
