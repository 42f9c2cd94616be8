// Reads a command line. Options and operands may come in any order, up to "--".
#ifndef FLOWLOG_COMMON_ARGUMENTS_H
#define FLOWLOG_COMMON_ARGUMENTS_H

#include "base/diagnostic.h"

#include <getopt.h>

enum {
    MAX_JOBS = 1024
};

// What a command line comes to.
typedef enum Request {
    REQUEST_RUN,
    REQUEST_ANSWERED, // the help or the version has been printed
    REQUEST_WRONG
} Request;

// What arguments_next() returns besides an option. Those without a letter have the codes from
// FIRST_LONG_OPTION on.
enum {
    ARGUMENTS_END = -1,
    ARGUMENTS_OPERAND = 1,
    ARGUMENTS_WRONG = '?',
    FIRST_LONG_OPTION = 256
};

// Set the first five fields, and zero the rest. Only one can be read at a time.
typedef struct Arguments {
    int count;
    char **words;
    const char *letters; // as getopt() takes them, after "-:"
    const struct option *long_options;
    Diagnostics *diagnostics;

    int at;            // the index of the latest option's word
    int rest;          // of the first word that is not read; at the end, what follows "--"
    const char *value; // of that option, or NULL; or the operand
} Arguments;

// An option's name cannot be abbreviated, since a later option could make that ambiguous.
int arguments_next(Arguments *arguments);

// Reports a mistake, and returns false.
__attribute__((format(printf, 2, 3))) bool arguments_refuse(Diagnostics *diagnostics,
                                                            const char *format, ...);

// Returns 0 unless the text is a whole number from 1 to `largest`.
uint32_t arguments_count(const char *text, uint32_t largest);

// Reads a size such as 512M or 1.5GB, in which K is 1024. A bare number is in megabytes.
bool arguments_memory_limit(const char *text, size_t *bytes, Diagnostics *diagnostics);

// Prints the mistakes, and where help is.
void arguments_show_mistakes(Diagnostics *diagnostics);

#endif
