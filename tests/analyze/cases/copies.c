// Copies of memory carry the pointers in it, member by member.
#include "show.h"

#include <stdlib.h>
#include <string.h>

struct pair {
    int *first, *second;
};

struct triple {
    char tag;
    int *x, *y, *z;
};

static struct pair swapped(struct pair pair) {
    return (struct pair){pair.second, pair.first};
}

static void values(void) {
    struct pair one = {&a, &b}, two = {&c, &d}, copy;
    copy = one;
    show(copy.second);                // points to: b
    show(swapped(one).first);         // points to: b
    show((maybe ? one : two).second); // points to: b, d
    struct pair chained, last;
    last = chained = two;
    show(last.first); // points to: c
}

static void typed(void) {
    struct pair one = {&a, &b}, two = {&c, &d}, x, y;
    memcpy(&x, &one, sizeof x);
    __builtin_memmove(&y, &two, sizeof y);
    show(x.second); // points to: b
    show(y.second); // points to: d
    int *from[2] = {&a}, *to[2];
    memcpy(to, from, maybe * sizeof *to);
    show(to[0]); // points to: a
    char buffer[sizeof one];
    struct pair back;
    memcpy(buffer, &one, sizeof one);
    memcpy(&back, buffer, sizeof back);
    show(back.first);  // points to: a
    show(back.second); // points to: b
}

static void copy(void *to, const void *from, size_t size) {
    memcpy(to, from, size);
}

static void copy_bytes(void *to, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((char *)to)[i] = ((const char *)from)[i];
    }
}

struct other {
    short tag;
    int *p, *q;
};

struct tail {
    float head;
    int *u, *v;
};

static void untyped(void) {
    struct triple one = {0, &a, &b, &c}, two;
    copy(&two, &one, sizeof one);
    show(two.x); // points to: a
    show(two.z); // points to: c
    struct other three = {0, &c, &d}, four;
    copy_bytes(&four, &three, sizeof three);
    show(four.q); // points to: d
    struct tail five = {0, &a, &b}, six;
    memcpy(&six.u, &five.u, 2 * sizeof(int *));
    show(six.v); // points to: b
}

static void grown(void) {
    struct pair *pairs = malloc(sizeof *pairs);
    pairs->second = &a;
    pairs = realloc(pairs, 2 * sizeof *pairs);
    show(pairs[0].second); // points to: a
}

int main(void) {
    values(), typed(), untyped(), grown();
}
