#include "base/memory.h"

#include <assert.h>
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    HUGE_PAGE_BYTES = 2 << 20,
    HUGE_BLOCK_BYTES = 2 * HUGE_PAGE_BYTES,
    PADDED_BLOCK_BYTES = 8 * HUGE_PAGE_BYTES,
    MALLOC_OVERHEAD = 32
};

// Precedes every block, and links it into its heap's ring.
typedef struct Header {
    _Alignas(max_align_t) struct Header *previous;
    struct Header *next;
    Heap *heap;
    size_t size;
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
        free(header);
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
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX - HUGE_BLOCK_BYTES) {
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

// Large blocks are tables that are read at random. Huge pages spare them faults and TLB misses.
static void prefer_huge_pages(Header *header, size_t size) {
    if (size >= HUGE_BLOCK_BYTES) {
        size_t offset = (uintptr_t)header % (size_t)getpagesize();
        madvise((char *)header - offset, offset + malloc_usable_size(header), MADV_HUGEPAGE);
    }
}

// The system aligns a mapping to huge pages, and moves it by them, only if it is a number of them.
static size_t padded(size_t size) {
    size_t pages = (sizeof(Header) + size + MALLOC_OVERHEAD - 1) / HUGE_PAGE_BYTES + 1;
    return size < PADDED_BLOCK_BYTES ? sizeof(Header) + size
                                     : pages * HUGE_PAGE_BYTES - MALLOC_OVERHEAD;
}

static void *attach(Heap *heap, Header *header, size_t size) {
    if (!header) {
        heap_fail();
    }
    prefer_huge_pages(header, size);
    pthread_mutex_lock(&heap->lock);
    *header = (Header){&heap->ring, heap->ring.next, heap, size};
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

void *mem_alloc(size_t count, size_t size) {
    Heap *heap = heap_current();
    size_t bytes = admit(heap, count, size, 0);
    return attach(heap, malloc(padded(bytes)), bytes);
}

void *mem_zalloc(size_t count, size_t size) {
    Heap *heap = heap_current();
    size_t bytes = admit(heap, count, size, 0);
    return attach(heap, calloc(1, padded(bytes)), bytes);
}

void *mem_resize(void *block, size_t count, size_t size) {
    if (!block) {
        return mem_alloc(count, size);
    }
    Header *header = (Header *)block - 1;
    Heap *heap = header->heap;
    size_t bytes = admit(heap, count, size, header->size);
    detach(header);
    Header *moved = realloc(header, padded(bytes));
    if (!moved) {
        attach(heap, header, header->size);
    }
    return attach(heap, moved, bytes);
}

void mem_free(void *block) {
    if (block) {
        Header *header = (Header *)block - 1;
        detach(header);
        free(header);
    }
}
