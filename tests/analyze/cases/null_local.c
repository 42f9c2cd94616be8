// Nulls that stay in one function.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    int value;
    struct node *next;
    char name[8];
};

int choose(void);
void observe(int);
static struct node spare;

int always(void) {
    int *p = NULL; // trace: null-dereference
    return *p;     // finding: null-dereference
}

void member_write(void) {
    struct node *node = 0;
    node->next = &spare; // finding: null-dereference
}

int element(int i) {
    int *items = NULL;
    return items[i]; // finding: null-dereference
}

int one_arm(int c) {
    struct node *node = NULL;
    if (c) { // trace: null-dereference
        node = &spare;
    }
    return node->value; // finding: null-dereference
}

int other_arm(void) {
    struct node *node = choose() ? &spare : NULL;
    return node->value; // finding: null-dereference
}

int only_the_first_use(int c) {
    struct node *node = c ? NULL : &spare;
    observe(node->value); // finding: null-dereference
    return node->name[0];
}

int missing_case(int kind) {
    int a = 1, b = 2;
    int *p = NULL;
    switch (kind) {
    case 0:
        p = &a;
        break;
    case 1:
        p = &b;
        break;
    }
    return *p; // finding: null-dereference
}

int failed_search(struct node *nodes, int count, int wanted) {
    struct node *found = NULL;
    for (int i = 0; i < count; i++) {
        if (nodes[i].value == wanted) {
            found = &nodes[i];
            break;
        }
    }
    return found->name[0]; // finding: null-dereference
}

int off_the_end(struct node *node, int wanted) {
    while (node && node->value != wanted) { // trace: null-dereference
        node = node->next;
    }
    return node->name[0]; // finding: null-dereference
}

int check_that_goes_on(struct node *node) {
    if (!node) {
        puts("no node");
    }
    return node->value; // finding: null-dereference
}

int inverted_check(struct node *node) {
    if (node == NULL) {
        return node->value; // finding: null-dereference
    }
    return 0;
}

int wrong_operator(struct node *node) {
    return node != NULL || node->value > 0; // finding: null-dereference
}

int no_short_circuit(struct node *node) {
    if (!node && node->value) { // finding: null-dereference
        return 1;
    }
    return 0;
}

int checked_member(struct node *node) {
    if (!node->next) {
        puts("last");
    }
    return node->next->value; // finding: null-dereference
}

int checked_allocation(void) {
    struct node *node = malloc(sizeof *node);
    if (node == NULL) {
        perror("malloc");
    }
    node->value = 1; // finding: null-dereference
    free(node);
    return 0;
}

int after_reset(struct node *node) {
    free(node);
    node = NULL;
    return node->value; // finding: null-dereference
}

int cleanup_label(int c) {
    struct node *node = NULL;
    if (c < 0) {
        goto out;
    }
    node = &spare;
out:
    return node->value; // finding: null-dereference
}

int through_casts(void) {
    void *any = NULL;
    char *bytes = any;
    return ((struct node *)bytes)->value; // finding: null-dereference
}

int through_its_address(void) {
    int *p = NULL;
    int **handle = &p;
    return **handle; // finding: null-dereference
}

int through_a_union(void) {
    union {
        int *first;
        int *second;
    } both;
    both.first = NULL;
    return *both.second; // finding: null-dereference
}

int in_an_array(void) {
    int x = 0;
    int *slots[3] = {&x, NULL, &x};
    observe(*slots[0] + *slots[2]);
    return *slots[1]; // finding: null-dereference
}

int left_out_of_braces(void) {
    struct node node = {.value = 1};
    return node.next->value; // finding: null-dereference
}

int after_memset(void) {
    struct node node;
    memset(&node, 0, sizeof node); // trace: null-dereference
    return node.next->value;       // finding: null-dereference
}

int after_calloc(void) {
    struct node *node = calloc(1, sizeof *node);
    return node ? node->next->value : 0; // finding: null-dereference
}

int in_a_copy(void) {
    struct node node;
    node.next = NULL;
    struct node copy = node;
    return copy.next->value; // finding: null-dereference
}

void no_function(int c) {
    void (*handler)(int) = NULL;
    if (c) {
        handler = observe;
    }
    handler(1); // finding: null-dereference
}

static struct node *never_set;

int unset_static(void) {
    return never_set->value; // finding: null-dereference
}

// ---- The library

size_t length(int c) {
    const char *text = c ? "text" : NULL;
    return strlen(text); // finding: null-dereference
}

void copy_from(char *to) {
    memcpy(to, NULL, 4); // finding: null-dereference
}

size_t member_array(void) {
    struct node *node = NULL;
    return strlen(node->name); // finding: null-dereference
}

void print(int c) {
    const char *text = c ? "text" : NULL;
    printf("%p\n", (const void *)text);
    printf("%d: %s\n", c, text); // finding: null-dereference
}

void close_unopened(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) {
        perror(path);
    }
    fclose(file); // finding: null-dereference
}

// ---- Only suspected

// Nothing else here tests what getenv() returns, but most searches are tested.
size_t unchecked_environment(void) {
    return strlen(getenv("HOME"));
}

int checked_searches(const char *line) {
    return strchr(line, 'a') && strchr(line, 'b') && strchr(line, 'c') ? 1 : 0;
}

void unchecked_search(char *line) {
    char *sign = strchr(line, '='); // trace: null-dereference
    *sign = 0;                      // suspect: null-dereference
}

int empty_loop(struct node *nodes, int count) {
    struct node *last = NULL;
    for (int i = 0; i < count; i++) {
        last = &nodes[i];
    }
    return last->value; // suspect: null-dereference
}

void printed(int width, const char *name) {
    if (!name) {
        printf("%p is 100%% null, %.*s\n", name, 0, name);
        printf("there is no name for the entry in column %*d: %-10s\n", width, 1, "");
    }
}

void printed_late(int width, const char *name) {
    const char *format = "this entry has no name at all, at %*d: %-10s\n";
    if (!name) {
        printf(format, width, 1, name); // finding: null-dereference
    }
}
