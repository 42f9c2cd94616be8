#include "results/call_graph.h"

#include "text/wording.h"

#include <string.h>

// In a label, a backslash starts an escape and an ampersand an entity.
static void add_escaped(Text *out, const char *text) {
    Text safe = {0};
    add_safely(&safe, text);
    for (const char *at = text_string(&safe); *at; at++) {
        text_add(out, *at == '"' || *at == '\\' ? "\\" : "");
        text_add_char(out, *at);
        text_add(out, *at == '&' ? "amp;" : "");
    }
    text_free(&safe);
}

static void add_id(Text *out, const char *before, const char *id) {
    text_format(out, "%s\"", before);
    add_escaped(out, id);
    text_add_char(out, '"');
}

static void add_node(const Table *nodes, size_t row, const char *centre, Text *out) {
    const char *name = table_text(nodes, row, NODE_NAME);
    const char *file = table_text(nodes, row, NODE_FILE);
    add_id(out, "  ", table_text(nodes, row, NODE_ID));
    text_add(out, " [label=\"");
    add_escaped(out, name);
    text_add(out, *file ? "\\n" : "");
    add_escaped(out, file);
    text_format(out, "\"%s%s];\n", *file ? "" : ", shape=ellipse",
                centre && strcmp(name, centre) == 0 ? ", style=filled" : "");
}

void call_graph_write(const Table *nodes, const Table *edges, const char *centre, Text *out) {
    text_add(out, "digraph calls {\n  rankdir=LR;\n  node [shape=box];\n");
    for (size_t row = 0; row < nodes->count; row++) {
        add_node(nodes, row, centre, out);
    }
    for (size_t row = 0; row < edges->count; row++) {
        const char *kind = table_text(edges, row, GRAPH_KIND);
        add_id(out, "  ", table_text(edges, row, GRAPH_CALLER));
        add_id(out, " -> ", table_text(edges, row, GRAPH_CALLEE));
        text_add(out, strcmp(kind, "direct") == 0     ? ";\n"
                      : strcmp(kind, "callback") == 0 ? " [style=dotted];\n"
                                                      : " [style=dashed];\n");
    }
    text_add(out, "}\n");
}
