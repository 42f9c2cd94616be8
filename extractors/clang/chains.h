// Limits on what nests without brackets: `!!!x`, `a + b + c`, `int ***p`, `if ... else if ...`.
//
// libclang has no limit on these. Its time grows with the square of their length, so that it would
// run for minutes before its stack gave out. They are therefore counted in the text beforehand.
#ifndef FLOWLOG_CLANG_CHAINS_H
#define FLOWLOG_CLANG_CHAINS_H

#include "base/diagnostic.h"

// Returns false, with an error, if the file has too long a chain. `name` is the file's in errors.
bool chains_check(const char *path, const char *name, Diagnostics *diagnostics);

#endif
