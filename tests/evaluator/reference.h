// A naive evaluator of core programs, to compare the engine with. It takes one tuple at a time,
// runs the literals in the order given, and repeats every rule on everything until nothing changes.
#ifndef FLOWLOG_TESTS_REFERENCE_H
#define FLOWLOG_TESTS_REFERENCE_H

#include "front/program.h"

typedef struct Reference Reference;

// Returns NULL if the program needs more than `budget` steps.
Reference *reference_run(const Program *program, Values *values, uint64_t budget);
void reference_destroy(Reference *reference);

uint64_t reference_size(const Reference *reference, uint32_t relation);
bool reference_has(const Reference *reference, uint32_t relation, const Value *row);

#endif
