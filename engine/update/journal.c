#include "update/journal.h"

#include "base/radix.h"

static void add_rows(RowList *list, const uint32_t *rows, size_t count, uint32_t arity) {
    vec_append(&list->values, rows, count * arity);
    list->count += count;
}

void journal_add(Journal *journal, bool removes, const uint32_t *rows, size_t count,
                 uint32_t arity) {
    if (removes != journal->turns.count % 2) {
        vec_push(&journal->turns, journal->rows.count);
    }
    journal->source = 0;
    add_rows(&journal->rows, rows, count, arity);
}

void journal_replace(Journal *journal) {
    journal_free(journal);
    journal->replaces = true;
}

void journal_drain(Journal *journal, uint32_t arity, RowList *inserted, RowList *removed) {
    if (journal->turns.count == 0) {
        *inserted = journal->rows;
        *journal = (Journal){0};
        return;
    }
    size_t count = journal->rows.count;
    size_t stride = arity + 1;
    U32Vec entries = {0};
    for (size_t row = 0, turn = 0; row < count; row++) {
        while (turn < journal->turns.count && journal->turns.items[turn] == row) {
            turn++;
        }
        vec_append(&entries, arity ? journal->rows.values.items + row * arity : NULL, arity);
        vec_push(&entries, turn % 2);
    }
    sort_records(entries.items, count, stride, arity);
    for (size_t row = 0; row < count; row++) {
        const uint32_t *entry = entries.items + row * stride;
        if (row + 1 == count || compare_words(entry, entry + stride, arity) != 0) {
            add_rows(entry[arity] ? removed : inserted, entry, 1, arity);
        }
    }
    vec_free(&entries);
    journal_free(journal);
}

void journal_free(Journal *journal) {
    vec_free(&journal->rows.values);
    vec_free(&journal->turns);
    *journal = (Journal){0};
}
