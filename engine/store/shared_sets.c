#include "store/shared_sets.h"

#include "store/set_algebra.h"

#include <string.h>

// The body follows.
typedef struct SharedEntry {
    _Alignas(SetBody) struct SharedEntry *next;
    bool marked;
} SharedEntry;

static Set entry_set(const SharedEntry *entry) {
    return (Set)(uintptr_t)(entry + 1) | SET_TAG_SHARED;
}

static size_t bucket_of(const SharedSets *shared, uint64_t hash) {
    return ((hash ^ hash >> 32) * 0x9e3779b97f4a7c15U >> 32) & (shared->bucket_count - 1);
}

// Blocks that would be mostly empty become an array.
static SharedEntry *make_entry(const Kernels *kernels, Set set, uint64_t hash) {
    SetView view;
    set_view(set, &view);
    bool has_blocks = view.block_count && view.count / view.block_count >= SET_VALUES_PER_BLOCK / 2;
    uint32_t capacity = has_blocks ? view.block_count : view.count;
    SharedEntry *entry = mem_alloc(1, sizeof *entry + set_body_bytes(capacity, has_blocks));
    *entry = (SharedEntry){0};
    SetBody *body = set_body(entry_set(entry));
    *body = (SetBody){hash, view.count, capacity, has_blocks};
    if (has_blocks) {
        body->data[0] = capacity;
        memcpy(set_body_keys(body), view.values, capacity * sizeof(uint32_t));
        memcpy(set_body_blocks(body), view.blocks, capacity * sizeof(Block));
        return entry;
    }
    uint32_t *out = body->data;
    SetReader reader;
    for (set_read(&reader, set); set_next_run(&reader, kernels); out += reader.count) {
        memcpy(out, reader.values, reader.count * sizeof *out);
    }
    return entry;
}

Set shared_sets_add(SharedSets *shared, const Kernels *kernels, Set set) {
    if (!set_has_body(set) || set_is_shared(set)) {
        return set;
    }
    uint64_t hash = set_hash(set);
    _Atomic(SharedEntry *) *bucket = &shared->buckets[bucket_of(shared, hash)];
    SharedEntry *made = NULL;
    SharedEntry *head = *bucket;
    do {
        for (SharedEntry *entry = head; entry; entry = entry->next) {
            if (set_body(entry_set(entry))->hash == hash &&
                set_equals(kernels, entry_set(entry), set)) {
                mem_free(made);
                return entry_set(entry);
            }
        }
        made = made ? made : make_entry(kernels, set, hash);
        made->next = head;
    } while (!atomic_compare_exchange_strong(bucket, &head, made));
    shared->count++;
    shared->bytes += set_bytes(entry_set(made));
    return entry_set(made);
}

void shared_sets_reserve(SharedSets *shared, size_t expected_additions) {
    size_t wanted = shared->count + expected_additions + 1;
    if (wanted <= shared->bucket_count) {
        return;
    }
    size_t count = 1024;
    while (count < 2 * wanted) {
        count *= 2;
    }
    SharedSets old = {.buckets = shared->buckets, .bucket_count = shared->bucket_count};
    shared->buckets = mem_zalloc(count, sizeof *shared->buckets);
    shared->bucket_count = count;
    for (size_t i = 0; i < old.bucket_count; i++) {
        for (SharedEntry *entry = old.buckets[i], *next; entry; entry = next) {
            next = entry->next;
            size_t bucket = bucket_of(shared, set_body(entry_set(entry))->hash);
            entry->next = shared->buckets[bucket];
            atomic_init(&shared->buckets[bucket], entry);
        }
    }
    mem_free((void *)old.buckets);
}

void shared_sets_mark(Set set) {
    if (set_is_shared(set)) {
        ((SharedEntry *)set_body(set) - 1)->marked = true;
    }
}

void shared_sets_sweep(SharedSets *shared) {
    size_t count = 0;
    size_t bytes = 0;
    for (size_t i = 0; i < shared->bucket_count; i++) {
        SharedEntry *kept = NULL;
        for (SharedEntry *entry = shared->buckets[i], *next; entry; entry = next) {
            next = entry->next;
            if (entry->marked) {
                *entry = (SharedEntry){.next = kept};
                kept = entry;
                count++;
                bytes += set_bytes(entry_set(entry));
            } else {
                mem_free(entry);
            }
        }
        atomic_init(&shared->buckets[i], kept);
    }
    shared->count = count;
    shared->bytes = bytes;
}

void shared_sets_free(SharedSets *shared) {
    shared_sets_sweep(shared);
    mem_free((void *)shared->buckets);
}
