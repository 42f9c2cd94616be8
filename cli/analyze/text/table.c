#include "text/table.h"

#include "base/map.h"
#include "text/wording.h"

#include <string.h>

// A distinct value of one column.
typedef struct Entry {
    FlowlogValue value;
    int64_t number; // what it is sorted by first; 0 for text
    const char *text;
} Entry;

static bool add_row(void *context, const FlowlogValue *row) {
    Table *table = context;
    vec_append(&table->cells, row, table->arity);
    table->count++;
    return true;
}

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left;
    const Entry *b = right;
    return a->number != b->number ? (a->number > b->number) * 2 - 1 : strcmp(a->text, b->text);
}

// Replaces the column's values by indexes into the table's texts, in the order of those texts.
static void rank_column(Table *table, FlowlogEngine *engine, const FlowlogRelation *relation,
                        size_t column, TableOrder order) {
    bool numeric =
        order == TABLE_BY_MEANING && flowlog_column_type(relation, column) == FLOWLOG_NUMBER;
    Map ranks = {0};
    VEC(Entry) entries = {0};
    for (size_t at = column; at < table->cells.count; at += table->arity) {
        FlowlogValue value = table->cells.items[at];
        if (map_add(&ranks, value)) {
            const char *text = flowlog_value_text(engine, relation, column, value);
            if (!text) {
                heap_fail();
            }
            vec_push(&entries, (Entry){value, numeric ? (int32_t)value : 0,
                                       arena_string(&table->arena, text)});
        }
    }
    vec_sort(&entries, compare_entries);
    vec_each (entry, &entries) {
        map_put(&ranks, entry->value, table->texts.count);
        vec_push(&table->texts, entry->text);
    }
    for (size_t at = column; at < table->cells.count; at += table->arity) {
        table->cells.items[at] = (uint32_t)map_get(&ranks, table->cells.items[at], 0);
    }
    map_free(&ranks);
    vec_free(&entries);
}

// A stable counting sort. Going from the last column to the first, it sorts the rows.
static void sort_by_column(Table *table, size_t column) {
    size_t *starts = mem_zalloc(table->texts.count + 1, sizeof *starts);
    for (size_t at = column; at < table->cells.count; at += table->arity) {
        starts[table->cells.items[at] + 1] += table->arity;
    }
    for (size_t rank = 0; rank < table->texts.count; rank++) {
        starts[rank + 1] += starts[rank];
    }
    uint32_t *sorted = mem_alloc(table->cells.count, sizeof *sorted);
    for (size_t at = 0; at < table->cells.count; at += table->arity) {
        size_t *start = &starts[table->cells.items[at + column]];
        memcpy(sorted + *start, table->cells.items + at, table->arity * sizeof *sorted);
        *start += table->arity;
    }
    mem_free(starts);
    mem_free(table->cells.items);
    table->cells.items = sorted;
    table->cells.capacity = table->cells.count;
}

void table_read(Table *table, FlowlogEngine *engine, const char *relation, TableOrder order) {
    *table = (Table){0};
    const FlowlogRelation *found = flowlog_find_relation(engine, relation);
    if (!found) {
        return;
    }
    table->arity = flowlog_relation_arity(found);
    vec_reserve(&table->cells, flowlog_size(engine, found) * table->arity);
    if (flowlog_scan(engine, found, add_row, table) != FLOWLOG_OK) {
        heap_fail();
    }
    for (size_t column = table->arity; column-- > 0;) {
        rank_column(table, engine, found, column, order);
        sort_by_column(table, column);
    }
}

uint32_t table_number(const Table *table, size_t row, size_t column) {
    return (uint32_t)strtoul(table_text(table, row, column), NULL, 10);
}

Place table_place(const Table *table, size_t row, size_t column) {
    return (Place){table_text(table, row, column), table_number(table, row, column + 1),
                   table_number(table, row, column + 2)};
}

// How many rows compare to the symbols as less than `limit`.
static size_t count_below(const Table *table, const char *first, const char *second, int limit) {
    size_t low = 0;
    for (size_t high = table->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = strcmp(table_text(table, middle, 0), first);
        order = order || !second ? order : strcmp(table_text(table, middle, 1), second);
        if (order < limit) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

RowRange table_find(const Table *table, const char *first, const char *second) {
    return (RowRange){count_below(table, first, second, 0), count_below(table, first, second, 1)};
}

void table_add_line(const Table *table, size_t row, Text *out) {
    for (size_t column = 0; column < table->arity; column++) {
        text_add(out, column ? "\t" : "");
        add_safely(out, table_text(table, row, column));
    }
    text_add(out, table->arity ? "\n" : "()\n");
}

void table_free(Table *table) {
    vec_free(&table->cells);
    vec_free(&table->texts);
    arena_free(&table->arena);
}
