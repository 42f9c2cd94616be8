// The options of cl and clang-cl, in GCC's spelling.
#ifndef FLOWLOG_COMPDB_MSVC_H
#define FLOWLOG_COMPDB_MSVC_H

#include "compdb/invocation.h"

// Rewrites the invocation's words. Options that do not bear on parsing are left out.
void msvc_translate(Arena *arena, Invocation *invocation);

#endif
