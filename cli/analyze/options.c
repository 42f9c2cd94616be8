#include "options.h"

#include "base/path.h"
#include "base/pool.h"
#include "usage.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

enum {
    OPTION_ANALYSIS = 256,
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

#define REFUSE(diagnostics, ...) diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, __VA_ARGS__)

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

// Returns 0 unless the text is a whole number from 1 to `largest`.
static uint32_t parse_count(const char *text, uint32_t largest) {
    char *end;
    unsigned long count = strtoul(text, &end, 10);
    return *text >= '0' && *text <= '9' && !*end && count <= largest ? (uint32_t)count : 0;
}

// Takes ":NUMBER" off the end of the subject. Returns 0, and takes nothing, if it does not end so.
static uint32_t take_number(Options *options) {
    const char *subject = options->subject;
    const char *colon = strrchr(subject, ':');
    uint32_t number = colon && colon > subject ? parse_count(colon + 1, INT32_MAX) : 0;
    if (number) {
        options->subject = arena_substring(&options->storage, subject, (size_t)(colon - subject));
    }
    return number;
}

static bool ask(Options *options, Question question, const char *subject, Diagnostics *errors) {
    if (options->question != QUESTION_NONE) {
        return REFUSE(errors, "give only one of --print, --points-to, --callers, --callees, "
                              "--around and --list");
    }
    options->question = question;
    options->subject = subject;
    if (question == QUESTION_GRAPH) {
        uint32_t depth = take_number(options);
        options->depth = depth ? depth : 1;
    } else if (question == QUESTION_POINTS_TO) {
        options->line = take_number(options);
        return options->line || REFUSE(errors, "--points-to takes FILE:LINE, not '%s'", subject);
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
    options->shard_count = count ? parse_count(count, INT32_MAX) : 0;
    options->shard = parse_count(index, options->shard_count);
    return options->shard > 0;
}

// The options that say how to run.
static bool apply_manner(Options *options, int option, const char *value, Diagnostics *errors) {
    switch (option) {
    case OPTION_MEMORY_LIMIT:
        return read_size(value, &options->memory_limit) ||
               REFUSE(errors, "--memory-limit takes a size such as 500M or 4G, not '%s'", value);
    case OPTION_WATCH:
        options->watch = true;
        return true;
    case OPTION_SHARD:
        return parse_shard(options, value) ||
               REFUSE(errors, "--shard takes I/N, with I from 1 to N, not '%s'", value);
    case 'j':
        options->jobs = parse_count(value, MAX_JOBS);
        return options->jobs ||
               REFUSE(errors, "-j takes a number from 1 to %d, not '%s'", MAX_JOBS, value);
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
               REFUSE(errors, "--format takes text, json, sarif or dot, not '%s'", value);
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
               REFUSE(errors, "--fail-on takes note, warning, error or never, not '%s'", value);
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
               REFUSE(errors, "give a compilation database, a folder with one, or source files");
    }
    vec_each (file, &options->files) {
        if (compdb_is_source_name(*file) && !path_is_folder(*file)) {
            continue;
        }
        if (options->files.count > 1) {
            return REFUSE(errors, "'%s' is not a source file, so it must be the only input", *file);
        }
        options->database = *file;
    }
    return !options->database || options->compiler_flags.count == 0 ||
           REFUSE(errors, "flags after -- go with source files; for a database, use --extra-arg");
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
        return REFUSE(errors,
                      "--format is for the report, which --print and the questions replace");
    }
    if (options->why && (question < QUESTION_POINTS_TO || question > QUESTION_CALLEES)) {
        return REFUSE(errors, "--why goes with --points-to, --callers or --callees");
    }
    if (options->watch && (question == QUESTION_LIST || options->new_baseline || options->shard)) {
        return REFUSE(errors, "--watch does not go with --list, --write-baseline or --shard");
    }
    if (options->shard && (question != QUESTION_NONE || options->output || options->new_baseline ||
                           options->export_folder || options->fail_on.gates)) {
        return REFUSE(errors, "--shard only parses; ask for results in the run that follows");
    }
    return settle_inputs(options, errors);
}

// getopt takes any start of a name, but an option that is added later could make that ambiguous.
static bool is_abbreviated(const char *argument) {
    if (!starts_with(argument, "--")) {
        return false;
    }
    const char *name = argument + strlen("--");
    size_t length = strcspn(name, "=");
    const struct option *known = long_options;
    while (known->name && (strlen(known->name) != length || !starts_with(name, known->name))) {
        known++;
    }
    return !known->name;
}

Request options_parse(Options *options, int count, char **arguments, Diagnostics *diagnostics) {
    *options = (Options){0};
    opterr = optind = 0; // which makes getopt start afresh
    // The leading "-" hands over the inputs in order, and leaves what follows "--" alone.
    for (int at = 1, option;
         (option = getopt_long(count, arguments, "-:hj:", long_options, NULL)) != -1; at = optind) {
        option = is_abbreviated(arguments[at]) ? '?' : option;
        if (option == 'h' || option == OPTION_VERSION) {
            fputs(option == 'h' ? usage : "flowlog-analyze " FLOWLOG_VERSION "\n", stdout);
            return REQUEST_ANSWERED;
        }
        if (option == 1 && options->files.count && strcmp(arguments[at - 1], "--why") == 0 &&
            !path_exists(optarg)) {
            REFUSE(diagnostics, "there is no file '%s'; is --why=%s meant?", optarg, optarg);
            return REQUEST_WRONG;
        }
        if (option == 1) {
            vec_push(&options->files, optarg);
        } else if (option == '?' || option == ':' || (optarg && !*optarg)) {
            REFUSE(diagnostics, option == '?' ? "unknown option '%s'" : "'%s' needs a value",
                   arguments[at]);
            return REQUEST_WRONG;
        } else if (!apply(options, option, optarg ? optarg : "", diagnostics)) {
            return REQUEST_WRONG;
        }
    }
    for (int i = optind; i < count; i++) {
        vec_push(&options->compiler_flags, arguments[i]);
    }
    return settle(options, diagnostics) ? REQUEST_RUN : REQUEST_WRONG;
}
