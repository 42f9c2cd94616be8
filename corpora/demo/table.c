#include "tally.h"

#include <stdlib.h>
#include <string.h>

static unsigned char hash(const char *text) {
    unsigned sum = 0;
    while (*text) {
        sum = sum * 31 + (unsigned char)*text++;
    }
    return (unsigned char)sum;
}

void table_add(Table *table, const char *text, long count) {
    Word **link = &table->buckets[hash(text)];
    while (*link && strcmp((*link)->text, text) != 0) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = xcalloc(1, sizeof **link);
        (*link)->text = xstrdup(text);
        table->size++;
    }
    (*link)->count += count;
}

void table_each(const Table *table, void (*visit)(Word *word, void *context), void *context) {
    for (size_t i = 0; i < sizeof table->buckets / sizeof *table->buckets; i++) {
        for (Word *word = table->buckets[i], *next; word; word = next) {
            next = word->next;
            visit(word, context);
        }
    }
}

static void free_word(Word *word, void *context) {
    (void)context;
    free(word->text);
    free(word);
}

void table_free(Table *table) {
    table_each(table, free_word, NULL);
    free(table);
}
