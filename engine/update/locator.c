#include "update/locator.h"

#include "base/radix.h"

enum {
    // Indexing a value costs as much as looking at this many rows.
    LOOKS_PER_ENTRY = 10,
    // Looking into a set costs as much as looking at this many keys.
    LOOKS_PER_SET = 4,
    MOST_ENTRIES_PER_ROW = 4,
    MOST_PAGES = UINT32_MAX / MOST_PAGE_ROWS
};

// A row's place is the number that the index has given its page, and then its own.
struct Locator {
    Shape shape;
    uint32_t position;
    uint64_t builds;
    uint64_t scanned; // since the index was built
    Map numbers;      // by the pages' serials
    U32Vec entries;   // pairs of a value and a place, by ascending values
    U32Vec large;     // the places of the sets that are too large to enter
};

Locator *locators_get(Locators *locators, const Archive *archive, uint32_t position) {
    vec_each (known, locators) {
        if ((*known)->shape.relation == archive->shape.relation && (*known)->position == position &&
            layouts_equal((*known)->shape.layout, archive->shape.layout)) {
            return *known;
        }
    }
    Locator *locator = vec_push(locators, mem_zalloc(1, sizeof(Locator)));
    locator->shape = archive->shape;
    locator->position = position;
    return locator;
}

static void clear(Locator *locator) {
    map_free(&locator->numbers);
    vec_free(&locator->entries);
    vec_free(&locator->large);
    locator->scanned = 0;
}

void locators_free(Locators *locators) {
    vec_each (locator, locators) {
        clear(*locator);
        mem_free(*locator);
    }
    vec_free(locators);
}

static void enter_row(Locator *locator, const Table *rows, size_t row, uint32_t place) {
    Set set = locator->position < rows->width ? set_of(table_row(rows, row)[locator->position])
                                              : table_set(rows, row);
    if (is_shelved(set)) {
        vec_push(&locator->large, place);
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
    for (uint32_t number = 0; number < archive->pages.count && number < MOST_PAGES; number++) {
        Page *page = archive->pages.items[number];
        page->serial = page->serial ? page->serial : ++archive->shape.vault->page_serials;
        map_put(&locator->numbers, page->serial, number);
        const Table *rows = page_rows(&archive->shape, page);
        for (uint32_t row = 0; row < rows->count; row++) {
            enter_row(locator, rows, row, number * MOST_PAGE_ROWS + row);
        }
    }
    sort_records(locator->entries.items, locator->entries.count / 2, 2, 1);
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

static const uint32_t *merge_places(const U32Vec *one, const U32Vec *other, Arena *arena) {
    uint32_t *merged = arena_array(arena, uint32_t, one->count + other->count);
    for (size_t left = 0, right = 0; left < one->count || right < other->count;) {
        bool takes_left =
            right == other->count || (left < one->count && one->items[left] < other->items[right]);
        uint32_t *place = &merged[left + right];
        *place = takes_left ? one->items[left++] : other->items[right++];
    }
    return merged;
}

const Hits *locator_search(const Locator *locator, Domain *domain, Arena *arena) {
    for (const Hits *known = domain->hits; known; known = known->others) {
        if (known->locator == locator && known->build == locator->builds) {
            return known;
        }
    }
    const uint32_t *values = domain_members(domain, locator->shape.vault, arena);
    const U32Vec *entries = &locator->entries;
    U32Vec places = {0};
    for (size_t i = 0; i < set_count(domain->set); i++) {
        for (size_t at = 2 * records_below(entries->items, entries->count / 2, 2, &values[i], 1);
             at < entries->count && entries->items[at] == values[i]; at += 2) {
            vec_push(&places, entries->items[at + 1]);
        }
    }
    sort_distinct(&places);
    Hits *hits = arena_new(arena, Hits);
    *hits = (Hits){locator, locator->builds, merge_places(&places, &locator->large, arena),
                   places.count + locator->large.count, domain->hits};
    vec_free(&places);
    domain->hits = hits;
    return hits;
}

bool hits_in_page(const Hits *hits, const Page *page, PageHits *found) {
    const uint64_t *number = page->serial ? map_find(&hits->locator->numbers, page->serial) : NULL;
    if (!number) {
        return false;
    }
    uint32_t start = (uint32_t)*number * MOST_PAGE_ROWS;
    size_t first = sorted_rank(hits->places, hits->count, start);
    size_t end = sorted_rank(hits->places, hits->count, start + MOST_PAGE_ROWS);
    *found = (PageHits){end > first ? hits->places + first : NULL, end - first};
    return true;
}
