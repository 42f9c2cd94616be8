#include "update/ranks.h"

#include "state/state.h"

uint32_t add_rank_variable(Inquiry *inquiry) {
    Rule *rule = &inquiry->rule;
    const Type **types = arena_array(&inquiry->storage, const Type *, rule->variable_count + 1);
    for (uint32_t i = 0; i < rule->variable_count; i++) {
        types[i] = rule->variable_types[i];
    }
    types[rule->variable_count] = type_primitive(TYPE_UNSIGNED);
    rule->variable_types = types;
    return rule->variable_count++;
}

Arguments append_rank(Inquiry *inquiry, Arguments arguments, uint32_t rank) {
    uint32_t column = rank_column(arguments.count);
    Argument *items = arena_array(&inquiry->storage, Argument, column + 1);
    for (uint32_t i = 0; i < column; i++) {
        items[i] = arguments.count ? arguments.items[i] : (Argument){ARGUMENT_CONSTANT, 0};
    }
    items[column] = (Argument){ARGUMENT_VARIABLE, rank};
    return (Arguments){items, column + 1};
}

// Does so for the derivations from `first` to `end`, which have one key.
static void follow_key(Timeline timeline, const Table *derivations, size_t first, size_t end,
                       uint32_t gap, Table *found) {
    Vault *vault = timeline.tuples->shape.vault;
    uint32_t width = found->width;
    const uint32_t *key = table_row(derivations, first);
    SetUnion *sum = &vault->store->workers->sum;
    for (size_t i = first; i < end; i++) {
        set_union_add(sum, table_set(derivations, i));
    }
    Set open = vault_share(vault, set_union_finish(sum)); // neither found nor arrived so far
    open = vault_combine(vault, SET_INTERSECT, open, archive_get(timeline.tuples, key));
    if (open == SET_EMPTY) {
        return;
    }
    Cursor cursor = archive_seek(timeline.history, key, width);
    const uint32_t *arrival = cursor_take(&cursor, key, width);
    for (size_t i = first; i < end && open != SET_EMPTY; i++) {
        uint64_t least = (uint64_t)table_row(derivations, i)[width] + gap;
        for (; open != SET_EMPTY && arrival && arrival[width] < least;
             arrival = cursor_take(&cursor, key, width)) {
            open = vault_combine(vault, SET_SUBTRACT, open, row_set(arrival, width + 1));
        }
        Set later = vault_combine(vault, SET_INTERSECT, open,
                                  vault_share(vault, table_set(derivations, i)));
        if (later != SET_EMPTY) {
            open = vault_combine(vault, SET_SUBTRACT, open, later);
            table_append_shared(found, key, later);
        }
    }
}

void find_later_arrivals(Timeline timeline, Table *derivations, uint32_t gap, Table *found) {
    table_sort(derivations);
    for (size_t first = 0, end = 0; first < derivations->count; first = end) {
        while (
            end < derivations->count &&
            keys_equal(table_row(derivations, end), table_row(derivations, first), found->width)) {
            end++;
        }
        follow_key(timeline, derivations, first, end, gap, found);
    }
}
