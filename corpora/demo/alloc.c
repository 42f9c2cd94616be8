#include "tally.h"

#include <stdlib.h>
#include <string.h>

void *xcalloc(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block) {
        fputs("tally: out of memory\n", stderr);
        exit(1);
    }
    return block;
}

char *xstrdup(const char *text) {
    char *copy = xcalloc(strlen(text) + 1, 1);
    strcpy(copy, text);
    return copy;
}
