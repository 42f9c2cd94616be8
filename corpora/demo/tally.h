// Tally counts the words of each file on a thread of its own, and prints the commonest.
#ifndef TALLY_H
#define TALLY_H

#include <stddef.h>
#include <stdio.h>

// These end the program when there is no memory.
void *xcalloc(size_t count, size_t size);
char *xstrdup(const char *text);

typedef struct Word {
    struct Word *next;
    char *text;
    long count;
} Word;

typedef struct Table {
    Word *buckets[256];
    size_t size;
} Table;

void table_add(Table *table, const char *text, long count);
void table_each(const Table *table, void (*visit)(Word *word, void *context), void *context);
void table_free(Table *table);

// Adds the words of all files to `total`, and returns how many files could not be read.
int count_files(char **paths, int path_count, Table *total);

typedef struct Format {
    const char *name;
    void (*heading)(FILE *out, const char *title);
    void (*row)(FILE *out, const Word *word);
} Format;

typedef struct Options {
    const Format *format;
    char *title;
    size_t limit;
} Options;

// Returns the index of the first file name, or -1 after a mistake.
int options_parse(Options *options, int argc, char **argv);
void options_free(Options *options);

const Format *format_named(const char *name);
void report_print(const Table *table, const Options *options);

#endif
