#include "explain/explain.h"

#include "explain/tree.h"

bool explain(History history, const Question *question, Text *out, Diagnostics *diagnostics) {
    bool ok = history_record(&history, question->relation, diagnostics);
    if (ok) {
        RowList rows =
            history_find(&history, question->relation, false, question->columns, question->values);
        if (rows.count > 0) {
            tree_write(&history, question->relation, row_list_at(rows, 0), out);
        } else {
            ok = diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, "'%s' has no such tuple",
                          history.program->relations[question->relation].name);
        }
    }
    history_free(&history);
    return ok;
}
