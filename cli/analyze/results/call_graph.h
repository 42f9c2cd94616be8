// The call graph in Graphviz's language.
#ifndef FLOWLOG_ANALYZE_CALL_GRAPH_H
#define FLOWLOG_ANALYZE_CALL_GRAPH_H

#include "text/table.h"

// The columns of report_graph_edge in analyses/report/graph.dl. Functions of one name, such as
// static ones, have different ids.
enum {
    GRAPH_CALLER,
    GRAPH_CALLEE,
    GRAPH_KIND
};

enum {
    NODE_ID,
    NODE_NAME,
    NODE_FILE // "" for a function without a body
};

// `centre` is the name of the function to highlight, or NULL.
void call_graph_write(const Table *nodes, const Table *edges, const char *centre, Text *out);

#endif
