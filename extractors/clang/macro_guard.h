// Ends the process if a unit's macros expand without end.
//
// libclang has no limit on expansion, and does not tell what it is busy with. Templates can rightly
// take minutes, while the preprocessor needs well under a second. So when a parse is slow, a second
// thread runs only the preprocessor over the unit, with a limit on its processor time.
#ifndef FLOWLOG_CLANG_MACRO_GUARD_H
#define FLOWLOG_CLANG_MACRO_GUARD_H

#include "base/vec.h"

#include <pthread.h>
#include <semaphore.h>
#include <time.h>

typedef struct MacroGuard {
    const char *file;
    StringVec arguments;
    clockid_t parser_clock;
    double parser_start;
    sem_t parse_ended;
    pthread_t thread;
    bool is_running;
} MacroGuard;

// Guards the calling thread's parse of the file, unless the arguments have -fmax-tokens=0.
void macro_guard_start(MacroGuard *guard, const char *file, const StringVec *arguments);
void macro_guard_stop(MacroGuard *guard);

// If that is the signal with which a guard ends the process, says what the parser did. Else NULL.
const char *macro_guard_explain(int signal_number);

#endif
