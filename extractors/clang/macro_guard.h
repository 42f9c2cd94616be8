// Ends the process if a unit's macros expand without end.
//
// libclang has no limit on expansion, and does not tell what it is busy with. Templates can rightly
// take minutes. So when a parse is slow, a second thread runs only the preprocessor over the unit.
// That too can rightly take many seconds, as with Boost, but then it goes from one #include to the
// next all the while. What is limited is its processor time between two of them.
#ifndef FLOWLOG_CLANG_MACRO_GUARD_H
#define FLOWLOG_CLANG_MACRO_GUARD_H

#include "compdb/compdb.h"

#include <pthread.h>
#include <semaphore.h>
#include <time.h>

typedef struct MacroGuard {
    const char *file;
    StringVec arguments;
    char opener_path[sizeof "/proc/self/fd/2147483647"]; // one of them
    clockid_t parser_clock;
    double slow_at; // by that clock
    sem_t parse_ended;
    pthread_t thread;
    bool is_running;
} MacroGuard;

// Guards the calling thread's parse with those arguments, unless they have -fmax-tokens=0.
void macro_guard_start(MacroGuard *guard, const CompileCommand *command,
                       const StringVec *arguments);
void macro_guard_stop(MacroGuard *guard);

// If that is the signal with which a guard ends the process, says what the parser did. Else NULL.
const char *macro_guard_explain(int signal_number);

#endif
