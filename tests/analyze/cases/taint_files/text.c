#include "server.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct settings settings = {.lister = "ls"};

void load_settings(void) {
    settings.pager = getenv("PAGER"); // trace: tainted-command
    fgets(settings.editor, sizeof settings.editor, stdin);
}

char *prefixed(const char *prefix, const char *text) {
    char *joined = malloc(strlen(prefix) + strlen(text) + 1);
    return strcat(strcpy(joined, prefix), text);
}

char *quote(const char *text) {
    return prefixed("'", text);
}
