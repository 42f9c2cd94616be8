#include "questions.h"

#include "wording.h"

#include <string.h>

enum {
    EDGE_FILE,
    EDGE_LINE,
    EDGE_CALLER,
    EDGE_CALLEE,
    EDGE_KIND
};

static bool keep_for_question(Analysis *analysis, const char *relation) {
    return analysis_keep(analysis, relation) ||
           diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                    "this question needs a points-to analysis; add --analysis andersen");
}

bool question_prepare(const Options *options, Project *project, Analysis *analysis) {
    if (options->question == QUESTION_RELATION) {
        return analysis_keep(analysis, options->subject) ||
               diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                        "the analysis has no relation '%s'; those of andersen include call_edge, "
                        "points_to and argument_points_to",
                        options->subject);
    }
    if (options->question != QUESTION_POINTS_TO) {
        return keep_for_question(analysis, "call_edge") &&
               keep_for_question(analysis, "report_function_name");
    }
    const char *file = project_find_file(project, options->subject, analysis->diagnostics);
    if (!file || !keep_for_question(analysis, "report_asked_expression") ||
        !keep_for_question(analysis, "report_asked_target")) {
        return false;
    }
    analysis_add_fact(analysis, "asked_line", file, options->line);
    return true;
}

static void answer_points_to(const Options *options, Analysis *analysis, Text *out) {
    Table expressions;
    Table targets;
    table_read(&expressions, analysis->engine, "report_asked_expression", TABLE_BY_MEANING);
    table_read(&targets, analysis->engine, "report_asked_target", TABLE_BY_MEANING);
    if (expressions.count == 0) {
        diagnose(analysis->diagnostics, SEVERITY_NOTE,
                 (Place){.file = options->subject, .line = options->line},
                 "no pointer is read or written on this line of the analysed code");
    }
    for (size_t row = 0, next = 0; row < expressions.count; row++) {
        const char *expression = table_text(&expressions, row, 0);
        size_t first = next;
        while (next < targets.count && strcmp(table_text(&targets, next, 0), expression) == 0) {
            next++;
        }
        add_safely(out, expression);
        text_add(out, next > first ? " may point to\n" : " points to nothing\n");
        for (; first < next; first++) {
            text_add(out, "  ");
            add_safely(out, table_text(&targets, first, 1));
            text_add_char(out, '\n');
        }
    }
    table_free(&expressions);
    table_free(&targets);
}

static bool is_function(Analysis *analysis, const char *name) {
    Table names;
    table_read(&names, analysis->engine, "report_function_name", TABLE_BY_BYTES);
    bool found = false;
    for (size_t row = 0; row < names.count && !found; row++) {
        found = strcmp(table_text(&names, row, 0), name) == 0;
    }
    table_free(&names);
    return found;
}

static bool answer_calls(const Options *options, Analysis *analysis, Text *out) {
    if (!is_function(analysis, options->subject)) {
        return diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                        "the analysed code has no function '%s'", options->subject);
    }
    bool wants_callers = options->question == QUESTION_CALLERS;
    Table edges;
    table_read(&edges, analysis->engine, "call_edge", TABLE_BY_MEANING);
    for (size_t row = 0; row < edges.count; row++) {
        const char *subject = table_text(&edges, row, wants_callers ? EDGE_CALLEE : EDGE_CALLER);
        if (strcmp(subject, options->subject) == 0) {
            add_safely(out, table_text(&edges, row, EDGE_FILE));
            text_format(out, ":%s: ", table_text(&edges, row, EDGE_LINE));
            add_safely(out, table_text(&edges, row, wants_callers ? EDGE_CALLER : EDGE_CALLEE));
            text_format(out, " (%s)\n", table_text(&edges, row, EDGE_KIND));
        }
    }
    if (out->length == 0) {
        diagnose(analysis->diagnostics, SEVERITY_NOTE, (Place){0},
                 wants_callers ? "nothing in the analysed code calls '%s'"
                               : "'%s' calls nothing, or its body was not analysed",
                 options->subject);
    }
    table_free(&edges);
    return true;
}

bool question_answer(const Options *options, Analysis *analysis, Output *output) {
    if (options->question == QUESTION_RELATION) {
        Table table;
        table_read(&table, analysis->engine, options->subject, TABLE_BY_BYTES);
        output_add_table(output, &table);
        table_free(&table);
        return true;
    }
    if (options->question == QUESTION_POINTS_TO) {
        answer_points_to(options, analysis, &output->text);
        return true;
    }
    return answer_calls(options, analysis, &output->text);
}
