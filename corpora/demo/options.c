#include "tally.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

static char *default_title(void) {
    return "commonest words";
}

static void capitalize(char *text) {
    text[0] = (char)toupper((unsigned char)text[0]); // Bug: the default title is a literal.
}

int options_parse(Options *options, int argc, char **argv) {
    options->format = format_named("plain");
    options->title = default_title();
    options->limit = 10;
    for (int letter; (letter = getopt(argc, argv, "cf:n:")) != -1;) {
        if (letter == 'c') {
            capitalize(options->title);
        } else if (letter == 'f') {
            options->format = format_named(optarg);
        } else if (letter == 'n') {
            options->limit = strtoul(optarg, NULL, 10);
        } else {
            return -1;
        }
    }
    return options->format && optind < argc ? optind : -1;
}

void options_free(Options *options) {
    free(options); // Bug: main() keeps its options on the stack.
}
