// Waits for files to change. It watches their folders, so it also sees a file that is created, or
// that an editor replaces by renaming another.
#ifndef FLOWLOG_ANALYZE_WATCHER_H
#define FLOWLOG_ANALYZE_WATCHER_H

#include "base/interner.h"
#include "base/map.h"

#include <signal.h>
#include <time.h>

typedef struct Watcher {
    int descriptor;
    int error;   // why some folder cannot be watched; waiting then ends every few seconds
    Map wanted;  // keys of a watch and a name in its folder
    Map watches; // that were there before this list of files

    // For the current list.
    Interner folders;
    VEC(int) folder_watches;
    struct timespec since;
    bool has_missed; // a file changed before its folder was watched
} Watcher;

void watcher_open(Watcher *watcher);

// Starts a list of files that were read after that time. The files of earlier lists stay watched.
void watcher_start_list(Watcher *watcher, struct timespec since);

// The path is absolute.
void watcher_add(Watcher *watcher, const char *path, bool exists);

// Returns when a file has changed and the writing has paused, or when a signal comes that
// `unblocked` lets through.
void watcher_wait(Watcher *watcher, const sigset_t *unblocked);

#endif
