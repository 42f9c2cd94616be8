#include "front/suggestion.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum {
    LONGEST_SUGGESTION = 100
};

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

// Insertions, deletions, replacements and swaps of neighbours. Letter case does not count.
static size_t edit_distance(const char *left, size_t rows, const char *right, size_t columns) {
    size_t table[3][LONGEST_SUGGESTION + 1] = {0};
    for (size_t i = 0; i <= rows; i++) {
        size_t *row = table[i % 3];
        const size_t *above = table[(i + 2) % 3];
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            bool differ =
                tolower((unsigned char)left[i - 1]) != tolower((unsigned char)right[j - 1]);
            row[j] = least(above[j - 1] + differ, least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1]) {
                row[j] = least(row[j], table[(i + 1) % 3][j - 2] + 1);
            }
        }
    }
    return table[rows % 3][columns];
}

void suggestion_consider(Suggestion *suggestion, const char *candidate) {
    size_t written = strlen(suggestion->written);
    size_t length = strlen(candidate);
    if (written > LONGEST_SUGGESTION || length > LONGEST_SUGGESTION ||
        strcmp(candidate, suggestion->written) == 0) {
        return;
    }
    size_t distance = edit_distance(suggestion->written, written, candidate, length);
    bool is_close = distance * 3 <= (written > length ? written : length);
    if (is_close && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_text(Arena *arena, const Suggestion *suggestion) {
    return suggestion->best ? arena_format(arena, "; did you mean '%s'?", suggestion->best) : "";
}
