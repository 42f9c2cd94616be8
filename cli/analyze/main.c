// flowlog-analyze: loads the analysis, extracts and links the units, solves, and reports.
#include "run.h"
#include "terminal.h"
#include "watch.h"

#include <signal.h>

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

int main(int argument_count, char **arguments) {
    signal(SIGXFSZ, SIG_IGN); // a file that outgrows its limit is a failed write, like any other
    Command command = {.argument_count = argument_count, .arguments = arguments};
    Heap *heap = heap_create();
    if (!heap || !heap_run(heap, run_command, &command)) {
        fputs("flowlog-analyze: error: out of memory\n", stderr);
        command.status = EXIT_ERROR;
    }
    run_close(&command.run);
    heap_destroy(heap);
    return (int)command.status;
}
