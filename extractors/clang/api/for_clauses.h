// libclang leaves no child for an omitted clause of a `for`, so the source has to tell.
#ifndef FLOWLOG_CLANG_API_FOR_CLAUSES_H
#define FLOWLOG_CLANG_API_FOR_CLAUSES_H

#include "clang/api/cursor.h"

// An omitted clause is the null cursor.
typedef struct ForClauses {
    CXCursor start;
    CXCursor condition;
    CXCursor step;
} ForClauses;

// `clauses` are the statement's children without its body. Returns false if macros hide which is
// which.
bool for_clauses_find(CXCursor statement, Cursors clauses, ForClauses *found);

// Whether a C++ `if` has a statement before its condition.
bool if_has_initializer(CXCursor statement);

#endif
