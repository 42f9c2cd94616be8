// What every CMocka test includes. The support library's main() calls run_test_groups() inside a
// heap.
#ifndef FLOWLOG_TESTS_TESTING_H
#define FLOWLOG_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

// Defined by each test program. Returns the number of failed tests.
int run_test_groups(void);

#define TEST(name) static void name(__attribute__((unused)) void **state)

// The path of `name` in a folder that is removed when the program ends.
const char *scratch_path(const char *name);

// Writes the file, and the folders above it, and returns its path.
const char *scratch_file(const char *name, const char *text);

#endif
