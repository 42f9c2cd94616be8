#include "base/memory.h"

#include "base/pages.h"

#include <assert.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    // Smaller blocks come from malloc().
    LEAST_MAPPED_BYTES = HUGE_PAGE_BYTES - HUGE_PAGE_BYTES / 16,
    LEAST_HEAP_FOR_SPARE_PAGES = 12 * HUGE_PAGE_BYTES,
    // So much fits in most of the holes that freed buffers leave.
    HOLE_BYTES = 64 << 10
};

typedef enum Backing {
    BACKING_MALLOC,
    BACKING_PAGES,
    BACKING_GROWING_PAGES
} Backing;

// Precedes every block, and links it into its heap's ring.
typedef struct Header {
    _Alignas(max_align_t) struct Header *previous;
    struct Header *next;
    Heap *heap;
    size_t size : 62;
    Backing backing : 2;
} Header;

struct Heap {
    Header ring;
    pthread_mutex_t lock;
    size_t bytes;
    size_t limit;
    bool met_limit;
    bool has_countdown; // does not change while threads allocate
    size_t failure_countdown;
};

typedef struct Scope {
    Heap *heap;
    struct Scope *outer;
    jmp_buf escape;
} Scope;

static _Thread_local Scope *innermost;

static size_t mapped_length(size_t size, Backing backing) {
    return pages_length(sizeof(Header) + size, backing == BACKING_GROWING_PAGES);
}

static void release(Header *header) {
    if (header->backing == BACKING_MALLOC) {
        free(header);
    } else {
        pages_unmap(header, mapped_length(header->size, header->backing));
    }
}

Heap *heap_create(void) {
    Heap *heap = calloc(1, sizeof *heap);
    if (heap) {
        heap->ring.previous = heap->ring.next = &heap->ring;
        // The lock is held for a few instructions, so it is better to spin than to sleep.
        heap->lock = (pthread_mutex_t)PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
    }
    return heap;
}

void heap_destroy(Heap *heap) {
    if (!heap) {
        return;
    }
    for (Header *header = heap->ring.next, *next; header != &heap->ring; header = next) {
        next = header->next;
        release(header);
    }
    pthread_mutex_destroy(&heap->lock);
    free(heap);
}

bool heap_run(Heap *heap, void (*task)(void *context), void *context) {
    Scope scope = {.heap = heap, .outer = innermost};
    innermost = &scope;
    if (setjmp(scope.escape)) {
        innermost = scope.outer;
        return false;
    }
    task(context);
    innermost = scope.outer;
    return true;
}

Heap *heap_current(void) {
    assert(innermost);
    return innermost->heap;
}

void heap_run_outside(void (*task)(void *context), void *context) {
    Scope *inside = innermost;
    while (innermost && innermost->heap == inside->heap) {
        innermost = innermost->outer;
    }
    task(context);
    innermost = inside;
}

_Noreturn void heap_fail(void) {
    assert(innermost);
    longjmp(innermost->escape, 1);
}

void heap_set_limit(Heap *heap, size_t bytes) {
    heap->limit = bytes;
}

bool heap_met_limit(Heap *heap) {
    return heap->met_limit;
}

void heap_fail_after(Heap *heap, size_t allocations) {
    heap->has_countdown = allocations > 0;
    heap->failure_countdown = allocations;
}

size_t heap_bytes(Heap *heap) {
    pthread_mutex_lock(&heap->lock);
    size_t bytes = heap->bytes;
    pthread_mutex_unlock(&heap->lock);
    return bytes;
}

// Returns count * size if the heap may grow by that much less `replaced`, and fails otherwise.
static size_t admit(Heap *heap, size_t count, size_t size, size_t replaced) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 4) {
        heap_fail();
    }
    if (!heap->limit && !heap->has_countdown) {
        return bytes;
    }
    pthread_mutex_lock(&heap->lock);
    bool is_over = heap->limit && heap->bytes - replaced + bytes > heap->limit;
    bool refused = is_over || heap->failure_countdown == 1;
    heap->met_limit |= is_over;
    if (heap->failure_countdown > 1) {
        heap->failure_countdown--;
    }
    pthread_mutex_unlock(&heap->lock);
    if (refused) {
        heap_fail();
    }
    return bytes;
}

static void *attach(Heap *heap, Header *header, size_t size, Backing backing) {
    if (!header) {
        heap_fail();
    }
    pthread_mutex_lock(&heap->lock);
    *header = (Header){&heap->ring, heap->ring.next, heap, size, backing};
    header->previous->next = header->next->previous = header;
    heap->bytes += size;
    pthread_mutex_unlock(&heap->lock);
    return header + 1;
}

static void detach(Header *header) {
    Heap *heap = header->heap;
    pthread_mutex_lock(&heap->lock);
    header->previous->next = header->next;
    header->next->previous = header->previous;
    heap->bytes -= header->size;
    pthread_mutex_unlock(&heap->lock);
}

static void *allocate(size_t count, size_t size, bool is_zeroed) {
    Heap *heap = heap_current();
    size_t bytes = admit(heap, count, size, 0);
    if (bytes >= LEAST_MAPPED_BYTES) {
        return attach(heap, pages_map(mapped_length(bytes, BACKING_PAGES)), bytes, BACKING_PAGES);
    }
    size_t whole = sizeof(Header) + bytes;
    return attach(heap, is_zeroed ? calloc(1, whole) : malloc(whole), bytes, BACKING_MALLOC);
}

void *mem_alloc(size_t count, size_t size) {
    return allocate(count, size, false);
}

void *mem_zalloc(size_t count, size_t size) {
    return allocate(count, size, true);
}

// The last huge page of a block that fills bit by bit is half empty on average. A small heap would
// notice.
static bool can_spare_pages(Heap *heap) {
    return heap_bytes(heap) > LEAST_HEAP_FOR_SPARE_PAGES;
}

static Backing next_backing(const Header *header, size_t size) {
    bool grows = size >= LEAST_MAPPED_BYTES && size > header->size;
    if (header->backing != BACKING_MALLOC) {
        return grows ? BACKING_GROWING_PAGES : BACKING_PAGES;
    }
    return grows && can_spare_pages(header->heap) ? BACKING_GROWING_PAGES : BACKING_MALLOC;
}

// Returns NULL, and leaves the block alone, if there is no memory.
static Header *reallocate(Header *header, size_t size, Backing backing) {
    if (backing == BACKING_MALLOC) {
        return realloc(header, sizeof *header + size);
    }
    if (header->backing != BACKING_MALLOC) {
        return pages_resize(header, mapped_length(header->size, header->backing),
                            mapped_length(size, backing));
    }
    Header *moved = pages_map(mapped_length(size, backing));
    if (moved) {
        memcpy(moved + 1, header + 1, header->size);
        free(header);
    }
    return moved;
}

void *mem_resize(void *block, size_t count, size_t size) {
    if (!block) {
        return mem_alloc(count, size);
    }
    Header *header = (Header *)block - 1;
    Heap *heap = header->heap;
    size_t bytes = admit(heap, count, size, header->size);
    Backing backing = next_backing(header, bytes);
    detach(header);
    Header *moved = reallocate(header, bytes, backing);
    if (!moved) {
        attach(heap, header, header->size, header->backing);
    }
    return attach(heap, moved, bytes, backing);
}

void mem_free(void *block) {
    if (block) {
        Header *header = (Header *)block - 1;
        detach(header);
        release(header);
    }
}

size_t mem_fitting_size(size_t bytes) {
    if (bytes <= HOLE_BYTES) {
        return bytes;
    }
    size_t pages = (bytes + HUGE_PAGE_BYTES / 2) / HUGE_PAGE_BYTES;
    return !can_spare_pages(heap_current()) ? HOLE_BYTES
           : pages > 0                      ? pages * HUGE_PAGE_BYTES - sizeof(Header)
                                            : bytes;
}
