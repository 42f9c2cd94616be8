// The bytes of a page are described in page.c, which reads them.
#include "state/compression.h"

#include "base/radix.h"
#include "state/set_coding.h"

enum {
    // For the size of a page, a row counts as one more for this many values that it lists.
    VALUES_PER_ROW = 4
};

// A page that is to get a blob from the rows of a table.
typedef struct Draft {
    Page *page;
    const Table *table;
    size_t first;
    size_t first_ticket;
    size_t listed; // values
} Draft;

struct Compression {
    Vault *vault;
    VEC(Draft) drafts;
    SetVec tickets; // for each row with a large set; the set itself, until it is on the shelf
};

Compression *compression_create(Vault *vault) {
    Compression *compression = mem_zalloc(1, sizeof *compression);
    compression->vault = vault;
    return compression;
}

static void destroy(Compression *compression) {
    vec_free(&compression->drafts);
    vec_free(&compression->tickets);
    mem_free(compression);
}

// Gives the page the rows from `first` on, until they weigh as much as `most` that list little. It
// also takes a rest before `end` that would make a page less than half as long.
static void add_draft(Compression *compression, Page *page, const Table *table, size_t first,
                      size_t end, size_t most) {
    Draft draft = {page, table, first, compression->tickets.count, 0};
    uint64_t shelved = 0;
    size_t row = first;
    for (size_t weight = 0; row < end && (weight < most || 2 * (end - row) < row - first);
         row++, weight++) {
        Set set = table_set(table, row);
        if (is_shelved(set)) {
            vec_push(&compression->tickets, set);
            shelved += shelf_count(&compression->vault->shelf, set);
        } else {
            draft.listed += set_count(set);
            weight += set_count(set) / VALUES_PER_ROW;
        }
    }
    page->row_count = (uint32_t)(row - first);
    page->tuples = draft.listed + shelved;
    vec_push(&compression->drafts, draft);
}

void compression_add_rows(Compression *compression, const Table *table, size_t first, size_t end,
                          Pages *pages) {
    for (; first < end; first += vec_last(pages)->row_count) {
        add_draft(compression, vec_push(pages, page_allocate(table->width)), table, first, end,
                  PAGE_ROWS);
    }
}

void compression_add_pages(Compression *compression, const Pages *pages) {
    vec_each (page, pages) {
        if (!(*page)->blob.bytes) {
            add_draft(compression, *page, (*page)->rows, 0, (*page)->rows->count, SIZE_MAX);
        }
    }
}

void compression_absorb(Compression *compression, Compression *other) {
    vec_each (draft, &other->drafts) {
        draft->first_ticket += compression->tickets.count;
    }
    vec_append(&compression->drafts, other->drafts.items, other->drafts.count);
    vec_append(&compression->tickets, other->tickets.items, other->tickets.count);
    destroy(other);
}

// Neighbouring values mostly have one run, which the filter needs only once.
static inline void note_value(Filter *filter, uint32_t value, uint32_t previous) {
    if ((value ^ previous) >> BLOCK_SHIFT) {
        filter_add(filter, value);
    }
}

static char *write_column(const Draft *draft, uint32_t position, char *out) {
    size_t stride = draft->table->width + SET_WORDS;
    const uint32_t *value = table_row(draft->table, draft->first) + position;
    Filter filter = {0};
    filter_add(&filter, *value);
    draft->page->first_key[position] = *value;
    uint32_t base = 0;
    for (size_t row = 0, rows = draft->page->row_count; row < rows; row++) {
        uint32_t next = value[row * stride];
        note_value(&filter, next, base);
        out = write_number(out, difference_encode(next, base));
        base = next;
    }
    draft->page->filters[position] = filter;
    return out;
}

static char *write_sets(const Compression *compression, const Draft *draft, char *out) {
    const Table table = *draft->table; // which the compiler need not read again after each byte
    Page *page = draft->page;
    size_t next_ticket = draft->first_ticket;
    Filter filter = {0};
    uint32_t base = 0;
    uint32_t id = 0;
    for (size_t row = draft->first, end = row + page->row_count; row < end; row++) {
        Set set = table_set(&table, row);
        if (set_is_single(set)) {
            uint32_t value = set_single_value(set);
            filter_add(&filter, value);
            out = write_number(write_number(out, 1), difference_encode(value, base));
            base = value;
        } else if (is_shelved(set)) {
            Set ticket = compression->tickets.items[next_ticket++];
            out = write_number(out, ticket_count(ticket));
            out = write_number(out, difference_encode(ticket_id(ticket), id));
            id = vec_push(&page->set_ids, ticket_id(ticket));
            memset(&filter, 0xff, sizeof filter);
        } else {
            filter_add_set(&filter, set);
            out =
                write_members(write_number(out, set_count(set)), table.store->kernels, set, &base);
        }
    }
    page->filters[table.width] = filter;
    return out;
}

static void compress_draft(void *context, size_t task, unsigned worker) {
    const Compression *compression = context;
    const Draft *draft = &compression->drafts.items[task];
    Codec *codec = &compression->vault->codecs[worker];
    uint32_t width = draft->table->width;
    size_t numbers = (size_t)draft->page->row_count * (width + 2) + draft->listed;
    text_truncate(&codec->raw, 0);
    char *out = text_extend(&codec->raw, numbers * MOST_NUMBER_BYTES);
    for (uint32_t position = 0; position < width; position++) {
        out = write_column(draft, position, out);
    }
    out = write_sets(compression, draft, out);
    text_truncate(&codec->raw, (size_t)(out - codec->raw.bytes));
    draft->page->blob = blob_make(codec, &codec->raw);
    sort_distinct(&draft->page->set_ids);
}

void compression_start(Compression *compression) {
    shelf_stow(&compression->vault->shelf, &compression->tickets);
    pool_assign_chores(compression->vault->store->pool, compression->drafts.count, compress_draft,
                       compression);
}

void compression_end(Compression *compression) {
    pool_finish_chores(compression->vault->store->pool);
    destroy(compression);
}
