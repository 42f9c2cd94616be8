// What cspa keeps apart, and what it must not lose in doing so.
#include "helpers.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static int *twice(int *p) {
    return same(same(p));
}
static int *four_times(int *p) {
    return twice(twice(p));
}
static int *eight_times(int *p) {
    return four_times(four_times(p));
}
static void set_again(struct box *box, int *p) {
    set(box, twice(p));
}

static int *seen_inside(int *p) {
    show(p); // points to: a, b
    return p;
}

static void identities_and_setters(void) {
    show(same(&a));        // points to: a
    show(same(&b));        // points to: b
    show(eight_times(&a)); // points to: a
    show(eight_times(&b)); // points to: b
    show(seen_inside(&a)); // points to: a
    show(seen_inside(&b)); // points to: b
    struct box one, other;
    set_again(&one, &a);
    set_again(&other, &b);
    show(get(&one));   // points to: a
    show(get(&other)); // points to: b
}

static int *countdown(int *p, int n) {
    return n ? countdown(p, n - 1) : p;
}
static int *trade(int *p, int *q, int n) {
    return n ? trade(q, p, n - 1) : p;
}
static int *odd(int *p, int n);
static int *even(int *p, int n) {
    return n ? odd(p, n - 1) : p;
}
static int *odd(int *p, int n) {
    return n ? even(same(p), n - 1) : &c;
}

static void recursion(int n) {
    show(countdown(&a, n)); // points to: a
    show(countdown(&b, n)); // points to: b
    show(trade(&a, &b, n)); // points to: a, b
    show(trade(&c, &c, n)); // points to: c
    show(even(&a, n));      // points to: a, c
    show(even(&b, n));      // points to: b, c
}

static struct box by_value(int *p) {
    struct box box = {0};
    set(&box, p);
    return box;
}

static struct box *on_the_heap(int *p) {
    struct box *box = malloc(sizeof *box);
    box->second = p;
    return box;
}

static struct box *wrapped(int *p) {
    return on_the_heap(p);
}

static void into(struct box **out, int *p) {
    *out = calloc(1, sizeof **out); // object: OUT
    (*out)->second = p;
}

static int *last(int count, ...) {
    va_list list;
    va_start(list, count);
    int *p = va_arg(list, int *);
    va_end(list);
    return p;
}

static void copy(struct box *to, const struct box *from) {
    memcpy(to, from, sizeof *to);
}

static void objects(void) {
    struct box one = by_value(&a), other = by_value(&b), third, fourth, *left, *right;
    show(one.second);          // points to: a
    show(other.second);        // points to: b
    show(wrapped(&a)->second); // points to: a
    show(wrapped(&b)->second); // points to: b
    into(&left, &a);
    into(&right, &b);
    show(left);          // points to: OUT
    show(left->second);  // points to: a
    show(right->second); // points to: b
    show(last(1, &a));   // points to: a
    show(last(1, &b));   // points to: b
    copy(&third, &one);
    copy(&fourth, &other);
    show(third.second); // points to: a
}

static int *remembered;
static int *exchange(int *p) {
    int *old = remembered;
    remembered = p;
    return old;
}

static void globals_are_shared(void) {
    exchange(&a);
    show(exchange(&b)); // points to: a, b
}

static void one_way(int *p) {
    show(p); // points to: a
}

static void other_way(int *p) {
    show(p); // points to: b
}

typedef void Action(int *);
static Action *choose(Action *action) {
    return action;
}

static void apply(Action *action, int *p) {
    action(p); // calls: one_way, other_way
}

static void pointers_to_functions(void) {
    int *(*identity)(int *) = same;
    show(identity(&a)); // points to: a
    show(identity(&b)); // points to: b
    apply(one_way, &a);
    apply(other_way, &b);
    choose(one_way)(&a);   // calls: one_way
    choose(other_way)(&b); // calls: other_way
}

static char *text(char *p) {
    return p;
}

static void defects(void) {
    char buffer[4];
    free(same(malloc(sizeof a)));
    free(same(&c)); // finding: free-non-heap
    *text(buffer) = 0;
    *text("literal") = 0; // finding: write-to-literal
}

void classes(void);

int main(int count, char **words) {
    identities_and_setters();
    recursion(count);
    objects();
    globals_are_shared();
    pointers_to_functions();
    defects();
    classes();
}
