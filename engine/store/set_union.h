// The union of any number of sets, built in one pass over each.
//
// Values collect in a bitmap that is indexed by value, or in a list to be sorted when they are few
// or far apart. A zeroed SetUnion with `kernels` set is empty.
#ifndef FLOWLOG_STORE_SET_UNION_H
#define FLOWLOG_STORE_SET_UNION_H

#include "base/vec.h"
#include "store/set.h"

enum {
    UNION_RECENT_SETS = 256
};

typedef struct SetUnion {
    const Kernels *kernels;
    Set largest; // kept as it is, since it often has all the values
    U32Vec loose;
    size_t loose_limit;
    U32Vec spare;

    Block *bitmap;
    uint64_t *touched; // a bit for each block of the bitmap
    size_t block_capacity;
    uint32_t lowest_key;
    uint32_t highest_key;
    uint64_t marked; // values put in the bitmap, with repeats

    // Shared sets that were added already.
    struct {
        Set set;
        uint64_t turn;
    } recent[UNION_RECENT_SETS];
    uint64_t turn;

    SetBuffer result;
} SetUnion;

// A set that is not scratch must last until set_union_finish().
void set_union_add(SetUnion *sum, Set set);

// Returns the union and starts anew. The result is one of the sets that were added, or is scratch
// until the next call.
Set set_union_finish(SetUnion *sum);

void set_union_free(SetUnion *sum);

#endif
