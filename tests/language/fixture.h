// Runs programs through flowlog.h. Their input files are in the scratch folder.
#ifndef FLOWLOG_TESTS_LANGUAGE_FIXTURE_H
#define FLOWLOG_TESTS_LANGUAGE_FIXTURE_H

#include "base/text.h"
#include "support/testing.h"

#include <flowlog.h>

// A FlowlogPrinter whose context is a Text.
bool print_to_text(void *context, const char *bytes, size_t length);

// Loads the program as "test.dl" into the engine, runs it, and destroys the engine. Returns the
// rows of its relation `out` in order, as "1 a; 2 b", or else the errors. Warnings come before the
// rows. The text is good until the next call.
const char *outcome_in(FlowlogEngine *engine, const char *program);
const char *outcome_of(const char *program);

// The value of a term, in a column of that type.
const char *value_of(const char *type, const char *term);

// `times` copies of the text. They last until the program ends.
const char *repeat(const char *text, size_t times);
__attribute__((format(printf, 1, 2))) const char *format(const char *pattern, ...);

void check_contains(const char *text, const char *part, const char *file, int line);

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
#define assert_rows(program, rows) assert_string_equal(outcome_of(program), rows)
#define assert_value(type, term, value) assert_string_equal(value_of(type, term), value)
#define assert_message(program, message) assert_contains(outcome_of(program), message)

#endif
