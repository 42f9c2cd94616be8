// Command lines as lists of words. The words belong to the arena.
#ifndef FLOWLOG_COMPDB_WORDS_H
#define FLOWLOG_COMPDB_WORDS_H

#include "compdb/resolver.h"

typedef enum Quoting {
    QUOTING_POSIX,
    QUOTING_WINDOWS // a backslash is a character of a path, unless a quote follows
} Quoting;

// Appends the words as a shell reads them, without expansions. False if a quote is left open.
bool words_split(Arena *arena, const char *line, Quoting quoting, StringVec *words);

// Replaces each "@file" by the words in that file. Returns NULL, or why one could not be read.
const char *words_expand(Resolver *resolver, const char *directory, Quoting quoting,
                         StringVec *words);

// The items of a list such as PATH's, of which some may be empty. NULL and "" have none. The vector
// belongs to the arena too.
StringVec words_of_list(Arena *arena, const char *list, char separator);

// The rest of `word` after `prefix`, or NULL if it starts otherwise.
const char *word_after(const char *word, const char *prefix);

#endif
