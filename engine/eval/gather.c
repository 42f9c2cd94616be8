// Runs inner loops for the set of one variable's values, or for whether there is a solution.
//
// Large sets that differ tend to differ little: most are one core and a few more values. Where the
// loops run over such a set, the result for the core is remembered, and only the rest is looped
// over.
#include "eval/recall.h"

#include "store/set_algebra.h"

enum {
    FEWEST_VALUES_FOR_CORE = 128,
    CORES = 3
};

// `known` is part of the result already.
static Set run_inner(const Operation *operation, Frame *frame, Set known) {
    const Operation *inner = operation->inner;
    if (operation->port.meeting == MEET_IGNORE) {
        return known == SET_EMPTY && run_loops(inner, frame) ? SET_EMPTY : set_of(0);
    }
    Scratch *scratch = &frame->scratch[operation->slot];
    if (!scratch->sum) {
        scratch->sum = mem_zalloc(1, sizeof *scratch->sum);
        scratch->sum->kernels = frame->worker->kernels;
    }
    SetUnion *outer = frame->sum;
    frame->sum = scratch->sum;
    set_union_add(frame->sum, known);
    run_loops(inner, frame);
    frame->sum = outer;
    return set_union_finish(scratch->sum);
}

static Set run_over(const Operation *operation, Frame *frame, Set values, Set known) {
    if (values == SET_EMPTY) {
        return known;
    }
    frame->sets[operation->inner->port.input] = values;
    return run_inner(operation, frame, known);
}

// Stands in the memo's key for the set that is looped over, and is like no handle that may be
// there.
static uint64_t core_word(uint64_t core) {
    return core * (SET_TAG_BITS + 1) | SET_TAG_SCRATCH;
}

// Returns the memo's entry, a core and its result, for a core that is nearly all in the set and is
// much of it. Sets `common` to the size of their intersection. Leaves in `inputs` the key of that
// entry, or else of the one to replace.
static Set *find_core(Frame *frame, Inputs *inputs, SetBuffer *buffer, Set set, uint32_t *common) {
    Worker *worker = frame->worker;
    uint64_t weakest = 0;
    uint32_t weakest_count = UINT32_MAX;
    for (uint64_t i = 0; i < CORES; i++) {
        inputs->words[1] = core_word(i);
        Set *entry = memo_find(&worker->memo, inputs->words, inputs->count);
        uint32_t count = entry ? set_count(entry[0]) : 0;
        if (entry && count > set_count(set) / 2 && count / 2 < set_count(set)) {
            *common = count - set_count(set_subtract(worker->kernels, entry[0], set, buffer));
            if (*common > count - count / 8) {
                return entry;
            }
        }
        weakest = count < weakest_count ? i : weakest;
        weakest_count = count < weakest_count ? count : weakest_count;
    }
    inputs->words[1] = core_word(weakest);
    *common = 0;
    return NULL;
}

static void store_core(Frame *frame, const Inputs *inputs, Set core, Set result) {
    Memo *memo = &frame->worker->memo;
    Set *entry = memo_find(memo, inputs->words, inputs->count);
    if (entry) {
        entry[0] = core;
        entry[1] = result;
    } else {
        memo_add(memo, inputs->words, inputs->count, core, result);
    }
}

// A core starts as a whole set, and shrinks to what it has in common with sets that are like it.
static Set run_around_core(const Operation *operation, Frame *frame, Set set) {
    Worker *worker = frame->worker;
    Scratch *scratch = &frame->scratch[operation->slot];
    Inputs inputs;
    frame->sets[operation->inner->port.input] = SET_EMPTY;
    list_memo_words(operation, frame, &inputs);
    if (inputs.count == 0) {
        return run_over(operation, frame, set, SET_EMPTY);
    }
    uint32_t common;
    const Set *entry = find_core(frame, &inputs, &scratch->buffer, set, &common);
    Set core = entry ? entry[0] : set;
    Set result = entry ? entry[1] : SET_EMPTY;
    bool is_new = !entry || common < set_count(core);
    trial_account(&scratch->cores, !is_new);
    if (is_new) {
        core = worker_share(worker, set_intersect(worker->kernels, core, set, &scratch->buffer));
        result = worker_share(worker, run_over(operation, frame, core, SET_EMPTY));
        store_core(frame, &inputs, frame->is_stopped ? SET_EMPTY : core, result);
    }
    return run_over(operation, frame, set_subtract(worker->kernels, set, core, &scratch->buffer),
                    result);
}

static Set gather(const Operation *operation, Frame *frame) {
    Set *input = operation->is_distributive ? &frame->sets[operation->inner->port.input] : NULL;
    if (!input ||
        set_count(*input) <
            store_threshold(frame->worker->store, FEWEST_VALUES_FOR_CORE) + SET_LARGE ||
        !trial_is_awake(&frame->scratch[operation->slot].cores)) {
        return run_inner(operation, frame, SET_EMPTY);
    }
    Set set = *input;
    Set result = run_around_core(operation, frame, set);
    *input = set;
    return result;
}

bool run_gather(const Operation *operation, Frame *frame) {
    Inputs inputs;
    const Set *known = recall(operation, frame, false, &inputs);
    Set result = known ? known[0] : remember(frame, &inputs, gather(operation, frame));
    frame->sets[operation->slot] = result;
    return !frame->is_stopped && (result == SET_EMPTY || proceed(operation, frame));
}
