#include "store/sieve.h"

enum {
    RECORDS_PER_FIRST_SIEVE = 16,
    RECORDS_PER_SIEVE = 256
};

static bool is_known(const Table *target, uint32_t row, Set set) {
    if (row == TABLE_NO_ROW) {
        return false;
    }
    Set old = table_set(target, row);
    if (set == old || !set_is_single(set)) {
        return set == old;
    }
    return target->prefers
               ? old != SET_EMPTY && !target->prefers(target->preference, set_single_value(set),
                                                      set_single_value(old))
               : set_contains(old, set_single_value(set));
}

size_t sieve_records(const Table *target, uint32_t *records, size_t count) {
    size_t stride = target->width + SET_WORDS;
    size_t kept = 0;
    size_t done = 0;
    while (done < count && 2 * kept <= done) {
        uint32_t rows[RECORDS_PER_SIEVE];
        size_t run = done ? RECORDS_PER_SIEVE : RECORDS_PER_FIRST_SIEVE;
        run = run < count - done ? run : count - done;
        table_find_all(target, records + done * stride, stride, run, rows);
        for (size_t i = 0; i < run; i++) {
            set_prefetch(rows[i] == TABLE_NO_ROW ? SET_EMPTY : table_set(target, rows[i]));
        }
        for (size_t i = 0; i < run; i++, done++) {
            const uint32_t *record = records + done * stride;
            Set set = row_set(record, target->width);
            bool is_kept = !is_known(target, rows[i], set);
            row_put(records + kept * stride, record, target->width, set);
            kept += is_kept;
        }
    }
    // The gap is filled from the end.
    size_t moved = count - done < done - kept ? count - done : done - kept;
    if (moved > 0) {
        memcpy(records + kept * stride, records + (count - moved) * stride,
               moved * stride * sizeof *records);
    }
    return kept + count - done;
}
