#include "explain/history.h"

static Ledger *ledger_of(const History *history, uint32_t relation, bool ever) {
    return &history->ledgers[2 * (size_t)relation + ever];
}

static bool add_arrival(void *context, const FlowlogValue *row) {
    const RoundObserver *observer = context;
    Ledger *ledger = ledger_of(observer->context, observer->relation, true);
    if (ledger->row_count == 0) {
        ledger->run_column = observer->set_column;
    }
    ledger_add(ledger, row, observer->round);
    return true;
}

static bool add_result(void *ledger, const FlowlogValue *row) {
    ledger_add(ledger, row, 0);
    return true;
}

void history_record(History *history, uint32_t relation) {
    const Program *program = history->program;
    bool *needed = mem_zalloc(program->relation_count, sizeof *needed);
    needed[relation] = true;
    program_mark_needed(program, needed);
    history->ledgers = mem_zalloc(2 * (size_t)program->relation_count, sizeof(Ledger));
    for (uint32_t i = 0; i < program->relation_count; i++) {
        uint32_t arity = program->relations[i].arity;
        *ledger_of(history, i, false) = *ledger_of(history, i, true) =
            (Ledger){.arity = arity, .run_column = arity - 1};
        if (needed[i]) {
            evaluator_want(history->evaluator, i);
        }
    }
    mem_free(needed);
    RoundObserver observer = {.visit = add_arrival, .context = history};
    evaluator_observe(history->evaluator, &observer);
    evaluator_run(history->evaluator);
    evaluator_observe(history->evaluator, NULL);
}

// Where no row was ever replaced, the arrivals are the result.
Ledger *history_ledger(const History *history, uint32_t relation, bool ever) {
    uint64_t size = evaluator_size(history->evaluator, relation);
    Ledger *arrivals = ledger_of(history, relation, true);
    if (arrivals->row_count > 0 && (ever || arrivals->row_count == size)) {
        return arrivals;
    }
    Ledger *results = ledger_of(history, relation, false);
    if (results->row_count == 0 && size > 0) {
        evaluator_scan(history->evaluator, relation, add_result, results);
    }
    return results;
}

typedef struct Sorting {
    const Relation *relation;
    const Values *values;
} Sorting;

static int compare_rows(const void *left_row, const void *right_row, void *context) {
    const Sorting *sorting = context;
    const Relation *relation = sorting->relation;
    const Value *left = left_row;
    const Value *right = right_row;
    int order = compare_u32(&left[relation->arity], &right[relation->arity]);
    for (uint32_t i = 0; !order && i < relation->arity; i++) {
        order = value_compare(sorting->values, relation->columns[i].type, left[i], right[i]);
    }
    return order;
}

U32Vec history_find(const History *history, uint32_t relation, bool ever, RowPattern pattern) {
    Sorting sorting = {&history->program->relations[relation], history->values};
    U32Vec rows = {0};
    uint64_t count =
        ledger_search(history_ledger(history, relation, ever), pattern, UINT64_MAX, &rows);
    if (rows.count > 0) {
        qsort_r(rows.items, count, (sorting.relation->arity + 1) * sizeof(Value), compare_rows,
                &sorting);
    }
    return rows;
}

void history_free(History *history) {
    for (size_t i = 0; i < 2 * (size_t)history->program->relation_count; i++) {
        ledger_free(&history->ledgers[i]);
    }
    mem_free(history->ledgers);
}
