#include "common/tuning.h"

#include <malloc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

// The peak counts most. Large blocks go back to the system when they are freed, and leave no holes.
void tuning_for_engine(void) {
    mallopt(M_MMAP_THRESHOLD, 512 << 10);
    mallopt(M_TRIM_THRESHOLD, 1 << 20);
}

// Each unit frees most of what it took. Keeping that saves the next unit its page faults.
static void tune_for_parsing(void) {
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
}

// With small pages, half of the time of a short run goes to their faults. So malloc() gets a
// stretch of address space in advance, and the kernel is asked to fill it with huge ones.
void tuning_for_analyzer(void) {
    char *start = sbrk(0);
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TOP_PAD, 256 << 20);
    void *volatile block = malloc(2 << 20); // below the threshold, so that it moves the break
    free(block);
    start -= (uintptr_t)start % (size_t)getpagesize();
    madvise(start, (size_t)((char *)sbrk(0) - start), MADV_HUGEPAGE);

    pthread_atfork(NULL, NULL, tune_for_parsing); // its only children are the workers that parse
}
