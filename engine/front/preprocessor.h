// The C preprocessor's directives, and .include and .once.
#ifndef FLOWLOG_FRONT_PREPROCESSOR_H
#define FLOWLOG_FRONT_PREPROCESSOR_H

#include "front/lexer.h"

// Appends the tokens of the whole program, and a TOKEN_END. Stops at the first error.
bool preprocess(Loader *loader, NamedText source, Tokens *tokens);

#endif
