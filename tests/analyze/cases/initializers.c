// Designators and left-out braces, for static and for automatic objects.
#include "show.h"

struct pair {
    int *first, *second;
};

struct outer {
    char name[8];
    int : 3;
    struct pair pairs[2];
    union {
        long number;
        struct {
            int *left, *right;
        };
    };
    int *last;
};

static struct outer elided = {"text", &a, &b, &a, &b, 0, &c};
static struct outer designated = {.right = &a, &b, .pairs[1].second = &c};
static struct outer ranged = {.pairs = {[0 ... 1] = {&a, &b}}, .left = &c, &d};
static const struct pair table[] = {[3] = {&a}, {.second = &b}, &c, &d};
static struct pair grid[2][2] = {[0 ... 1] = {{&a, &b}}, [1][0] = {&c, &d}};
static struct pair *indirect = &(struct pair){&a, &b};
static int **into = &elided.pairs[1].second;
static int *braced = {&d};

static struct flexible {
    int count;
    int *items[];
} flexible = {2, {&a, &b}};

extern struct pair later;
static struct pair *early = &later;
struct pair later = {&c, &d};

static void automatic(void) {
    struct pair whole = {&a, &b};
    struct outer mixed = {{0}, whole, {&c, &d}, .last = &a};
    show(mixed.pairs[0].first);  // points to: a, c
    show(mixed.pairs[0].second); // points to: b, d
    show(mixed.last);            // points to: a
    static int *const kept = &b;
    show(kept); // points to: b
    char text[] = "a copy";
    show(text); // points to: text
    const char *words[] = {"one", "two"};
    show(words[0]); // points to: "one", "two"
}

int main(void) {
    show(elided.pairs[0].first);     // points to: a
    show(elided.pairs[0].second);    // points to: b
    show(elided.last);               // points to: c
    show(designated.right);          // points to: a
    show(designated.last);           // points to: b
    show(designated.pairs->second);  // points to: c
    show(designated.pairs->first);   // points to: nothing
    show(ranged.pairs[1].second);    // points to: b
    show(ranged.left);               // points to: c
    show(ranged.right);              // points to: d
    show(table[maybe].first);        // points to: a, c
    show(table[maybe].second);       // points to: b, d
    show(grid[maybe][maybe].second); // points to: b, d
    show(indirect->second);          // points to: b
    show(into);                      // points to: elided.pairs.second
    show(braced);                    // points to: d
    show(flexible.items[1]);         // points to: a, b
    show(early->second);             // points to: d
    automatic();
}
