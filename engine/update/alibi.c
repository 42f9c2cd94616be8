#include "update/alibi.h"

#include "plan/literal.h"
#include "update/ranks.h"

enum {
    // For the budget, this many rows of a history count as one that is selected.
    ARRIVALS_PER_ROW = 2
};

typedef struct Hearing {
    Inquiry inquiry;
    Vault *vault;
    const Archive *suspects;
    const Archive *history; // of their relation
    Table *cleared;
} Hearing;

// Puts the arrivals of a slice's rows in its place.
static void look_up_arrivals(const Hearing *hearing, Extent *slice, const Archive *history) {
    Workshop *workshop = hearing->inquiry.workshop;
    const Table *rows = extent_primary(slice)->table;
    Table *arrivals = archive_table(history);
    for (size_t row = 0; row < rows->count && !workshop->budget.is_spent; row++) {
        const uint32_t *key = table_row(rows, row);
        Set wanted = table_set(rows, row);
        Cursor cursor = archive_seek(history, key, rows->width);
        size_t seen = 0;
        for (const uint32_t *arrival; wanted && (arrival = cursor_take(&cursor, key, rows->width));
             seen++) {
            Set set = row_set(arrival, arrivals->width);
            if (!set_is_large(wanted)) {
                set = vault_combine(hearing->vault, SET_INTERSECT, wanted, set);
                wanted = vault_combine(hearing->vault, SET_SUBTRACT, wanted, set);
            }
            if (set != SET_EMPTY) {
                table_append_shared(arrivals, arrival, set);
            }
        }
        budget_spend(&workshop->budget, 1 + seen / ARRIVALS_PER_ROW);
    }
    Layout layout = history->shape.layout;
    extent_free(slice);
    *slice = extent_empty(workshop->database->sink, columns_count(layout_columns(layout)));
    table_swap(extent_settle(slice, layout.value)->table, arrivals);
    table_destroy(arrivals);
}

// Returns a new variable that is the greater of the two.
static uint32_t add_maximum(Inquiry *inquiry, uint32_t one, uint32_t other) {
    Arena *storage = &inquiry->storage;
    const Type *type = type_primitive(TYPE_UNSIGNED);
    Term operands[] = {{OP_VARIABLE, one, type, NULL, 0}, {OP_VARIABLE, other, type, NULL, 0}};
    Term maximum = {OP_MAX, 0, type, arena_copy(storage, operands, 2, sizeof(Term)), 2};
    Argument result = {ARGUMENT_VARIABLE, add_rank_variable(inquiry)};
    vec_push(&inquiry->atoms,
             (Literal){.kind = LITERAL_BIND,
                       .inputs = arena_copy(storage, (uint32_t[]){one, other}, 2, sizeof one),
                       .input_count = 2,
                       .arguments = arena_copy(storage, &result, 1, sizeof result),
                       .argument_count = 1,
                       .term = arena_copy(storage, &maximum, 1, sizeof maximum)});
    return result.value;
}

// Makes a sliced atom read the history. Returns the variable for its rank.
static uint32_t rank_atom(Hearing *hearing, uint32_t position, const Archive *history) {
    Inquiry *inquiry = &hearing->inquiry;
    uint32_t rank = add_rank_variable(inquiry);
    Literal *atom = &inquiry->atoms.items[position];
    look_up_arrivals(hearing, &inquiry->slices[atom->relation], history);
    Arguments ranked = append_rank(inquiry, arguments_of(atom), rank);
    atom->arguments = ranked.items;
    atom->argument_count = ranked.count;
    return rank;
}

// The inquiry's atoms are the suspects, and then the rule's own.
static void hear(Hearing *hearing, const Rule *rule, const Holding *holdings) {
    Inquiry *inquiry = &hearing->inquiry;
    uint32_t latest = NO_VARIABLE;
    for (uint32_t i = 0, position = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        position += literal->kind == LITERAL_ATOM;
        if (literal_is_recursive(&inquiry->workshop->database->program, rule, i)) {
            uint32_t rank = rank_atom(hearing, position, &holdings[literal->relation].history);
            latest = latest == NO_VARIABLE ? rank : add_maximum(inquiry, latest, rank);
        }
    }
    Arguments head = arguments_of(&rule->head);
    if (latest == NO_VARIABLE) {
        inquiry_execute(inquiry, head, hearing->suspects->shape.layout, hearing->cleared);
    } else if (!inquiry->workshop->budget.is_spent) {
        Table *proofs = archive_table(hearing->history);
        inquiry_execute(inquiry, append_rank(inquiry, head, latest), hearing->history->shape.layout,
                        proofs);
        find_later_arrivals((Timeline){hearing->suspects, hearing->history}, proofs, 1,
                            hearing->cleared);
        table_destroy(proofs);
    }
}

void find_alibis(Workshop *workshop, const Revision *revision, const Rule *rule,
                 const Archive *suspects, Table *cleared) {
    const Holding *holdings = revision->state.holdings;
    Hearing hearing = {inquiry_start(workshop, rule), workshop->vault, suspects,
                       &holdings[rule->head.relation].history, cleared};
    inquiry_add_atom(&hearing.inquiry, arguments_of(&rule->head), suspects);
    inquiry_add_body(&hearing.inquiry, NULL, view_now(revision));
    if (inquiry_slice(&hearing.inquiry)) {
        hear(&hearing, rule, holdings);
    }
    inquiry_end(&hearing.inquiry);
}
