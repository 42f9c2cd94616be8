#include "state/transfer.h"

#include "base/radix.h"
#include "store/set_algebra.h"

#include <stdlib.h>

enum {
    WINDOW_PAGES = 64
};

// Some pages in a row that are expanded, and have no tickets. A zeroed one is before the first.
typedef struct Window {
    const Archive *archive;
    size_t first;
    size_t count;
    bool was_closed[WINDOW_PAGES];
} Window;

static Page *page_at(const Window *window, size_t slot) {
    return window->archive->pages.items[window->first + slot];
}

static void expand_page(void *context, size_t slot, unsigned worker) {
    const Window *window = context;
    if (window->was_closed[slot]) {
        page_expand(&window->archive->shape, page_at(window, slot), worker);
    }
}

static void redeem_tickets(const Shape *shape, const Page *page) {
    bool may_have_any = page->set_ids.count > 0 || !page->blob.bytes;
    for (size_t row = 0; may_have_any && row < page->rows->count; row++) {
        if (is_ticket(table_set(page->rows, row))) {
            page_redeem(shape, table_row(page->rows, row));
        }
    }
}

// Returns false at the end of the archive.
static bool slide(Window *window) {
    const Shape *shape = &window->archive->shape;
    for (size_t slot = 0; slot < window->count; slot++) {
        if (window->was_closed[slot]) {
            page_forget_rows(page_at(window, slot));
        }
    }
    window->first += window->count;
    size_t rest = window->archive->pages.count - window->first;
    window->count = rest < WINDOW_PAGES ? rest : WINDOW_PAGES;
    for (size_t slot = 0; slot < window->count; slot++) {
        window->was_closed[slot] = !page_at(window, slot)->rows;
        page_make_room(shape, page_at(window, slot));
    }
    pool_run(shape->vault->store->pool, window->count, expand_page, window);
    for (size_t slot = 0; slot < window->count; slot++) {
        redeem_tickets(shape, page_at(window, slot));
    }
    shared_sets_reserve(&shape->vault->store->shared, window->count * PAGE_ROWS / SET_LARGE);
    return window->count > 0;
}

// Unpacking

typedef struct Unpacking {
    Window window;
    Table *table;
    size_t starts[WINDOW_PAGES]; // in the table
} Unpacking;

static void unpack_page(void *context, size_t slot, unsigned worker) {
    const Unpacking *unpacking = context;
    Table *table = unpacking->table;
    const Table *rows = page_at(&unpacking->window, slot)->rows;
    for (size_t i = 0; i < rows->count; i++) {
        row_put(table_row(table, unpacking->starts[slot] + i), table_row(rows, i), table->width,
                table_adopt(table, &table->store->workers[worker], table_set(rows, i)));
    }
}

void archive_unpack(const Archive *archive, Table *table) {
    Unpacking unpacking = {{.archive = archive}, .table = table};
    table_extend(table, archive->rows);
    table->count -= (uint32_t)archive->rows;
    while (slide(&unpacking.window)) {
        for (size_t slot = 0; slot < unpacking.window.count; slot++) {
            unpacking.starts[slot] = table->count;
            table_extend(table, page_at(&unpacking.window, slot)->rows->count);
        }
        pool_run(table->store->pool, unpacking.window.count, unpack_page, &unpacking);
    }
    table_count_tuples(table);
}

// Replacing

typedef enum Direction {
    GAINS,
    LOSSES,
    DIRECTIONS
} Direction;

typedef struct Replacement {
    Window window;
    const Table *table;
    Table *differences[DIRECTIONS];
    uint64_t most_differences;
    size_t differing_pages;
    bool has_given_up;

    // For each page, the end of the table's rows that belong in it, and the rows that differ.
    size_t start;
    size_t ends[WINDOW_PAGES];
    U32Vec found[WINDOW_PAGES][DIRECTIONS];
} Replacement;

// Many rows may have the same two shared sets.
static Set subtract(Worker *worker, const Table *target, Set left, Set right) {
    if (!set_is_shared(left) || !set_is_shared(right)) {
        return set_subtract(worker->kernels, left, right, &worker->difference);
    }
    uint64_t words[] = {(uintptr_t)target, left, right};
    const Set *known = memo_find(&worker->memo, words, COUNT_OF(words));
    if (known) {
        return known[0];
    }
    Set rest =
        worker_share(worker, set_subtract(worker->kernels, left, right, &worker->difference));
    memo_add(&worker->memo, words, COUNT_OF(words), rest, SET_EMPTY);
    return rest;
}

static void note_differences(Replacement *replacement, size_t slot, Worker *worker,
                             const uint32_t *key, Set before, Set after) {
    for (Direction direction = GAINS; direction < DIRECTIONS; direction++) {
        Table *target = replacement->differences[direction];
        Set set = direction == GAINS ? subtract(worker, target, after, before)
                                     : subtract(worker, target, before, after);
        if (set != SET_EMPTY) {
            U32Vec *rows = &replacement->found[slot][direction];
            vec_reserve(rows, target->width + SET_WORDS);
            row_put(rows->items + rows->count, key, target->width,
                    table_adopt(target, worker, set));
            rows->count += target->width + SET_WORDS;
        }
    }
}

static void compare_page(void *context, size_t slot, unsigned number) {
    Replacement *replacement = context;
    const Table *older = page_at(&replacement->window, slot)->rows;
    const Table *newer = replacement->table;
    Worker *worker = &newer->store->workers[number];
    size_t end = replacement->ends[slot];
    size_t is = slot ? replacement->ends[slot - 1] : replacement->start;
    for (size_t was = 0; was < older->count || is < end;) {
        int order = was == older->count ? 1
                    : is == end
                        ? -1
                        : compare_words(table_row(older, was), table_row(newer, is), newer->width);
        const uint32_t *key = order <= 0 ? table_row(older, was) : table_row(newer, is);
        Set before = order <= 0 ? table_set(older, was++) : SET_EMPTY;
        Set after = order >= 0 ? table_set(newer, is++) : SET_EMPTY;
        if (before != after && !set_equals(worker->kernels, before, after)) {
            note_differences(replacement, slot, worker, key, before, after);
        }
    }
}

static void compare_window(Replacement *replacement) {
    const Window *window = &replacement->window;
    const Table *table = replacement->table;
    size_t end = replacement->start;
    for (size_t slot = 0; slot < window->count; slot++) {
        bool is_last = window->first + slot + 1 == window->archive->pages.count;
        size_t next = is_last
                          ? table->count
                          : rows_below(table, page_at(window, slot + 1)->first_key, table->width);
        end = replacement->ends[slot] = next > end ? next : end;
    }
    pool_run(table->store->pool, window->count, compare_page, replacement);
    replacement->start = end;
}

// Returns whether the page differs from its rows of the table.
static bool take_differences(Replacement *replacement, size_t slot) {
    bool differs = false;
    for (Direction direction = GAINS; direction < DIRECTIONS; direction++) {
        U32Vec *rows = &replacement->found[slot][direction];
        Table *target = replacement->differences[direction];
        if (rows->count > 0) {
            memcpy(table_extend(target, rows->count / (target->width + SET_WORDS)), rows->items,
                   rows->count * sizeof *rows->items);
            differs = true;
        }
        vec_free(rows);
    }
    replacement->differing_pages += differs;
    return differs;
}

// Differences that are in most pages so far will be in the others too.
static bool expects_too_many(const Replacement *replacement) {
    const Window *window = &replacement->window;
    size_t pages = window->first + window->count;
    double rows = (double)replacement->differences[GAINS]->count +
                  (double)replacement->differences[LOSSES]->count;
    if (2 * replacement->differing_pages > pages) {
        rows *= (double)window->archive->pages.count / (double)pages;
    }
    return rows > (double)replacement->most_differences;
}

// The rows between the pages that stay get new ones.
static Archive renew_pages(Replacement *replacement, Compression *compression) {
    Window *window = &replacement->window;
    Archive renewed = archive_empty(window->archive->shape);
    size_t placed = 0;
    for (size_t start = 0; !replacement->has_given_up && slide(window);) {
        compare_window(replacement);
        for (size_t slot = 0; slot < window->count; start = replacement->ends[slot++]) {
            if (!take_differences(replacement, slot)) {
                compression_add_rows(compression, replacement->table, placed, start,
                                     &renewed.pages);
                vec_push(&renewed.pages, page_at(window, slot))->references++;
                placed = replacement->ends[slot];
            }
        }
        replacement->has_given_up = expects_too_many(replacement);
    }
    compression_add_rows(compression, replacement->table, placed, replacement->table->count,
                         &renewed.pages);
    archive_count(&renewed);
    return renewed;
}

bool archive_replace(Archive *archive, Table *table, uint64_t most, Archive *added,
                     Archive *removed) {
    table_sort(table);
    table_drop_empty_rows(table);
    *added = *removed = archive_empty(archive->shape);
    if ((uint64_t)llabs((long long)archive->rows - table->count) > most) {
        archive_clear(archive);
        archive_fill(archive, table);
        return false;
    }
    if (archive->rows == 0 || table->count == 0) {
        *removed = *archive;
        *archive = archive_empty(removed->shape);
        archive_fill(archive, table);
        *added = archive_copy(archive);
        return true;
    }
    Replacement replacement = {{.archive = archive},
                               table,
                               .differences = {archive_table(archive), archive_table(archive)},
                               .most_differences = most};
    Compression *compression = compression_create(archive->shape.vault);
    Archive renewed = renew_pages(&replacement, compression);
    store_forget(table->store);
    if (!replacement.has_given_up) {
        archive_draft(added, replacement.differences[GAINS], compression);
        archive_draft(removed, replacement.differences[LOSSES], compression);
    }
    compression_start(compression);
    compression_end(compression);
    table_destroy(replacement.differences[GAINS]);
    table_destroy(replacement.differences[LOSSES]);
    archive_clear(archive);
    *archive = renewed;
    return !replacement.has_given_up;
}
