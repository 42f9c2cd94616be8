#include "state/archive.h"

#include "base/radix.h"
#include "store/convert.h"
#include "store/set_algebra.h"

static Set shared_set(Vault *vault, Set set) {
    return vault_share(vault, shelf_fetch(&vault->shelf, set));
}

// The table is sorted. Rows with empty sets go too.
static void unite_equal_keys(Vault *vault, Table *table) {
    uint32_t width = table->width;
    bool has_empty_rows = table->count > 0 && table_set(table, 0) == SET_EMPTY;
    for (size_t i = 1; i < table->count; i++) {
        uint32_t *previous = table_row(table, i - 1);
        uint32_t *row = table_row(table, i);
        has_empty_rows |= row_set(row, width) == SET_EMPTY;
        if (keys_equal(previous, row, width)) {
            row_put_set(row, width,
                        vault_combine(vault, SET_UNITE, shared_set(vault, row_set(previous, width)),
                                      shared_set(vault, row_set(row, width))));
            row_put_set(previous, width, SET_EMPTY);
            has_empty_rows = true;
        }
    }
    if (has_empty_rows) {
        table_drop_empty_rows(table);
    }
}

void archive_count(Archive *archive) {
    archive->rows = archive->tuples = 0;
    vec_each (page, &archive->pages) {
        archive->rows += (*page)->row_count;
        archive->tuples += (*page)->tuples;
    }
}

// Whether the sorted rows can go into pages as they are, without a look at the vault.
static bool is_tidy(const Table *table) {
    for (size_t i = 0; i < table->count; i++) {
        Set set = table_set(table, i);
        if (set == SET_EMPTY || (is_ticket(set) && ticket_count(set) == MOST_TICKET_COUNT) ||
            (i > 0 && keys_equal(table_row(table, i - 1), table_row(table, i), table->width))) {
            return false;
        }
    }
    return true;
}

bool archive_try_draft(Archive *archive, Table *table, Compression *compression) {
    table_sort(table);
    if (!is_tidy(table)) {
        return false;
    }
    compression_add_rows(compression, table, 0, table->count, &archive->pages);
    archive_count(archive);
    return true;
}

void archive_draft(Archive *archive, Table *table, Compression *compression) {
    unite_equal_keys(archive->shape.vault, table);
    compression_add_rows(compression, table, 0, table->count, &archive->pages);
    archive_count(archive);
}

void archive_fill(Archive *archive, Table *table) {
    Compression *compression = compression_create(archive->shape.vault);
    table_sort(table);
    archive_draft(archive, table, compression);
    compression_start(compression);
    compression_end(compression);
}

void archive_stow(Vault *vault, Table *table, size_t first) {
    SetVec sets = {0};
    for (size_t row = first; row < table->count; row++) {
        if (is_shelved(table_set(table, row))) {
            vec_push(&sets, table_set(table, row));
        }
    }
    shelf_stow(&vault->shelf, &sets);
    for (size_t row = first, next = 0; next < sets.count; row++) {
        if (is_shelved(table_set(table, row))) {
            row_put_set(table_row(table, row), table->width, sets.items[next++]);
        }
    }
    vec_free(&sets);
}

Archive archive_copy(const Archive *archive) {
    Archive copy = *archive;
    copy.pages = (Pages){0};
    vec_each (page, &archive->pages) {
        vec_push(&copy.pages, *page)->references++;
    }
    return copy;
}

void archive_clear(Archive *archive) {
    vec_each (page, &archive->pages) {
        page_release(*page);
    }
    vec_free(&archive->pages);
    archive->rows = archive->tuples = 0;
}

Table *archive_table(const Archive *archive) {
    return table_create(archive->shape.vault->store, shape_width(&archive->shape));
}

void archive_save(const Archive *archive, Directory *directory) {
    put_number(&directory->text, archive->pages.count);
    vec_each (page, &archive->pages) {
        page_save(&archive->shape, *page, directory);
    }
}

void archive_load(Archive *archive, DirectoryReader *reader) {
    for (size_t count = get_count(&reader->text); count > 0 && !reader->text.failed; count--) {
        vec_push(&archive->pages, page_load(&archive->shape, reader));
    }
    archive_count(archive);
}

// Reading

size_t rows_below(const Table *rows, const uint32_t *key, uint32_t width) {
    return records_below(rows->rows, rows->count, rows->width + SET_WORDS, key, width);
}

size_t archive_find_page(const Archive *archive, const uint32_t *key, uint32_t width) {
    int limit = width == shape_width(&archive->shape);
    size_t low = 1;
    for (size_t high = archive->pages.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_words(archive->pages.items[middle]->first_key, key, width) < limit) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low - 1;
}

static const Table *rows_of(const Archive *archive, size_t page) {
    return page_rows(&archive->shape, archive->pages.items[page]);
}

Cursor archive_seek(const Archive *archive, const uint32_t *key, uint32_t width) {
    size_t page = archive_find_page(archive, key, width);
    return (Cursor){archive, page,
                    archive->pages.count ? rows_below(rows_of(archive, page), key, width) : 0};
}

// The page that has the cursor's row, or NULL at the end.
static Page *settle(Cursor *cursor) {
    const Pages *pages = &cursor->archive->pages;
    for (; cursor->page < pages->count; cursor->page++, cursor->row = 0) {
        Page *page = pages->items[cursor->page];
        if (cursor->row < (page->rows ? page->rows->count : page->row_count)) {
            return page;
        }
    }
    return NULL;
}

static const uint32_t *peek(Cursor *cursor) {
    for (Page *page; (page = settle(cursor));) {
        const Table *rows = page_rows(&cursor->archive->shape, page);
        if (rows->count > 0) {
            return table_row(rows, cursor->row);
        }
    }
    return NULL;
}

// Of the row that peek() has found.
static Set cursor_set(const Cursor *cursor) {
    return page_set(&cursor->archive->shape, rows_of(cursor->archive, cursor->page), cursor->row);
}

const uint32_t *cursor_take(Cursor *cursor, const uint32_t *key, uint32_t width) {
    const uint32_t *row = peek(cursor);
    if (!row || !keys_equal(row, key, width)) {
        return NULL;
    }
    cursor_set(cursor);
    cursor->row++;
    return row;
}

Set archive_get(const Archive *archive, const uint32_t *key) {
    uint32_t width = shape_width(&archive->shape);
    Cursor cursor = archive_seek(archive, key, width);
    const uint32_t *row = cursor_take(&cursor, key, width);
    return row ? row_set(row, width) : SET_EMPTY;
}

void archive_to_table(const Archive *archive, Table *table) {
    Cursor cursor = {archive, 0, 0};
    for (const uint32_t *row; (row = cursor_take(&cursor, NULL, 0));) {
        table_append_shared(table, row, row_set(row, table->width));
    }
}

void archive_scan(const Archive *archive, bool (*visit)(void *context, const uint32_t *tuple),
                  void *context) {
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < archive->pages.count; i++) {
        bool is_in_use = archive->pages.items[i]->rows;
        const Table *rows = rows_of(archive, i);
        for (size_t row = 0; goes_on && row < rows->count; row++) {
            page_set(&archive->shape, rows, row);
            goes_on = convert_row_to_tuples(rows, archive->shape.layout, row, visit, context);
        }
        if (!is_in_use) {
            page_forget_rows(archive->pages.items[i]);
            store_collect(archive->shape.vault->store);
        }
    }
}

// Changing

// A copy with shared sets and ascending keys.
static Table *normalize(Vault *vault, const Table *table) {
    Table *change = table_create(vault->store, table->width);
    for (size_t i = 0; i < table->count; i++) {
        table_append(change, table_row(table, i), vault_share(vault, table_set(table, i)));
    }
    table_sort(change);
    unite_equal_keys(vault, change);
    return change;
}

// Some rows of a change, and what they do to the rows with their keys.
typedef struct Edit {
    const Table *change;
    size_t first;
    size_t end;
    SetOperation operation;
} Edit;

// Merges from the end, so that each row moves once.
static void insert_rows(Table *rows, const Table *change, const U32Vec *numbers) {
    size_t old = rows->count;
    size_t bytes = (rows->width + SET_WORDS) * sizeof(uint32_t);
    table_extend(rows, numbers->count);
    for (size_t pending = numbers->count; pending > 0; pending--) {
        const uint32_t *row = table_row(change, numbers->items[pending - 1]);
        size_t end = old;
        while (old > 0 && compare_words(table_row(rows, old - 1), row, rows->width) > 0) {
            old--;
        }
        memmove(table_row(rows, old + pending), table_row(rows, old), (end - old) * bytes);
        memcpy(table_row(rows, old + pending - 1), row, bytes);
    }
}

// Returns the page that has the result, which is the same one if nothing changes.
static Page *edit_page(const Shape *shape, Page *page, Edit edit) {
    uint32_t width = edit.change->width;
    U32Vec inserted = {0};
    bool is_writable = false;
    for (size_t i = edit.first; i < edit.end; i++) {
        const uint32_t *row = table_row(edit.change, i);
        const Table *rows = page_rows(shape, page);
        size_t at = rows_below(rows, row, width);
        bool exists = at < rows->count && keys_equal(table_row(rows, at), row, width);
        Set old = exists ? page_set(shape, rows, at) : SET_EMPTY;
        Set set = vault_combine(shape->vault, edit.operation, old, row_set(row, width));
        if (set == old) {
            continue;
        }
        page = is_writable ? page : page_for_writing(shape, page);
        is_writable = true;
        page->tuples += (uint64_t)set_count(set) - set_count(old);
        if (edit.operation == SET_UNITE) {
            page_note_row(page, row, width, row_set(row, width));
        }
        if (exists) {
            row_put_set(table_row(page->rows, at), width, set);
        } else {
            vec_push(&inserted, (uint32_t)i);
        }
    }
    if (is_writable) {
        insert_rows(page->rows, edit.change, &inserted);
        if (edit.operation == SET_SUBTRACT) {
            table_drop_empty_rows(page->rows);
        }
        page_refresh(page);
    }
    vec_free(&inserted);
    return page;
}

// Puts pages of the table's rows in the place of `replaced` pages.
static void splice(Archive *archive, size_t position, size_t replaced, const Table *table) {
    Pages *pages = &archive->pages;
    size_t count = (table->count + PAGE_ROWS - 1) / PAGE_ROWS;
    size_t after = pages->count - position - replaced;
    vec_reserve(pages, count + 1);
    memmove((void *)(pages->items + position + count), (void *)(pages->items + position + replaced),
            after * sizeof(Page *));
    pages->count = position + count + after;
    for (size_t i = 0; i < count; i++) {
        size_t first = table->count * i / count;
        pages->items[position + i] =
            page_create(&archive->shape, table, first, table->count * (i + 1) / count - first);
    }
}

static void apply(Archive *archive, SetOperation operation, const Table *table) {
    if (table->count == 0) {
        return;
    }
    Table *change = normalize(archive->shape.vault, table);
    Edit edit = {change, 0, 0, operation};
    if (archive->pages.count == 0 && operation == SET_UNITE) {
        splice(archive, 0, 0, change);
        archive_count(archive);
        edit.end = change->count;
    }
    for (; edit.end < change->count && archive->pages.count > 0;) {
        edit.first = edit.end;
        size_t position = archive_find_page(archive, table_row(change, edit.first), change->width);
        Page **slot = &archive->pages.items[position];
        edit.end = position + 1 < archive->pages.count
                       ? rows_below(change, slot[1]->first_key, change->width)
                       : change->count;
        edit.end = edit.end > edit.first ? edit.end : edit.first + 1;
        archive->rows -= (*slot)->row_count;
        archive->tuples -= (*slot)->tuples;
        Page *page = edit_page(&archive->shape, *slot, edit);
        *slot = page;
        archive->rows += page->row_count;
        archive->tuples += page->tuples;
        if (page->row_count == 0 || page->row_count > MOST_PAGE_ROWS) {
            splice(archive, position, 1, page->rows);
            page_release(page);
        }
    }
    table_destroy(change);
}

void archive_add(Archive *archive, const Table *table) {
    apply(archive, SET_UNITE, table);
}

void archive_remove(Archive *archive, const Table *table) {
    apply(archive, SET_SUBTRACT, table);
}

// Comparing

// Without sharing them, or taking them from the shelf.
static bool are_plainly_equal(const Vault *vault, Set one, Set other) {
    return one == other ||
           (!is_ticket(one) && !is_ticket(other) && set_equals(vault->store->kernels, one, other));
}

static void note_difference(Vault *vault, Table *table, const uint32_t *key, Set set, Set other) {
    Set difference = vault_combine(vault, SET_SUBTRACT, set, other);
    if (difference != SET_EMPTY) {
        table_append(table, key, difference);
    }
}

void archive_compare(const Archive *older, const Archive *newer, Archive *added, Archive *removed) {
    if (older->pages.count == 0 || newer->pages.count == 0) {
        *added = archive_copy(newer);
        *removed = archive_copy(older);
        return;
    }
    Vault *vault = newer->shape.vault;
    uint32_t width = shape_width(&newer->shape);
    Table *gains = archive_table(newer);
    Table *losses = archive_table(newer);
    Cursor left = {older, 0, 0};
    Cursor right = {newer, 0, 0};
    for (;;) {
        while (settle(&left) && settle(&left) == settle(&right) && left.row + right.row == 0) {
            left.page++;
            right.page++;
        }
        const uint32_t *was = peek(&left);
        const uint32_t *is = peek(&right);
        if (!was && !is) {
            break;
        }
        int order = !was ? 1 : !is ? -1 : compare_words(was, is, width);
        if (order != 0 || !are_plainly_equal(vault, row_set(was, width), row_set(is, width))) {
            Set before = order <= 0 ? cursor_set(&left) : SET_EMPTY;
            Set after = order >= 0 ? cursor_set(&right) : SET_EMPTY;
            note_difference(vault, gains, is, after, before);
            note_difference(vault, losses, was, before, after);
        }
        left.row += order <= 0;
        right.row += order >= 0;
    }
    *added = *removed = archive_empty(newer->shape);
    archive_add(added, gains);
    archive_add(removed, losses);
    table_destroy(gains);
    table_destroy(losses);
}
