#include "common/command.h"

#include "base/memory.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

bool command_run(void (*task)(void *context), void (*release)(void *context), void *context) {
    signal(SIGXFSZ, SIG_IGN); // a file that outgrows its limit is a failed write, like any other
    Heap *heap = heap_create();
    bool ok = heap && heap_run(heap, task, context);
    if (!ok) {
        fprintf(stderr, "%s: error: out of memory\n", program_invocation_short_name);
    }
    if (fflush(stdout) != 0) {
        fprintf(stderr, "%s: error: the output could not be written: %s\n",
                program_invocation_short_name, strerror(errno));
        ok = false;
    }
    release(context);
    heap_destroy(heap);
    return ok;
}
