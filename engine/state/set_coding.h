// Sets as bytes.
#ifndef FLOWLOG_STATE_SET_CODING_H
#define FLOWLOG_STATE_SET_CODING_H

#include "base/bytes.h"
#include "store/set.h"

// A small difference of either sign as a small number, and back.
static inline uint32_t difference_encode(uint32_t value, uint32_t base) {
    uint32_t difference = value - base;
    return difference << 1 ^ (0 - (difference >> 31));
}

static inline uint32_t difference_decode(uint64_t code, uint32_t base) {
    return base + ((uint32_t)(code >> 1) ^ (0 - (uint32_t)(code & 1)));
}

// Writes the members as gaps, of at most five bytes each. The first is told from `*base`, and
// becomes it. Returns the end.
char *write_members(char *out, const Kernels *kernels, Set set, uint32_t *base);

// Reads `count` members into the buffer. Returns SET_EMPTY if they are malformed.
Set get_members(ByteReader *reader, size_t count, uint32_t *base, SetBuffer *buffer);

// The same for a set with a body, whose blocks stay blocks.
void put_set(Text *out, const Kernels *kernels, Set set);
Set get_set(ByteReader *reader, const Kernels *kernels, SetBuffer *buffer);

#endif
