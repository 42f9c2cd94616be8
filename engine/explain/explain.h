// Why a tuple holds. Ordinary runs keep nothing for this, so the program is evaluated again:
//
//     question    the tuple's text to values
//     history     a run that notes the round in which each row arrives
//     ledger      those rows, searchable
//     instance    for one row, a rule and older rows that derive it
//     tree        the instances as text
#ifndef FLOWLOG_EXPLAIN_EXPLAIN_H
#define FLOWLOG_EXPLAIN_EXPLAIN_H

#include "explain/history.h"
#include "explain/question.h"

// The history is that of the question's relation. Fails if no row fits the question.
bool explain(History *history, const Question *question, Text *out, Diagnostics *diagnostics);

#endif
