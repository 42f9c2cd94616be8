#include "base/arena.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdint.h>
#include <string.h>

enum {
    ALIGNMENT = 8,
    FIRST_CHUNK_SIZE = 4096,
    LARGEST_CHUNK_SIZE = 1 << 20
};

typedef struct ArenaChunk {
    _Alignas(ALIGNMENT) struct ArenaChunk *next;
} ArenaChunk;

static char *add_chunk(Arena *arena, size_t bytes) {
    ArenaChunk *chunk = mem_zalloc(1, sizeof *chunk + bytes);
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    return (char *)(chunk + 1);
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX) {
        heap_fail();
    }
    bytes = (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (bytes > arena->room || !arena->free) {
        if (arena->chunk_size < LARGEST_CHUNK_SIZE) {
            arena->chunk_size = arena->chunk_size ? arena->chunk_size * 2 : FIRST_CHUNK_SIZE;
        }
        if (bytes > arena->chunk_size / 4) {
            return add_chunk(arena, bytes);
        }
        arena->free = add_chunk(arena, arena->chunk_size);
        arena->room = arena->chunk_size;
    }
    void *block = arena->free;
    arena->free += bytes;
    arena->room -= bytes;
    return block;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_alloc(arena, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

char *arena_string(Arena *arena, const char *text) {
    return arena_substring(arena, text, strlen(text));
}

char *arena_substring(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1, 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&text, format, arguments);
    va_end(arguments);
    char *copy = arena_substring(arena, text.bytes, text.length);
    text_free(&text);
    return copy;
}

void arena_free(Arena *arena) {
    for (ArenaChunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        mem_free(chunk);
    }
    *arena = (Arena){0};
}
