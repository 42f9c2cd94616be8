#include "clang/api/for_clauses.h"

#include "base/text.h"
#include "clang/api/source_text.h"

#include <string.h>

// Returns the semicolon or the parenthesis that ends the clause, or the end of the text.
static const char *skip_clause(const char *at) {
    for (int depth = 0; *(at = source_skip_blanks(at)); at = source_skip_token(at)) {
        if (depth == 0 && (*at == ';' || *at == ')')) {
            break;
        }
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
    }
    return at;
}

// Tells which of the three clauses have any text.
static bool scan_header(const char *at, bool written[3]) {
    at = starts_with(at, "for") ? source_skip_blanks(at + strlen("for")) : "";
    if (*at != '(') {
        return false;
    }
    for (int i = 0; i < 3; i++) {
        const char *start = source_skip_blanks(at + 1);
        at = skip_clause(start);
        if (*at != ";;)"[i]) {
            return false;
        }
        written[i] = at != start;
    }
    return true;
}

bool for_clauses_find(CXCursor statement, Cursors clauses, ForClauses *found) {
    bool all = clauses.count == 3;
    bool written[3] = {all, all, all};
    if (clauses.count % 3 != 0 && (!scan_header(cursor_source(statement), written) ||
                                   (size_t)written[0] + written[1] + written[2] != clauses.count)) {
        return false;
    }
    CXCursor *slots[] = {&found->start, &found->condition, &found->step};
    for (size_t i = 0, next = 0; i < 3; i++) {
        *slots[i] = written[i] ? clauses.items[next++] : clang_getNullCursor();
    }
    return true;
}

bool if_has_initializer(CXCursor statement) {
    const char *at = cursor_source(statement);
    at += strcspn(at, "(");
    return *at && *skip_clause(at + 1) == ';';
}
