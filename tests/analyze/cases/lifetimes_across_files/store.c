#include "store.h"

#include <stdio.h>
#include <stdlib.h>

const struct operations operations = {store_release, store_show};
char *shared_text;
int always = 1;
int never = 0;

void store_release(void *memory) {
    free(memory); // trace: use-after-free, double-free
}

void store_show(const char *text) {
    puts(text); // trace: use-after-free
}

void store_ignore(const char *text) {
    (void)text;
}

void store_show_at(void *handle) {
    store_show(*(char **)handle);
}

void store_show_third(char *texts[]) {
    store_show(texts[2]);
}

void store_show_pair(struct pair pair) {
    store_show(pair.second);
}

void store_show_shared(void) {
    store_show(shared_text);
}

void store_release_shared(void) {
    store_release(shared_text);
}

char *store_spent(char *text) {
    text = calloc(1, 4);
    store_release(text);
    return text;
}

char *store_fresh(char *text) {
    store_release(text);
    return calloc(1, 4);
}

void store_scratch(char **out) {
    char scratch[4] = ""; // trace: dangling-reference
    *out = scratch;
}
