#include "update/selection.h"

#include "store/set_algebra.h"
#include "update/walk.h"

enum {
    // Expanding or selecting a row counts as much as looking at this many.
    LOOKS_PER_ROW = 16,
    // Taking a large set from the shelf counts as this many.
    LOOKS_PER_TICKET = 256,
    // Without a domain every row is selected, and its values are then looked up elsewhere.
    LOOKS_PER_FREE_ROW = 4 * LOOKS_PER_ROW,
    PAGES_PER_BATCH = 64,
    FEWEST_LOOKS_FOR_THREADS = 4 * PAGE_ROWS
};

// Whether each set has to be looked into.
static bool tests_all_sets(const Walk *walk) {
    return walk->constraint_count > 0 && walk->constraints[0].position == walk->width;
}

static uint64_t expansion_cost(const Page *page) {
    return page->rows ? 0 : (uint64_t)page->row_count * LOOKS_PER_ROW;
}

uint64_t selection_cost(const Selection *selection, uint64_t limit) {
    Walk walk;
    if (!walk_start(&walk, selection, limit)) {
        return limit;
    }
    if (walk.constraint_count == 0) {
        return selection->needs_one_row ? 1 : selection->archive->rows * LOOKS_PER_FREE_ROW;
    }
    uint64_t cost = 0;
    for (Visit visit; cost < limit && walk_next(&walk, &visit);) {
        cost += visit_cost(&visit) + expansion_cost(visit.page) / 2;
        if (tests_all_sets(&walk) && !visit.page->has_all_sets) {
            cost += visit.page->set_ids.count * LOOKS_PER_TICKET;
        }
    }
    return cost;
}

// What a thread has found out about a page.
typedef struct Search {
    Visit visit;
    bool must_expand;
    size_t seen;
    uint64_t candidates[MOST_PAGE_ROWS / 64]; // a bit for each row
} Search;

typedef struct SearchBatch {
    const Walk *walk;
    Arena *arena;
    size_t count;
    Search searches[PAGES_PER_BATCH];
} SearchBatch;

// The numbers of some of a page's rows.
typedef struct Shortlist {
    size_t count;
    uint16_t rows[MOST_PAGE_ROWS];
} Shortlist;

static void list_rows_with(const Table *rows, const uint32_t *key, uint32_t width,
                           Shortlist *list) {
    for (size_t row = rows_below(rows, key, width);
         row < rows->count && keys_equal(table_row(rows, row), key, width); row++) {
        list->rows[list->count++] = (uint16_t)row;
    }
}

static void list_rows(const Visit *visit, const Table *rows, Shortlist *list) {
    const PageHits *hits = &visit->hits;
    const uint32_t *gains = visit->page->lineage.gains.items;
    size_t count = rows->count > 0 ? visit->count : 0; // a damaged page has none
    list->count = 0;
    switch (visit->approach) {
    case APPROACH_SCAN:
        for (; list->count < count; list->count++) {
            list->rows[list->count] = (uint16_t)list->count;
        }
        break;
    case APPROACH_LEADS:
        for (size_t i = 0; i < count; i++) {
            list_rows_with(rows, &visit->leads[i], 1, list);
        }
        break;
    case APPROACH_PLACES:
        for (; list->count < count; list->count++) {
            list->rows[list->count] = (uint16_t)place_row(hits->places[list->count]);
        }
        break;
    case APPROACH_KEYS:
        for (size_t i = 0; i < count; i++) {
            const uint32_t *key = i < hits->count
                                      ? table_row(hits->rows, place_row(hits->places[i]))
                                      : gains + (i - hits->count) * rows->width;
            list_rows_with(rows, key, rows->width, list);
        }
    }
}

static void sift_by_key(const Constraint *constraint, const Table *rows, Shortlist *list) {
    const uint32_t *column = rows->rows + constraint->position;
    size_t stride = rows->width + SET_WORDS;
    Screen screen;
    screen_open(&screen, constraint->domain);
    size_t likely = 0;
    for (size_t i = 0, count = list->count; i < count; i++) {
        uint16_t row = list->rows[likely] = list->rows[i];
        likely += mesh_passes(screen.mesh, column[row * stride]) ? 1 : 0;
    }
    list->count = 0;
    for (size_t i = 0; i < likely; i++) {
        if (set_view_contains(&screen.view, column[list->rows[i] * stride])) {
            list->rows[list->count++] = list->rows[i];
        }
    }
}

// What needs the vault is left for later: a ticket, and two large sets, whose result is memoized.
static bool may_overlap(const Kernels *kernels, Set wanted, const Screen *screen, Set set) {
    if (is_ticket(set)) {
        return true;
    }
    SetView view;
    set_view(set, &view);
    if (view.block_count || view.count >= SHELVED_COUNT) {
        return set_is_large(wanted) || set_overlaps(kernels, set, wanted);
    }
    for (uint32_t i = 0; i < view.count; i++) {
        if (screen_passes(screen, view.values[i])) {
            return true;
        }
    }
    return false;
}

// Neighbours often have the same set.
static void sift_by_set(const Constraint *constraint, const Table *rows, Shortlist *list) {
    Screen screen;
    screen_open(&screen, constraint->domain);
    size_t kept = 0;
    Set previous = SET_EMPTY;
    bool previous_passes = false;
    for (size_t i = 0, count = list->count; i < count; i++) {
        uint16_t row = list->rows[kept] = list->rows[i];
        Set set = table_set(rows, row);
        if (set_is_single(set)) {
            kept += screen_passes(&screen, set_single_value(set)) ? 1 : 0;
            continue;
        }
        if (set != previous) {
            previous = set;
            previous_passes =
                may_overlap(rows->store->kernels, constraint->domain->set, &screen, set);
        }
        kept += previous_passes ? 1 : 0;
    }
    list->count = kept;
}

static void search_page(void *context, size_t task, unsigned worker) {
    SearchBatch *batch = context;
    const Walk *walk = batch->walk;
    Search *search = &batch->searches[task];
    if (search->must_expand) {
        page_expand(&walk->archive->shape, search->visit.page, worker);
    }
    const Table *rows = search->visit.page->rows;
    Shortlist list;
    list_rows(&search->visit, rows, &list);
    search->seen =
        list.count + (search->visit.approach == APPROACH_LEADS ? search->visit.count : 0);
    for (uint32_t i = 0; i < walk->constraint_count; i++) {
        const Constraint *constraint = &walk->constraints[i];
        (constraint->position < walk->width ? sift_by_key : sift_by_set)(constraint, rows, &list);
    }
    for (size_t i = 0; i < list.count; i++) {
        search->candidates[list.rows[i] / 64] |= (uint64_t)1 << list.rows[i] % 64;
    }
}

// Searches the walk's next pages, and returns whether there were any.
static bool search_pages(Walk *walk, SearchBatch *batch, size_t most) {
    const Shape *shape = &walk->archive->shape;
    uint64_t cost = 0;
    batch->count = 0;
    for (Visit visit; batch->count < most && walk_next(walk, &visit);) {
        cost += visit_cost(&visit) + expansion_cost(visit.page);
        batch->searches[batch->count++] = (Search){visit, .must_expand = !visit.page->rows};
        page_make_room(shape, visit.page);
    }
    for (uint32_t i = 0; i < walk->constraint_count; i++) {
        domain_expect_tests(walk->constraints[i].domain, cost, shape->vault, batch->arena);
    }
    Store *store = shape->vault->store;
    bool is_large = cost > store_threshold(store, FEWEST_LOOKS_FOR_THREADS);
    pool_run(is_large ? store->pool : NULL, batch->count, search_page, batch);
    return batch->count > 0;
}

// Of a shared set, at least the part that is in the domain; nothing if there is none.
static Set narrow_to_domain(Vault *vault, Set set, const Domain *domain) {
    // Storing what two large sets have in common would cost more than it saves the executor.
    bool are_large = set_is_large(set) && set_is_large(domain->set);
    return vault_combine(vault, are_large ? SET_OVERLAP : SET_INTERSECT, set, domain->set);
}

static Set narrow(const Walk *walk, Set set) {
    const Constraint *last = walk->constraints + walk->constraint_count;
    if (walk->constraint_count == 0 || (--last)->position < walk->width || set_is_single(set)) {
        return set;
    }
    return narrow_to_domain(walk->archive->shape.vault, set, last->domain);
}

static void select_candidates(const Walk *walk, const Search *search, Table *selected) {
    Page *page = search->visit.page;
    for (size_t word = 0; word * 64 < page->row_count; word++) {
        for (uint64_t bits = search->candidates[word]; bits; bits &= bits - 1) {
            size_t row = word * 64 + (size_t)__builtin_ctzll(bits);
            Set set = narrow(walk, page_set(&walk->archive->shape, page->rows, row));
            if (set != SET_EMPTY) {
                table_append_shared(selected, table_row(page->rows, row), set);
            }
        }
    }
    page->has_all_sets |= tests_all_sets(walk);
}

void selection_run(const Selection *selection, Table *rows, Budget *budget) {
    Walk walk;
    walk_start(&walk, selection, UINT64_MAX);
    SearchBatch batch;
    batch.walk = &walk;
    batch.arena = selection->arena;
    uint64_t scanned = 0;
    while (!budget->is_spent && !(selection->needs_one_row && rows->count > 0) &&
           search_pages(&walk, &batch, selection->needs_one_row ? 1 : PAGES_PER_BATCH)) {
        for (const Search *search = batch.searches;
             search < batch.searches + batch.count && !budget->is_spent; search++) {
            size_t expanded = search->must_expand ? search->visit.page->row_count : 0;
            uint64_t selected = table_work(rows);
            select_candidates(&walk, search, rows);
            budget_spend(budget,
                         expanded + table_work(rows) - selected + search->seen / LOOKS_PER_ROW);
            scanned += search->visit.approach <= APPROACH_LEADS ? search->seen : 0;
        }
    }
    if (walk.locator) {
        budget_spend(budget, locator_charge(walk.locator, walk.archive, scanned) / LOOKS_PER_ROW);
    }
}

void selection_thin(const Selection *selection, Table *rows) {
    for (uint32_t i = 0; i <= rows->width; i++) {
        const Domain *domain = selection->domains[i];
        if (!domain) {
            continue;
        }
        Screen screen;
        screen_open(&screen, domain);
        size_t kept = 0;
        rows->tuples = 0;
        for (size_t row = 0; row < rows->count; row++) {
            Set set = table_set(rows, row);
            if (i == rows->width) {
                set = narrow_to_domain(selection->archive->shape.vault, set, domain);
            } else if (!screen_passes(&screen, table_row(rows, row)[i])) {
                continue;
            }
            row_put(table_row(rows, kept), table_row(rows, row), rows->width, set);
            rows->tuples += set_count(set);
            rows->shares[0].holds_shared |= set_is_shared(set);
            kept += set != SET_EMPTY;
        }
        rows->count = (uint32_t)kept;
    }
}
