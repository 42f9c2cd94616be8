// flowlog-analyze: loads the analysis, extracts and links the units, solves, and reports.
//
// Each folder uses only those above it:
//
//     text/       reading and writing text: source lines, tables, JSON, progress
//     request/    what is asked for: options, the configuration, the project
//     solve/      the analyses in an engine, its saved state, and the findings
//     gate/       which findings count: levels, suppression, baselines
//     results/    reports and answers
//     run/        one run, step by step
//     watch/      one run after another
#include "common/command.h"
#include "common/terminal.h"
#include "common/tuning.h"
#include "run/run.h"
#include "watch/watch.h"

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
    if (request == REQUEST_WRONG) {
        arguments_show_mistakes(&run->diagnostics);
        command->status = EXIT_ERROR;
    } else if (request == REQUEST_ANSWERED) {
        command->status = EXIT_CLEAN;
    } else if (run->options.watch) {
        command->status = watch(command->argument_count, command->arguments);
    } else {
        progress_start(&run->progress);
        command->status = run_once(run);
    }
    terminal_flush(&run->diagnostics);
}

static void release(void *context) {
    Command *command = context;
    run_close(&command->run);
}

int main(int argument_count, char **arguments) {
    tuning_for_analyzer();
    Command command = {.argument_count = argument_count, .arguments = arguments};
    return (int)(command_run(run_command, release, &command) ? command.status : EXIT_ERROR);
}
