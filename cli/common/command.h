// What both commands do around their work.
#ifndef FLOWLOG_COMMON_COMMAND_H
#define FLOWLOG_COMMON_COMMAND_H

#include <stdbool.h>

enum {
    MAX_JOBS = 1024
};

// What a command line comes to.
typedef enum Request {
    REQUEST_RUN,
    REQUEST_ANSWERED, // the help or the version has been printed
    REQUEST_WRONG
} Request;

// Runs the task in a heap of its own, and then `release`, which must not allocate. Returns false,
// after a message, if memory ran out or the standard output could not be written.
bool command_run(void (*task)(void *context), void (*release)(void *context), void *context);

#endif
