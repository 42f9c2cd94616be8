// flowlog-analyze: loads the analysis, extracts and links the units, solves, and reports.
#include "common/terminal.h"
#include "run.h"
#include "watch.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    RESERVED_BYTES = 256 << 20,
    LARGE_BLOCK_BYTES = 4 << 20
};

typedef struct Command {
    int argument_count;
    char **arguments;
    Run run;
    ExitStatus status;
} Command;

static void run_command(void *context) {
    Command *command = context;
    Run *run = &command->run;
    Request request = options_parse(&run->options, command->argument_count, command->arguments,
                                    &run->diagnostics);
    if (request != REQUEST_RUN) {
        command->status = request == REQUEST_ANSWERED ? EXIT_CLEAN : EXIT_ERROR;
    } else if (run->options.watch) {
        command->status = watch(command->argument_count, command->arguments);
    } else {
        progress_start(&run->progress);
        command->status = run_once(run);
    }
    terminal_flush(&run->diagnostics);
    if (request == REQUEST_WRONG) {
        fputs("See 'flowlog-analyze --help'.\n", stderr);
    }
}

static void release(void *context) {
    Command *command = context;
    run_close(&command->run);
}

// With small pages, half of the time of a short run goes to their faults. So malloc() gets a
// stretch of address space in advance, and the kernel is asked to fill it with huge ones.
static void reserve_huge_pages(void) {
    char *start = sbrk(0);
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
    mallopt(M_TOP_PAD, RESERVED_BYTES);
    void *volatile block = malloc(LARGE_BLOCK_BYTES / 2);
    free(block);
    start -= (uintptr_t)start % (size_t)getpagesize();
    madvise(start, (size_t)((char *)sbrk(0) - start), MADV_HUGEPAGE);
}

int main(int argument_count, char **arguments) {
    reserve_huge_pages();
    Command command = {.argument_count = argument_count, .arguments = arguments};
    return (int)(command_run(run_command, release, &command) ? command.status : EXIT_ERROR);
}
