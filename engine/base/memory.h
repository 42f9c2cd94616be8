// Allocation that cannot return NULL.
//
// All code runs inside heap_run(), which binds a heap to the calling thread. When an allocation
// fails, control leaves the task at once and heap_run() returns false. The heap knows every live
// block, so heap_destroy() frees whatever the abandoned task held. In return, code must not
// allocate while it holds a lock or the only handle to an operating-system resource, unless it
// does so inside a heap_run() of its own.
//
// Several threads may run in one heap. Each call takes the heap's lock, so hot paths use arenas.
#ifndef FLOWLOG_BASE_MEMORY_H
#define FLOWLOG_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum {
    // Keeps what different threads write on different cache lines.
    CACHE_PADDING = 128
};

typedef struct Heap Heap;

// Returns NULL when there is no memory.
Heap *heap_create(void);
void heap_destroy(Heap *heap);

// Runs the task with `heap` as this thread's heap. Calls nest.
bool heap_run(Heap *heap, void (*task)(void *context), void *context);
Heap *heap_current(void);

// Runs a caller's callback in whichever heap the thread was in before it entered the current one.
void heap_run_outside(void (*task)(void *context), void *context);

// Abandons the innermost task of this thread, as a failed allocation does.
_Noreturn void heap_fail(void);

// Allocations fail once `bytes` would be exceeded. Zero means no limit.
void heap_set_limit(Heap *heap, size_t bytes);

// Whether an allocation has failed for that reason.
bool heap_met_limit(Heap *heap);

// Makes the n-th allocation from now, and every later one, fail. Zero turns this off.
void heap_fail_after(Heap *heap, size_t allocations);

size_t heap_bytes(Heap *heap);

// Blocks are aligned like malloc's. A block may be resized or freed by any thread of its heap.
void *mem_alloc(size_t count, size_t size);
void *mem_zalloc(size_t count, size_t size);
void *mem_resize(void *block, size_t count, size_t size);
void mem_free(void *block);

// For a slab that is to hold small things: the size, about `bytes` or less, that wastes the least.
size_t mem_fitting_size(size_t bytes);

#endif
