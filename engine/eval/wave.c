#include "eval/wave.h"

#include "eval/agenda.h"
#include "eval/condensation.h"
#include "store/merge.h"

enum {
    // The order is refreshed at once if this part of the graph points backward.
    BACKWARD_EDGE_WEIGHT = 32,
    MERGE_WEIGHT = 4,
    VALUES_PER_WEIGHT = 32,
    UNCHANGED_FOR_SHARING = 4,
    KEPT_LETTERS = 1 << 14,
    MERGES_PER_RESERVATION = 4096
};

typedef struct Letter {
    Set set;
    uint32_t earlier; // in the same mailbox: a position plus one, or zero
    bool is_seed;     // a member has the values already, but has not passed them on
} Letter;

struct Wave {
    Table *table;
    Guards *guards;
    Worker *worker;
    Table *nodes; // the row's number is the node's; its set is the table's row, once known
    Condensation graph;

    VEC(Letter) letters;
    uint32_t spare_letter;
    U32Vec mailboxes;
    Agenda agenda; // the components that have mail
    SetShelter copies;
    SetUnion outgoing;

    size_t work;
    size_t wasted_work; // since the last refresh, in passes after the first
    size_t merges;
    size_t unchanged; // components in a row that have passed on just what they got
};

Wave *wave_create(Table *table, Guards *guards) {
    Wave *wave = mem_zalloc(1, sizeof *wave);
    wave->table = table;
    wave->guards = guards;
    wave->graph.keeps_cycles = guards->count > 0;
    wave->worker = table->store->workers;
    wave->nodes = table_create(table->store, table->width);
    wave->outgoing.kernels = table->store->kernels;
    return wave;
}

void wave_destroy(Wave *wave) {
    if (!wave) {
        return;
    }
    table_destroy(wave->nodes);
    condensation_free(&wave->graph);
    vec_free(&wave->letters);
    vec_free(&wave->mailboxes);
    agenda_free(&wave->agenda);
    shelter_free(&wave->copies);
    set_union_free(&wave->outgoing);
    mem_free(wave);
}

static void post(Wave *wave, uint32_t component, Set set, bool is_seed) {
    uint32_t *mailbox = &wave->mailboxes.items[component];
    wave->work++;
    if (*mailbox == 0) {
        agenda_add(&wave->agenda, component);
    } else if (wave->letters.items[*mailbox - 1].set == set) {
        wave->letters.items[*mailbox - 1].is_seed |= is_seed;
        return;
    }
    uint32_t number = wave->spare_letter;
    if (number) {
        wave->spare_letter = wave->letters.items[number - 1].earlier;
    } else {
        vec_reserve(&wave->letters, 1);
        number = (uint32_t)++wave->letters.count;
    }
    wave->letters.items[number - 1] = (Letter){set, *mailbox, is_seed};
    *mailbox = number;
}

static bool take_letter(Wave *wave, uint32_t component, Letter *letter) {
    uint32_t *mailbox = &wave->mailboxes.items[component];
    uint32_t number = *mailbox;
    if (number == 0) {
        return false;
    }
    *letter = wave->letters.items[number - 1];
    *mailbox = letter->earlier;
    wave->letters.items[number - 1].earlier = wave->spare_letter;
    wave->spare_letter = number;
    return true;
}

static uint32_t find_node(Wave *wave, const uint32_t *key) {
    uint32_t node = table_find_or_add(wave->nodes, key);
    if (node == wave->graph.component_of.count) {
        condensation_add_node(&wave->graph);
        vec_push(&wave->mailboxes, 0);
        agenda_admit(&wave->agenda, node);
    }
    return node;
}

// The node's row of the table, or TABLE_NO_ROW.
static uint32_t find_row(Wave *wave, uint32_t node) {
    uint32_t *entry = table_row(wave->nodes, node);
    Set known = row_set(entry, wave->nodes->width);
    if (known != SET_EMPTY) {
        return set_single_value(known);
    }
    uint32_t row = table_find(wave->table, entry);
    if (row != TABLE_NO_ROW) {
        row_put_set(entry, wave->nodes->width, set_of(row));
    }
    return row;
}

// A handle that lasts until the end of the run.
static Set keep(Wave *wave, Set set) {
    return shelter_keep(&wave->copies, wave->worker, set);
}

void wave_add_edge(Wave *wave, const uint32_t *from, const uint32_t *to, bool is_satisfied) {
    uint32_t source = find_node(wave, from);
    uint32_t target = find_node(wave, to);
    uint32_t component = wave->graph.component_of.items[target];
    if (wave->graph.component_of.items[source] == component) {
        return;
    }
    condensation_add_edge(&wave->graph, source, target);
    if (is_satisfied) {
        return;
    }
    table_index(wave->table);
    uint32_t row = find_row(wave, source);
    if (row == TABLE_NO_ROW) {
        return;
    }
    Set set = table_set(wave->table, row);
    if (set_is_owned(set)) {
        const Set *known = memo_find(&wave->worker->memo, &set, 1);
        Set kept = known ? known[0] : keep(wave, set);
        if (!known && set_is_large(set)) {
            memo_add(&wave->worker->memo, &set, 1, kept, SET_EMPTY);
        }
        set = kept;
    }
    post(wave, component, set, false);
}

bool wave_has_met(Wave *wave, const uint32_t *key, Set set, const void *purpose) {
    uint32_t node = find_node(wave, key);
    uint64_t words[] = {(uintptr_t)purpose, wave->graph.component_of.items[node], set};
    bool has_met = memo_find(&wave->worker->memo, words, COUNT_OF(words));
    if (!has_met) {
        memo_add(&wave->worker->memo, words, COUNT_OF(words), SET_EMPTY, SET_EMPTY);
    }
    return has_met;
}

// Merges the worker's operands, after the first, into the node's row.
static void deliver(Wave *wave, uint32_t node, Table *fresh) {
    Table *table = wave->table;
    Worker *worker = wave->worker;
    if (wave->merges++ % MERGES_PER_RESERVATION == 0) {
        shared_sets_reserve(&table->store->shared, MERGES_PER_RESERVATION);
    }
    uint32_t row = find_row(wave, node);
    worker->operands.items[0] = row == TABLE_NO_ROW ? SET_EMPTY : table_set(table, row);
    Set added = merge_operands(table, worker);
    wave->work += MERGE_WEIGHT + (set_is_shared(added) ? 0 : set_count(added) / VALUES_PER_WEIGHT);
    if (added == SET_EMPTY) {
        return;
    }
    uint32_t *key = table_row(wave->nodes, node);
    if (row == TABLE_NO_ROW) {
        row_put_set(key, table->width, set_of(table->count));
        table_append(table, key, worker->operands.items[0]);
    } else {
        row_put_set(table_row(table, row), table->width, worker->operands.items[0]);
    }
    added = table_adopt(fresh, worker, added);
    table_append(fresh, key, added);
    fresh->may_repeat_keys = true;
    set_union_add(&wave->outgoing, added);
}

// What the component may take in, or pass on.
static Set finish_union(Wave *wave, SetUnion *sum, uint32_t number, bool is_leaving) {
    Set set = set_union_finish(sum);
    if (wave->table->prefers && set != SET_EMPTY) {
        return merge_best(wave->table, wave->worker->kernels, SET_EMPTY, set);
    }
    if (wave->guards->count > 0) {
        const uint32_t *key = table_row(wave->nodes, *members_start(&wave->graph, number));
        set = guards_apply(wave->guards, is_leaving, key, set);
    }
    return set_is_scratch(set) ? keep(wave, set) : set;
}

// Makes the component's letters the worker's operands, after the first.
static void open_letters(Wave *wave, uint32_t number) {
    Worker *worker = wave->worker;
    bool is_cycle = members_end(&wave->graph, number) - members_start(&wave->graph, number) > 1;
    bool unites = is_cycle || wave->guards->count > 0;
    worker->operands.count = 0;
    vec_push(&worker->operands, SET_EMPTY);
    for (Letter letter; take_letter(wave, number, &letter);) {
        if (letter.is_seed) {
            set_union_add(&wave->outgoing, letter.set);
        }
        if (letter.is_seed && !is_cycle) {
            continue;
        }
        if (unites) {
            set_union_add(&worker->sum, letter.set);
        } else {
            vec_push(&worker->operands, letter.set);
        }
    }
    Set incoming = unites ? finish_union(wave, &worker->sum, number, false) : SET_EMPTY;
    if (incoming != SET_EMPTY) {
        vec_push(&worker->operands,
                 is_cycle && set_is_large(incoming) ? worker_share(worker, incoming) : incoming);
    }
}

static void serve(Wave *wave, uint32_t number, Table *fresh) {
    const SetVec *operands = &wave->worker->operands;
    open_letters(wave, number);
    for (const uint32_t *node = members_start(&wave->graph, number);
         operands->count > 1 && node < members_end(&wave->graph, number); node++) {
        deliver(wave, *node, fresh);
    }
    Set outgoing = finish_union(wave, &wave->outgoing, number, true);

    // A set that keeps passing through unchanged is worth sharing, however small.
    bool is_unchanged =
        operands->count == 2 && set_count(operands->items[1]) == set_count(outgoing);
    wave->unchanged = is_unchanged ? wave->unchanged + 1 : 0;
    if (wave->unchanged >= UNCHANGED_FOR_SHARING) {
        outgoing = worker_share(wave->worker, outgoing);
    }
    SuccessorCursor cursor = successors_start(&wave->graph, number);
    for (uint32_t next; outgoing != SET_EMPTY && successors_next(&wave->graph, &cursor, &next);) {
        post(wave, next, outgoing, false);
    }
}

// Letters follow a member of their component to its new number.
static void refresh(Wave *wave) {
    VEC(Letter) held = {0};
    for (uint32_t number = 0; agenda_take(&wave->agenda, &number);) {
        uint32_t node = *members_start(&wave->graph, number);
        for (Letter letter; take_letter(wave, number, &letter);) {
            letter.earlier = node;
            vec_push(&held, letter);
        }
    }
    condensation_refresh(&wave->graph);
    vec_each (letter, &held) {
        post(wave, wave->graph.component_of.items[letter->earlier], letter->set, letter->is_seed);
    }
    vec_free(&held);
    wave->wasted_work = 0;
}

void wave_run(Wave *wave, Table *fresh, U32Vec *ends) {
    Store *store = wave->table->store;
    store_forget(store);
    table_index(wave->table);
    table_index(wave->nodes);
    if (wave->graph.backward_edges * BACKWARD_EDGE_WEIGHT > condensation_size(&wave->graph)) {
        refresh(wave);
    }
    for (size_t i = 0; i < fresh->count; i++) {
        uint32_t node = table_find(wave->nodes, table_row(fresh, i));
        if (node != TABLE_NO_ROW) {
            post(wave, wave->graph.component_of.items[node], table_set(fresh, i), true);
        }
    }
    for (bool is_first = true; wave->agenda.count > 0; is_first = false) {
        if (2 * wave->wasted_work > condensation_size(&wave->graph) &&
            wave->graph.recent.count > 0) {
            refresh(wave);
            is_first = true;
        }
        wave->work = 0;
        for (uint32_t number = 0; agenda_take(&wave->agenda, &number);) {
            uint32_t start = fresh->count;
            serve(wave, number, fresh);
            if (ends && fresh->count > start) {
                vec_push(ends, fresh->count);
            }
        }
        wave->wasted_work += is_first ? 0 : wave->work;
    }
    table_count_tuples(wave->table);
    table_count_tuples(fresh);
    store_forget(store);
    shelter_clear(&wave->copies);
    if (wave->letters.count > KEPT_LETTERS) {
        vec_free(&wave->letters);
        wave->spare_letter = 0;
    }
    store_collect(store);
}
