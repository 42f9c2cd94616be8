#include "gate/suppression.h"

#include <string.h>

static const char *skip_spaces(const char *at) {
    return at + strspn(at, " ");
}

// `list` follows the bracket in "flowlog: ignore[first, second]".
static bool list_has(const char *list, const char *rule) {
    const char *end = strchr(list, ']');
    for (const char *at = list; end && at < end; at += strcspn(at, ",]") + 1) {
        at = skip_spaces(at);
        if (starts_with(at, rule) && strspn(skip_spaces(at + strlen(rule)), ",]") > 0) {
            return true;
        }
    }
    return false;
}

static bool comment_ignores(const char *comment, const char *rule) {
    for (const char *at = comment; (at = strstr(at, "flowlog:"));) {
        at = skip_spaces(at + strlen("flowlog:"));
        if (starts_with(at, "ignore")) {
            at = skip_spaces(at + strlen("ignore"));
            if (*at == '[' && list_has(at + 1, rule)) {
                return true;
            }
        }
    }
    return false;
}

bool suppression_covers(Sources *sources, Place place, const char *rule) {
    Place above = place;
    above.line -= above.line > 0;
    return comment_ignores(sources_comments(sources, place), rule) ||
           comment_ignores(sources_comments(sources, above), rule);
}
