#include "common/terminal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool terminal_is_live(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

bool terminal_has_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    return terminal_is_live(stream) && !(no_colour && *no_colour);
}

void terminal_flush(Diagnostics *diagnostics) {
    Text text = {0};
    vec_each (diagnostic, &diagnostics->list) {
        if (!diagnostic->place.file) {
            text_format(&text, "%s: ", program_invocation_short_name);
        }
        diagnostic_render(diagnostic, terminal_has_colour(stderr), &text);
    }
    fputs(text_string(&text), stderr);
    text_free(&text);
    diagnostics_free(diagnostics);
}
