// Times the phases of a run, and shows on the standard error how a long one is getting on: as a
// line that is redrawn on a terminal, and as a plain line now and then in a log.
#ifndef FLOWLOG_ANALYZE_PROGRESS_H
#define FLOWLOG_ANALYZE_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum Phase {
    PHASE_LOAD,
    PHASE_RESTORE,
    PHASE_EXTRACT,
    PHASE_LINK,
    PHASE_SOLVE,
    PHASE_REPORT,
    PHASE_SAVE,
    PHASE_COUNT
} Phase;

typedef struct Progress {
    Phase phase;
    double seconds[PHASE_COUNT]; // of the phases that have ended
    double run_start;
    double phase_start;
    double next_showing;
    bool live;
    bool drawn;
    void (*pulse)(struct Progress *progress); // called at each step of long work; may be NULL
} Progress;

const char *phase_name(Phase phase);

void progress_start(Progress *progress);

// Ends the current phase, and takes its line off the terminal. PHASE_COUNT ends the run.
void progress_enter(Progress *progress, Phase phase);

void progress_fraction(Progress *progress, size_t done, size_t total, const char *noun);
void progress_count(Progress *progress, uint64_t count, const char *noun);

double progress_total_seconds(const Progress *progress);

// The most that this process, or one of its workers, has held at a time.
uint64_t peak_memory_bytes(void);

#endif
