// In a library, what no function calls is called by its users, who hand back what they were given.
#include "show.h"

#include <stdlib.h>

struct handle {
    int state;
    void (*close)(struct handle *);
};

static void close_file(struct handle *handle) {
    free(handle);
}

struct handle *handle_open(void) {
    struct handle *handle = malloc(sizeof *handle);
    handle->close = close_file;
    return handle;
}

void handle_close(struct handle *handle) {
    show(handle);          // points to: (unknown)
    handle->close(handle); // calls: close_file
}
