// How --watch ends: by a signal, at any moment, with nothing left behind.
#ifndef FLOWLOG_ANALYZE_ENDING_H
#define FLOWLOG_ANALYZE_ENDING_H

#include "base/diagnostic.h"
#include "text/progress.h"

#include <signal.h>

// Returns the signals that now ask for the end. The second of a kind has its usual effect.
sigset_t ending_catch_signals(void);
bool ending_is_asked(void);

// Cuts a long round short. The cache is sound at any moment, and the workers die with the process.
void ending_exit_if_asked(Progress *progress);

// A temporary folder, the same for every call. NULL, with an error, if it cannot be made.
const char *ending_scratch_folder(Diagnostics *diagnostics);
void ending_remove_scratch(void);

#endif
