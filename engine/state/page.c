// A page's bytes are its key columns, one after another and each as differences from the row
// before, and then each row's set: its count, and its members or else its id on the shelf.
#include "state/page.h"

#include "base/radix.h"
#include "state/set_coding.h"

enum {
    // For the size of a page, a row counts as one more for this many values that it lists.
    VALUES_PER_ROW = 4
};

static void filter_add_run(Filter *filter, uint32_t run) {
    uint32_t bit = run * 0x9e3779b1 >> 24;
    filter->words[bit / 64] |= (uint64_t)1 << bit % 64;
}

void filter_add_set(Filter *filter, Set set) {
    SetView view;
    set_view(set, &view);
    for (size_t i = 0; i < (view.block_count ? view.block_count : view.count); i++) {
        filter_add_run(filter, view.values[i] >> (view.block_count ? 0 : BLOCK_SHIFT));
    }
}

static Page *allocate(uint32_t width) {
    Page *page =
        mem_zalloc(1, sizeof *page + (width + 1) * sizeof(Filter) + width * sizeof(uint32_t));
    page->references = 1;
    page->first_key = (uint32_t *)(page->filters + width + 1);
    return page;
}

void page_release(Page *page) {
    if (--page->references == 0) {
        table_destroy(page->rows);
        blob_free(&page->blob);
        vec_free(&page->set_ids);
        mem_free(page);
    }
}

void page_note_row(Page *page, const uint32_t *key, uint32_t width, Set set) {
    for (uint32_t i = 0; i < width; i++) {
        filter_add_run(&page->filters[i], key[i] >> BLOCK_SHIFT);
    }
    if (set_is_single(set)) {
        filter_add_run(&page->filters[width], set_single_value(set) >> BLOCK_SHIFT);
    } else if (!is_shelved(set)) {
        filter_add_set(&page->filters[width], set);
    } else {
        memset(&page->filters[width], 0xff, sizeof(Filter));
    }
}

// Takes the page's first key and filters from the rows of the table that start at `first`.
static void describe(Page *page, const Table *table, size_t first) {
    uint32_t width = table->width;
    memset(page->filters, 0, (width + 1) * sizeof(Filter));
    memcpy(page->first_key, table_row(table, first), width * sizeof(uint32_t));
    Set previous = SET_EMPTY;
    for (size_t i = first; i < first + page->row_count; i++) {
        Set set = table_set(table, i);
        page_note_row(page, table_row(table, i), width, set == previous ? SET_EMPTY : set);
        previous = set;
    }
}

static Table *copy_rows(const Shape *shape, const Table *table, size_t first, size_t count) {
    Table *copy = table_create(shape->vault->store, table->width);
    memcpy(table_extend(copy, count), table_row(table, first),
           count * (table->width + SET_WORDS) * sizeof(uint32_t));
    copy->shares[0].holds_shared = true;
    return copy;
}

Page *page_create(const Shape *shape, const Table *table, size_t first, size_t count) {
    Page *page = allocate(table->width);
    page->row_count = (uint32_t)count;
    page->rows = copy_rows(shape, table, first, count);
    describe(page, table, first);
    for (size_t row = 0; row < count; row++) {
        page->tuples += shelf_count(&shape->vault->shelf, table_set(page->rows, row));
    }
    return page;
}

void page_list_sets(const Page *page, U32Vec *ids) {
    vec_append(ids, page->set_ids.items, page->set_ids.count);
    for (size_t row = 0; !page->blob.bytes && row < page->rows->count; row++) {
        if (is_ticket(table_set(page->rows, row))) {
            vec_push(ids, ticket_id(table_set(page->rows, row)));
        }
    }
}

// Reading

// The ids of a type are dense, so the greatest one tells whether all are valid.
static bool is_valid(const Shape *shape, uint32_t column, Value greatest) {
    return !shape->relation || column >= shape->relation->arity ||
           values_has(shape->vault->values, shape->relation->columns[column].type, greatest);
}

static bool decode_keys(const Shape *shape, ByteReader *reader, Table *table) {
    uint32_t position = 0;
    for (Columns rest = shape->layout.keys; rest; rest &= rest - 1, position++) {
        uint32_t value = 0;
        uint32_t greatest = 0;
        for (size_t row = 0; row < table->count; row++) {
            value = difference_decode(get_number(reader), value);
            greatest = value > greatest ? value : greatest;
            table_row(table, row)[position] = value;
        }
        if (!is_valid(shape, columns_first(rest), greatest)) {
            return false;
        }
    }
    for (size_t row = 1; row < table->count; row++) {
        if (compare_words(table_row(table, row - 1), table_row(table, row), table->width) >= 0) {
            return false;
        }
    }
    return true;
}

static bool decode_sets(const Shape *shape, ByteReader *reader, Table *table) {
    Vault *vault = shape->vault;
    uint32_t base = 0;
    uint32_t id = 0;
    uint32_t greatest = 0;
    bool lists_any = false;
    for (size_t row = 0; row < table->count; row++) {
        uint64_t count = get_number(reader);
        Set set;
        if (count >= SHELVED_COUNT) {
            id = difference_decode(get_number(reader), id);
            set = ticket_make(id, count);
        } else {
            set = get_members(reader, count, &base, &vault->buffer);
            set = set_has_body(set) && !set_is_large(set)
                      ? set_pool_copy(&table->shares[0].pool, vault->store->kernels, set)
                      : vault_share(vault, set);
            uint32_t last = set_is_single(set) ? set_single_value(set) : set_greatest(set);
            greatest = last > greatest ? last : greatest;
            lists_any = true;
        }
        if (set == SET_EMPTY) {
            return false;
        }
        row_put_set(table_row(table, row), table->width, set);
        table->tuples += shelf_count(&vault->shelf, set);
    }
    return !lists_any || is_valid(shape, shape->layout.value, greatest);
}

const Table *page_rows(const Shape *shape, Page *page) {
    if (page->rows) {
        return page->rows;
    }
    Vault *vault = shape->vault;
    Table *table = table_create(vault->store, shape_width(shape));
    table_extend(table, page->row_count);
    Text *raw = &vault->codecs->raw;
    bool ok = blob_expand(vault->codecs, page->blob, raw);
    ByteReader reader = read_text(raw);
    ok = ok && decode_keys(shape, &reader, table) && decode_sets(shape, &reader, table);
    if (!ok || reader.failed || table->tuples != page->tuples) {
        vault->is_damaged = true;
        table->count = 0;
    }
    table->shares[0].holds_shared = true;
    page->rows = table;
    return table;
}

void page_redeem(const Shape *shape, uint32_t *row) {
    uint32_t width = shape_width(shape);
    Set stored = row_set(row, width);
    Set set = vault_share(shape->vault, shelf_fetch(&shape->vault->shelf, stored));
    if (is_ticket(stored) &&
        (set == SET_EMPTY || !is_valid(shape, shape->layout.value, set_greatest(set)))) {
        shape->vault->is_damaged = true;
        set = SET_EMPTY;
    }
    row_put_set(row, width, set);
}

void page_forget_rows(Page *page) {
    if (page->blob.bytes) {
        table_destroy(page->rows);
        page->rows = NULL;
    }
}

// Writing

Page *page_for_writing(const Shape *shape, Page *page) {
    const Table *rows = page_rows(shape, page);
    for (size_t row = 0; row < rows->count; row++) {
        if (set_is_owned(table_set(rows, row))) {
            page_redeem(shape, table_row(rows, row));
        }
    }
    if (page->references == 1) {
        blob_free(&page->blob);
        vec_free(&page->set_ids);
        page->serial = 0;
        return page;
    }
    Page *copy = allocate(rows->width);
    memcpy(copy->filters, page->filters, (rows->width + 1) * sizeof(Filter));
    copy->rows = copy_rows(shape, rows, 0, rows->count);
    copy->tuples = page->tuples;
    page_release(page);
    return copy;
}

void page_refresh(Page *page) {
    page->row_count = page->rows->count;
    if (page->row_count > 0) {
        memcpy(page->first_key, page->rows->rows, page->rows->width * sizeof(uint32_t));
    }
}

// A page that is to get a blob from the rows of a table.
typedef struct Draft {
    Page *page;
    const Table *table;
    size_t first;
    size_t first_ticket;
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

static void add_draft(Compression *compression, Page *page, const Table *table, size_t first) {
    vec_push(&compression->drafts, (Draft){page, table, first, compression->tickets.count});
    page->tuples = 0;
    for (size_t row = first; row < first + page->row_count; row++) {
        Set set = table_set(table, row);
        page->tuples += shelf_count(&compression->vault->shelf, set);
        if (is_shelved(set)) {
            vec_push(&compression->tickets, set);
        }
    }
}

static void encode(const Compression *compression, const Draft *draft, Text *out) {
    const Table *table = draft->table;
    size_t end = draft->first + draft->page->row_count;
    size_t numbers = 0;
    for (size_t row = draft->first; row < end; row++) {
        Set set = table_set(table, row);
        numbers += table->width + 1 + (is_shelved(set) ? 1 : set_count(set));
    }
    text_truncate(out, 0);
    char *at = text_extend(out, numbers * MOST_NUMBER_BYTES);
    for (uint32_t position = 0; position < table->width; position++) {
        uint32_t base = 0;
        for (size_t row = draft->first; row < end; row++) {
            at = write_number(at, difference_encode(table_row(table, row)[position], base));
            base = table_row(table, row)[position];
        }
    }
    size_t next_ticket = draft->first_ticket;
    uint32_t base = 0;
    uint32_t id = 0;
    for (size_t row = draft->first; row < end; row++) {
        Set set = table_set(table, row);
        if (is_shelved(set)) {
            Set ticket = compression->tickets.items[next_ticket++];
            at = write_number(at, ticket_count(ticket));
            at = write_number(at, difference_encode(ticket_id(ticket), id));
            id = vec_push(&draft->page->set_ids, ticket_id(ticket));
        } else {
            at = write_members(write_number(at, set_count(set)), table->store->kernels, set, &base);
        }
    }
    text_truncate(out, (size_t)(at - out->bytes));
}

static void compress_draft(void *context, size_t task, unsigned worker) {
    const Compression *compression = context;
    const Draft *draft = &compression->drafts.items[task];
    Codec *codec = &compression->vault->codecs[worker];
    describe(draft->page, draft->table, draft->first);
    encode(compression, draft, &codec->raw);
    draft->page->blob = blob_make(codec, &codec->raw);
    sort_distinct(&draft->page->set_ids);
}

void compression_add_table(Compression *compression, const Table *table, Pages *pages) {
    for (size_t first = 0, end = 0; first < table->count; first = end) {
        for (size_t weight = 0; end < table->count && weight < PAGE_ROWS; end++) {
            Set set = table_set(table, end);
            weight += 1 + (is_shelved(set) ? 0 : set_count(set) / VALUES_PER_ROW);
        }
        Page *page = vec_push(pages, allocate(table->width));
        page->row_count = (uint32_t)(end - first);
        add_draft(compression, page, table, first);
    }
}

void compression_start(Compression *compression) {
    shelf_stow(&compression->vault->shelf, &compression->tickets);
    pool_assign_chores(compression->vault->store->pool, compression->drafts.count, compress_draft,
                       compression);
}

void compression_end(Compression *compression) {
    pool_finish_chores(compression->vault->store->pool);
    vec_free(&compression->drafts);
    vec_free(&compression->tickets);
    mem_free(compression);
}

void compression_add_pages(Compression *compression, const Pages *pages) {
    vec_each (page, pages) {
        if (!(*page)->blob.bytes) {
            add_draft(compression, *page, (*page)->rows, 0);
        }
    }
}

// The directory

void page_save(const Shape *shape, const Page *page, Directory *directory) {
    Text *out = &directory->text;
    uint32_t width = shape_width(shape);
    put_number(out, page->row_count);
    put_number(out, page->tuples);
    for (uint32_t i = 0; i < width; i++) {
        put_number(out, page->first_key[i]);
    }
    for (size_t i = 0; i < ((size_t)width + 1) * FILTER_WORDS; i++) {
        put_number(out, page->filters[i / FILTER_WORDS].words[i % FILTER_WORDS]);
    }
    put_number(out, page->set_ids.count);
    for (size_t i = 0; i < page->set_ids.count; i++) {
        put_number(out, page->set_ids.items[i] - (i ? page->set_ids.items[i - 1] : 0));
    }
    directory_put_blob(directory, page->blob);
}

Page *page_load(const Shape *shape, DirectoryReader *reader) {
    ByteReader *text = &reader->text;
    uint32_t width = shape_width(shape);
    Page *page = allocate(width);
    page->row_count = (uint32_t)get_index(text, MOST_PAGE_ROWS + 1);
    page->tuples = get_index(text, (uint64_t)page->row_count << 32);
    for (uint32_t i = 0; i < width; i++) {
        page->first_key[i] = (uint32_t)get_number(text);
    }
    for (size_t i = 0; i < ((size_t)width + 1) * FILTER_WORDS; i++) {
        page->filters[i / FILTER_WORDS].words[i % FILTER_WORDS] = get_number(text);
    }
    vec_resize(&page->set_ids, get_index(text, page->row_count + 1));
    for (size_t i = 0; i < page->set_ids.count; i++) {
        page->set_ids.items[i] = (uint32_t)get_number(text) + (i ? page->set_ids.items[i - 1] : 0);
    }
    page->blob = directory_get_blob(reader);
    return page;
}
