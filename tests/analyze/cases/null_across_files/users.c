#include "store.h"

#include <string.h>

static int x;

// ---- Results

int unchecked(struct store *store, int key) {
    return find(store, key)->key; // finding: null-dereference
}

size_t unchecked_wrapper(struct store *store, int key) {
    struct entry *entry = find_wrapped(store, key);
    return strlen(entry->name); // finding: null-dereference
}

int wrong_one_checked(struct store *store) {
    struct entry *one = find(store, 1);
    struct entry *other = find(store, 2);
    if (!one) {
        return 0;
    }
    return one->key + other->key; // finding: null-dereference
}

int checked(struct store *store, int key) {
    struct entry *entry = find(store, key);
    if (!entry) {
        fatal("no such key");
    }
    return entry->key + find_or_die(store, key)->key;
}

int by_constant_arguments(void) {
    int sum = default_entry(1)->key + default_entry_wrapped(1)->key;
    return sum + default_entry_wrapped(0)->key; // finding: null-dereference
}

int matched_calls(void) {
    int *none = identity(NULL);
    int *some = identity(&x);
    int sum = *some + *next_to(&x);
    return sum + *none; // finding: null-dereference
}

int relayed(void) {
    return *next_to(NULL); // finding: null-dereference
}

int result_by_pointer(struct store *store) {
    struct entry *(*look_up)(struct store *, int) = find_wrapped;
    return look_up(store, 3)->key; // finding: null-dereference
}

// ---- Out-parameters

int set_on_success(struct store *store, int key) {
    struct entry *one = NULL, *other = NULL;
    int *number = NULL;
    if (fetch(store, key, &one) != 0 || !fetch_with_status(key, &other)) {
        return 0;
    }
    maybe_set(1, &number);
    return one->key + other->key + *number;
}

int status_ignored(struct store *store, int key) {
    struct entry *entry = NULL;
    fetch(store, key, &entry); // trace: null-dereference
    return entry->key;         // finding: null-dereference
}

int status_inverted(int key) {
    struct entry *entry;
    if (fetch_with_status(key, &entry)) {
        return 0;
    }
    return entry->key; // finding: null-dereference
}

int not_set(int wanted) {
    int *number = NULL;
    maybe_set(wanted, &number);
    return *number; // finding: null-dereference
}

// ---- Members

char never_opened(void) {
    struct store store;
    store_init(&store);
    return store_first(&store);
}

void no_listener(struct store *store) {
    store_init(store);
    store_signal(store);
}

char opened(void) {
    struct store one, other;
    store_init(&one);
    store_open(&one);
    store_init(&other);
    store_append(&other, 'a');
    return one.buffer[0];
}

char another_store(struct store *open) {
    struct store closed;
    store_init(&closed);
    return open->buffer[0];
}

char closed(struct store *store) {
    store_close(store);
    return store->buffer[0]; // finding: null-dereference
}

char set_to_null(struct store *store, struct store *other, char *buffer) {
    store_set_buffer(other, buffer);
    store_set_buffer(store, NULL);
    return store->buffer[0]; // finding: null-dereference
}

char newly_made(void) {
    return store_new()->buffer[0]; // finding: null-dereference
}

// ---- Arguments

int passed(int wanted) {
    int *pointer = wanted ? &x : NULL;
    return read_safely(pointer) + read_it(pointer);
}

int passed_far(void) {
    return read_far(NULL); // trace: null-dereference
}

int passed_with_flags(void) {
    return read_if(NULL, 0) + read_if(&x, 1) + sum(NULL, 0) + read_if_too(NULL, 1);
}

int passed_with_a_static_flag(void) {
    enabled = 0;
    int total = read_when_enabled(NULL);
    enabled = 1;
    return total + read_when_enabled_too(NULL);
}

int passed_in_a_struct(void) {
    struct box box;
    box.content = NULL;
    return read_box(box);
}

int passed_in_an_array(void) {
    int *slots[3];
    slots[1] = &x;
    slots[2] = NULL;
    return read_slot(slots);
}

int passed_by_address(void) {
    int *pointer = NULL;
    return read_opaque(&pointer);
}

int passed_in_a_global(void) {
    shared = NULL;
    return read_shared();
}

static const struct {
    int (*read)(int *);
} operations = {read_by_pointer};

int passed_by_pointer(void) {
    return operations.read(NULL);
}
