// Remembers up to two sets for a list of 64-bit words, such as the operands of a union.
//
// Lists are compared exactly. A full memo forgets everything, and forgetting takes constant time.
// A zeroed Memo is empty. One thread at a time.
#ifndef FLOWLOG_STORE_MEMO_H
#define FLOWLOG_STORE_MEMO_H

#include "base/vec.h"
#include "store/set.h"

typedef VEC(Set) SetVec;

typedef struct Memo {
    struct MemoSlot *slots;
    size_t slot_count;
    size_t count;
    uint32_t epoch;
    SetVec entries; // each is two results, the length of its list, and the list
} Memo;

// Returns the two results, good until the next memo_add(), or NULL.
Set *memo_find(const Memo *memo, const uint64_t *words, size_t count);

// The list must be absent.
void memo_add(Memo *memo, const uint64_t *words, size_t count, Set first, Set second);

void memo_clear(Memo *memo);
void memo_free(Memo *memo);

#endif
