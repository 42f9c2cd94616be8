// A page's bytes are its key columns, one after another and each as differences from the row
// before, and then each row's set: its count, and its members or else its id on the shelf.
#include "state/page.h"

#include "base/radix.h"
#include "state/set_coding.h"

enum {
    // A page that has gained more is as good as new.
    MOST_GAINS = PAGE_ROWS / 16
};

void filter_add_set(Filter *filter, Set set) {
    SetView view;
    set_view(set, &view);
    for (size_t i = 0; i < (view.block_count ? view.block_count : view.count); i++) {
        filter_add(filter, view.values[i] << (view.block_count ? BLOCK_SHIFT : 0));
    }
}

Page *page_allocate(uint32_t width) {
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
        vec_free(&page->lineage.gains);
        mem_free(page);
    }
}

static void break_lineage(Page *page) {
    vec_free(&page->lineage.gains);
    page->lineage = (Lineage){0};
}

uint64_t page_serial(const Shape *shape, Page *page) {
    if (!page->lineage.serial || page->lineage.is_edited) {
        break_lineage(page);
        page->lineage.serial = ++shape->vault->page_serials;
    }
    return page->lineage.serial;
}

void page_note_row(Page *page, const uint32_t *key, uint32_t width, Set set) {
    if (page->lineage.gains.count >= (size_t)MOST_GAINS * width) {
        break_lineage(page);
    } else if (page->lineage.serial) {
        vec_append(&page->lineage.gains, key, width);
    }
    for (uint32_t i = 0; i < width; i++) {
        filter_add(&page->filters[i], key[i]);
    }
    if (set_is_single(set)) {
        filter_add(&page->filters[width], set_single_value(set));
    } else if (!is_shelved(set)) {
        filter_add_set(&page->filters[width], set);
    } else {
        memset(&page->filters[width], 0xff, sizeof(Filter));
    }
}

static Table *copy_rows(const Shape *shape, const Table *table, size_t first, size_t count) {
    Table *copy = table_create(shape->vault->store, table->width);
    table_extend(copy, count);
    for (size_t row = 0; row < count; row++) {
        Set set = table_set(table, first + row);
        if (set_is_owned(set)) {
            set = set_pool_copy(&copy->shares[0].pool, table->store->kernels, set);
        }
        row_put(table_row(copy, row), table_row(table, first + row), table->width, set);
    }
    copy->shares[0].holds_shared = true;
    return copy;
}

Page *page_create(const Shape *shape, const Table *table, size_t first, size_t count) {
    Page *page = page_allocate(table->width);
    page->rows = copy_rows(shape, table, first, count);
    page_refresh(page);
    for (size_t row = 0; row < count; row++) {
        page_note_row(page, table_row(page->rows, row), table->width, table_set(page->rows, row));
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

// Returns the greatest value. The copies are for the compiler, which can keep them in registers.
static uint32_t decode_column(ByteReader *reader, Table *table, uint32_t position) {
    ByteReader copy = *reader;
    size_t stride = table->width + SET_WORDS;
    uint32_t *cells = table->rows + position;
    uint32_t value = 0;
    uint32_t greatest = 0;
    for (size_t row = 0, count = table->count; row < count; row++) {
        value = cells[row * stride] = difference_decode(get_number(&copy), value);
        greatest = value > greatest ? value : greatest;
    }
    *reader = copy;
    return greatest;
}

static bool decode_keys(const Shape *shape, ByteReader *reader, Table *table) {
    uint32_t position = 0;
    for (Columns rest = shape->layout.keys; rest; rest &= rest - 1, position++) {
        if (!is_valid(shape, columns_first(rest), decode_column(reader, table, position))) {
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

// Checks the sets against the page's count of tuples, which may exceed what its tickets can tell.
static bool decode_sets(const Shape *shape, ByteReader *reader, const Page *page, Worker *worker) {
    Table *table = page->rows;
    uint32_t base = 0;
    uint32_t id = 0;
    uint32_t greatest = 0;
    bool lists_any = false;
    bool has_huge_set = false;
    for (size_t row = 0; row < table->count; row++) {
        uint64_t count = get_number(reader);
        Set set;
        if (count == 1) {
            base = difference_decode(get_number(reader), base);
            set = set_of(base);
            greatest = base > greatest ? base : greatest;
            lists_any = true;
        } else if (count >= SHELVED_COUNT) {
            id = difference_decode(get_number(reader), id);
            set = ticket_make(id, count);
            count = ticket_count(set);
            has_huge_set |= count == MOST_TICKET_COUNT;
        } else {
            set = get_members(reader, count, &base, &worker->difference);
            if (set_has_body(set)) {
                set = set_pool_copy(&table->shares[0].pool, worker->kernels, set);
            }
            uint32_t last = set_greatest(set);
            greatest = last > greatest ? last : greatest;
            lists_any = true;
        }
        if (set == SET_EMPTY) {
            return false;
        }
        row_put_set(table_row(table, row), table->width, set);
        table->tuples += count;
    }
    return (table->tuples == page->tuples || (has_huge_set && table->tuples < page->tuples)) &&
           (!lists_any || is_valid(shape, shape->layout.value, greatest));
}

void page_make_room(const Shape *shape, Page *page) {
    if (!page->rows) {
        page->rows = table_create(shape->vault->store, shape_width(shape));
        page->rows->shares[0].holds_shared = true;
    }
}

void page_expand(const Shape *shape, Page *page, unsigned worker) {
    Vault *vault = shape->vault;
    table_extend(page->rows, page->row_count);
    Codec *codec = &vault->codecs[worker];
    bool ok = blob_expand(codec, page->blob, &codec->raw);
    ByteReader reader = read_text(&codec->raw);
    ok = ok && decode_keys(shape, &reader, page->rows) &&
         decode_sets(shape, &reader, page, &vault->store->workers[worker]);
    if (!ok || reader.failed) {
        vault->is_damaged = true;
        page->rows->count = 0;
    }
}

const Table *page_rows(const Shape *shape, Page *page) {
    if (!page->rows) {
        page_make_room(shape, page);
        page_expand(shape, page, 0);
    }
    return page->rows;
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
        page->has_all_sets = false;
    }
}

// Writing

Page *page_for_writing(const Shape *shape, Page *page) {
    const Table *rows = page_rows(shape, page);
    if (page->references == 1) {
        blob_free(&page->blob);
        vec_free(&page->set_ids);
        page->lineage.is_edited = true;
        return page;
    }
    Page *copy = page_allocate(rows->width);
    memcpy(copy->filters, page->filters, (rows->width + 1) * sizeof(Filter));
    copy->rows = copy_rows(shape, rows, 0, rows->count);
    copy->tuples = page->tuples;
    copy->lineage = (Lineage){page->lineage.serial, .is_edited = true};
    vec_append(&copy->lineage.gains, page->lineage.gains.items, page->lineage.gains.count);
    page_release(page);
    return copy;
}

void page_refresh(Page *page) {
    page->row_count = page->rows->count;
    if (page->row_count > 0) {
        memcpy(page->first_key, page->rows->rows, page->rows->width * sizeof(uint32_t));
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
    Page *page = page_allocate(width);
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
