// What the fuzz targets share. Each defines fuzz(), which runs in a heap of its own.
#ifndef FLOWLOG_TESTS_FUZZ_HARNESS_H
#define FLOWLOG_TESTS_FUZZ_HARNESS_H

#include "base/diagnostic.h"

#include <flowlog.h>

void fuzz(const Text *input);

// Writes the bytes to a file of that name in a scratch folder, and returns its path. The name "."
// writes nothing, and gives the folder.
const char *fuzz_file(const char *name, const Text *contents);

// Takes the input as a list of changes to the bytes, for formats that chance would never get right.
void fuzz_mutate(Text *bytes, const Text *input);

// An engine with a small memory limit. The program must load.
FlowlogEngine *fuzz_engine(const char *program, bool incremental);

// A FlowlogPrinter that reads the bytes, and drops them.
bool fuzz_discard(void *context, const char *bytes, size_t length);

// A refusal must come with an error, in valid UTF-8.
void fuzz_check_outcome(bool ok, const Diagnostics *diagnostics);
void fuzz_check_status(FlowlogEngine *engine, FlowlogStatus status);

#endif
