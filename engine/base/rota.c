#include "base/rota.h"

#include "base/memory.h"

#include <stdatomic.h>

typedef struct Stretch {
    char padding[CACHE_PADDING];
    atomic_size_t next;
    size_t end;
} Stretch;

struct Rota {
    unsigned workers;
    Stretch stretches[];
};

Rota *rota_create(unsigned workers) {
    Rota *rota = mem_zalloc(1, sizeof *rota + workers * sizeof(Stretch) + CACHE_PADDING);
    rota->workers = workers;
    return rota;
}

void rota_fill(Rota *rota, size_t count) {
    for (size_t i = 0, start = 0; i < rota->workers; start = rota->stretches[i++].end) {
        atomic_store_explicit(&rota->stretches[i].next, start, memory_order_relaxed);
        rota->stretches[i].end = (count * (i + 1) + rota->workers - 1) / rota->workers;
    }
}

bool rota_take(Rota *rota, unsigned worker, size_t *task) {
    for (unsigned i = 0; i < rota->workers; i++) {
        Stretch *stretch = &rota->stretches[(worker + i) % rota->workers];
        *task = stretch->next < stretch->end ? stretch->next++ : stretch->end;
        if (*task < stretch->end) {
            return true;
        }
    }
    return false;
}

size_t rota_left(const Rota *rota) {
    size_t left = 0;
    for (unsigned i = 0; i < rota->workers; i++) {
        size_t next = rota->stretches[i].next;
        left += next < rota->stretches[i].end ? rota->stretches[i].end - next : 0;
    }
    return left;
}
