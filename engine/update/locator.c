#include "update/locator.h"

#include "base/radix.h"

enum {
    // Indexing a value costs as much as looking at this many rows.
    LOOKS_PER_ENTRY = 10,
    // Looking into a set costs as much as looking at this many keys.
    LOOKS_PER_SET = 4,
    // Searching the index for a value, or a large set for any, costs as much as this many rows.
    LOOKS_PER_SEARCH = 8,
    MOST_ENTRIES_PER_ROW = 4,
    MOST_PAGES = UINT32_MAX / MOST_PAGE_ROWS
};

// A row's place is the number that the index has given its page, and then its own.
struct Locator {
    Archive indexed;
    uint32_t position;
    uint64_t builds;
    uint64_t scanned; // since the index was built
    Map numbers;      // by the pages' serials
    U32Vec entries;   // pairs of a value and a place, by ascending values

    // Large sets are not entered value by value, since many rows have the same one.
    SetVec large;
    U32Vec holders; // pairs of a position among those and a place, sorted
};

Locator *locators_get(Locators *locators, const Archive *archive, uint32_t position) {
    vec_each (known, locators) {
        const Shape *shape = &(*known)->indexed.shape;
        if (shape->relation == archive->shape.relation && (*known)->position == position &&
            layouts_equal(shape->layout, archive->shape.layout)) {
            return *known;
        }
    }
    Locator *locator = vec_push(locators, mem_zalloc(1, sizeof(Locator)));
    locator->indexed = archive_empty(archive->shape);
    locator->position = position;
    return locator;
}

static void clear(Locator *locator) {
    map_free(&locator->numbers);
    vec_free(&locator->entries);
    vec_free(&locator->large);
    vec_free(&locator->holders);
    archive_clear(&locator->indexed);
    locator->scanned = 0;
}

void locators_free(Locators *locators) {
    vec_each (locator, locators) {
        clear(*locator);
        mem_free(*locator);
    }
    vec_free(locators);
}

static void enter_large_set(Locator *locator, Map *counts, Set set, uint32_t place) {
    uint64_t *count = map_slot(counts, set); // of the large sets, up to this one
    if (*count == 0) {
        vec_push(&locator->large, set);
        *count = locator->large.count;
    }
    vec_push(&locator->holders, (uint32_t)*count - 1);
    vec_push(&locator->holders, place);
}

static void enter_row(Locator *locator, Map *counts, const Table *rows, size_t row,
                      uint32_t place) {
    Set set = locator->position < rows->width ? set_of(table_row(rows, row)[locator->position])
                                              : table_set(rows, row);
    if (is_shelved(set)) {
        enter_large_set(locator, counts, set, place);
        return;
    }
    SetReader reader;
    for (set_read(&reader, set); set_next_run(&reader, rows->store->kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            vec_push(&locator->entries, reader.values[i]);
            vec_push(&locator->entries, place);
        }
    }
}

static void build(Locator *locator, const Archive *archive) {
    clear(locator);
    locator->builds++;
    locator->indexed = archive_copy(archive);
    Map counts = {0};
    for (uint32_t number = 0; number < archive->pages.count && number < MOST_PAGES; number++) {
        Page *page = archive->pages.items[number];
        map_put(&locator->numbers, page_serial(&archive->shape, page), number);
        const Table *rows = page_rows(&archive->shape, page);
        for (uint32_t row = 0; row < rows->count; row++) {
            enter_row(locator, &counts, rows, row, number * MOST_PAGE_ROWS + row);
        }
    }
    sort_records(locator->entries.items, locator->entries.count / 2, 2, 1);
    sort_records(locator->holders.items, locator->holders.count / 2, 2, 1);
    map_free(&counts);
}

uint64_t locator_charge(Locator *locator, const Archive *archive, uint64_t rows) {
    uint64_t most = archive->rows * MOST_ENTRIES_PER_ROW;
    uint64_t entries = locator->position < shape_width(&archive->shape) ? archive->rows
                       : archive->tuples < most                         ? archive->tuples
                                                                        : most;
    locator->scanned +=
        rows * (locator->position < shape_width(&archive->shape) ? 1 : LOOKS_PER_SET);
    if (locator->scanned <= entries * LOOKS_PER_ENTRY) {
        return 0;
    }
    build(locator, archive);
    return entries * LOOKS_PER_ENTRY;
}

bool locator_is_built(const Locator *locator) {
    return locator->numbers.count > 0;
}

// Adds the places that are paired with the number.
static void add_places(const U32Vec *pairs, uint32_t number, U32Vec *places) {
    for (size_t at = 2 * records_below(pairs->items, pairs->count / 2, 2, &number, 1);
         at < pairs->count && pairs->items[at] == number; at += 2) {
        vec_push(places, pairs->items[at + 1]);
    }
}

static const Hits *recall_hits(const Locator *locator, const Domain *domain) {
    const Hits *known = domain->hits;
    while (known && (known->locator != locator || known->build != locator->builds)) {
        known = known->others;
    }
    return known;
}

uint64_t locator_search_cost(const Locator *locator, const Domain *domain) {
    return recall_hits(locator, domain)
               ? 0
               : (set_count(domain->set) + locator->large.count) * LOOKS_PER_SEARCH;
}

const Hits *locator_search(const Locator *locator, Domain *domain, Arena *arena) {
    const Hits *known = recall_hits(locator, domain);
    if (known) {
        return known;
    }
    Vault *vault = locator->indexed.shape.vault;
    const uint32_t *values = domain_members(domain, vault, arena);
    U32Vec places = {0};
    for (size_t i = 0; i < set_count(domain->set); i++) {
        add_places(&locator->entries, values[i], &places);
    }
    for (uint32_t i = 0; i < locator->large.count; i++) {
        Set set = locator->large.items[i];
        if (is_ticket(set) || vault_combine(vault, SET_OVERLAP, set, domain->set) != SET_EMPTY) {
            add_places(&locator->holders, i, &places);
        }
    }
    sort_distinct(&places);
    Hits *hits = arena_new(arena, Hits);
    *hits = (Hits){locator, locator->builds,
                   arena_copy(arena, places.items, places.count, sizeof *places.items),
                   places.count, domain->hits};
    vec_free(&places);
    domain->hits = hits;
    return hits;
}

bool hits_in_page(const Hits *hits, const Page *page, PageHits *found) {
    const Locator *locator = hits->locator;
    uint64_t serial = page->lineage.serial;
    const uint64_t *number = serial ? map_find(&locator->numbers, serial) : NULL;
    if (!number) {
        return false;
    }
    uint32_t start = (uint32_t)*number * MOST_PAGE_ROWS;
    size_t first = sorted_rank(hits->places, hits->count, start);
    size_t end = sorted_rank(hits->places, hits->count, start + MOST_PAGE_ROWS);
    *found =
        (PageHits){hits->places + first, end - first, locator->indexed.pages.items[*number]->rows};
    return true;
}
