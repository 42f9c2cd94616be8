// Memory for things that live and die together. A zeroed Arena is empty. One thread at a time.
#ifndef FLOWLOG_BASE_ARENA_H
#define FLOWLOG_BASE_ARENA_H

#include <stddef.h>

typedef struct Arena {
    struct ArenaChunk *chunks;
    char *free;
    size_t room;
    size_t chunk_size;
} Arena;

// Returns zeroed memory, aligned for pointers and 64-bit numbers.
void *arena_alloc(Arena *arena, size_t count, size_t size);
#define arena_new(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))
#define arena_array(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);

// These return text that ends with a NUL.
char *arena_string(Arena *arena, const char *text);
char *arena_substring(Arena *arena, const char *text, size_t length);
__attribute__((format(printf, 2, 3))) char *arena_format(Arena *arena, const char *format, ...);

// Frees everything, and leaves the arena empty.
void arena_free(Arena *arena);

#endif
