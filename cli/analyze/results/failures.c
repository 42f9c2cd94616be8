#include "results/failures.h"

#include "base/path.h"
#include "text/wording.h"

#include <string.h>

enum {
    UNITS_NAMED = 3
};

// The units whose first error has one message.
typedef struct Cause {
    const ExtractedUnit *first;
    size_t count;
    Text names;
} Cause;

static const char *advice_for(const char *message) {
    if (ends_with(message, "file not found")) {
        return "if the build generates this header, build first; if it is elsewhere, add "
               "--extra-arg=-IFOLDER";
    }
    if (starts_with(message, "the parser gave up on macros")) {
        return "look for macros that repeat each other; --extra-arg=-fmax-tokens=0 lifts the limit";
    }
    if (starts_with(message, "the parser did not finish")) {
        return "a template may expand without end; --exclude GLOB leaves units out";
    }
    if (starts_with(message, "bracket nesting level")) {
        return "--extra-arg=-fbracket-depth=N raises the limit";
    }
    if (strstr(message, "argument") || strstr(message, "option")) {
        return "--remove-arg GLOB leaves an argument out";
    }
    if (strstr(message, "No such file") || strstr(message, "does not exist")) {
        return "the database may be older than the sources; write it again";
    }
    return "--extra-arg and --remove-arg change the flags, and --exclude GLOB leaves units out";
}

static void explain(const Cause *cause, Diagnostics *diagnostics) {
    vec_each (error, &cause->first->errors.list) {
        diagnose(diagnostics, SEVERITY_ERROR, error->place, "%s", error->message);
        vec_last(&diagnostics->list).source_line = error->source_line;
    }
    Text units = {0};
    add_count(&units, cause->count, "unit");
    text_format(&units, " left out for this reason: %s", text_string(&cause->names));
    if (cause->count > UNITS_NAMED) {
        text_format(&units, " and %zu more", cause->count - UNITS_NAMED);
    }
    diagnose(diagnostics, SEVERITY_NOTE, (Place){0}, "%s", units.bytes);
    diagnose(diagnostics, SEVERITY_NOTE, (Place){0}, "%s",
             advice_for(cause->first->errors.list.items[0].message));
    text_free(&units);
}

void failures_explain(const Extraction *extraction, const char *root, Diagnostics *diagnostics) {
    Interner messages = {0};
    VEC(Cause) causes = {0};
    vec_each (unit, &extraction->units) {
        if (unit->errors.error_count == 0) {
            continue;
        }
        uint32_t index = interner_add_string(&messages, unit->errors.list.items[0].message);
        if (index >= causes.count) {
            vec_push(&causes, (Cause){.first = unit});
        }
        Cause *cause = &causes.items[index];
        if (cause->count++ < UNITS_NAMED) {
            text_format(&cause->names, "%s%s", cause->count > 1 ? ", " : "",
                        path_relative(unit->command->file, root));
        }
    }
    vec_each (cause, &causes) {
        explain(cause, diagnostics);
        text_free(&cause->names);
    }
    vec_free(&causes);
    interner_free(&messages);
}
