#include "tally.h"

#include <stdlib.h>
#include <string.h>

static void plain_heading(FILE *out, const char *title) {
    fprintf(out, "%s\n", title);
}

static void plain_row(FILE *out, const Word *word) {
    fprintf(out, "%7ld  %s\n", word->count, word->text);
}

static void csv_heading(FILE *out, const char *title) {
    fprintf(out, "%s,count\n", title);
}

static void csv_row(FILE *out, const Word *word) {
    fprintf(out, "%s,%ld\n", word->text, word->count);
}

static const Format formats[] = {
    {"plain", plain_heading, plain_row},
    {"csv", csv_heading, csv_row},
};

const Format *format_named(const char *name) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (strcmp(formats[i].name, name) == 0) {
            return &formats[i];
        }
    }
    return NULL;
}

static void collect_word(Word *word, void *context) {
    Word ***end = context;
    *(*end)++ = word;
}

static int commonest_first(const void *left, const void *right) {
    const Word *a = *(Word *const *)left;
    const Word *b = *(Word *const *)right;
    return a->count == b->count ? strcmp(a->text, b->text) : a->count < b->count ? 1 : -1;
}

void report_print(const Table *table, const Options *options) {
    Word **words = xcalloc(table->size, sizeof *words);
    Word **end = words;
    table_each(table, collect_word, &end);
    qsort(words, table->size, sizeof *words, commonest_first);
    options->format->heading(stdout, options->title);
    for (size_t i = 0; i < table->size && i < options->limit; i++) {
        options->format->row(stdout, words[i]);
    }
    free(words);
}
