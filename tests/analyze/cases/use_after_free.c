#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
    char *name;
    int value;
};

struct list {
    int length;
    struct node *head;
};

int coin(void);

int read_after(void) {
    int *p = malloc(sizeof *p); // trace: use-after-free
    *p = 1;
    free(p);   // trace: use-after-free
    return *p; // finding: use-after-free
}

void write_to_member(struct node *node) {
    free(node);
    node->value = 0; // finding: use-after-free
}

void through_interior_pointer(struct node *node) {
    int *value = &node->value;
    free(node);
    *value = 2; // finding: use-after-free
}

void through_library(char *text) {
    free(text);
    printf("%s\n", text); // finding: use-after-free
}

size_t through_library_result(char *text) {
    char *colon = strchr(text, ':');
    free(text);
    return colon ? strlen(colon) : 0; // finding: use-after-free
}

char on_one_branch(char *text) {
    if (coin()) {
        free(text);
    }
    return text[3]; // finding: use-after-free
}

void while_walking(struct node *head) {
    for (struct node *node = head; node; node = node->next) { // finding: use-after-free
        free(node);
    }
}

int head_after_the_loop(struct node *head) {
    struct node *next;
    for (struct node *node = head; node; node = next) {
        next = node->next;
        free(node);
    }
    return head ? head->value : 0; // finding: use-after-free
}

void in_the_next_turn(char *buffer, int turns) {
    for (int i = 0; i < turns; i++) {
        buffer[i] = 0; // finding: use-after-free
        if (coin()) {
            free(buffer);
        }
    }
}

char from_a_member(struct node *node) {
    free(node->name);
    return node->name[0]; // finding: use-after-free
}

char from_an_earlier_load(struct node *node) {
    const char *name = node->name;
    free(node->name);
    node->name = NULL;
    return *name; // finding: use-after-free
}

int from_where_it_was_stored(struct list *list, struct node *node) {
    list->head = node;
    free(node);
    return list->head->value; // finding: use-after-free
}

void in_the_wrong_order(struct node *node) {
    free(node);
    free(node->name); // finding: use-after-free
}

char two_members_deep(struct list *list) {
    free(list->head->name);
    return *list->head->name; // finding: use-after-free
}

char from_an_element(char **words, int i) {
    free(words[i]);
    return words[i][0]; // finding: use-after-free
}

char through_a_copied_struct(char *text) {
    struct node one = {.name = text};
    struct node two = one;
    free(one.name);
    return two.name[0]; // finding: use-after-free
}

char through_a_union(char *text) {
    union {
        char *first;
        char *second;
    } both;
    both.first = text;
    free(text);
    return *both.second; // finding: use-after-free
}

char through_a_pointer_to_it(char *text) {
    char **handle = &text;
    free(*handle);
    return *text; // finding: use-after-free
}

char *after_realloc(char *old) {
    char *grown = realloc(old, 100);
    if (!grown) {
        return old;
    }
    grown[0] = old[0]; // finding: use-after-free
    return grown;
}

void inside_reallocated(struct list *list) {
    struct node *first = &list->head[0];
    list->head = realloc(list->head, 8 * sizeof *first);
    first->value = 1; // finding: use-after-free
}

void after_closing(FILE *file) {
    fclose(file);
    fputs("late", file); // finding: use-after-free
}

char *returned(char *text) {
    free(text);
    return text; // finding: use-after-free
}

// ---- Inside callees

static void release(void *memory) {
    if (memory) {
        free(memory); // trace: use-after-free
    }
}

static void destroy_node(struct node *node) {
    release(node->name);
    release(node);
}

static void drop_name(struct node *node) {
    release(node->name);
}

static void destroy_all(struct node *node) {
    while (node) {
        struct node *next = node->next;
        destroy_node(node);
        node = next;
    }
}

static int value_of(const struct node *node) {
    return node->value; // trace: use-after-free
}

static void print_name(const struct node *node) {
    puts(node->name);
}

static char *name_of(struct node *node) {
    return node->name;
}

static void set_name(struct node *node, char *name) {
    node->name = name;
}

int freed_and_used_by_callees(struct node *node) {
    destroy_node(node);
    return value_of(node); // finding: use-after-free
}

void member_freed_by_callee(struct node *node) {
    drop_name(node);
    print_name(node); // finding: use-after-free
}

void from_a_getter(struct node *node) {
    char *name = name_of(node);
    destroy_node(node);
    puts(name); // finding: use-after-free
}

void after_a_setter(struct node *node, char *name) {
    set_name(node, name);
    free(name);
    puts(node->name); // finding: use-after-free
}

int head_of_a_destroyed_list(struct node *head) {
    destroy_all(head);
    return head->value; // finding: use-after-free
}

static int send_or_drop(struct node *node) {
    if (coin()) {
        destroy_node(node);
        return -1;
    }
    return 0;
}

int after_the_failure(struct node *node) {
    if (send_or_drop(node) < 0) {
        return node->value; // finding: use-after-free
    }
    return node->value;
}

static void release_if(void *memory, int owned) {
    if (owned) {
        free(memory);
    }
}

char when_told_to_free(char *text) {
    release_if(text, 1);
    return *text; // finding: use-after-free
}

char when_perhaps_told_to(char *text) {
    release_if(text, coin());
    return *text; // suspect: use-after-free
}

char when_either_is_freed(char *one, char *other) {
    free(coin() ? one : other);
    return *one; // finding: use-after-free
}

static char *make_and_lose(void) {
    char *text = strdup("lost");
    free(text);
    return text;
}

void returned_by_a_callee(void) {
    char *text = make_and_lose(); // trace: use-after-free
    puts(text);                   // finding: use-after-free
}

static int fill(char **out) {
    *out = malloc(8);
    if (coin()) {
        free(*out);
        return 1;
    }
    return 0;
}

void left_in_an_out_parameter(void) {
    char *text;
    if (fill(&text) == 0) {
        puts(text);
    } else {
        puts(text); // finding: use-after-free
    }
}

struct numbers {
    int count;
    int *items;
};

static void append(struct numbers *numbers) {
    if (numbers->count % 8 == 0) {
        numbers->items = realloc(numbers->items, (numbers->count + 8) * sizeof(int));
    }
    numbers->items[numbers->count++] = 0;
}

void element_of_a_grown_array(struct numbers *numbers) {
    int *first = &numbers->items[0];
    append(numbers);
    *first = 1; // suspect: use-after-free
}

static int drop_name_on_failure(struct node *node) {
    if (coin()) {
        free(node->name);
        return -1;
    }
    return 0;
}

void member_after_the_failure(struct node *node) {
    if (drop_name_on_failure(node)) {
        puts(node->name); // finding: use-after-free
    }
}
