// The files on the disk that the chosen analyses consist of, for --watch to follow.
#ifndef FLOWLOG_ANALYZE_PROGRAM_FILES_H
#define FLOWLOG_ANALYZE_PROGRAM_FILES_H

#include "base/interner.h"

typedef struct ProgramFiles {
    Interner paths; // wherever an #include may lead, taken or not, and there or not
    uint64_t key;   // changes with the choice of analyses, and with any of these files
} ProgramFiles;

// `files` starts zeroed.
void program_files_find(ProgramFiles *files, const StringVec *analyses);

#endif
