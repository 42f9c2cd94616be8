// The configuration beside this file asks for unchecked allocations.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int *new_number(void) {
    int *number = malloc(sizeof *number); // trace: null-dereference
    if (!number) {
        return NULL;
    }
    *number = 0;
    return number;
}

static void *must_allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory) {
        abort();
    }
    return memory;
}

int *direct(void) {
    int *number = malloc(sizeof *number);
    *number = 1; // finding: null-dereference
    return number;
}

size_t copied(const char *text) {
    return strlen(strdup(text)); // finding: null-dereference
}

int opened(const char *path) {
    return fgetc(fopen(path, "r")); // finding: null-dereference
}

int wrapped(void) {
    return *new_number(); // finding: null-dereference
}

int *checked(void) {
    int *number = must_allocate(sizeof *number);
    *number = 1;
    return number;
}
