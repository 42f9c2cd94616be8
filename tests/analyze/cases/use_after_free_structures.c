// Lists, trees and state machines, whose code frees what it has just been walking.
#include <stdio.h>
#include <stdlib.h>
#include <sys/queue.h>

int coin(void);

struct entry {
    int key;
    TAILQ_ENTRY(entry) link;
};

TAILQ_HEAD(queue, entry);

void drain_queue(struct queue *queue) {
    struct entry *entry;
    while ((entry = TAILQ_FIRST(queue))) {
        TAILQ_REMOVE(queue, entry, link);
        free(entry);
    }
}

void filter_queue(struct queue *queue) {
    for (struct entry *entry = TAILQ_FIRST(queue); entry;) {
        if (entry->key) {
            TAILQ_REMOVE(queue, entry, link);
            free(entry);
        }
        entry = TAILQ_NEXT(entry, link); // finding: use-after-free
    }
}

struct node {
    struct node *next;
    struct node *previous;
    int key;
};

struct list {
    struct node *head;
    char *title;
};

void remove_first(struct list *list) {
    struct node *node = list->head;
    if (node->previous) {
        node->previous->next = node->next;
    } else {
        list->head = node->next;
    }
    free(node);
    if (list->head) {
        list->head->key = 0;
    }
}

void retitle(struct list *list, char *title) {
    char *old = list->title;
    if (coin()) {
        list->title = title;
    }
    free(old);
    puts(list->title); // finding: use-after-free
}

void free_ring(struct node *first) {
    struct node *node = first;
    do {
        struct node *next = node->next;
        free(node);
        node = next;
    } while (node != first);
}

struct cursor {
    struct node *at;
    struct node *end;
};

struct ring {
    int length;
    struct node sentinel;
};

void free_up_to_the_sentinel(struct ring *ring) {
    struct cursor cursor;
    cursor.end = &ring->sentinel;
    cursor.at = cursor.end->next ? cursor.end->next : cursor.end;
    while (cursor.at != cursor.end) {
        struct node *node = cursor.at;
        cursor.at = node->next;
        free(node);
        ring->length--;
    }
}

void free_buckets(struct node **buckets, int count) {
    for (int i = 0; i < count; i++) {
        while (buckets[i]) {
            struct node *node = buckets[i];
            buckets[i] = node->next;
            free(node);
        }
    }
    free(buckets);
}

struct tree {
    struct tree *left;
    struct tree *right;
    int key;
};

static void free_tree(struct tree *tree) {
    if (tree) {
        free_tree(tree->left);
        free_tree(tree->right);
        free(tree);
    }
}

int prune(struct tree *tree) {
    free_tree(tree->left);
    return tree->left->key; // finding: use-after-free
}

enum status {
    DONE,
    CLOSED,
    AGAIN
};

static enum status advance(struct node *node) {
    if (coin()) {
        return AGAIN;
    }
    if (coin()) {
        free(node);
        return CLOSED;
    }
    return DONE;
}

void checks_the_status(struct node *node) {
    if (advance(node) != CLOSED) {
        node->key++;
    }
}

void checks_another_status(struct node *node) {
    if (advance(node) != AGAIN) {
        node->key++; // finding: use-after-free
    }
}

static void perhaps_close(struct node *node, int *closed) {
    if (coin()) {
        free(node);
        *closed = 1;
    }
}

void checks_the_flag(struct node *node) {
    int closed = 0;
    perhaps_close(node, &closed);
    if (!closed) {
        node->key++;
    }
}

struct bytes {
    char *data;
    size_t count;
};

static void empty(struct bytes *bytes) {
    free(bytes->data);
    bytes->count = 0;
}

static void print(const struct bytes *bytes) {
    for (size_t i = 0; i < bytes->count; i++) {
        putchar(bytes->data[i]);
    }
}

void guarded_by_its_length(struct bytes *bytes) {
    empty(bytes);
    print(bytes); // suspect: use-after-free
}
