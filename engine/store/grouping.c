#include "store/grouping.h"

enum {
    ROWS_PER_TASK = 256
};

typedef struct Enrolment {
    const Grouping *grouping;
    Sink *sink;
    const Table *source;
    Layout layout;
    const Table *rows; // the source itself, or what it has gained
    size_t first;
} Enrolment;

static void enrol(const Enrolment *enrolment, Lane *lane, const uint32_t *row, uint32_t number) {
    Columns columns = enrolment->grouping->columns;
    Layout layout = enrolment->layout;
    uint32_t tuple[MOST_COLUMNS];
    uint32_t values[MOST_COLUMNS];
    values[0] = 0;
    tuple_from_key(tuple, layout.keys, row);
    bool has_value = columns & column_bit(layout.value);
    SetReader reader;
    set_read(&reader, has_value ? row_set(row, enrolment->source->width) : set_of(0));
    while (set_next_run(&reader, enrolment->source->store->kernels)) {
        for (uint32_t i = 0; i < reader.count; i++) {
            tuple[layout.value] = reader.values[i];
            key_from_tuple(values, columns, tuple);
            uint32_t digest = grouping_digest(values, columns_count(columns));
            lane_add(lane, &digest, 1, set_of(number));
        }
    }
}

static void enrol_rows(void *context, size_t task, unsigned worker) {
    const Enrolment *enrolment = context;
    const Table *rows = enrolment->rows;
    size_t first = enrolment->first + task * ROWS_PER_TASK;
    size_t count = rows->count - first < ROWS_PER_TASK ? rows->count - first : ROWS_PER_TASK;
    Lane *lane = &enrolment->sink->rows.lanes[worker];
    if (rows == enrolment->source) {
        for (size_t i = first; i < first + count; i++) {
            enrol(enrolment, lane, table_row(rows, i), (uint32_t)i);
        }
        return;
    }
    uint32_t numbers[ROWS_PER_TASK];
    table_find_all(enrolment->source, table_row(rows, first), rows->width + SET_WORDS, count,
                   numbers);
    for (size_t i = 0; i < count; i++) {
        if (numbers[i] < enrolment->grouping->covered) {
            enrol(enrolment, lane, table_row(rows, first + i), numbers[i]);
        }
    }
}

static void run_enrolment(Enrolment enrolment) {
    size_t tasks = (enrolment.rows->count - enrolment.first + ROWS_PER_TASK - 1) / ROWS_PER_TASK;
    Feed feed = {.target = enrolment.grouping->table,
                 .task = enrol_rows,
                 .context = &enrolment,
                 .task_count = tasks};
    if (tasks > 0) {
        sink_run(enrolment.sink, &feed);
    }
}

void grouping_extend(Grouping *grouping, Sink *sink, const Table *source, Layout layout) {
    run_enrolment((Enrolment){grouping, sink, source, layout, source, grouping->covered});
    grouping->covered = source->count;
}

void grouping_absorb(Grouping *grouping, Sink *sink, Table *source, Layout layout,
                     const Table *added) {
    table_index(source);
    run_enrolment((Enrolment){grouping, sink, source, layout, added, 0});
}
