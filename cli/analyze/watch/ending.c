#include "watch/ending.h"

#include "base/path.h"

#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const int ENDING_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
static volatile sig_atomic_t is_ending;
static char scratch[PATH_MAX];

static void note_signal(int number) {
    (void)number;
    is_ending = true;
}

sigset_t ending_catch_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(ENDING_SIGNALS); i++) {
        struct sigaction action = {.sa_handler = note_signal,
                                   .sa_flags = SA_RESTART | SA_RESETHAND};
        struct sigaction before;
        sigaction(ENDING_SIGNALS[i], &action, &before);
        if (ENDING_SIGNALS[i] == SIGHUP && before.sa_handler == SIG_IGN) {
            sigaction(SIGHUP, &before, NULL); // as nohup asks
        }
        sigaddset(&signals, ENDING_SIGNALS[i]);
    }
    return signals;
}

bool ending_is_asked(void) {
    return is_ending;
}

const char *ending_scratch_folder(Diagnostics *diagnostics) {
    if (*scratch) {
        return scratch;
    }
    const char *folder = getenv("TMPDIR");
    Arena arena = {0};
    snprintf(scratch, sizeof scratch, "%s/flowlog-XXXXXX",
             path_resolve(&arena, folder && *folder ? folder : "/tmp"));
    arena_free(&arena);
    if (!mkdtemp(scratch)) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = scratch}, "cannot be created: %s",
                 strerror(errno));
        *scratch = '\0';
        return NULL;
    }
    return scratch;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void ending_remove_scratch(void) {
    if (*scratch) {
        nftw(scratch, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    }
}

void ending_exit_if_asked(Progress *progress) {
    if (is_ending) {
        progress_enter(progress, PHASE_COUNT);
        ending_remove_scratch();
        _exit(EXIT_SUCCESS);
    }
}
