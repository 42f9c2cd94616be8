// Expressions as reports and answers spell them.
#ifndef FLOWLOG_CLANG_API_DESCRIPTION_H
#define FLOWLOG_CLANG_API_DESCRIPTION_H

#include "clang/api/cursor.h"

// A short spelling of an expression that names memory, such as "node->next" or "table[]".
const char *cursor_describe(Arena *arena, CXCursor expression);

#endif
