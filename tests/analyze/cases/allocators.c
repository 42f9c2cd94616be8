// Each call of an allocation wrapper is an object of its own.
#include "show.h"

#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
    int *value;
};

static void *checked(size_t size) {
    void *memory = malloc(size);
    if (!memory) {
        abort();
    }
    return memory;
}

static void *zeroed(size_t size) {
    void *memory = checked(size);
    memset(memory, 0, size);
    return memory;
}

static void *with_header(size_t size) {
    size_t *header = malloc(size + sizeof *header);
    *header = size;
    return header + 1;
}

static void *resized(void *old, size_t size) {
    return realloc(old, size);
}

static void plain(void) {
    struct node *one = zeroed(sizeof *one); // object: A
    struct node *two = zeroed(sizeof *two); // object: B
    one->value = &a;
    two->value = &b;
    show(one);                      // points to: A
    show(two->value);               // points to: b
    void *three = with_header(8);   // object: C
    show(three);                    // points to: C
    void *four = resized(one, 64);  // object: D
    void *five = resized(three, 9); // object: E
    show(four);                     // points to: A, D
    show(five);                     // points to: C, E
}

static struct node *all;

static struct node *new_node(int *value) {
    struct node *node = checked(sizeof *node);
    node->value = value;
    node->next = all;
    return all = node;
}

static void constructors(void) {
    struct node *one = new_node(&c); // object: F
    struct node *two = new_node(&d); // object: G
    show(one);                       // points to: F
    show(two->value);                // points to: c, d
    show(all);                       // points to: F, G
}

static void *cache;

static void *cached(size_t size) {
    void *memory = cache;
    if (!memory) {
        cache = memory = malloc(size);
    }
    return memory;
}

static void caches(void) {
    void *one = cached(8); // object: H
    void *two = cached(8); // object: I
    show(one);             // points to: H, I
    show(two);             // points to: H, I
}

static void *free_blocks;

static void *pooled(size_t size) {
    void *block = free_blocks;
    if (!block) {
        return malloc(size);
    }
    free_blocks = *(void **)block;
    return block;
}

static void pools(void) {
    void *one = pooled(8); // object: J
    *(void **)one = free_blocks;
    free_blocks = one;
    show(pooled(8)); // object: K; points to: K
}

static char arena[1024];

__attribute__((malloc)) static void *bump(size_t size) {
    static size_t used;
    return arena + (used += size);
}

__attribute__((alloc_size(2))) void *external(void *pool, size_t size);

static void attributes(void) {
    show(bump(8));        // object: L; points to: L
    show(external(0, 8)); // object: M; points to: M
}

static void *from_table(void);

static const struct {
    void *(*allocate)(size_t);
} hooks = {checked};

static void *hooked(size_t size) {
    return hooks.allocate(size);
}

static void through_pointers(void) {
    show(hooked(8)); // object: N; points to: N
    show(hooked(8)); // object: O; points to: O
    void *(*make)(void) = from_table;
    show(make()); // points to: P
}

static void *from_table(void) {
    return calloc(1, 8); // object: P
}

int main(void) {
    plain(), constructors(), caches(), pools(), attributes(), through_pointers();
}
