// A row's derivation as an indented tree: under each row, the body of the rule that derived it.
#ifndef FLOWLOG_EXPLAIN_TREE_H
#define FLOWLOG_EXPLAIN_TREE_H

#include "explain/history.h"

// `row` is one of the history's. No row is explained twice, so the text grows with the number of
// distinct rows in the derivation.
void tree_write(History *history, uint32_t relation, const Value *row, Text *out);

#endif
