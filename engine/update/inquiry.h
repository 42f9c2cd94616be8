// A rule that is put together from the parts of another, and run once on archives.
//
// The executor of batch runs does the joins, on slices of the archives (slices.h).
#ifndef FLOWLOG_UPDATE_INQUIRY_H
#define FLOWLOG_UPDATE_INQUIRY_H

#include "eval/database.h"
#include "state/archive.h"
#include "update/budget.h"
#include "update/locator.h"

// What the inquiries for one stratum have in common.
typedef struct Workshop {
    Database *database;
    Vault *vault;
    Budget budget;
    Locators *locators;
    bool heeds_optional; // negations. They keep rows from coming, and cannot make one go.
    uint64_t runs;       // of those whose slices were not empty
} Workshop;

// Tells which version of a relation a literal reads.
typedef struct View {
    const Archive *(*archive)(const void *context, uint32_t relation);
    const void *context;
} View;

typedef struct Arguments {
    const Argument *items;
    uint32_t count;
} Arguments;

static inline Arguments arguments_of(const Literal *literal) {
    return (Arguments){literal->arguments, literal->argument_count};
}

typedef struct Inquiry {
    Workshop *workshop;
    Rule rule;
    VEC(Literal) atoms; // once it is sliced, the conditions follow them
    VEC(Literal) conditions;
    VEC(const Archive *) sources;
    Extent *slices;   // of the sources
    bool is_hopeless; // some atom's archive is empty
    Arena storage;
} Inquiry;

// The inquiry has the rule's variables, and no literals yet.
Inquiry inquiry_start(Workshop *workshop, const Rule *rule);

void inquiry_add_atom(Inquiry *inquiry, Arguments arguments, const Archive *archive);

// Literals other than atoms must come in the order of the rule.
void inquiry_add_literal(Inquiry *inquiry, const Literal *literal, View view);

// Adds the rule's literals, but for one unless that is NULL.
void inquiry_add_body(Inquiry *inquiry, const Literal *left_out, View view);

// Adds the rows of the head to a table with that layout, and ends the inquiry. If the budget is
// spent, some may be missing.
void inquiry_run(Inquiry *inquiry, Arguments head, Layout layout, Table *target);

// The same in steps, between which the literals and their slices may be changed. The first returns
// false if there is nothing to execute.
bool inquiry_slice(Inquiry *inquiry);
void inquiry_execute(Inquiry *inquiry, Arguments head, Layout layout, Table *target);
void inquiry_end(Inquiry *inquiry);

#endif
