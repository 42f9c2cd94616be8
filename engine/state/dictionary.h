// The symbols and records of a saved state, which keep their ids.
//
// Values are only ever added, so all blobs but the last of each table are made once.
#ifndef FLOWLOG_STATE_DICTIONARY_H
#define FLOWLOG_STATE_DICTIONARY_H

#include "base/pool.h"
#include "state/directory.h"
#include "value/values.h"

// The blobs of the symbols, or of one type's records.
typedef struct Lexicon {
    const Type *type;
    size_t count;
    VEC(Blob) blobs;
} Lexicon;

// A zeroed Dictionary is empty.
typedef VEC(Lexicon) Dictionary;

// The number of symbols and records.
size_t dictionary_size(const Values *values);

// Adds blobs for the values that have none, on the pool's threads, and lists all blobs.
void dictionary_save(Dictionary *dictionary, const Values *values, Pool *pool, Codec *codecs,
                     Directory *directory);

// Reads the list of blobs into an empty dictionary. `values` tells the types.
void dictionary_load(Dictionary *dictionary, const Values *values, DirectoryReader *reader);

// Restores the dictionary's values, short of values_index(). If they do not start with those that
// are there, or make no sense, it adds none and returns false.
bool dictionary_expand(const Dictionary *dictionary, Values *values, Pool *pool, Codec *codecs);

void dictionary_free(Dictionary *dictionary);

#endif
