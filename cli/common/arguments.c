#include "common/arguments.h"

#include "common/terminal.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

bool arguments_refuse(Diagnostics *diagnostics, const char *format, ...) {
    va_list values;
    va_start(values, format);
    vdiagnose(diagnostics, SEVERITY_ERROR, (Place){0}, format, values);
    va_end(values);
    return false;
}

static bool is_whole_name(const struct option *known, const char *name) {
    size_t length = strcspn(name, "=");
    while (known->name && (strlen(known->name) != length || !starts_with(name, known->name))) {
        known++;
    }
    return known->name != NULL;
}

int arguments_next(Arguments *arguments) {
    optind = arguments->rest; // zero makes getopt start afresh
    arguments->at = optind ? optind : 1;
    int option = getopt_long(arguments->count, arguments->words, arguments->letters,
                             arguments->long_options, NULL);
    arguments->rest = optind;
    arguments->value = optarg;
    if (option == ARGUMENTS_END) {
        return option;
    }
    const char *word = arguments->words[arguments->at];
    bool is_long = starts_with(word, "--");
    bool is_known = option != '?' && (!is_long || is_whole_name(arguments->long_options, word + 2));
    if (is_known && option != ':') {
        return option;
    }
    arguments_refuse(arguments->diagnostics,
                     is_known ? "'%s' needs a value" : "unknown option '%s'",
                     is_long ? word : (char[]){'-', (char)optopt, '\0'});
    return ARGUMENTS_WRONG;
}

uint32_t arguments_count(const char *text, uint32_t largest) {
    char *end;
    unsigned long count = strtoul(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end && count <= largest ? (uint32_t)count : 0;
}

static bool read_size(const char *text, size_t *bytes) {
    static const char units[] = "KMGT";
    char *end;
    double size = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : units + 1;
    if (!unit || strspn(text, "0123456789.") != (size_t)(end - text) ||
        (*end && end[1] && strcasecmp(end + 1, "B") != 0 && strcasecmp(end + 1, "iB") != 0)) {
        return false;
    }
    size *= (double)((uint64_t)1024 << 10 * (unit - units));
    *bytes = size < (double)(SIZE_MAX / 2) ? (size_t)size : SIZE_MAX / 2;
    return *bytes > 0;
}

bool arguments_memory_limit(const char *text, size_t *bytes, Diagnostics *diagnostics) {
    return read_size(text, bytes) ||
           arguments_refuse(diagnostics, "--memory-limit takes a size such as 500M or 4G, not '%s'",
                            text);
}

void arguments_show_mistakes(Diagnostics *diagnostics) {
    terminal_flush(diagnostics);
    fprintf(stderr, "See '%s --help'.\n", program_invocation_short_name);
}
