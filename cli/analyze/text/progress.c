#include "text/progress.h"

#include "common/terminal.h"
#include "text/wording.h"

#include <sys/resource.h>
#include <time.h>

enum {
    BAR_WIDTH = 30
};

static const double REDRAW_SECONDS = 0.2;
static const double LOG_SECONDS = 10;

const char *phase_name(Phase phase) {
    static const char *const names[] = {"load",  "restore", "extract", "link",
                                        "solve", "report",  "save"};
    return names[phase];
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void wait_again(Progress *progress) {
    progress->next_showing = now() + (progress->live ? REDRAW_SECONDS : LOG_SECONDS);
}

void progress_start(Progress *progress) {
    *progress = (Progress){.run_start = now(), .live = terminal_is_live(stderr)};
    progress->phase_start = progress->run_start;
    wait_again(progress);
}

void progress_enter(Progress *progress, Phase phase) {
    double time = now();
    if (progress->phase < PHASE_COUNT) {
        progress->seconds[progress->phase] += time - progress->phase_start;
    }
    progress->phase = phase;
    progress->phase_start = time;
    if (progress->drawn) {
        fputs("\r\033[K", stderr);
        progress->drawn = false;
    }
}

static void show(Progress *progress, Text *amount) {
    const char *activity = progress->phase == PHASE_EXTRACT ? "Parsing" : "Solving";
    fprintf(stderr, progress->live ? "\r%s %s, %.0f s\033[K" : "%s %s, %.0f s\n", activity,
            text_string(amount), now() - progress->run_start);
    progress->drawn = progress->live;
    wait_again(progress);
    text_free(amount);
}

static bool is_due(Progress *progress) {
    if (progress->pulse) {
        progress->pulse(progress);
    }
    return now() >= progress->next_showing;
}

void progress_fraction(Progress *progress, size_t done, size_t total, const char *noun) {
    if (!is_due(progress)) {
        return;
    }
    Text amount = {0};
    if (progress->live) {
        text_add_char(&amount, '[');
        for (size_t i = 0; i < BAR_WIDTH; i++) {
            text_add_char(&amount, i * total < done * BAR_WIDTH ? '=' : ' ');
        }
        text_add(&amount, "] ");
    }
    add_number(&amount, done);
    text_add(&amount, " of ");
    add_count(&amount, total, noun);
    show(progress, &amount);
}

void progress_count(Progress *progress, uint64_t count, const char *noun) {
    if (is_due(progress)) {
        Text amount = {0};
        add_count(&amount, count, noun);
        show(progress, &amount);
    }
}

double progress_total_seconds(const Progress *progress) {
    return progress->phase_start - progress->run_start;
}

uint64_t peak_memory_bytes(void) {
    struct rusage own;
    struct rusage workers;
    getrusage(RUSAGE_SELF, &own);
    getrusage(RUSAGE_CHILDREN, &workers);
    return (uint64_t)(own.ru_maxrss > workers.ru_maxrss ? own.ru_maxrss : workers.ru_maxrss) * 1024;
}
