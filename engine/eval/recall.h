// Remembers what an operation's inner loops gave for the same inputs, until the phase ends.
#ifndef FLOWLOG_EVAL_RECALL_H
#define FLOWLOG_EVAL_RECALL_H

#include "eval/operation.h"

enum {
    MOST_MEMO_WORDS = 16
};

// The inputs of one run of an operation, as a key for the memo. No words means: do not remember.
typedef struct Inputs {
    size_t count;
    uint64_t words[MOST_MEMO_WORDS];
} Inputs;

// Lists the operation, its input sets and its input values. Lists nothing if a set has no lasting
// handle. Returns whether some set is large.
static inline bool list_memo_words(const Operation *operation, const Frame *frame, Inputs *inputs) {
    const Registers *sets = &operation->set_inputs;
    const Registers *values = &operation->value_inputs;
    inputs->count = 0;
    if (sets->count + values->count >= MOST_MEMO_WORDS) {
        return false;
    }
    size_t count = 0;
    bool has_large_set = false;
    inputs->words[count++] = (uintptr_t)operation;
    for (uint32_t i = 0; i < sets->count; i++) {
        Set set = frame->sets[sets->items[i]];
        if (set_is_scratch(set)) {
            return false;
        }
        has_large_set |= set_is_large(set);
        inputs->words[count++] = set;
    }
    for (uint32_t i = 0; i < values->count; i++) {
        inputs->words[count++] = frame->values[values->items[i]];
    }
    inputs->count = count;
    return has_large_set;
}

// Returns the remembered result, or NULL. Small sets are quicker to work on than to remember,
// unless the caller `insists`.
static inline const Set *recall(const Operation *operation, Frame *frame, bool insists,
                                Inputs *inputs) {
    Scratch *scratch = &frame->scratch[operation->slot];
    bool is_costly =
        list_memo_words(operation, frame, inputs) || insists || operation->set_inputs.count == 0;
    if (inputs->count == 0 || !is_costly || !trial_is_awake(&scratch->memo)) {
        inputs->count = 0;
        return NULL;
    }
    const Set *known = memo_find(&frame->worker->memo, inputs->words, inputs->count);
    trial_account(&scratch->memo, known);
    return known;
}

static inline Set remember(Frame *frame, const Inputs *inputs, Set result) {
    if (inputs->count > 0 && !frame->is_stopped) {
        result = set_is_scratch(result) ? worker_share(frame->worker, result) : result;
        memo_add(&frame->worker->memo, inputs->words, inputs->count, result, SET_EMPTY);
    }
    return result;
}

#endif
