// Large blocks of memory that come straight from the system, on huge pages where it has them.
//
// Such blocks are tables that are read at random. A huge page spares them TLB misses, and takes one
// fault where small ones take 512, which threads cannot take side by side. A block is known by its
// address and its length, as given by pages_length(). Functions return NULL if memory is lacking.
#ifndef FLOWLOG_BASE_PAGES_H
#define FLOWLOG_BASE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

enum {
    HUGE_PAGE_BYTES = 2 << 20
};

// The length for at least `bytes`. What is left over after whole huge pages stays on small ones for
// good, so a block that `will_grow` is rounded up.
size_t pages_length(size_t bytes, bool will_grow);

// The memory is zeroed.
void *pages_map(size_t length);

// Copies nothing. The block is left as it was if this fails.
void *pages_resize(void *block, size_t length, size_t new_length);
void pages_unmap(void *block, size_t length);

#endif
