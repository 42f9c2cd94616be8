#include "store/merge.h"

#include "store/set_algebra.h"

enum {
    // Sharing a set makes its next small addition copy all of it. For a set of more than this
    // size, that has to be spread over more rows.
    CHEAP_COPY_BYTES = 4096,
    SIGHTINGS_FOR_COSTLY_COPY = 6,
    GROWTH_FOR_WHOLE_NEWS = 3
};

Set merge_best(const Table *table, const Kernels *kernels, Set best, Set candidates) {
    if (set_is_single(candidates) && best != SET_EMPTY) {
        bool wins =
            table->prefers(table->preference, set_single_value(candidates), set_single_value(best));
        return wins ? candidates : best;
    }
    SetReader reader;
    for (set_read(&reader, candidates); set_next_run(&reader, kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            if (best == SET_EMPTY ||
                table->prefers(table->preference, reader.values[i], set_single_value(best))) {
                best = set_of(reader.values[i]);
            }
        }
    }
    return best;
}

static Set merge_preferred(Table *target, Worker *worker) {
    Set *operands = worker->operands.items;
    Set best = operands[0];
    for (size_t i = 1; i < worker->operands.count; i++) {
        best = merge_best(target, worker->kernels, best, operands[i]);
    }
    Set added = best == operands[0] ? SET_EMPTY : best;
    target->shares[worker->number].added += set_count(best) - set_count(operands[0]);
    operands[0] = best;
    return added;
}

// The union of a row's set and what is new in `incoming`. Uses up the row's set.
static Set grow_set(SetPool *pool, Worker *worker, Set old, Set incoming, Set added) {
    if (set_is_shared(incoming) && set_count(incoming) == set_count(old) + set_count(added)) {
        set_pool_release(pool, old);
        return incoming;
    }
    Set grown = set_pool_extend(pool, worker->kernels, old, added);
    if (!set_is_large(grown)) {
        return grown;
    }
    bool costly = set_bytes(grown) > CHEAP_COPY_BYTES + (size_t)set_count(added) * sizeof(Block);
    // A row's first set may have been sighted just now, on its way here.
    uint32_t sightings = costly                                       ? SIGHTINGS_FOR_COSTLY_COPY
                         : old == SET_EMPTY && set_is_owned(incoming) ? 3
                                                                      : 2;
    if (!worker_sights(worker, grown, sightings)) {
        return grown;
    }
    Set shared = worker_share(worker, grown);
    set_pool_release(pool, grown);
    return shared;
}

// Whether other rows are likely to have these same operands.
static bool may_recur(const SetVec *operands) {
    if (set_has_body(operands->items[0])) {
        return set_is_shared(operands->items[0]);
    }
    for (size_t i = 1; i < operands->count; i++) {
        if (set_is_large(operands->items[i])) {
            return true;
        }
    }
    return false;
}

// A row's set after a merge, and what to report as new.
typedef struct Outcome {
    Set grown;
    Set news;
} Outcome;

// What is new in a set that has multiplied is nearly the whole set, which is stored already.
static bool stands_for_news(const Table *target, uint32_t old_count, Set grown) {
    return !target->needs_exact_news && set_is_shared(grown) &&
           old_count < set_count(grown) / GROWTH_FOR_WHOLE_NEWS;
}

static Outcome unite_operands(Table *target, Worker *worker) {
    SetPool *pool = &target->shares[worker->number].pool;
    const Set *operands = worker->operands.items;
    size_t count = worker->operands.count;
    Set old = operands[0];
    for (size_t i = 1; count > 2 && i < count; i++) {
        set_union_add(&worker->sum, operands[i] == old ? SET_EMPTY : operands[i]);
    }
    Set incoming = count == 2 ? operands[1] : set_union_finish(&worker->sum);
    if (stands_for_news(target, set_count(old), incoming) &&
        set_subtract(worker->kernels, old, incoming, &worker->difference) == SET_EMPTY) {
        set_pool_release(pool, old);
        return (Outcome){incoming, incoming};
    }
    Set added = set_subtract(worker->kernels, incoming, old, &worker->difference);
    return (Outcome){added == SET_EMPTY ? old : grow_set(pool, worker, old, incoming, added),
                     added};
}

Set merge_operands(Table *target, Worker *worker) {
    if (target->prefers) {
        return merge_preferred(target, worker);
    }
    Set *operands = worker->operands.items;
    size_t count = worker->operands.count;
    if (count == 2 && operands[0] == operands[1]) {
        return SET_EMPTY;
    }
    uint32_t old_count = set_count(operands[0]);
    Outcome outcome = {operands[1], operands[1]};
    if (count > 2 || old_count > 0 || set_is_owned(operands[1])) {
        bool recurs = may_recur(&worker->operands);
        const Set *known = recurs ? memo_find(&worker->memo, operands, count) : NULL;
        outcome = known ? (Outcome){known[0], known[1]} : unite_operands(target, worker);
        if (stands_for_news(target, old_count, outcome.grown)) {
            outcome.news = outcome.grown;
        }
        if (recurs && !known && !set_is_owned(outcome.grown)) {
            outcome.news = worker_share(worker, outcome.news);
            memo_add(&worker->memo, operands, count, outcome.grown, outcome.news);
        }
    }
    TableShare *share = &target->shares[worker->number];
    share->holds_shared |= set_is_shared(outcome.grown);
    share->added += set_count(outcome.grown) - old_count;
    operands[0] = outcome.grown;
    return outcome.news;
}
