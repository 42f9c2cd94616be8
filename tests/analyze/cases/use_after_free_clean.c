// Each function looks like a use after free or a double free, and only the last is one.
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
    char *name;
    int references;
    int owned;
};

struct list {
    struct node *head;
    struct node *tail;
    char *words[4];
};

int coin(void);

static void die(void) {
    exit(1);
}

void set_to_null(char *text, struct node *node) {
    free(text);
    text = NULL;
    free(text);
    free(node->name);
    node->name = NULL;
    free(node->name);
}

int error_path_returns(char *text) {
    if (coin()) {
        free(text);
        return -1;
    }
    text[0] = 0;
    free(text);
    return 0;
}

void error_path_dies(char *text) {
    if (__builtin_expect(coin(), 0)) {
        free(text);
        die();
    }
    if (coin()) {
        free(text);
        assert(0);
    }
    free(text);
}

void saves_next(struct list *list) {
    struct node *next;
    for (struct node *node = list->head; node; node = next) {
        next = node->next;
        free(node->name);
        free(node);
    }
}

void pops(struct list *list) {
    while (list->head) {
        struct node *node = list->head;
        list->head = node->next;
        free(node->name);
        free(node);
    }
}

void trails(struct node *node) {
    struct node *previous = NULL;
    while (node) {
        free(previous);
        previous = node;
        node = node->next;
    }
    free(previous);
}

void unlinks_by_address(struct list *list) {
    for (struct node **link = &list->head; *link;) {
        struct node *node = *link;
        if (coin()) {
            *link = node->next;
            free(node);
        } else {
            link = &node->next;
        }
    }
    if (list->head) {
        list->head->owned = 0;
    }
}

void unlinks_by_previous(struct list *list) {
    struct node *previous = NULL;
    struct node *node = list->head;
    while (node && coin()) {
        previous = node;
        node = node->next;
    }
    if (!node) {
        return;
    }
    if (previous) {
        previous->next = node->next;
    } else {
        list->head = node->next;
    }
    free(node);
    if (list->head) {
        list->head->owned = 0;
    }
}

char *realloc_fails(char *old) {
    char *grown = realloc(old, 100);
    if (!grown) {
        free(old);
        return NULL;
    }
    return grown;
}

static int grow(struct node *node) {
    char *grown = realloc(node->name, 64);
    if (grown == NULL) {
        return -1;
    }
    node->name = grown;
    return 0;
}

void grows_in_a_callee(struct node *node) {
    grow(node);
    node->name[0] = 0;
}

static void unref(struct node *node) {
    if (--node->references == 0) {
        free(node);
    }
}

static void unref_atomically(struct node *node) {
    if (__atomic_sub_fetch(&node->references, 1, __ATOMIC_ACQ_REL) == 0) {
        free(node);
    }
}

int counted(struct node *node) {
    node->references += 2;
    unref(node);
    unref_atomically(node);
    unref(node);
    return 0;
}

static int put(struct node *node) {
    if (--node->references == 0) {
        free(node);
        return 1;
    }
    return 0;
}

int counted_in_other_ways(struct node *node) {
    node->references += 2;
    put(node);
    if (--node->references == 0) {
        free(node);
    }
    return node->owned;
}

size_t only_the_address(char *text, const char *other) {
    free(text);
    printf("freed %p\n", (void *)text);
    printf("freed %lx\n", (unsigned long)(uintptr_t)text);
    return sizeof *text + (text == other);
}

void each_element(struct list *list, char **words, struct node *table, int count) {
    for (int i = 0; i < count; i++) {
        free(list->words[i]);
        free(words[i]);
        free(table[i].name);
    }
    free(words);
}

void two_elements(struct list *list, char **words) {
    free(list->words[0]);
    free(list->words[1]);
    free(words[0]);
    free(words[1]);
}

void counts_down(struct list *list, struct node *counter) {
    while (counter->references) {
        free(list->words[--counter->references]);
    }
}

void allocates_each_turn(int turns) {
    while (turns--) {
        char *text = malloc(4);
        *text = 0;
        free(text);
    }
}

void by_a_flag(char *text) {
    int freed = 0;
    if (coin()) {
        free(text);
        freed = 1;
    }
    if (!freed) {
        free(text);
    }
}

void by_one_test_twice(char *text, int mode, const struct node *node, char *other) {
    if (mode == 2) {
        free(text);
    }
    if (node->owned) {
        free(other);
    }
    coin();
    if (mode != 2) {
        puts(text);
    }
    if (!node->owned) {
        puts(other);
    }
}

void by_either_of_two_tests(int status, const char *result) {
    char *text = strdup("text");
    if (status != 0 || result == NULL) {
        free(text);
    }
    if (status == 2147483647) {
        return;
    }
    if (status == 0 && result != NULL) {
        free(text);
    }
}

static const int never = 0;

void by_a_constant(char *text) {
    if (never) {
        free(text);
    }
    puts(text);
}

void unless_it_is_the_same(char *text) {
    char *result = coin() ? text : strdup(text);
    if (result != text) {
        free(text);
    }
    puts(result);
}

void kept_or_freed(struct node *node, char *text, int keep) {
    if (keep) {
        node->name = text;
    }
    if (!keep) {
        free(text);
    }
    puts(node->name);
}

void small_or_large(size_t size) {
    char small[16];
    char *buffer = size > sizeof small ? malloc(size) : small;
    if (buffer != small) {
        free(buffer);
    }
    small[0] = 0;
}

static void clear(char **text) {
    free(*text);
    *text = NULL;
}

static void rename_node(struct node *node) {
    node->name = strdup("new");
    puts(node->name);
}

static void forget(const void *key) {
    (void)key;
}

static void release_if(void *memory, int owned) {
    if (owned) {
        free(memory);
    }
}

void by_callees(struct node *node, char *text, char *kept) {
    clear(&text);
    clear(&text);
    free(node->name);
    rename_node(node);
    puts(node->name);
    free(node);
    forget(node);
    release_if(kept, 0);
    puts(kept);
}

static int take(struct node *node) {
    int status = coin();
    if (status) {
        free(node);
    }
    return status;
}

void unless_the_callee_failed(struct node *node) {
    if (take(node) != 0) {
        return;
    }
    free(node);
}

void overwritten_whole(struct node *node, struct node *other) {
    free(node->name);
    memset(node, 0, sizeof *node);
    free(node->name);
    *node = *other;
    free(node->name);
}

void in_the_only_turn(char *text, char *other) {
    for (int i = 0; i < 1; i++) {
        free(text);
    }
    for (int i = 0; i < 3; i++) {
        if (i == 2) {
            free(other);
        } else {
            puts(other);
        }
    }
}

static int verbose;

static void show_if(const char *text, int shows) {
    if (shows && verbose) {
        puts(text);
    }
}

void where_the_callee_does_not_look(char *text) {
    free(text);
    show_if(text, 0);
    verbose = 0;
    show_if(text, 1);
    verbose = 1;
}

struct bag {
    void (*drop)(void *item);
    void *item;
};

static void empty_bag(struct bag *bag) {
    if (bag->drop) {
        bag->drop(bag->item);
    }
}

void with_and_without_a_destructor(char *owned, char *lent) {
    struct bag owning = {free, owned};
    struct bag lending = {NULL, lent};
    empty_bag(&owning);
    empty_bag(&lending);
    free(lent);
}

static struct node *detach(struct list *list, int keeps) {
    struct node *node = list->head;
    list->head = node->next;
    if (!keeps) {
        free(node);
    }
    if (coin()) {
        puts("detached");
    }
    return node;
}

int detached_and_kept(struct list *list) {
    return detach(list, 1)->owned;
}

void really_twice(char *text) {
    free(text);
    free(text); // finding: double-free
}
