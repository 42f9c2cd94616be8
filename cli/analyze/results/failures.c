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

typedef struct Advice {
    const char *symptom; // a part of the message
    const char *text;
    bool is_for_command; // an error on a line of the source means something else by these words
} Advice;

static const Advice advice[] = {
    {"file not found",
     "if the build generates this header, build first; if it is elsewhere, add "
     "--extra-arg=-IFOLDER",
     false},
    {"the parser gave up on macros",
     "look for macros that repeat each other; --extra-arg=-fmax-tokens=0 lifts the limit", false},
    {"the parser did not finish",
     "a template may expand without end; --exclude GLOB leaves units out", false},
    {"the parser was blocked", "look for an #include of a pipe or a terminal", false},
    {"bracket nesting level", "--extra-arg=-fbracket-depth=N raises the limit", false},
    {"nested too deeply: the limit",
     "split the expression or the chain; --exclude GLOB leaves units out", false},
    {"argument", "--remove-arg GLOB leaves an argument out", true},
    {"option", "--remove-arg GLOB leaves an argument out", true},
    {"No such file", "the database may be older than the sources; write it again", true},
    {"does not exist", "the database may be older than the sources; write it again", true},
};

static const char *advice_for(const Diagnostic *error) {
    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        if (strstr(error->message, advice[i].symptom) &&
            !(advice[i].is_for_command && error->place.line)) {
            return advice[i].text;
        }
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
             advice_for(cause->first->errors.list.items));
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
