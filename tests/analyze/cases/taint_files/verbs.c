#include "server.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void show(const char *text) {
    printf("%s\n", text);
}
static void echo(const char *text) {
    printf(text); // finding: tainted-format
}
static void view(const char *text) {
    system(prefixed("cat ", text)); // finding: tainted-command
}
static void list(const char *text) {
    system(prefixed("ls ", text ? "-a" : ""));
}

static const struct {
    const char *verb;
    void (*run)(const char *);
} verbs[] = {{"show", show}, {"echo", echo}, {"view", view}, {"list", list}};

void handle(const char *verb, const char *text) {
    for (int i = 0; i < 4; i++) {
        if (strcmp(verb, verbs[i].verb) == 0) {
            verbs[i].run(text); // trace: tainted-command, tainted-format
        }
    }
}
