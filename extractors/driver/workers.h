// Runs jobs in child processes, so that one that crashes or hangs takes only itself down.
#ifndef FLOWLOG_DRIVER_WORKERS_H
#define FLOWLOG_DRIVER_WORKERS_H

#include "base/text.h"

typedef struct Jobs {
    size_t count;
    unsigned workers;
    unsigned seconds_allowed; // for each job
    unsigned seconds_blocked; // for which a job may sleep at a stretch; 0 for any time
    void *context;

    // Runs in a child, which sees the parent's memory as it was when the child started. It has a
    // very deep stack, and a heap that is destroyed after the job.
    void (*work)(void *context, size_t job, Text *reply);

    // Runs in the parent, once for each job. If there is no reply, `mishap` says what happened.
    void (*finish)(void *context, size_t job, const Text *reply, const char *mishap);

    // How much processor time the job may take, within the time allowed. May be NULL.
    unsigned (*processor_seconds)(void *context, size_t job);

    // The mishap of a job that ended itself with that signal, or NULL if it crashed. May be NULL.
    const char *(*explain_signal)(int number);

    // Runs in the parent when a signal has interrupted its waiting. May be NULL.
    void (*interrupted)(void *context);

    // Runs in the parent, once, when the first jobs have started. If it returns false, they are
    // ended and the rest are dropped. May be NULL.
    bool (*meanwhile)(void *context);
} Jobs;

// Starts the jobs in order. Returns 0, or an errno value if no child could be started.
int workers_run(const Jobs *jobs);

#endif
