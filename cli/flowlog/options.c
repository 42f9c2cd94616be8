#include "options.h"

#include "base/text.h"

#include <getopt.h>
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
    OPTION_SHOW = 256,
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

// `culprit` may be NULL.
static Request refuse(const char *problem, const char *culprit) {
    Text shown = {0};
    if (culprit) {
        text_add(&shown, " '");
        text_add_printable(&shown, culprit, strlen(culprit));
        text_add_char(&shown, '\'');
    }
    fprintf(stderr, "flowlog: error: %s%s\nSee 'flowlog --help'.\n", problem, text_string(&shown));
    text_free(&shown);
    return REQUEST_WRONG;
}

static Request set_threads(Options *options, const char *text) {
    char *end;
    unsigned long threads = strtoul(text, &end, 10);
    if (strcmp(text, "auto") != 0 && (end == text || *end || threads > MAX_JOBS)) {
        return refuse("--jobs takes 'auto' or a number up to 1024, not", text);
    }
    options->engine.threads = (unsigned)threads;
    return REQUEST_RUN;
}

static Request disable(Options *options, const char *list) {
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
            return refuse("--disable takes plan, sip, fusion, sharing or simd, not", name);
        }
        options->engine.disabled |= optimizations[i].bit;
    }
    return REQUEST_RUN;
}

// Spaces separate definitions, except inside quotes.
static Request add_macros(Options *options, const char *list) {
    for (const char *next = list; *(next += strspn(next, " "));) {
        const char *start = next;
        for (bool is_quoted = false; *next && (is_quoted || *next != ' '); next++) {
            is_quoted ^= *next == '"';
        }
        char *value = arena_substring(&options->storage, start, (size_t)(next - start));
        const char *name = strsep(&value, "=");
        if (!*name) {
            return refuse("--macro takes NAME or NAME=VALUE, not", list);
        }
        vec_push(&options->macros, (Definition){name, value ? value : "1"});
    }
    return REQUEST_RUN;
}

static Request apply(Options *options, int option, const char *value) {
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
        return add_macros(options, value);
    case 'j':
        return set_threads(options, value);
    case 'w':
        options->hides_warnings = true;
        break;
    case OPTION_MEMORY_LIMIT:
        return read_size(value, &options->engine.memory_limit)
                   ? REQUEST_RUN
                   : refuse("--memory-limit takes a size such as 500M or 4G, not", value);
    case OPTION_STATE:
        options->state_folder = value;
        return *value ? REQUEST_RUN : refuse("--state takes a folder", NULL);
    case OPTION_UPDATES:
        options->updates = value;
        break;
    case OPTION_SHOW:
        options->shows_plan = true;
        return strcmp(value, "plan") == 0 ? REQUEST_RUN : refuse("--show takes 'plan', not", value);
    case OPTION_PROFILE:
        options->profiles = true;
        break;
    case OPTION_EXPLAIN:
        options->explained = value;
        break;
    case OPTION_DISABLE:
        return disable(options, value);
    case OPTION_VERSION:
        puts("flowlog " FLOWLOG_VERSION);
        return REQUEST_ANSWERED;
    default:
        fputs(usage, stdout);
        return REQUEST_ANSWERED;
    }
    return REQUEST_RUN;
}

Request options_parse(Options *options, int count, char **arguments) {
    options->fact_folder = options->output_folder = ".";
    for (int option;
         (option = getopt_long(count, arguments, ":F:D:I:M:j:wh", long_options, NULL)) != -1;) {
        if (option == ':' || option == '?') {
            bool is_short = option == '?' && optopt > 0 && optopt < OPTION_SHOW;
            return refuse(option == ':' ? "a value is missing after" : "unknown option",
                          is_short ? (char[]){'-', (char)optopt, '\0'} : arguments[optind - 1]);
        }
        Request request = apply(options, option, optarg ? optarg : "");
        if (request != REQUEST_RUN) {
            return request;
        }
    }
    if (optind + 1 != count) {
        return optind == count
                   ? refuse("no program is given", NULL)
                   : refuse("only one program can run, but there is also", arguments[optind + 1]);
    }
    if (options->updates && options->explained) {
        return refuse("--explain cannot be used with", "--updates");
    }
    options->engine.incremental =
        (options->state_folder || options->updates) && !options->explained && !options->shows_plan;
    options->engine.optional_inputs = options->updates;
    options->writes_outputs |= !options->updates;
    options->program = arguments[optind];
    vec_push(&options->include_folders, ".");
    return REQUEST_RUN;
}
