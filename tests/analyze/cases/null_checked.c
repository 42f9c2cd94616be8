// Code that looks as if it dereferenced a null, and does not.
#include <assert.h>
#include <error.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

struct node {
    int value;
    struct node *next;
};

int choose(void);
void observe(int);
static struct node spare;

static struct node *maybe(void) {
    return choose() ? &spare : NULL;
}

// The rest of the file would pass if `maybe` were not seen to return null.
int unchecked(void) {
    return maybe()->value; // finding: null-dereference
}

// ---- Functions that do not return

_Noreturn void declared_fatal(void);
static jmp_buf recovery;

static void die(const char *why) {
    fputs(why, stderr);
    exit(1);
}

static void die_by_way_of_another(void) {
    die("no node");
}

static void escape(void) {
    longjmp(recovery, 1);
}

static void hang(void) {
    for (;;) {
        observe(0);
    }
}

static void report(int severity) {
    puts("trouble");
    if (severity >= 3) {
        abort();
    }
}

static void (*on_failure)(void) = die_by_way_of_another;

int after_exits(void) {
    struct node *a = maybe(), *b = maybe(), *c = maybe(), *d = maybe();
    struct node *e = maybe(), *f = maybe(), *g = maybe(), *h = maybe();
    if (!a) {
        declared_fatal();
    }
    if (!b) {
        die("no node");
    }
    if (!c) {
        die_by_way_of_another();
    }
    if (!d) {
        escape();
    }
    if (!e) {
        hang();
    }
    if (!f) {
        report(3);
    }
    if (!g) {
        on_failure();
    }
    if (!h) {
        error(1, 0, "no node");
    }
    return a->value + b->value + c->value + d->value + e->value + f->value + g->value + h->value;
}

int after_a_report_that_returns(void) {
    struct node *node = maybe();
    if (!node) {
        report(1);
    }
    return node->value; // finding: null-dereference
}

// ---- Forms of a check

int conjunction(void) {
    struct node *node = maybe();
    return node && node->value;
}

int disjunction(void) {
    struct node *node = maybe();
    return !node || node->value;
}

int conditional(void) {
    struct node *node = maybe();
    return node ? node->value : 0;
}

int asserted(void) {
    struct node *a = maybe(), *b = maybe(), *c = maybe();
    assert(a);
    assert(b != NULL && c != NULL);
    return a->value + b->value + c->value;
}

int hinted(void) {
    struct node *node = maybe();
    if (UNLIKELY(node == NULL)) {
        return 0;
    }
    return node->value;
}

int kept_in_a_variable(void) {
    struct node *a = maybe(), *b = maybe();
    bool present = a != NULL;
    int both = a && b;
    if (present) {
        observe(a->value);
    }
    return both ? b->value : 0;
}

int replaced(void) {
    struct node *node = maybe();
    if (!node) {
        node = &spare;
    }
    return node->value;
}

int compared(void) {
    struct node *node = maybe();
    return node == &spare ? node->value : 0;
}

int checked_through_a_member(struct node *list) {
    struct node *node = maybe();
    list->next = node;
    observe(0);
    return list->next ? node->value : 0;
}

int asked_twice(void) {
    return maybe() ? maybe()->value : 0;
}

static void require(bool condition) {
    if (!condition) {
        die("required");
    }
}

static void require_node(const struct node *node) {
    require(node != NULL);
}

static bool is_valid(const struct node *node) {
    return node && node->value > 0;
}

static struct node *or_spare(struct node *node) {
    return node ? node : &spare;
}

int checked_by_helpers(void) {
    struct node *a = maybe(), *b = maybe(), *c = maybe();
    require(a != NULL);
    require_node(b);
    return a->value + b->value + or_spare(maybe())->value + (is_valid(c) ? c->value : 0);
}

// ---- No access at all

size_t measured(void) {
    struct node *node = NULL;
    return sizeof *node + sizeof node->next + (size_t)&((struct node *)0)->next;
}

void allowed(char *to) {
    char *none = NULL;
    free(none);
    fflush(NULL);
    memcpy(to, none, 0);
    observe(snprintf(NULL, 0, "%d", 1));
    observe((int)strtol(to, NULL, 10));
}

// ---- Allocations

static struct node *new_node(void) {
    struct node *node = malloc(sizeof *node);
    if (!node) {
        return NULL;
    }
    node->next = &spare;
    return node;
}

void unchecked_allocations(struct node *list) {
    list->next = malloc(sizeof *list);
    list->next->next = new_node();
    list->next->next->value = *strdup("text");
}

// ---- Memory that is set before it is used

int set_again(struct node *node) {
    node->next = NULL;
    node->next = &spare;
    return node->next->value;
}

int set_through_an_alias(struct node *one, struct node *other) {
    one->next = NULL;
    other->next = &spare;
    return one->next->value;
}

int taken_out(struct node *list) {
    struct node *first = list->next;
    list->next = NULL;
    return first->value;
}

int popped(struct node *list) {
    struct node *first = list->next;
    list->next = first->next;
    first->next = NULL;
    return list->next->next->value;
}

int filled_in_a_loop(void) {
    struct node *slots[4] = {NULL, NULL, NULL, NULL};
    for (int i = 0; i < 4; i++) {
        slots[i] = &spare;
    }
    return slots[1]->value;
}

void fill(struct node **out);

int filled_by_unknown_code(const char *text) {
    struct node *node = NULL;
    char *end = NULL;
    fill(&node);
    return node->value + (int)strtol(text, &end, 10) + *end;
}

int created_on_demand(struct node *list) {
    if (!list->next) {
        list->next = &spare;
    }
    return list->next->value;
}

int dereferenced_before_the_check(struct node *node) {
    observe(node->value);
    if (node) {
        observe(1);
    }
    return node->value;
}
