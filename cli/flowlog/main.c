// flowlog: runs a Datalog program on fact files.
#include "options.h"
#include "updates.h"

#include "base/file.h"
#include "base/path.h"
#include "common/command.h"
#include "common/terminal.h"
#include "common/tuning.h"

#include <errno.h>
#include <string.h>

enum {
    STATUS_SUCCESS,
    STATUS_ERROR,
    STATUS_USAGE
};

typedef struct Command {
    int argument_count;
    char **arguments;
    Options options;
    FlowlogEngine *engine;
    const char *state_path; // or NULL
    bool is_state_loaded;
    int status;
} Command;

// Prints what the engine has to say about its latest call.
static bool succeeded(const Command *command, FlowlogStatus status) {
    if (status != FLOWLOG_OK || !command->options.hides_warnings) {
        fputs(flowlog_messages(command->engine, terminal_has_colour(stderr)), stderr);
    }
    return status == FLOWLOG_OK;
}

static bool print(void *stream, const char *bytes, size_t length) {
    return fwrite(bytes, 1, length, stream) == length;
}

static bool load(const Command *command) {
    const Options *options = &command->options;
    bool ok = true;
    vec_each (folder, &options->include_folders) {
        ok = ok && succeeded(command, flowlog_add_include_folder(command->engine, *folder));
    }
    vec_each (macro, &options->macros) {
        ok = ok && succeeded(command, flowlog_define(command->engine, macro->name, macro->value));
    }
    return ok && succeeded(command, flowlog_load_file(command->engine, options->program));
}

// If the tuple names no relation, the engine says so.
static bool explain(const Command *command) {
    FlowlogEngine *engine = command->engine;
    const char *tuple = command->options.explained + strspn(command->options.explained, " \t");
    Arena arena = {0};
    const FlowlogRelation *relation =
        flowlog_find_relation(engine, arena_substring(&arena, tuple, strcspn(tuple, "( \t")));
    arena_free(&arena);
    return (!relation ||
            (succeeded(command, flowlog_keep(engine, relation)) &&
             succeeded(command, flowlog_read_inputs(engine, command->options.fact_folder)))) &&
           succeeded(command, flowlog_print_derivation(engine, tuple, print, stdout));
}

static bool load_state(Command *command) {
    const char *folder = command->options.state_folder;
    Diagnostics diagnostics = {0};
    int error = folder_create(folder);
    if (error) {
        diagnose(&diagnostics, SEVERITY_ERROR, (Place){.file = folder},
                 "cannot be made a folder: %s", strerror(error));
        terminal_flush(&diagnostics);
        return false;
    }
    return succeeded(command, flowlog_load_state(command->engine, command->state_path, "",
                                                 &command->is_state_loaded));
}

// Facts that came through --updates may exist nowhere but in a state that could not be used.
static bool set_state_aside(const char *path) {
    Text aside = {0};
    text_format(&aside, "%s.old", path);
    int error = rename(path, aside.bytes) == 0 ? 0 : errno;
    Diagnostics diagnostics = {0};
    if (!error) {
        diagnose(&diagnostics, SEVERITY_NOTE, (Place){.file = path},
                 "the state that was not used is kept as %s", path_name(aside.bytes));
    } else if (error != ENOENT) {
        diagnose(&diagnostics, SEVERITY_ERROR, (Place){.file = path}, "cannot be renamed to %s: %s",
                 path_name(aside.bytes), strerror(error));
    }
    terminal_flush(&diagnostics);
    text_free(&aside);
    return !error || error == ENOENT;
}

static bool save_state(const Command *command) {
    return !command->state_path ||
           ((command->is_state_loaded || set_state_aside(command->state_path)) &&
            succeeded(command, flowlog_save_state(command->engine, command->state_path, "")));
}

// What was committed before a mistake is saved all the same.
static bool update(const Command *command) {
    Diagnostics diagnostics = {0};
    bool ok = !command->options.updates ||
              follow_updates(command->engine, command->options.updates, &diagnostics);
    terminal_flush(&diagnostics);
    return save_state(command) && ok;
}

static bool evaluate(Command *command) {
    const Options *options = &command->options;
    FlowlogEngine *engine = command->engine;
    if (options->shows_plan) {
        return succeeded(command, flowlog_print_plan(engine, print, stdout));
    }
    if (options->explained) {
        return explain(command);
    }
    return (!command->state_path || load_state(command)) &&
           succeeded(command, flowlog_read_inputs(engine, options->fact_folder)) &&
           succeeded(command, flowlog_commit(engine)) && update(command) &&
           (!options->writes_outputs ||
            succeeded(command,
                      flowlog_write_outputs(engine, options->output_folder, print, stdout))) &&
           (!options->profiles || succeeded(command, flowlog_print_profile(engine, print, stderr)));
}

static void run(void *context) {
    Command *command = context;
    Diagnostics mistakes = {0};
    Request request =
        options_parse(&command->options, command->argument_count, command->arguments, &mistakes);
    if (request == REQUEST_WRONG) {
        arguments_show_mistakes(&mistakes);
    }
    if (request != REQUEST_RUN) {
        command->status = request == REQUEST_WRONG ? STATUS_USAGE : STATUS_SUCCESS;
        return;
    }
    if (command->options.state_folder) {
        command->state_path =
            path_join(&command->options.storage, command->options.state_folder, "flowlog.state");
    }
    command->engine = flowlog_create(&command->options.engine);
    if (!command->engine) {
        heap_fail();
    }
    command->status = load(command) && evaluate(command) ? STATUS_SUCCESS : STATUS_ERROR;
}

static void release(void *context) {
    const Command *command = context;
    flowlog_destroy(command->engine);
}

int main(int argument_count, char **arguments) {
    tuning_for_engine();
    Command command = {.argument_count = argument_count, .arguments = arguments};
    return command_run(run, release, &command) ? command.status : STATUS_ERROR;
}
