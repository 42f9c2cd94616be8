#include "base/pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    // A block is rounded up to huge pages anyway if that adds no more than this part.
    BYTES_PER_SPARE_BYTE = 16
};

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

size_t pages_length(size_t bytes, bool will_grow) {
    size_t whole = round_up(bytes, HUGE_PAGE_BYTES);
    bool is_close =
        whole - bytes <= HUGE_PAGE_BYTES / 4 && whole - bytes <= bytes / BYTES_PER_SPARE_BYTE;
    return will_grow || is_close ? whole : round_up(bytes, (size_t)getpagesize());
}

// Maps more than is needed, and keeps the part that starts where a huge page can.
void *pages_map(size_t length) {
    char *start = mmap(NULL, length + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) {
        return NULL;
    }
    size_t lead = round_up((uintptr_t)start, HUGE_PAGE_BYTES) - (uintptr_t)start;
    pages_unmap(start, lead);
    pages_unmap(start + lead + length, HUGE_PAGE_BYTES - lead);
    madvise(start + lead, length, MADV_HUGEPAGE);
    return start + lead;
}

// Linux finds an aligned place for a length of whole huge pages, and moves those as they are.
void *pages_resize(void *block, size_t length, size_t new_length) {
    void *moved = mremap(block, length, new_length, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? NULL : moved;
}

void pages_unmap(void *block, size_t length) {
    if (length > 0) {
        munmap(block, length);
    }
}
