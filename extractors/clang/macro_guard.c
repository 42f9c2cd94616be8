#include "clang/macro_guard.h"

#include <clang-c/Index.h>
#include <signal.h>
#include <string.h>

enum {
    SLOW_PARSE_SECONDS = 2,
    PREPROCESSOR_SECONDS = 3,
    GUARD_SIGNAL = SIGVTALRM,
    STACK_BYTES = 1 << 28 // address space only, until it is used
};

// Included first, this makes the whole unit the body of a function, which the parser is told to
// skip. It then does nothing with the tokens but match their brackets.
static const char OPENER_NAME[] = "/flowlog-macro-guard.h";
static const char OPENER[] = "void flowlog_skipped(void) {\n";

const char *macro_guard_explain(int signal_number) {
    return signal_number == GUARD_SIGNAL
               ? "gave up on macros that take more than 3 seconds to expand"
               : NULL;
}

static double seconds_on(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool ends_soon(MacroGuard *guard) {
    enum {
        NANOSECONDS = 1000000000,
        PAUSE = NANOSECONDS / 4
    };
    while (seconds_on(guard->parser_clock) - guard->parser_start < SLOW_PARSE_SECONDS) {
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_sec += (until.tv_nsec + PAUSE) / NANOSECONDS;
        until.tv_nsec = (until.tv_nsec + PAUSE) % NANOSECONDS;
        if (sem_clockwait(&guard->parse_ended, CLOCK_MONOTONIC, &until) == 0) {
            return true;
        }
    }
    return false;
}

static void preprocess(const MacroGuard *guard) {
    CXIndex index = clang_createIndex(0, 0);
    struct CXUnsavedFile opener = {OPENER_NAME, OPENER, strlen(OPENER)};
    CXTranslationUnit unit = NULL;
    clang_parseTranslationUnit2(index, guard->file, guard->arguments.items,
                                (int)guard->arguments.count, &opener, 1,
                                CXTranslationUnit_SkipFunctionBodies, &unit);
    clang_disposeTranslationUnit(unit);
    clang_disposeIndex(index);
}

// This thread has no heap.
static void *stand_guard(void *context) {
    MacroGuard *guard = context;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = GUARD_SIGNAL};
    timer_t timer;
    if (!ends_soon(guard) && timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) == 0) {
        timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_sec = PREPROCESSOR_SECONDS},
                      NULL);
        preprocess(guard);
        timer_delete(timer);
    }
    return NULL;
}

void macro_guard_start(MacroGuard *guard, const char *file, const StringVec *arguments) {
    *guard = (MacroGuard){.file = file, .parser_start = seconds_on(CLOCK_THREAD_CPUTIME_ID)};
    vec_each (argument, arguments) {
        if (strcmp(*argument, "-fmax-tokens=0") == 0) {
            return;
        }
    }
    vec_push(&guard->arguments, "-include");
    vec_push(&guard->arguments, OPENER_NAME);
    vec_append(&guard->arguments, arguments->items, arguments->count);
    signal(GUARD_SIGNAL, SIG_DFL);
    pthread_getcpuclockid(pthread_self(), &guard->parser_clock);
    sem_init(&guard->parse_ended, 0, 0);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    guard->is_running = pthread_create(&guard->thread, &attributes, stand_guard, guard) == 0;
    pthread_attr_destroy(&attributes);
}

void macro_guard_stop(MacroGuard *guard) {
    if (guard->is_running) {
        sem_post(&guard->parse_ended);
        pthread_join(guard->thread, NULL);
        sem_destroy(&guard->parse_ended);
    }
    vec_free(&guard->arguments);
}
