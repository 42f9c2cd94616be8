// What both commands do around their work.
#ifndef FLOWLOG_COMMON_COMMAND_H
#define FLOWLOG_COMMON_COMMAND_H

#include <stdbool.h>

// Runs the task in a heap of its own, and then `release`, which must not allocate. Returns false,
// after a message, if memory ran out or the standard output could not be written.
bool command_run(void (*task)(void *context), void (*release)(void *context), void *context);

#endif
