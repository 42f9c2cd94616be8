#include "state/state.h"

#include "base/radix.h"

void state_open(State *state, const Program *program, Values *values, Store *store) {
    *state = (State){.program = program, .values = values};
    vault_open(&state->vault, store, values);
    state->holdings = mem_zalloc(program->relation_count, sizeof(Holding));
    state->strata = mem_zalloc(program->stratum_count, sizeof(StratumRecord));
    for (uint32_t i = 0; i < program->relation_count; i++) {
        const Relation *relation = &program->relations[i];
        state_set_layout(state, i, relation->best ? relation->best_column : relation->arity - 1);
    }
}

void state_clear(State *state) {
    for (uint32_t i = 0; i < state->program->relation_count; i++) {
        archive_clear(&state->holdings[i].tuples);
        archive_clear(&state->holdings[i].history);
        state->holdings[i].source = 0;
    }
    shelf_clear(&state->vault.shelf);
    dictionary_free(&state->dictionary);
    file_unmap(&state->file);
    state->swept_size = 0;
    state->is_of_other_release = false;
    state->vault.is_damaged = false;
}

void state_release(State *state) {
    vault_release(&state->vault);
    file_unmap(&state->file);
}

void state_close(State *state) {
    state_clear(state);
    vault_close(&state->vault);
    mem_free(state->holdings);
    mem_free(state->strata);
}

void state_set_layout(State *state, uint32_t relation, uint32_t value_column) {
    const Relation *declared = &state->program->relations[relation];
    Holding *holding = &state->holdings[relation];
    Layout layout =
        layout_over(columns_below(declared->arity), declared->arity ? value_column : NO_COLUMN);
    holding->tuples.shape = (Shape){&state->vault, layout, declared};
    layout.keys |= column_bit(rank_column(declared->arity));
    layout.value = declared->arity ? value_column : 0;
    holding->history.shape = (Shape){&state->vault, layout, declared};
}

void archive_list_sets(const Archive *archive, U32Vec *ids) {
    vec_each (page, &archive->pages) {
        page_list_sets(*page, ids);
    }
}

void state_sweep_sets(State *state, U32Vec *used) {
    for (uint32_t i = 0; i < state->program->relation_count; i++) {
        archive_list_sets(&state->holdings[i].tuples, used);
        archive_list_sets(&state->holdings[i].history, used);
    }
    sort_distinct(used);
    shelf_sweep(&state->vault.shelf, used);
    vec_free(used);
}
