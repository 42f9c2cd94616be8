#include "request/options.h"

#include "base/path.h"
#include "base/pool.h"
#include "request/usage.h"

#include <stdio.h>
#include <string.h>

enum {
    OPTION_ANALYSIS = FIRST_LONG_OPTION,
    OPTION_ALLOCATOR,
    OPTION_EXCLUDE,
    OPTION_EXTRA_ARG,
    OPTION_REMOVE_ARG,
    OPTION_FORMAT,
    OPTION_PRINT, // these six are in the order of Question
    OPTION_POINTS_TO,
    OPTION_CALLERS,
    OPTION_CALLEES,
    OPTION_AROUND,
    OPTION_LIST,
    OPTION_WHY,
    OPTION_CONFIG,
    OPTION_BASELINE,
    OPTION_WRITE_BASELINE,
    OPTION_OUTPUT,
    OPTION_ROOT,
    OPTION_EXPORT_FACTS,
    OPTION_STATS,
    OPTION_FAIL_ON,
    OPTION_ALLOW_INCOMPLETE,
    OPTION_CACHE,
    OPTION_NO_CACHE,
    OPTION_MEMORY_LIMIT,
    OPTION_WATCH,
    OPTION_SHARD,
    OPTION_VERSION
};

static const struct option long_options[] = {
    {"analysis", required_argument, NULL, OPTION_ANALYSIS},
    {"allocator", required_argument, NULL, OPTION_ALLOCATOR},
    {"exclude", required_argument, NULL, OPTION_EXCLUDE},
    {"extra-arg", required_argument, NULL, OPTION_EXTRA_ARG},
    {"remove-arg", required_argument, NULL, OPTION_REMOVE_ARG},
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"print", required_argument, NULL, OPTION_PRINT},
    {"points-to", required_argument, NULL, OPTION_POINTS_TO},
    {"callers", required_argument, NULL, OPTION_CALLERS},
    {"callees", required_argument, NULL, OPTION_CALLEES},
    {"around", required_argument, NULL, OPTION_AROUND},
    {"list", no_argument, NULL, OPTION_LIST},
    {"why", optional_argument, NULL, OPTION_WHY},
    {"config", required_argument, NULL, OPTION_CONFIG},
    {"baseline", required_argument, NULL, OPTION_BASELINE},
    {"write-baseline", required_argument, NULL, OPTION_WRITE_BASELINE},
    {"output", required_argument, NULL, OPTION_OUTPUT},
    {"root", required_argument, NULL, OPTION_ROOT},
    {"export-facts", required_argument, NULL, OPTION_EXPORT_FACTS},
    {"stats", required_argument, NULL, OPTION_STATS},
    {"fail-on", required_argument, NULL, OPTION_FAIL_ON},
    {"allow-incomplete", no_argument, NULL, OPTION_ALLOW_INCOMPLETE},
    {"cache", required_argument, NULL, OPTION_CACHE},
    {"no-cache", no_argument, NULL, OPTION_NO_CACHE},
    {"memory-limit", required_argument, NULL, OPTION_MEMORY_LIMIT},
    {"watch", no_argument, NULL, OPTION_WATCH},
    {"shard", required_argument, NULL, OPTION_SHARD},
    {"jobs", required_argument, NULL, 'j'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, OPTION_VERSION},
    {0},
};

bool severity_parse(const char *name, Severity *severity) {
    for (*severity = SEVERITY_NOTE; *severity <= SEVERITY_ERROR; ++*severity) {
        if (strcmp(name, severity_name(*severity)) == 0) {
            return true;
        }
    }
    return false;
}

bool threshold_parse(const char *name, Threshold *threshold) {
    *threshold = (Threshold){.is_given = true, .gates = strcmp(name, "never") != 0};
    return !threshold->gates || severity_parse(name, &threshold->level);
}

static bool format_parse(const char *name, Format *format) {
    static const char *const names[] = {"text", "json", "sarif", "dot"};
    for (*format = FORMAT_TEXT; *format <= FORMAT_DOT; ++*format) {
        if (strcmp(name, names[*format]) == 0) {
            return true;
        }
    }
    return false;
}

// Takes ":NUMBER" off the end of the subject. Returns 0, and takes nothing, if it does not end so.
static uint32_t take_number(Options *options) {
    const char *subject = options->subject;
    const char *colon = strrchr(subject, ':');
    uint32_t number = colon && colon > subject ? arguments_count(colon + 1, INT32_MAX) : 0;
    if (number) {
        options->subject = arena_substring(&options->storage, subject, (size_t)(colon - subject));
    }
    return number;
}

static bool ask(Options *options, Question question, const char *subject, Diagnostics *errors) {
    if (options->question != QUESTION_NONE) {
        return arguments_refuse(errors,
                                "give only one of --print, --points-to, --callers, --callees, "
                                "--around and --list");
    }
    options->question = question;
    options->subject = subject;
    if (question == QUESTION_GRAPH) {
        uint32_t depth = take_number(options);
        options->depth = depth ? depth : 1;
    } else if (question == QUESTION_POINTS_TO) {
        options->line = take_number(options);
        return options->line ||
               arguments_refuse(errors, "--points-to takes FILE:LINE, not '%s'", subject);
    }
    return true;
}

static void add_list(Options *options, StringVec *list, const char *value) {
    char *rest = arena_string(&options->storage, value);
    for (const char *item; (item = strsep(&rest, ","));) {
        vec_push(list, item);
    }
}

static bool parse_shard(Options *options, const char *value) {
    char *count = arena_string(&options->storage, value);
    const char *index = strsep(&count, "/");
    options->shard_count = count ? arguments_count(count, INT32_MAX) : 0;
    options->shard = arguments_count(index, options->shard_count);
    return options->shard > 0;
}

// The options that say how to run.
static bool apply_manner(Options *options, int option, const char *value, Diagnostics *errors) {
    switch (option) {
    case OPTION_MEMORY_LIMIT:
        return arguments_memory_limit(value, &options->memory_limit, errors);
    case OPTION_WATCH:
        options->watch = true;
        return true;
    case OPTION_SHARD:
        return parse_shard(options, value) ||
               arguments_refuse(errors, "--shard takes I/N, with I from 1 to N, not '%s'", value);
    case 'j':
        options->jobs = arguments_count(value, MAX_JOBS);
        return options->jobs || arguments_refuse(errors, "-j takes a number from 1 to %d, not '%s'",
                                                 MAX_JOBS, value);
    default:
        options->cache = option == OPTION_CACHE ? value : NULL;
        options->no_cache = option == OPTION_NO_CACHE;
        return true;
    }
}

static bool apply(Options *options, int option, const char *value, Diagnostics *errors) {
    switch (option) {
    case OPTION_ANALYSIS:
        add_list(options, &options->analyses, value);
        break;
    case OPTION_ALLOCATOR:
        add_list(options, &options->allocators, value);
        break;
    case OPTION_EXCLUDE:
        vec_push(&options->edits.excluded_files, value);
        break;
    case OPTION_EXTRA_ARG:
        vec_push(&options->edits.extra_arguments, value);
        break;
    case OPTION_REMOVE_ARG:
        vec_push(&options->edits.removed_arguments, value);
        break;
    case OPTION_FORMAT:
        return format_parse(value, &options->format) ||
               arguments_refuse(errors, "--format takes text, json, sarif or dot, not '%s'", value);
    case OPTION_WHY:
        options->why = value;
        break;
    case OPTION_CONFIG:
        options->config = value;
        break;
    case OPTION_BASELINE:
        options->baseline = value;
        break;
    case OPTION_WRITE_BASELINE:
        options->new_baseline = value;
        break;
    case OPTION_OUTPUT:
        options->output = strcmp(value, "-") == 0 ? NULL : value;
        break;
    case OPTION_ROOT:
        options->root = value;
        break;
    case OPTION_EXPORT_FACTS:
        options->export_folder = value;
        break;
    case OPTION_STATS:
        options->stats = value;
        break;
    case OPTION_FAIL_ON:
        return threshold_parse(value, &options->fail_on) ||
               arguments_refuse(errors, "--fail-on takes note, warning, error or never, not '%s'",
                                value);
    case OPTION_ALLOW_INCOMPLETE:
        options->allow_incomplete = true;
        break;
    case OPTION_CACHE:
    case OPTION_NO_CACHE:
    case OPTION_MEMORY_LIMIT:
    case OPTION_WATCH:
    case OPTION_SHARD:
    case 'j':
        return apply_manner(options, option, value, errors);
    default:
        return ask(options, QUESTION_RELATION + (option - OPTION_PRINT), value, errors);
    }
    return true;
}

// The inputs are one database or folder, or else source files.
static bool settle_inputs(Options *options, Diagnostics *errors) {
    if (options->files.count == 0) {
        return options->question == QUESTION_LIST ||
               arguments_refuse(errors,
                                "give a compilation database, a folder with one, or source files");
    }
    vec_each (file, &options->files) {
        if (compdb_is_source_name(*file) && !path_is_folder(*file)) {
            continue;
        }
        if (options->files.count > 1) {
            return arguments_refuse(
                errors, "'%s' is not a source file, so it must be the only input", *file);
        }
        options->database = *file;
    }
    return !options->database || options->compiler_flags.count == 0 ||
           arguments_refuse(errors,
                            "flags after -- go with source files; for a database, use --extra-arg");
}

static bool settle(Options *options, Diagnostics *errors) {
    if (!options->jobs) {
        options->jobs = available_cores();
    }
    if (options->format == FORMAT_DOT && options->question == QUESTION_NONE) {
        options->question = QUESTION_GRAPH;
    }
    Question question = options->question;
    bool is_drawing = question == QUESTION_GRAPH && options->format == FORMAT_DOT;
    if (question != QUESTION_NONE && options->format != FORMAT_TEXT && !is_drawing) {
        return arguments_refuse(
            errors, "--format is for the report, which --print and the questions replace");
    }
    if (options->why && (question < QUESTION_POINTS_TO || question > QUESTION_CALLEES)) {
        return arguments_refuse(errors, "--why goes with --points-to, --callers or --callees");
    }
    if (options->watch && (question == QUESTION_LIST || options->new_baseline || options->shard)) {
        return arguments_refuse(errors,
                                "--watch does not go with --list, --write-baseline or --shard");
    }
    if (question == QUESTION_LIST && (options->new_baseline || options->export_folder ||
                                      options->stats || options->fail_on.gates)) {
        return arguments_refuse(
            errors, "--list analyses nothing, so it cannot gate or write other results");
    }
    if (options->shard && (question != QUESTION_NONE || options->output || options->new_baseline ||
                           options->export_folder || options->fail_on.gates)) {
        return arguments_refuse(errors,
                                "--shard only parses; ask for results in the run that follows");
    }
    return settle_inputs(options, errors);
}

// The value of --why is optional, so one that follows a space would be taken for an input.
static bool add_input(Options *options, const Arguments *arguments) {
    const char *name = arguments->value;
    bool follows_why =
        options->files.count && strcmp(arguments->words[arguments->at - 1], "--why") == 0;
    vec_push(&options->files, name);
    return !follows_why || path_exists(name) ||
           arguments_refuse(arguments->diagnostics, "there is no file '%s'; is --why=%s meant?",
                            name, name);
}

static bool take(Options *options, int option, const Arguments *arguments) {
    const char *value = arguments->value;
    if (option == ARGUMENTS_OPERAND) {
        return add_input(options, arguments);
    }
    if (value && !*value) {
        return arguments_refuse(arguments->diagnostics, "'%s' needs a value",
                                arguments->words[arguments->at]);
    }
    return apply(options, option, value ? value : "", arguments->diagnostics);
}

Request options_parse(Options *options, int count, char **words, Diagnostics *diagnostics) {
    *options = (Options){0};
    Arguments arguments = {count, words, "-:hj:", long_options, .diagnostics = diagnostics};
    for (int option; (option = arguments_next(&arguments)) != ARGUMENTS_END;) {
        if (option == 'h' || option == OPTION_VERSION) {
            fputs(option == 'h' ? usage : "flowlog-analyze " FLOWLOG_VERSION "\n", stdout);
            return REQUEST_ANSWERED;
        }
        if (option == ARGUMENTS_WRONG || !take(options, option, &arguments)) {
            return REQUEST_WRONG;
        }
    }
    for (int i = arguments.rest; i < count; i++) {
        vec_push(&options->compiler_flags, words[i]);
    }
    return settle(options, diagnostics) ? REQUEST_RUN : REQUEST_WRONG;
}
