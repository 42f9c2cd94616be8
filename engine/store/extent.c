#include "store/extent.h"

#include "store/bulk.h"

enum {
    DENSE_VALUES_PER_ROW = 16,
    WORDS_PER_TASK = 1 << 16,
    FEWEST_ROWS_TO_DEMOTE = 1 << 14,
    ROWS_PER_PROMOTED_ROW = 6,
    NEGLIGIBLE_TUPLES = 1 << 12,
    LEAST_BYTES_TO_SHED = 1 << 20
};

static Index *add_index(Extent *extent, Layout layout, const void *owner) {
    Index *index = mem_zalloc(1, sizeof *index);
    index->layout = layout;
    index->owner = owner;
    index->table = table_create(extent->sink->store, columns_count(layout.keys));
    vec_push(&extent->indexes, index);
    return index;
}

static void free_index(Index *index) {
    vec_each (grouping, &index->groupings) {
        grouping_clear(*grouping);
        mem_free(*grouping);
    }
    vec_free(&index->groupings);
    table_destroy(index->table);
    mem_free(index);
}

static void clear_groupings(Index *index) {
    vec_each (grouping, &index->groupings) {
        grouping_clear(*grouping);
    }
}

static void drop_index(Extent *extent, size_t position) {
    free_index(extent->indexes.items[position]);
    Index *last = vec_pop(&extent->indexes);
    extent->indexes.items[position] = last;
    extent->generation++;
}

void extent_drop_derived(Extent *extent) {
    while (extent->indexes.count > 1) {
        drop_index(extent, extent->indexes.count - 1);
    }
    if (extent->indexes.count) {
        clear_groupings(extent_primary(extent));
    }
}

void extent_free(Extent *extent) {
    vec_each (index, &extent->indexes) {
        free_index(*index);
    }
    vec_free(&extent->indexes);
    vec_free(&extent->listed);
    sample_free(&extent->sample);
    *extent = extent_empty(extent->sink, extent->arity);
}

typedef struct Copy {
    uint32_t *to;
    const uint32_t *from;
    size_t words;
} Copy;

static void copy_words(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Copy *copy = context;
    size_t start = task * WORDS_PER_TASK;
    size_t words = copy->words - start < WORDS_PER_TASK ? copy->words - start : WORDS_PER_TASK;
    memcpy(copy->to + start, copy->from + start, words * sizeof(uint32_t));
}

// Most of a long copy's time goes to the faults of new pages, which threads can share.
void extent_list(Extent *extent, const uint32_t *tuples, size_t count) {
    U32Vec *listed = &extent->listed;
    size_t words = count * extent->arity;
    if (words > 0) {
        vec_reserve(listed, words);
        pool_run(extent->sink->store->pool, (words - 1) / WORDS_PER_TASK + 1, copy_words,
                 &(Copy){listed->items + listed->count, tuples, words});
        listed->count += words;
    }
    extent->listed_count += count;
}

void extent_take_list(Extent *extent, U32Vec *tuples, size_t count) {
    if (extent->listed.items) {
        extent_list(extent, tuples->items, count);
        return;
    }
    extent->listed = *tuples;
    extent->listed_count += count;
    *tuples = (U32Vec){0};
}

static void load_listed(Extent *extent) {
    Index *primary = extent_primary(extent);
    U32Vec *listed = &extent->listed;
    extent_drop_derived(extent);
    if (primary->table->count == 0 && extent->arity > 1 && !primary->table->prefers) {
        bulk_fill(primary->table, primary->layout, listed);
    } else {
        convert_tuples(extent->sink, listed->items, extent->listed_count, extent->arity,
                       (Destination){primary->table, primary->layout, NULL});
    }
    vec_free(listed);
    extent->listed_count = 0;
}

Index *extent_settle(Extent *extent, uint32_t value_column) {
    if (extent->indexes.count == 0) {
        Layout layout =
            layout_over(columns_below(extent->arity), extent->arity ? value_column : NO_COLUMN);
        add_index(extent, layout, NULL)->is_built = true;
    }
    if (extent->listed_count) {
        load_listed(extent);
    }
    return extent_primary(extent);
}

static Index *find_index(const Extent *extent, Layout layout, const void *owner) {
    vec_each (index, &extent->indexes) {
        if (layouts_equal((*index)->layout, layout) &&
            ((*index)->owner == owner || index == extent->indexes.items)) {
            return *index;
        }
    }
    return NULL;
}

const Index *extent_find(const Extent *extent, Layout layout) {
    const Index *index = find_index(extent, layout, NULL);
    return index && index->is_built ? index : NULL;
}

const Grouping *index_find_grouping(const Index *index, Columns columns) {
    vec_each (grouping, &index->groupings) {
        if ((*grouping)->columns == columns) {
            return *grouping;
        }
    }
    return NULL;
}

// Such an index changes only when the primary gains rows, and catches up when it is used.
static bool follows_rows(const Extent *extent, const Index *index) {
    return !(layout_columns(index->layout) & column_bit(extent_primary(extent)->layout.value));
}

Index *extent_index(Extent *extent, Layout layout, bool for_lookups, const void *owner) {
    Index *primary = extent_settle(extent, layout.value);
    Index *index = find_index(extent, layout, owner);
    index = index ? index : add_index(extent, layout, owner);
    if (index == primary) {
        if (for_lookups) {
            extent_consolidate(extent);
        }
    } else if (!index->is_built || follows_rows(extent, index)) {
        convert_rows(extent->sink, primary->table, primary->layout, index->covered,
                     (Destination){index->table, layout, NULL});
        index->covered = primary->table->count;
        index->tuples_at_use = index->is_built ? index->tuples_at_use : primary->table->tuples;
        index->is_built = true;
    }
    if (for_lookups) {
        table_index(index->table);
    }
    index->was_used = true;
    index->was_searched |= for_lookups;
    return index;
}

// Only a large grouping is worth a sample, which the planner has mostly taken already.
static size_t expected_groups(Extent *extent, const Index *index, const Grouping *grouping) {
    size_t rows = index->table->count;
    if (grouping->covered > 0 || rows < NEGLIGIBLE_TUPLES) {
        return rows;
    }
    size_t groups = (size_t)sample_spread(extent_sample(extent), grouping->columns).distinct;
    return groups < rows ? groups : rows;
}

const Grouping *extent_grouping(Extent *extent, Index *index, Columns columns) {
    if (index == extent_primary(extent)) {
        extent_consolidate(extent);
    }
    Grouping *grouping = (Grouping *)index_find_grouping(index, columns);
    if (!grouping) {
        grouping = vec_push(&index->groupings, mem_zalloc(1, sizeof *grouping));
        grouping->columns = columns;
    }
    grouping_extend(grouping, index->table, index->layout,
                    expected_groups(extent, index, grouping));
    grouping->was_used = true;
    return grouping;
}

static void shed_groupings(Extent *extent, Index *index, size_t least_bytes) {
    vec_each (slot, &index->groupings) {
        Grouping *grouping = *slot;
        if (!grouping->was_used && grouping_bytes(grouping) >= least_bytes) {
            grouping_clear(grouping);
            extent->generation++;
        }
        grouping->was_used = false;
    }
}

void extent_shed(Extent *extent, bool is_complete) {
    size_t least_bytes = store_threshold(extent->sink->store, LEAST_BYTES_TO_SHED);
    for (size_t i = extent->indexes.count; i-- > 0;) {
        Index *index = extent->indexes.items[i];
        shed_groupings(extent, index, least_bytes);
        bool is_large = table_bytes(index->table) >= least_bytes;
        if (is_large && !index->was_used && i > 0) {
            drop_index(extent, i);
            continue;
        }
        if (is_large && is_complete) {
            table_trim(index->table);
        }
        if (is_large && is_complete && !index->was_searched) {
            table_drop_slots(index->table);
        }
        index->was_used = index->was_searched = false;
    }
}

// An index that turns dense sets inside out costs far more than the primary does. It has to earn
// its place again each time that the relation doubles.
static bool is_outgrown(const Index *primary, const Index *index) {
    const Table *table = primary->table;
    return (index->layout.keys & column_bit(primary->layout.value)) &&
           table->tuples > (uint64_t)table->count * DENSE_VALUES_PER_ROW &&
           table->tuples > 2 * index->tuples_at_use + NEGLIGIBLE_TUPLES;
}

// A grouping on the value column is kept up only for a sparse primary.
static void absorb_in_groupings(Extent *extent, Index *index, const Table *added) {
    vec_each (slot, &index->groupings) {
        Grouping *grouping = *slot;
        if (grouping->covered == 0 || !(grouping->columns & column_bit(index->layout.value))) {
            continue;
        }
        if (index == extent_primary(extent) && table_is_sparse(index->table)) {
            grouping_absorb(grouping, index->table, index->layout, added);
        } else {
            grouping_clear(grouping);
            extent->generation++;
        }
    }
}

void extent_absorb(Extent *extent, const Table *added) {
    const Index *primary = extent_primary(extent);
    vec_each (index, &extent->indexes) {
        absorb_in_groupings(extent, *index, added);
    }
    for (size_t i = extent->indexes.count; i-- > 1;) {
        Index *index = extent->indexes.items[i];
        if (is_outgrown(primary, index)) {
            drop_index(extent, i);
        } else if (!follows_rows(extent, index)) {
            convert_rows(extent->sink, added, primary->layout, 0,
                         (Destination){index->table, index->layout, NULL});
        }
    }
}

bool extent_promote(Extent *extent) {
    Index **indexes = extent->indexes.items;
    Index *primary = indexes[0];
    const Table *table = primary->table;
    if (table->count < store_threshold(table->store, FEWEST_ROWS_TO_DEMOTE)) {
        return false;
    }
    for (size_t i = 1; i < extent->indexes.count; i++) {
        if (indexes[i]->is_built && !indexes[i]->owner &&
            layout_columns(indexes[i]->layout) == layout_columns(primary->layout) &&
            indexes[i]->table->count < table->count / ROWS_PER_PROMOTED_ROW) {
            indexes[0] = indexes[i];
            indexes[i] = primary;
            extent_drop_derived(extent);
            return true;
        }
    }
    return false;
}

Table *extent_replace(Extent *extent, Table *table) {
    Index *primary = extent_primary(extent);
    Table *old = primary->table;
    primary->table = table;
    vec_each (slot, &extent->indexes) {
        Index *index = *slot;
        clear_groupings(index);
        if (index != primary) {
            table_clear(index->table);
            index->is_built = false;
            index->covered = 0;
        }
    }
    extent->sample.population = 0;
    return old;
}

void extent_consolidate(Extent *extent) {
    Index *primary = extent_primary(extent);
    Table *old = primary->table;
    if (!old->may_repeat_keys) {
        return;
    }
    Table *table = table_create(old->store, old->width);
    table->prefers = old->prefers;
    table->preference = old->preference;
    convert_rows(extent->sink, old, primary->layout, 0,
                 (Destination){table, primary->layout, NULL});
    table_swap(old, table);
    table_destroy(table);
    vec_each (index, &extent->indexes) {
        (*index)->covered = 0;
    }
}

Sample *extent_sample(Extent *extent) {
    Sample *sample = &extent->sample;
    uint64_t size = extent_size(extent);
    const Index *primary = extent_primary(extent);
    if (size > 2 * sample->population || size < sample->population / 2) {
        if (primary && !extent->listed_count) {
            sample_table(sample, primary->table, primary->layout, extent->arity);
        } else {
            sample_list(sample, extent->listed.items, extent->listed_count, extent->arity);
        }
    }
    return sample;
}

size_t extent_bytes(const Extent *extent) {
    size_t bytes = extent->listed.count * sizeof(uint32_t);
    vec_each (index, &extent->indexes) {
        bytes += table_bytes((*index)->table);
        vec_each (grouping, &(*index)->groupings) {
            bytes += grouping_bytes(*grouping);
        }
    }
    return bytes;
}
