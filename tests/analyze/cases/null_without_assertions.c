// Assertions that the build leaves out still say which pointers are valid.
// flags: -DNDEBUG
#include <assert.h>
#include <stddef.h>

#define Assert(condition)                                                                          \
    do {                                                                                           \
    } while (0)
#define EMPTY_ASSERT(condition)                                                                    \
    {                                                                                              \
    }
#define TRACE(value) ((void)0)

struct node {
    int value;
    struct node *next;
};

int choose(void);
static struct node spare;

static struct node *maybe(void) {
    return choose() ? &spare : NULL;
}

int asserted(void) {
    struct node *node = maybe();
    assert(node);
    return node->value;
}

int asserted_among_others(int count) {
    struct node *node = maybe();
    Assert(count > 0 && NULL != node);
    return node->value;
}

int followed_in_an_assertion(void) {
    struct node *node = maybe();
    assert(!node->next);
    return node->value;
}

int allowed_to_be_null(void) {
    struct node *node = maybe();
    assert(node == NULL || node->value > 0);
    return node->value; // finding: null-dereference
}

int another_is_asserted(struct node *list) {
    struct node *next = maybe();
    assert(list->next /* not the next one */);
    return next->value; // finding: null-dereference
}

int no_assertion(void) {
    struct node *node = maybe();
    TRACE(node);
    return node->value; // finding: null-dereference
}

int asserted_by_an_empty_block(void) {
    struct node *node = maybe();
    EMPTY_ASSERT(node);
    return node->value;
}

int other_kinds_cannot_happen(int kind) {
    struct node *node = NULL;
    if (kind == 1) {
        node = &spare;
    } else {
        assert(!"a kind that does not exist");
    }
    return node->value;
}
