#include "store.h"

int *shared;
int enabled;

int read_it(int *pointer) {
    return *pointer; // finding: null-dereference
}

int read_safely(int *pointer) {
    return pointer ? *pointer : 0;
}

static int read_last(int *pointer) {
    return *pointer; // finding: null-dereference
}

static int read_further(int *pointer) {
    return read_last(pointer); // trace: null-dereference
}

int read_far(int *pointer) {
    return read_further(pointer); // trace: null-dereference
}

int read_if(int *pointer, int wanted) {
    return wanted ? *pointer : 0;
}

int read_if_too(int *pointer, int wanted) {
    return wanted ? *pointer : 0; // finding: null-dereference
}

int sum(const int *items, size_t count) {
    int total = 0;
    for (size_t i = 0; i < count; i++) {
        total += items[i];
    }
    return total;
}

int read_box(struct box box) {
    return *box.content; // finding: null-dereference
}

int read_slot(int **slots) {
    int total = *slots[1];
    return total + *slots[2]; // finding: null-dereference
}

int read_opaque(void *handle) {
    int **slot = handle;
    return **slot; // finding: null-dereference
}

int read_shared(void) {
    return *shared; // finding: null-dereference
}

int read_when_enabled(int *pointer) {
    return enabled ? *pointer : 0;
}

int read_when_enabled_too(int *pointer) {
    return enabled ? *pointer : 0; // finding: null-dereference
}

int read_by_pointer(int *pointer) {
    return *pointer; // finding: null-dereference
}
