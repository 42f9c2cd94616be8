#include "update/walk.h"

enum {
    // Finding the rows of one value of the first column costs about as much as looking at this
    // many.
    ROWS_PER_SEARCH = 8,
    // The same for another column, through a locator.
    ROWS_PER_LOCATING = 32,
    FEWEST_ROWS_TO_LOCATE = 1 << 12,
    // Listing this many values costs as much as looking at one row.
    VALUES_PER_ROW = 4
};

// Returns false if that would cost more than the limit.
static bool consult_locator(Walk *walk, const Selection *selection, uint64_t limit) {
    const Archive *archive = walk->archive;
    const Constraint *best = walk->constraints;
    for (uint32_t i = 1; i < walk->constraint_count; i++) {
        const Constraint *other = &walk->constraints[i];
        best = set_count(other->domain->set) < set_count(best->domain->set) ? other : best;
    }
    Domain *domain = selection->domains[best->position];
    uint64_t rows = walk->leads ? walk->lead_count * ROWS_PER_SEARCH : archive->rows;
    if (archive->rows < store_threshold(archive->shape.vault->store, FEWEST_ROWS_TO_LOCATE) ||
        (uint64_t)set_count(domain->set) * ROWS_PER_LOCATING > rows) {
        return true;
    }
    walk->locator = locators_get(selection->locators, archive, best->position);
    if (!locator_is_built(walk->locator)) {
        return true;
    }
    if (locator_search_cost(walk->locator, domain) <= limit) {
        walk->hits = locator_search(walk->locator, domain, selection->arena);
    }
    return walk->hits != NULL;
}

bool walk_start(Walk *walk, const Selection *selection, uint64_t limit) {
    const Archive *archive = selection->archive;
    walk->archive = archive;
    walk->width = shape_width(&archive->shape);
    walk->constraint_count = 0;
    walk->next_page = 0;
    walk->leads = NULL;
    walk->locator = NULL;
    walk->hits = NULL;
    for (uint32_t i = 0; i <= walk->width; i++) {
        if (selection->domains[i]) {
            Constraint *constraint = &walk->constraints[walk->constraint_count++];
            constraint->position = i;
            constraint->domain = selection->domains[i];
        }
    }
    if (walk->width > 0 && selection->domains[0] &&
        set_count(selection->domains[0]->set) <= archive->rows) {
        if (set_count(selection->domains[0]->set) / VALUES_PER_ROW > limit) {
            return false;
        }
        walk->leads = domain_members(selection->domains[0], archive->shape.vault, selection->arena);
        walk->lead_count = set_count(selection->domains[0]->set);
    }
    return walk->constraint_count == 0 || consult_locator(walk, selection, limit);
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
    return true;
}

// Of those that the page before the next may have.
static size_t count_leads(const Walk *walk) {
    const Pages *pages = &walk->archive->pages;
    if (walk->next_page == pages->count) {
        return walk->lead_count;
    }
    uint32_t last = pages->items[walk->next_page]->first_key[0];
    size_t count = sorted_rank(walk->leads, walk->lead_count, last);
    return count + (count < walk->lead_count && walk->leads[count] == last);
}

static bool passes_filters(const Walk *walk, const Page *page) {
    for (uint32_t i = 0; i < walk->constraint_count; i++) {
        const Constraint *constraint = &walk->constraints[i];
        if (!filters_overlap(&page->filters[constraint->position], &constraint->domain->filter)) {
            return false;
        }
    }
    return true;
}

static Visit plan_visit(const Walk *walk, Page *page) {
    Visit visit = {page, APPROACH_SCAN, .count = page->row_count};
    if (walk->leads && (walk->width == 1 || page->first_key[0] != walk->leads[0])) {
        Visit search = {page, APPROACH_LEADS, count_leads(walk), .leads = walk->leads};
        visit = visit_cost(&search) < visit.count ? search : visit;
    }
    Visit located = {page, .approach = page->lineage.is_edited ? APPROACH_KEYS : APPROACH_PLACES};
    if (walk->hits && hits_in_page(walk->hits, page, &located.hits)) {
        size_t gains = page->lineage.gains.count;
        located.count = located.hits.count + (gains ? gains / walk->width : 0);
        visit = visit_cost(&located) <= visit_cost(&visit) ? located : visit;
    }
    return visit;
}

bool walk_next(Walk *walk, Visit *visit) {
    while (walk->next_page < walk->archive->pages.count && (!walk->leads || skip_to_lead(walk))) {
        Page *page = walk->archive->pages.items[walk->next_page++];
        if (passes_filters(walk, page)) {
            *visit = plan_visit(walk, page);
            if (visit->count > 0) {
                return true;
            }
        }
    }
    return false;
}

uint64_t visit_cost(const Visit *visit) {
    bool searches = visit->approach == APPROACH_LEADS || visit->approach == APPROACH_KEYS;
    return searches ? visit->count * ROWS_PER_SEARCH : visit->count;
}
