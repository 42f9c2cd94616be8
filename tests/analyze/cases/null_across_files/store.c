#include "store.h"

#include <stdio.h>
#include <stdlib.h>

static struct entry fallback;

void fatal(const char *why) {
    fputs(why, stderr);
    exit(1);
}

// ---- Results

struct entry *find(struct store *store, int key) {
    for (struct entry *entry = store->entries; entry; entry = entry->next) {
        if (entry->key == key) {
            return entry;
        }
    }
    return NULL; // trace: null-dereference
}

struct entry *find_wrapped(struct store *store, int key) {
    return find(store, key + 1); // trace: null-dereference
}

struct entry *find_or_die(struct store *store, int key) {
    struct entry *entry = find(store, key);
    if (!entry) {
        fatal("no such key");
    }
    return entry;
}

struct entry *default_entry(int wanted) {
    return wanted ? &fallback : NULL;
}

struct entry *default_entry_wrapped(int wanted) {
    return default_entry(wanted);
}

int *identity(int *pointer) {
    return pointer;
}

int *next_to(int *pointer) {
    if (!pointer) {
        return NULL;
    }
    return pointer + 1;
}

// ---- Out-parameters

int fetch(struct store *store, int key, struct entry **out) {
    struct entry *entry = find(store, key);
    if (!entry) {
        return -1;
    }
    *out = entry;
    return 0;
}

int fetch_with_status(int key, struct entry **out) {
    int status = 0;
    *out = NULL;
    if (key < 0) {
        goto done;
    }
    *out = &fallback;
    status = 1;
done:
    return status;
}

void maybe_set(int wanted, int **out) {
    if (wanted) {
        *out = &fallback.key;
    }
}

// ---- Members

void store_init(struct store *store) {
    store->buffer = NULL; // trace: null-dereference
    store->length = 0;
    store->notify = NULL;
}

void store_open(struct store *store) {
    store->buffer = malloc(16);
}

void store_close(struct store *store) {
    if (store->buffer) {
        free(store->buffer);
        store->buffer = NULL;
    }
}

void store_set_buffer(struct store *store, char *buffer) {
    store->buffer = buffer; // trace: null-dereference
}

struct store *store_new(void) {
    struct store *store = malloc(sizeof *store);
    store->buffer = NULL;
    return store;
}

void store_append(struct store *store, char c) {
    if (store->length == 0) {
        store_open(store);
    }
    store->buffer[store->length++] = c;
}

char store_first(struct store *store) {
    return store->buffer[0]; // finding: null-dereference
}

void store_signal(struct store *store) {
    store->notify(1); // finding: null-dereference
}
