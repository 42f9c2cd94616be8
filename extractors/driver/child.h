// The side of a worker that runs in the child process.
//
// It reads a job's number from its socket, and answers with a length and the reply. When it cannot
// go on, its exit status or a signal says why.
#ifndef FLOWLOG_DRIVER_CHILD_H
#define FLOWLOG_DRIVER_CHILD_H

#include "driver/workers.h"

#include <sys/types.h>

// Serves until the socket is shut down, or the parent ends.
_Noreturn void child_serve(const Jobs *jobs, int socket, pid_t parent);

// Says why a child ended with that wait status before it had answered.
void child_describe_mishap(const Jobs *jobs, size_t job, int status, Text *out);

// For both sides. Returns false if the other is gone.
bool read_all(int socket, void *bytes, size_t length);

#endif
