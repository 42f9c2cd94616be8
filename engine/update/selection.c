#include "update/selection.h"

enum {
    // Finding the rows of one value of the first column costs about as much as looking at this
    // many.
    ROWS_PER_SEARCH = 8,
    // The same for another column, through a locator.
    ROWS_PER_LOCATING = 32,
    FEWEST_ROWS_TO_LOCATE = 1 << 12,
    // Expanding or selecting a row counts as much as looking at this many.
    LOOKS_PER_ROW = 16
};

// A column that has a domain.
typedef struct Constraint {
    uint32_t position;
    const Domain *domain;
    Screen screen;
} Constraint;

// Goes through the pages that may have a match.
typedef struct Walk {
    const Archive *archive;
    uint32_t width;
    Constraint constraints[MOST_COLUMNS + 1];
    uint32_t constraint_count;
    size_t next_page;
    Page *page;

    // If the first column has a domain that is worth listing: its values that the page and later
    // ones may have, and how many of them the page may have.
    const uint32_t *leads;
    size_t lead_count;
    size_t page_leads;

    // Otherwise, for the column with the smallest domain.
    Locator *locator;
    Hits hits;
    bool is_located; // the page's rows
    PageHits page_hits;
} Walk;

static void consult_locator(Walk *walk, const Selection *selection) {
    const Archive *archive = walk->archive;
    const Constraint *best = walk->constraints;
    for (uint32_t i = 1; i < walk->constraint_count; i++) {
        const Constraint *other = &walk->constraints[i];
        best = set_count(other->domain->set) < set_count(best->domain->set) ? other : best;
    }
    Domain *domain = selection->domains[best->position];
    if (archive->rows < store_threshold(archive->shape.vault->store, FEWEST_ROWS_TO_LOCATE) ||
        (uint64_t)set_count(domain->set) * ROWS_PER_LOCATING > archive->rows) {
        return;
    }
    walk->locator = locators_get(selection->locators, archive, best->position);
    if (locator_is_built(walk->locator)) {
        const uint32_t *values = domain_members(domain, archive->shape.vault, selection->arena);
        walk->hits = locator_search(walk->locator, values, set_count(domain->set));
    }
}

static void walk_start(Walk *walk, const Selection *selection) {
    const Archive *archive = selection->archive;
    walk->archive = archive;
    walk->width = shape_width(&archive->shape);
    walk->constraint_count = 0;
    walk->next_page = 0;
    walk->leads = NULL;
    walk->locator = NULL;
    walk->hits = (Hits){0};
    walk->page_hits = (PageHits){0};
    for (uint32_t i = 0; i <= walk->width; i++) {
        if (selection->domains[i]) {
            Constraint *constraint = &walk->constraints[walk->constraint_count++];
            constraint->position = i;
            constraint->domain = selection->domains[i];
            screen_open(&constraint->screen, constraint->domain->set);
        }
    }
    if (walk->width > 0 && selection->domains[0] &&
        set_count(selection->domains[0]->set) <= archive->rows) {
        walk->leads = domain_members(selection->domains[0], archive->shape.vault, selection->arena);
        walk->lead_count = set_count(selection->domains[0]->set);
    } else if (walk->constraint_count > 0) {
        consult_locator(walk, selection);
    }
}

// Moves to the next page whose keys span a value of the first column's domain.
static bool skip_to_lead(Walk *walk) {
    const Pages *pages = &walk->archive->pages;
    size_t passed =
        sorted_rank(walk->leads, walk->lead_count, pages->items[walk->next_page]->first_key[0]);
    walk->leads += passed;
    walk->lead_count -= passed;
    if (walk->lead_count == 0) {
        return false;
    }
    if (walk->next_page + 1 < pages->count &&
        pages->items[walk->next_page + 1]->first_key[0] < walk->leads[0]) {
        walk->next_page = archive_find_page(walk->archive, walk->leads, 1);
    }
    walk->page_leads = walk->lead_count;
    if (walk->next_page + 1 < pages->count) {
        uint32_t last = pages->items[walk->next_page + 1]->first_key[0];
        walk->page_leads = sorted_rank(walk->leads, walk->lead_count, last);
        walk->page_leads +=
            walk->page_leads < walk->lead_count && walk->leads[walk->page_leads] == last;
    }
    return true;
}

static bool walk_next(Walk *walk) {
    while (walk->next_page < walk->archive->pages.count && (!walk->leads || skip_to_lead(walk))) {
        walk->page = walk->archive->pages.items[walk->next_page++];
        uint32_t i = 0;
        while (i < walk->constraint_count &&
               filters_overlap(&walk->page->filters[walk->constraints[i].position],
                               &walk->constraints[i].domain->filter)) {
            i++;
        }
        if (i == walk->constraint_count) {
            walk->is_located = hits_in_page(&walk->hits, walk->page, &walk->page_hits);
            return true;
        }
    }
    return false;
}

// Whether to search the page for each value of the first column, instead of looking at every row.
static bool searches(const Walk *walk) {
    return walk->leads && walk->page_leads * ROWS_PER_SEARCH < walk->page->row_count &&
           (walk->width == 1 || walk->page->first_key[0] != walk->leads[0]);
}

uint64_t selection_cost(const Selection *selection, uint64_t limit) {
    Walk walk;
    walk_start(&walk, selection);
    if (walk.constraint_count == 0) {
        return selection->needs_one_row ? 1 : selection->archive->rows * LOOKS_PER_ROW;
    }
    uint64_t cost = 0;
    while (cost < limit && walk_next(&walk)) {
        cost += walk.is_located   ? walk.page_hits.count
                : searches(&walk) ? walk.page_leads * ROWS_PER_SEARCH
                                  : walk.page->row_count;
    }
    vec_free(&walk.hits.places);
    return cost;
}

static inline Set narrow(const Walk *walk, const Constraint *constraint, Set set) {
    if (set_is_single(set)) {
        return screen_passes(&constraint->screen, set_single_value(set)) ? set : SET_EMPTY;
    }
    if (constraint->screen.view.count == 1) {
        return set_contains(set, constraint->screen.least) ? constraint->domain->set : SET_EMPTY;
    }
    // Storing what two large sets have in common would cost more than it saves the executor.
    bool are_large = set_is_large(set) && set_is_large(constraint->domain->set);
    return vault_combine(walk->archive->shape.vault, are_large ? SET_OVERLAP : SET_INTERSECT, set,
                         constraint->domain->set);
}

static inline void select_row(const Walk *walk, const Table *rows, size_t row, Table *selected) {
    const uint32_t *key = table_row(rows, row);
    const Constraint *constraint = walk->constraints;
    const Constraint *end = constraint + walk->constraint_count;
    for (; constraint < end && constraint->position < walk->width; constraint++) {
        if (!screen_passes(&constraint->screen, key[constraint->position])) {
            return;
        }
    }
    Set set = table_set(rows, row);
    set = constraint < end && !is_ticket(set) ? set : page_set(&walk->archive->shape, rows, row);
    set = constraint < end ? narrow(walk, constraint, set) : set;
    if (set != SET_EMPTY) {
        table_append_shared(selected, key, set);
    }
}

// Returns the number of rows that it looked at.
static size_t select_rows(const Walk *walk, Table *selected) {
    const Table *rows = page_rows(&walk->archive->shape, walk->page);
    if (walk->is_located) {
        for (size_t i = 0; i < walk->page_hits.count; i++) {
            select_row(walk, rows, place_row(walk->page_hits.places[i]), selected);
        }
        return walk->page_hits.count;
    }
    if (!searches(walk)) {
        for (size_t row = 0; row < rows->count; row++) {
            select_row(walk, rows, row, selected);
        }
        return rows->count;
    }
    size_t seen = walk->page_leads;
    for (const uint32_t *lead = walk->leads; lead < walk->leads + walk->page_leads; lead++) {
        for (size_t row = rows_below(rows, lead, 1);
             row < rows->count && *table_row(rows, row) == *lead; row++, seen++) {
            select_row(walk, rows, row, selected);
        }
    }
    return seen;
}

void selection_run(const Selection *selection, Table *rows, Budget *budget) {
    Walk walk;
    walk_start(&walk, selection);
    uint64_t scanned = 0;
    while (!budget->is_spent && !(selection->needs_one_row && rows->count > 0) &&
           walk_next(&walk)) {
        size_t expanded = walk.page->rows ? 0 : walk.page->row_count;
        size_t selected = rows->count;
        size_t seen = select_rows(&walk, rows);
        budget_spend(budget, expanded + rows->count - selected + seen / LOOKS_PER_ROW);
        scanned += walk.is_located ? 0 : seen;
    }
    vec_free(&walk.hits.places);
    if (walk.locator) {
        budget_spend(budget, locator_charge(walk.locator, walk.archive, scanned) / LOOKS_PER_ROW);
    }
}
