// Searches that fail only if the program's data is not as it was built.
#include <string.h>

struct clause {
    struct clause *next;
    const char *name;
    int is_default;
    int cost;
};

static struct clause *first_named(struct clause *clause, const char *name) {
    while (clause && strcmp(clause->name, name) != 0) {
        clause = clause->next;
    }
    return clause;
}

static struct clause *named_or_default(struct clause *clause, const char *name) {
    while (clause && !clause->is_default && strcmp(clause->name, name) != 0) {
        clause = clause->next;
    }
    return clause;
}

int cost_of(struct clause *clauses, const char *name) {
    return first_named(clauses, name)->cost; // finding: null-dereference
}

int cost_or_default(struct clause *clauses, const char *name) {
    return named_or_default(clauses, name)->cost; // suspect: null-dereference
}

struct cursor *cursor_start(struct clause *clauses), *cursor_next(struct cursor *cursor);
void cursor_key(struct cursor *cursor, const char **key);
void ask_user(const char **answer);

int total_cost(struct clause *clauses) {
    int total = 0;
    for (struct cursor *cursor = cursor_start(clauses); cursor; cursor = cursor_next(cursor)) {
        const char *key;
        cursor_key(cursor, &key);
        total += first_named(clauses, key)->cost; // suspect: null-dereference
    }
    return total;
}

int chosen_cost(struct clause *clauses) {
    const char *key;
    ask_user(&key);
    return first_named(clauses, key)->cost; // finding: null-dereference
}
