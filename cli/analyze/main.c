// flowlog-analyze: loads the analysis, extracts and links the units, solves, and reports.
#include "common/terminal.h"
#include "run.h"
#include "watch.h"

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

int main(int argument_count, char **arguments) {
    Command command = {.argument_count = argument_count, .arguments = arguments};
    return (int)(command_run(run_command, release, &command) ? command.status : EXIT_ERROR);
}
