// The bytes of a state file: a head, and then one edition after another, of which the last counts.
//
// An edition has a directory, and those of its blobs that no earlier edition has. So saving a small
// change of a large state appends little, and no byte that a reader has mapped ever changes.
#ifndef FLOWLOG_STATE_EDITION_H
#define FLOWLOG_STATE_EDITION_H

#include "base/file.h"
#include "state/directory.h"
#include "store/store.h"

#define STATE_IS_DAMAGED "it is damaged"

typedef struct Edition {
    DirectoryReader reader;
    Text directory; // that it reads
    bool has_stub;  // of a later edition, which was never finished
} Edition;

// Opens the last whole edition, and returns NULL, or else what is wrong with the file.
const char *edition_open(Edition *edition, const Mapping *file, Codec *codec);
void edition_close(Edition *edition);

// Appends to the file if that is the one that was loaded, and does not get too much garbage by it.
// Otherwise replaces the file. Returns 0 or an errno value.
int edition_write(const Directory *directory, const char *path, const Mapping *loaded, Store *store,
                  Codec *codec);

#endif
