#include "value/pattern.h"

#include "base/memory.h"
#include "base/text.h"
#include "value/c_locale.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// The C library recurses over a pattern, and writes out each counted repetition in full. Its time
// is exponential in the ways to match nothing, so each alternative that can do so counts as large.
enum {
    MAX_GROUP_DEPTH = 100,
    MAX_EXPANDED_SIZE = 20000,
    EMPTY_SIZE = MAX_EXPANDED_SIZE / 16
};

// "Empty" is what can match nothing.
typedef struct Group {
    size_t size_at_start;
    bool has_empty_alternative;
    bool is_empty; // the current alternative, without its last item
} Group;

typedef struct Translation {
    const char *next;
    Text out;
    bool is_wrong;
    const char *unsupported;
    unsigned depth;
    size_t size; // with repetitions written out
    Group groups[MAX_GROUP_DEPTH + 1];

    // The last item, which a repetition would apply to.
    size_t last_size; // 0 at the start of an alternative
    bool last_is_empty;
    bool last_is_repeated;
} Translation;

static const char *class_members(char letter) {
    switch (tolower((unsigned char)letter)) {
    case 'd':
        return "0-9";
    case 'w':
        return "[:alnum:]_";
    case 's':
        return "[:space:]";
    default:
        return NULL;
    }
}

// Reads what follows a backslash, where it stands for one character.
static char escaped_character(Translation *state) {
    static const char letters[] = "fnrtv";
    char letter = *state->next++;
    const char *control = strchr(letters, letter);
    if (control) {
        return "\f\n\r\t\v"[control - letters];
    }
    if (letter == 'x' && isxdigit((unsigned char)state->next[0]) &&
        isxdigit((unsigned char)state->next[1])) {
        char digits[] = {state->next[0], state->next[1], '\0'};
        state->next += 2;
        letter = (char)strtoul(digits, NULL, 16);
    } else if (strchr("cu0", letter)) {
        letter = '\0';
    }
    if (!letter) {
        state->unsupported = "a NUL, \\c or \\u escape";
    }
    return letter;
}

static void translate_bracket(Translation *state) {
    text_add_char(&state->out, '[');
    while (*state->next && *state->next != ']') {
        const char *class_end = starts_with(state->next, "[:") ? strstr(state->next, ":]") : NULL;
        char character = *state->next++;
        if (class_end) {
            text_append(&state->out, state->next - 1, (size_t)(class_end + 3 - state->next));
            state->next = class_end + 2;
        } else if (character == '[') {
            text_add(&state->out, "[.[.]");
        } else if (character != '\\' || !*state->next) {
            text_add_char(&state->out, character);
        } else if (class_members(*state->next)) {
            if (isupper((unsigned char)*state->next)) {
                state->unsupported = "a negated class inside brackets";
            }
            text_add(&state->out, class_members(*state->next++));
        } else {
            text_format(&state->out, "[.%c.]", escaped_character(state));
        }
    }
    state->is_wrong |= !*state->next;
    state->next += *state->next == ']';
    text_add_char(&state->out, ']');
}

static void translate_escape(Translation *state) {
    char letter = *state->next;
    if (!letter) {
        state->is_wrong = true;
    } else if (class_members(letter)) {
        text_format(&state->out, isupper((unsigned char)letter) ? "[^%s]" : "[%s]",
                    class_members(letter));
        state->next++;
    } else if (letter == 'b' || letter == 'B') {
        text_format(&state->out, "\\%c", *state->next++);
    } else if (letter >= '1' && letter <= '9') {
        state->unsupported = "a back-reference";
    } else {
        char character = escaped_character(state);
        text_format(&state->out, strchr("\\^$.|?*+()[]{}", character) ? "\\%c" : "%c", character);
    }
}

static void open_group(Translation *state) {
    if (starts_with(state->next, "?:")) {
        state->next += 2;
    } else if (*state->next == '?') {
        state->unsupported = "a look-ahead";
    }
    if (state->depth == MAX_GROUP_DEPTH) {
        state->unsupported = "groups that nest so deep";
        return;
    }
    state->groups[++state->depth] = (Group){.size_at_start = state->size, .is_empty = true};
    state->last_is_empty = true;
    state->last_size = 0;
    text_add_char(&state->out, '(');
}

// At a | or a ).
static void end_alternative(Translation *state, char character) {
    Group *group = &state->groups[state->depth];
    state->size += group->is_empty ? EMPTY_SIZE : 0;
    group->has_empty_alternative |= group->is_empty;
    group->is_empty = true;
    state->last_is_empty = character == '|' || group->has_empty_alternative;
    state->last_size = character == ')' ? state->size - group->size_at_start : 0;
    state->depth -= character == ')';
    text_add_char(&state->out, character);
}

static void translate_repetition(Translation *state, char first) {
    text_add_char(&state->out, first);
    size_t copies = first == '+';
    state->last_is_empty |= first == '{' ? strtoul(state->next, NULL, 10) == 0 : first != '+';
    if (first == '{') {
        size_t length = strspn(state->next, "0123456789,");
        const char *comma = memchr(state->next, ',', length);
        copies = strtoul(comma && comma[1] != '}' ? comma + 1 : state->next, NULL, 10);
        if (length == 0 || state->next[length] != '}') {
            state->is_wrong = true;
            return;
        }
        text_append(&state->out, state->next, length + 1);
        state->next += length + 1;
    }
    size_t added = state->last_size * (copies < MAX_EXPANDED_SIZE ? copies : MAX_EXPANDED_SIZE);
    state->size += added;
    state->last_size += added;
    // Laziness does not change whether the whole text matches.
    state->next += *state->next == '?';
}

static void translate_one(Translation *state) {
    char character = *state->next++;
    state->size++;
    bool repeats = strchr("*+?{", character) != NULL;
    state->is_wrong |= repeats && state->last_is_repeated;
    state->last_is_repeated = repeats;
    if (repeats) {
        translate_repetition(state, character);
        return;
    }
    bool is_anchor = character == '^' || character == '$' ||
                     (character == '\\' && tolower((unsigned char)*state->next) == 'b');
    state->size += is_anchor && state->last_is_empty && state->last_size ? EMPTY_SIZE : 0;
    state->groups[state->depth].is_empty &= state->last_is_empty;
    state->last_is_empty = is_anchor;
    state->last_size = 1;
    if (character == '[') {
        translate_bracket(state);
    } else if (character == '\\') {
        translate_escape(state);
    } else if (character == '(') {
        open_group(state);
    } else if (character == ')' && state->depth == 0) {
        state->is_wrong = true;
    } else if (character == ')' || character == '|') {
        end_alternative(state, character);
    } else if (character == '.') {
        text_add(&state->out, "[^\n\r]");
    } else {
        text_add_char(&state->out, character);
    }
}

void pattern_compile(Pattern *pattern, const char *source) {
    Translation state = {.next = source, .groups[0].is_empty = true, .last_is_empty = true};
    text_add(&state.out, "\\`(");
    while (*state.next && !state.is_wrong && !state.unsupported) {
        translate_one(&state);
        if (state.size > MAX_EXPANDED_SIZE) {
            state.unsupported = "an expression so large";
        }
    }
    text_add(&state.out, ")\\'");
    pattern->unsupported = state.unsupported;
    if (!state.is_wrong && !state.unsupported) {
        locale_t outer = c_locale_enter();
        int error = regcomp(&pattern->compiled, text_string(&state.out), REG_EXTENDED | REG_NOSUB);
        uselocale(outer);
        if (error == REG_ESPACE) {
            heap_fail();
        }
        pattern->is_valid = !error;
    }
    text_free(&state.out);
}

void pattern_release(Pattern *pattern) {
    if (pattern->is_valid) {
        regfree(&pattern->compiled);
    }
}

bool pattern_matches(const Pattern *pattern, const char *text, size_t length) {
    regmatch_t whole = {.rm_eo = (regoff_t)length};
    locale_t outer = c_locale_enter();
    int outcome = regexec(&pattern->compiled, text, 1, &whole, REG_STARTEND);
    uselocale(outer);
    if (outcome == REG_ESPACE) {
        heap_fail();
    }
    return outcome == 0;
}
