#include "explain/explain.h"

#include "explain/tree.h"

bool explain(History *history, const Question *question, Text *out, Diagnostics *diagnostics) {
    RowPattern pattern = {question->columns, question->values, ANY_ROUND};
    U32Vec rows = history_find(history, question->relation, false, pattern);
    if (rows.count == 0) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "'%s' has no such tuple",
                        history->program->relations[question->relation].name);
    }
    tree_write(history, question->relation, rows.items, out);
    vec_free(&rows);
    return true;
}
