// Members are kept apart, and survive the ways in which C looks at one type as another.
#include "show.h"

#include <stddef.h>
#include <stdlib.h>
#include <sys/queue.h>

#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))

struct pair {
    int *first, *second;
};

struct twins {
    int tag;
    struct pair left, right;
};

static void nesting(void) {
    struct twins local, *heap = malloc(sizeof *heap); // object: H
    struct pair *inner = &local.right;
    local.left.second = &a;
    inner->second = &b;
    heap->left.first = &c;
    heap->right.first = &d;
    show(local.left.second);  // points to: a
    show(local.right.second); // points to: b
    show(heap->left.first);   // points to: c
    show(&inner->second);     // points to: local.right.second
    show(&heap->right.first); // points to: H.right
    show(&local.tag);         // points to: local
}

struct base {
    int kind;
    int *shared;
};

struct derived {
    struct base base;
    int *own;
};

struct lookalike {
    int sort;
    void *pointer;
    double other;
};

static void *opaque(void *pointer) {
    return pointer;
}

static void prefixes(void) {
    struct derived object = {{0, &a}, &b};
    struct base *base = (struct base *)&object;
    show(base->shared);                  // points to: a
    show(((struct derived *)base)->own); // points to: b
    struct lookalike *view = opaque(&object);
    show(view->pointer); // points to: a
    struct pair pair = {&c, &d};
    show(*(int **)&pair); // points to: c
}

static void unions(void) {
    union {
        struct base base;
        struct lookalike other;
    } either;
    either.base.shared = &a;
    show(either.other.pointer); // points to: a
    union {
        int *all[2];
        struct pair pair;
    } overlay;
    overlay.pair.second = &b;
    show(overlay.all[1]); // points to: b
}

struct link {
    struct link *next;
};

struct item {
    int *before;
    struct link link;
    int *after;
};

static void *owner(struct link *link, size_t offset) {
    return (char *)link - offset;
}

static void containers(void) {
    struct item item = {&a, {0}, &b};
    struct link *link = &item.link;
    show(container_of(link, struct item, link));         // points to: item
    show(container_of(link, struct item, link)->before); // points to: a
    struct item *found = owner(link, offsetof(struct item, link));
    show(found->after);                                      // points to: b
    show(((struct item *)((unsigned long)link - 8))->after); // points to: b
}

struct settings {
    int count;
    int *one;
    char *text;
    int *two;
};

static void set(void *record, size_t offset, int *value) {
    *(int **)((char *)record + offset) = value;
}

static void offsets(void) {
    struct settings named, literal = {0, &a, 0, &b};
    set(&named, offsetof(struct settings, two), &c);
    show(named.two);                               // points to: c
    show(named.text);                              // points to: nothing
    show(*(int **)((char *)&literal + 8));         // points to: a, ...
    show(*(int **)((char *)&literal + maybe * 8)); // points to: a, b
    struct pair pair = {&a, &b};
    int **slot = &pair.first;
    show(slot[maybe]); // points to: a, b
}

struct wrapped {
    int *items[2];
};

struct named {
    int *x, *y;
};

static void arrays_as_records(void) {
    struct wrapped wrapped = {{&a, &b}};
    show(((struct named *)&wrapped)->y); // points to: a, b
    int *plain[2] = {&c, &d};
    show(((struct named *)plain)->y); // points to: c, d
}

struct header {
    size_t size;
};

struct payload {
    long stamp;
    int *data, *more;
};

static char pool[256];

static void raw_memory(void) {
    struct payload *pooled = (struct payload *)(pool + maybe);
    pooled->data = &a;
    pooled->more = &b;
    show(((struct payload *)pool)->data); // points to: a
    show(&pooled->more);                  // points to: (any payload).more
    struct header *header = malloc(sizeof *header + maybe);
    ((struct named *)(header + 1))->y = &c;
    show(((struct named *)((char *)header + sizeof *header))->y); // points to: c
}

struct node {
    int *value;
    TAILQ_ENTRY(node) queue;
};

static void queues(void) {
    TAILQ_HEAD(nodes, node) head = TAILQ_HEAD_INITIALIZER(head);
    struct node node = {&d};
    TAILQ_INSERT_TAIL(&head, &node, queue);
    show(TAILQ_FIRST(&head)->value);       // points to: d, ...
    show(TAILQ_LAST(&head, nodes)->value); // points to: d, ...
}

int main(void) {
    nesting(), prefixes(), unions(), containers(), offsets();
    arrays_as_records(), raw_memory(), queues();
}
