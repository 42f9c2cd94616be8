// A run of an archive's rows in the order of their keys, which is compressed and read as one.
//
// A page has its rows as a blob, as a table, or as both. Versions of an archive share the pages
// that they have in common, and a page changes only while one alone has it.
#ifndef FLOWLOG_STATE_PAGE_H
#define FLOWLOG_STATE_PAGE_H

#include "front/program.h"
#include "state/vault.h"
#include "store/layout.h"

enum {
    PAGE_ROWS = 1024,
    MOST_PAGE_ROWS = 2 * PAGE_ROWS,
    FILTER_WORDS = 4
};

// What the pages of one archive are like.
typedef struct Shape {
    Vault *vault;
    Layout layout;
    const Relation *relation; // tells which values are valid; NULL if the pages are never saved
} Shape;

static inline uint32_t shape_width(const Shape *shape) {
    return columns_count(shape->layout.keys);
}

// Tells roughly which values a column has: one bit stands for runs of neighbouring values. Ids are
// given in the order of arrival, so the rows of a page tend to have theirs from few runs.
typedef struct Filter {
    uint64_t words[FILTER_WORDS];
} Filter;

// A run is the values of one block of a set.
static inline void filter_add(Filter *filter, uint32_t value) {
    uint32_t bit = (value >> BLOCK_SHIFT) * 0x9e3779b1 >> 24;
    filter->words[bit / 64] |= (uint64_t)1 << bit % 64;
}

void filter_add_set(Filter *filter, Set set);

static inline bool filters_overlap(const Filter *one, const Filter *other) {
    uint64_t common = 0;
    for (size_t i = 0; i < FILTER_WORDS; i++) {
        common |= one->words[i] & other->words[i];
    }
    return common != 0;
}

// Ties a page to the version of it that an index knows.
typedef struct Lineage {
    uint64_t serial; // of that version, or zero
    bool is_edited;  // since then
    U32Vec gains;    // the keys that have gained values, one after another
} Lineage;

typedef struct Page {
    uint32_t references;
    uint32_t row_count;
    uint64_t tuples;
    Lineage lineage;
    bool has_all_sets; // a selection has fetched them from the shelf, so the next one need not
    uint32_t *first_key;
    Table *rows;
    Blob blob;
    U32Vec set_ids;   // of the shelf's sets that the blob refers to
    Filter filters[]; // for each column of the key, then for the sets
} Page;

// A page with keys of that width, and nothing else yet.
Page *page_allocate(uint32_t width);

// A page of some rows of a sorted table, none of whose owned sets would be shelved.
Page *page_create(const Shape *shape, const Table *table, size_t first, size_t count);
void page_release(Page *page);

// Adds the ids of the shelf's sets that the page refers to.
void page_list_sets(const Page *page, U32Vec *ids);

// The rows, which the page keeps from then on. Most rows are only passed over, so a set may still
// be a ticket, or owned.
const Table *page_rows(const Shape *shape, Page *page);

// The same in two steps. Any worker can take the second, once, if the page had no rows before.
void page_make_room(const Shape *shape, Page *page);
void page_expand(const Shape *shape, Page *page, unsigned worker);

// Makes the set of a page's row a shared one.
void page_redeem(const Shape *shape, uint32_t *row);

// The set of one of a page's rows, inline or shared.
static inline Set page_set(const Shape *shape, const Table *rows, size_t row) {
    if (is_ticket(table_set(rows, row)) || set_is_owned(table_set(rows, row))) {
        page_redeem(shape, table_row(rows, row));
    }
    return table_set(rows, row);
}

// Frees the table, if the blob has the rows too.
void page_forget_rows(Page *page);

// Returns the page, or a copy if others have it too, for its table to be changed. Afterwards,
// page_note_row() must have seen each value that was added, and page_refresh() must be called.
Page *page_for_writing(const Shape *shape, Page *page);
void page_note_row(Page *page, const uint32_t *key, uint32_t width, Set set);
void page_refresh(Page *page);

// A number that stands for the page's rows as they are now.
uint64_t page_serial(const Shape *shape, Page *page);

typedef VEC(Page *) Pages;

void page_save(const Shape *shape, const Page *page, Directory *directory);
Page *page_load(const Shape *shape, DirectoryReader *reader);

#endif
