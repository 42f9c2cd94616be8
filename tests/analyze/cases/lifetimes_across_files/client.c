#include "store.h"

#include <stdlib.h>

static char *fresh(void) {
    return calloc(1, 4);
}

void as_an_argument(void) {
    char *text = fresh();
    store_release(text);
    store_ignore(text);
    store_show(text); // finding: use-after-free
}

void through_function_pointers(const struct operations *unknown) {
    const struct operations *table = &operations;
    char *text = fresh();
    table->release(text);
    table->show(text); // finding: use-after-free
    void (*release)(void *) = free;
    text = fresh();
    release(text);
    table->release(text); // finding: double-free
    (void)unknown;
}

void by_its_address(void) {
    char *text = fresh();
    free(text);
    store_show_at(&text); // finding: use-after-free
}

void in_an_array(void) {
    char *texts[4];
    char *text = fresh();
    free(text);
    texts[1] = text;
    texts[2] = "fine";
    store_show_third(texts);
    texts[2] = text;
    store_show_third(texts); // finding: use-after-free
}

void in_a_struct(void) {
    struct pair pair;
    char *text = fresh();
    free(text);
    pair.second = text;
    store_show_pair(pair); // finding: use-after-free
}

void in_a_global(void) {
    char *text = fresh();
    free(text);
    shared_text = text;
    store_show_shared(); // finding: use-after-free
    shared_text = fresh();
    store_release_shared();
    store_release_shared(); // finding: double-free
}

void as_a_result(void) {
    store_show(store_fresh(fresh()));
    store_show(store_spent(NULL)); // finding: use-after-free
}

void from_another_frame(void) {
    char *text;
    store_scratch(&text);
    store_show(text); // finding: dangling-reference
}

void under_global_flags(void) {
    char *text = fresh();
    if (never) {
        store_release(text);
    }
    store_show(text);
    if (always) {
        store_release(text);
    }
    if (always) {
        store_ignore(text);
    } else {
        store_show(text);
    }
}
