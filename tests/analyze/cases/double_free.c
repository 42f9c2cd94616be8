#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct buffer {
    size_t size;
    char *bytes;
};

int coin(void);

static void release(void *memory) {
    free(memory); // trace: double-free
}

static void release_text(char *text) {
    release(text - 8);
}

static void destroy(struct buffer *buffer) {
    release(buffer->bytes);
    release(buffer);
}

static void reset(struct buffer *buffer) {
    free(buffer->bytes);
    buffer->bytes = NULL;
}

void by_an_alias(void) {
    char *text = malloc(4); // trace: double-free
    void *alias = text;
    free(alias);
    free(text); // finding: double-free
}

void by_wrappers(char *text, struct buffer *buffer) {
    release_text(text);
    release_text(text); // finding: double-free
    destroy(buffer);
    destroy(buffer); // finding: double-free
}

void of_a_member(struct buffer *one, struct buffer *two) {
    free(one->bytes);
    destroy(one); // finding: double-free
    free(two->bytes);
    reset(two); // finding: double-free
}

int on_the_error_path(void) {
    int status = 0;
    char *text = malloc(4);
    if (coin()) {
        free(text);
        status = -1;
        goto out;
    }
    puts("fine");
out:
    free(text); // finding: double-free
    return status;
}

void in_a_loop(char *text) {
    while (coin()) {
        free(text); // finding: double-free
    }
}

void by_falling_through(char *text, int kind) {
    switch (kind) {
    case 1:
        free(text);
    case 2:
        free(text); // finding: double-free
        break;
    default:
        free(text);
    }
}

void after_realloc(char *text) {
    char *grown = realloc(text, 64);
    if (grown) {
        free(text); // finding: double-free
        free(grown);
    }
}

void after_a_shallow_copy(const struct buffer *original) {
    struct buffer copy = *original;
    free(original->bytes);
    free(copy.bytes); // finding: double-free
}

static char *cache;

static void flush_cache(void) {
    free(cache);
}

void of_a_global(void) {
    flush_cache();
    flush_cache(); // finding: double-free
}

static void clean_up(char **text) {
    free(*text);
}

void by_a_cleanup_function(void) {
    __attribute__((cleanup(clean_up))) char *text = malloc(4); // finding: double-free
    free(text);
}

// The allocator of an interpreter, which frees when it is asked for no bytes.
static void *resize(void *block, size_t size) {
    if (size == 0) {
        free(block);
        return NULL;
    }
    return realloc(block, size);
}

static void *(*allocator)(void *, size_t) = resize;

static void give_back(void *block) {
    allocator(block, 0);
}

void through_an_allocator(char *text) {
    give_back(text);
    give_back(text); // finding: double-free
}
