// Reads the tuple that is to be explained, such as `path(1, "a b", _)`.
//
// Values are written as in a program, except that a plain symbol needs no quotes. `_` stands for
// any value.
#ifndef FLOWLOG_EXPLAIN_QUESTION_H
#define FLOWLOG_EXPLAIN_QUESTION_H

#include "front/program.h"

typedef struct Question {
    uint32_t relation;
    uint64_t columns; // those that are given, as bits
    Value values[MAX_ARITY];
} Question;

bool question_read(Question *question, const char *text, const Program *program, Values *values,
                   Diagnostics *diagnostics);

#endif
