#include "results/questions.h"

#include "results/call_graph.h"
#include "results/why.h"
#include "text/wording.h"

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

static bool prepare_relation(const char *name, Analysis *analysis) {
    if (!flowlog_find_relation(analysis->engine, name)) {
        return diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                        "the analysis has no relation '%s'; --list shows those that it has", name);
    }
    return analysis_keep(analysis, name);
}

static bool prepare_points_to(const Options *options, Project *project, Analysis *analysis) {
    const char *file = project_find_file(project, options->subject, analysis->diagnostics);
    if (!file || !keep_for_question(analysis, "report_asked_expression") ||
        !keep_for_question(analysis, "report_asked_target")) {
        return false;
    }
    analysis_add_fact(analysis, "asked_line", file, options->line);
    return true;
}

static bool prepare_graph(const Options *options, Analysis *analysis) {
    if (!keep_for_question(analysis, "report_graph_node")) {
        return false;
    }
    if (options->subject) {
        analysis_add_fact(analysis, "asked_around", options->subject, options->depth);
    }
    return analysis_keep(analysis, "report_graph_edge");
}

bool question_prepare(const Options *options, Project *project, Analysis *analysis) {
    if (options->question == QUESTION_RELATION) {
        return prepare_relation(options->subject, analysis);
    }
    bool ok = options->question == QUESTION_POINTS_TO
                  ? prepare_points_to(options, project, analysis)
              : options->question == QUESTION_GRAPH ? prepare_graph(options, analysis)
                                                    : keep_for_question(analysis, "call_edge");
    if (ok && options->why) {
        why_prepare(options, analysis);
    }
    return ok && analysis_keep(analysis, "report_function_name");
}

static void answer_points_to(const Options *options, Analysis *analysis, Why *why, Text *out) {
    Table expressions;
    Table targets;
    table_read(&expressions, analysis->engine, "report_asked_expression", TABLE_BY_MEANING);
    table_read(&targets, analysis->engine, "report_asked_target", TABLE_BY_MEANING);
    if (expressions.count == 0) {
        diagnose(analysis->diagnostics, SEVERITY_NOTE,
                 (Place){.file = options->subject, .line = options->line},
                 "no pointer is read or written on this line of the analysed code");
    }
    for (size_t row = 0; row < expressions.count; row++) {
        const char *expression = table_text(&expressions, row, 0);
        RowRange rows = table_find(&targets, expression, NULL);
        add_safely(out, expression);
        text_add(out, rows.first < rows.end ? " may point to\n" : " points to nothing\n");
        for (; rows.first < rows.end; rows.first++) {
            const char *object = table_text(&targets, rows.first, 1);
            text_add(out, "  ");
            add_safely(out, object);
            text_add_char(out, '\n');
            why_add_chain(why, expression, object, out);
        }
    }
    table_free(&expressions);
    table_free(&targets);
}

static bool check_function(Analysis *analysis, const char *name) {
    Table names;
    table_read(&names, analysis->engine, "report_function_name", TABLE_BY_BYTES);
    RowRange rows = table_find(&names, name, NULL);
    table_free(&names);
    return rows.first < rows.end || diagnose(analysis->diagnostics, SEVERITY_ERROR, (Place){0},
                                             "the analysed code has no function '%s'", name);
}

static void answer_calls(const Options *options, Analysis *analysis, Why *why, Text *out) {
    bool wants_callers = options->question == QUESTION_CALLERS;
    Table edges;
    table_read(&edges, analysis->engine, "call_edge", TABLE_BY_MEANING);
    for (size_t row = 0; row < edges.count; row++) {
        const char *subject = table_text(&edges, row, wants_callers ? EDGE_CALLEE : EDGE_CALLER);
        if (strcmp(subject, options->subject) != 0) {
            continue;
        }
        const char *place = arena_format(&edges.arena, "%s:%s", table_text(&edges, row, EDGE_FILE),
                                         table_text(&edges, row, EDGE_LINE));
        const char *other = table_text(&edges, row, wants_callers ? EDGE_CALLER : EDGE_CALLEE);
        const char *kind = table_text(&edges, row, EDGE_KIND);
        add_safely(out, arena_format(&edges.arena, "%s: %s (%s)", place, other, kind));
        text_add_char(out, '\n');
        if (strcmp(kind, "direct") != 0) {
            why_add_chain(why, place, other, out);
        }
    }
    if (out->length == 0) {
        diagnose(analysis->diagnostics, SEVERITY_NOTE, (Place){0},
                 wants_callers ? "nothing in the analysed code calls '%s'"
                               : "'%s' calls nothing, or its body was not analysed",
                 options->subject);
    }
    table_free(&edges);
}

static void answer_graph(const Options *options, Analysis *analysis, Text *out) {
    Table nodes;
    Table edges;
    table_read(&nodes, analysis->engine, "report_graph_node", TABLE_BY_BYTES);
    table_read(&edges, analysis->engine, "report_graph_edge", TABLE_BY_BYTES);
    call_graph_write(&nodes, &edges, options->subject, out);
    table_free(&nodes);
    table_free(&edges);
}

bool question_answer(const Options *options, Project *project, Analysis *analysis, Output *output) {
    if (options->question == QUESTION_RELATION) {
        Table table;
        table_read(&table, analysis->engine, options->subject, TABLE_BY_BYTES);
        output_add_table(output, &table);
        table_free(&table);
        return true;
    }
    bool is_whole_graph = options->question == QUESTION_GRAPH && !options->subject;
    if (options->question != QUESTION_POINTS_TO && !is_whole_graph &&
        !check_function(analysis, options->subject)) {
        return false;
    }
    Why why = {.sources = &project->sources, .colour = output_has_colour(output)};
    if (options->why) {
        why_read(&why, options, analysis);
    }
    if (options->question == QUESTION_GRAPH) {
        answer_graph(options, analysis, &output->text);
    } else if (options->question == QUESTION_POINTS_TO) {
        answer_points_to(options, analysis, &why, &output->text);
    } else {
        answer_calls(options, analysis, &why, &output->text);
    }
    table_free(&why.steps);
    return true;
}
