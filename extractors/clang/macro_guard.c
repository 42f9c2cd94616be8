#include "clang/macro_guard.h"

#include "base/file.h"
#include "base/path.h"

#include <clang-c/Index.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NANOSECONDS = 1000000000,
    PAUSE = NANOSECONDS / 8, // between looks at the parser
    BYTES_PER_SECOND = 100000,
    GUARD_SIGNAL = SIGVTALRM,
    STACK_BYTES = 1 << 28 // address space only, until it is used
};

// After so many seconds a parse is slow. Few get that far, so few pay for a second pass.
static const double SLOW_PARSE[] = {[LANGUAGE_C] = 0.5, [LANGUAGE_CXX] = 2};

// Included first, this makes the whole unit the argument of an unknown attribute. The parser then
// does nothing with the tokens but match their brackets.
static const char OPENER[] = "[[flowlog::skipped(\n";

typedef struct Deadline {
    timer_t timer;
    off_t largest_file;
} Deadline;

const char *macro_guard_explain(int signal_number) {
    return signal_number == GUARD_SIGNAL
               ? "gave up on macros that expand for too long: the limit is a second, and one more "
                 "for each 100 KB of the largest file"
               : NULL;
}

static double seconds_on(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool ends_soon(MacroGuard *guard) {

    while (seconds_on(guard->parser_clock) < guard->slow_at) {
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

// Allows a second, and more for the largest file so far, since that may be the one that goes on.
static void renew(Deadline *deadline, const char *file) {
    struct stat status;
    if (file && stat(file, &status) == 0 && status.st_size > deadline->largest_file) {
        deadline->largest_file = status.st_size;
    }
    off_t size = BYTES_PER_SECOND + deadline->largest_file;
    struct timespec allowed = {size / BYTES_PER_SECOND,
                               size % BYTES_PER_SECOND * (NANOSECONDS / BYTES_PER_SECOND)};
    timer_settime(deadline->timer, 0, &(struct itimerspec){.it_value = allowed}, NULL);
}

static CXIdxClientFile note_include(CXClientData deadline, const CXIdxIncludedFileInfo *include) {
    CXString name = clang_getFileName(include->file);
    renew(deadline, clang_getCString(name));
    clang_disposeString(name);
    return NULL;
}

static void run_indexer(const MacroGuard *guard, Deadline *deadline) {
    CXIndex index = clang_createIndex(0, 0);
    CXIndexAction action = clang_IndexAction_create(index);
    IndexerCallbacks callbacks = {.ppIncludedFile = note_include};
    renew(deadline, guard->file);
    clang_indexSourceFile(action, deadline, &callbacks, sizeof callbacks, CXIndexOpt_None,
                          guard->file, guard->arguments.items, (int)guard->arguments.count, NULL, 0,
                          NULL, CXTranslationUnit_None);
    clang_IndexAction_dispose(action);
    clang_disposeIndex(index);
}

// The opener is a file in memory, since libclang's indexer crashes on an "unsaved file".
static void preprocess(MacroGuard *guard, Deadline *deadline) {
    int opener = memfd_create("opener", MFD_CLOEXEC);
    if (opener < 0) {
        return;
    }
    snprintf(guard->opener_path, sizeof guard->opener_path, "/proc/self/fd/%d", opener);
    if (file_write_all(opener, OPENER, strlen(OPENER)) == 0 && path_exists(guard->opener_path)) {
        run_indexer(guard, deadline);
    }
    close(opener);
}

// This thread has no heap.
static void *stand_guard(void *context) {
    MacroGuard *guard = context;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = GUARD_SIGNAL};
    Deadline deadline = {0};
    if (!ends_soon(guard) && timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &deadline.timer) == 0) {
        preprocess(guard, &deadline);
        timer_delete(deadline.timer);
    }
    return NULL;
}

void macro_guard_start(MacroGuard *guard, const CompileCommand *command,
                       const StringVec *arguments) {
    *guard = (MacroGuard){.file = command->file,
                          .slow_at =
                              seconds_on(CLOCK_THREAD_CPUTIME_ID) + SLOW_PARSE[command->language]};
    vec_each (argument, arguments) {
        if (strcmp(*argument, "-fmax-tokens=0") == 0) {
            return;
        }
    }
    vec_push(&guard->arguments, "-include");
    vec_push(&guard->arguments, guard->opener_path);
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
