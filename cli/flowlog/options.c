#include "options.h"

#include <stdio.h>
#include <string.h>

static const char usage[] =
    "Usage: flowlog PROGRAM.dl [options]\n"
    "\n"
    "Runs a Datalog program written in Souffle's language.\n"
    "\n"
    "  -F, --fact-dir DIR      read .input files from DIR (default: .)\n"
    "  -D, --output-dir DIR    write .output files to DIR (default: .), or with -\n"
    "                          to the standard output\n"
    "  -I, --include-dir DIR   look for included files in DIR too\n"
    "  -M, --macro NAME=VALUE  define a macro; several may be given, between spaces\n"
    "  -j, --jobs N            use N threads (default or auto: the cores available)\n"
    "      --memory-limit SIZE stop at a size such as 500M or 4G, and name the rule\n"
    "  -w, --no-warn           print no warnings\n"
    "      --state DIR         keep the result in DIR; the next run evaluates only\n"
    "                          what has changed in the fact files\n"
    "      --updates FILE      read +rel, -rel and commit lines from FILE or -, and\n"
    "                          print each commit's changes to the outputs\n"
    "      --show=plan         print each rule's plan and its cost, and run nothing\n"
    "      --profile           print time and tuples per rule, memory per relation\n"
    "      --explain TUPLE     print a derivation of a tuple such as 'path(1, 2)',\n"
    "                          and write no outputs\n"
    "      --disable LIST      turn off plan, sip, fusion, sharing or simd\n"
    "  -h, --help              print this help\n"
    "      --version           print the version\n"
    "\n"
    "Exit status: 0 on success, 1 on an error in the program or its input, 2 on bad\n"
    "usage.\n";

enum {
    OPTION_SHOW = FIRST_LONG_OPTION,
    OPTION_MEMORY_LIMIT,
    OPTION_STATE,
    OPTION_UPDATES,
    OPTION_PROFILE,
    OPTION_EXPLAIN,
    OPTION_DISABLE,
    OPTION_VERSION
};

static const struct option long_options[] = {
    {"fact-dir", required_argument, NULL, 'F'},
    {"output-dir", required_argument, NULL, 'D'},
    {"include-dir", required_argument, NULL, 'I'},
    {"macro", required_argument, NULL, 'M'},
    {"jobs", required_argument, NULL, 'j'},
    {"memory-limit", required_argument, NULL, OPTION_MEMORY_LIMIT},
    {"no-warn", no_argument, NULL, 'w'},
    {"state", required_argument, NULL, OPTION_STATE},
    {"updates", required_argument, NULL, OPTION_UPDATES},
    {"show", required_argument, NULL, OPTION_SHOW},
    {"profile", no_argument, NULL, OPTION_PROFILE},
    {"explain", required_argument, NULL, OPTION_EXPLAIN},
    {"disable", required_argument, NULL, OPTION_DISABLE},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, OPTION_VERSION},
    {0},
};

static bool set_threads(Options *options, const char *text, Diagnostics *errors) {
    options->engine.threads = arguments_count(text, MAX_JOBS);
    return options->engine.threads || word_in(text, "auto 0") ||
           arguments_refuse(errors, "--jobs takes 'auto' or a number up to %d, not '%s'", MAX_JOBS,
                            text);
}

static bool disable(Options *options, const char *list, Diagnostics *errors) {
    static const struct {
        const char *name;
        unsigned bit;
    } optimizations[] = {
        {"plan", FLOWLOG_OPTIMIZE_PLAN},     {"sip", FLOWLOG_OPTIMIZE_SIP},
        {"fusion", FLOWLOG_OPTIMIZE_FUSION}, {"sharing", FLOWLOG_OPTIMIZE_SHARING},
        {"simd", FLOWLOG_OPTIMIZE_SIMD},
    };
    char *rest = arena_string(&options->storage, list);
    for (const char *name; (name = strsep(&rest, ","));) {
        size_t i = 0;
        while (i < COUNT_OF(optimizations) && strcmp(optimizations[i].name, name) != 0) {
            i++;
        }
        if (i == COUNT_OF(optimizations)) {
            return arguments_refuse(
                errors, "--disable takes plan, sip, fusion, sharing or simd, not '%s'", name);
        }
        options->engine.disabled |= optimizations[i].bit;
    }
    return true;
}

// Spaces separate definitions, except inside quotes.
static bool add_macros(Options *options, const char *list, Diagnostics *errors) {
    for (const char *next = list; *(next += strspn(next, " "));) {
        const char *start = next;
        for (bool is_quoted = false; *next && (is_quoted || *next != ' '); next++) {
            is_quoted ^= *next == '"';
        }
        char *value = arena_substring(&options->storage, start, (size_t)(next - start));
        const char *name = strsep(&value, "=");
        if (!*name) {
            return arguments_refuse(errors, "--macro takes NAME or NAME=VALUE, not '%s'", list);
        }
        vec_push(&options->macros, (Definition){name, value ? value : "1"});
    }
    return true;
}

static bool set_program(Options *options, const char *path, Diagnostics *errors) {
    if (options->program) {
        return arguments_refuse(errors, "only one program can run, but there is also '%s'", path);
    }
    options->program = path;
    return true;
}

static bool apply(Options *options, int option, const char *value, Diagnostics *errors) {
    switch (option) {
    case 'F':
        options->fact_folder = value;
        break;
    case 'D':
        options->output_folder = strcmp(value, "-") == 0 ? NULL : value;
        options->writes_outputs = true;
        break;
    case 'I':
        vec_push(&options->include_folders, value);
        break;
    case 'M':
        return add_macros(options, value, errors);
    case 'j':
        return set_threads(options, value, errors);
    case 'w':
        options->hides_warnings = true;
        break;
    case OPTION_MEMORY_LIMIT:
        return arguments_memory_limit(value, &options->engine.memory_limit, errors);
    case OPTION_STATE:
        options->state_folder = value;
        return *value || arguments_refuse(errors, "--state takes a folder");
    case OPTION_UPDATES:
        options->updates = value;
        break;
    case OPTION_SHOW:
        options->shows_plan = true;
        return strcmp(value, "plan") == 0 ||
               arguments_refuse(errors, "--show takes 'plan', not '%s'", value);
    case OPTION_PROFILE:
        options->profiles = true;
        break;
    case OPTION_EXPLAIN:
        options->explained = value;
        break;
    case OPTION_DISABLE:
        return disable(options, value, errors);
    default:
        return set_program(options, value, errors);
    }
    return true;
}

static bool settle(Options *options, Diagnostics *errors) {
    if (!options->program) {
        return arguments_refuse(errors, "no program is given");
    }
    bool is_incremental = options->state_folder || options->updates;
    if (is_incremental && options->explained) {
        return arguments_refuse(errors, "--explain does not go with --state or --updates");
    }
    options->engine.incremental = is_incremental && !options->shows_plan;
    options->engine.skips_changes = !options->updates;
    options->engine.optional_inputs = options->updates;
    options->writes_outputs |= !options->updates;
    vec_push(&options->include_folders, ".");
    return true;
}

Request options_parse(Options *options, int count, char **words, Diagnostics *diagnostics) {
    options->fact_folder = options->output_folder = ".";
    Arguments arguments = {count, words, "-:F:D:I:M:j:wh", long_options,
                           .diagnostics = diagnostics};
    for (int option; (option = arguments_next(&arguments)) != ARGUMENTS_END;) {
        if (option == 'h' || option == OPTION_VERSION) {
            fputs(option == 'h' ? usage : "flowlog " FLOWLOG_VERSION "\n", stdout);
            return REQUEST_ANSWERED;
        }
        if (option == ARGUMENTS_WRONG ||
            !apply(options, option, arguments.value ? arguments.value : "", diagnostics)) {
            return REQUEST_WRONG;
        }
    }
    for (int i = arguments.rest; i < count; i++) {
        if (!set_program(options, words[i], diagnostics)) {
            return REQUEST_WRONG;
        }
    }
    return settle(options, diagnostics) ? REQUEST_RUN : REQUEST_WRONG;
}
