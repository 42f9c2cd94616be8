// Seeded random programs over numbers, with their facts, that use all that the evaluator has.
#ifndef FLOWLOG_TESTS_RANDOM_PROGRAM_H
#define FLOWLOG_TESTS_RANDOM_PROGRAM_H

#include "base/text.h"

#include <stdint.h>

// Columns range over about `domain` values.
void random_program(uint64_t seed, uint32_t domain, Text *out);

#endif
