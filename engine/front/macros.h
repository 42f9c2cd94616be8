// C's macros, on tokens. Set `loader` in zeroed Macros. Functions return false after an error.
#ifndef FLOWLOG_FRONT_MACROS_H
#define FLOWLOG_FRONT_MACROS_H

#include "front/lexer.h"

typedef struct Macros {
    Loader *loader;
    VEC(struct Macro *) list;
    Map by_name; // the index in `list`, plus one
    size_t tokens_made;
    unsigned depth;
} Macros;

// `definition` is what follows #define, and starts with a name.
bool macros_define(Macros *macros, TokenRun definition);
void macros_undefine(Macros *macros, const char *name);
bool macros_is_defined(const Macros *macros, const char *name);

// Appends the expansion. What comes out of a macro's body has the place of the macro's use.
bool macros_expand(Macros *macros, TokenRun input, Tokens *out);

// The truth of what follows the #if or #elif `directive`.
bool macros_condition(Macros *macros, const Token *directive, TokenRun condition, bool *holds);

void macros_free(Macros *macros);

#endif
