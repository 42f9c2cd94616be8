#include "state/vault.h"

#include "store/set_algebra.h"

enum {
    SETS_PER_RESERVATION = 1024
};

void vault_open(Vault *vault, Store *store, const Values *values) {
    *vault = (Vault){.store = store, .values = values, .shelf.vault = vault};
    vault->codecs = mem_zalloc(store->worker_count, sizeof(Codec));
}

void vault_release(Vault *vault) {
    for (unsigned i = 0; vault->codecs && i < vault->store->worker_count; i++) {
        codec_release(&vault->codecs[i]);
    }
}

void vault_close(Vault *vault) {
    vault_release(vault);
    for (unsigned i = 0; i < vault->store->worker_count; i++) {
        text_free(&vault->codecs[i].raw);
    }
    mem_free(vault->codecs);
    shelf_clear(&vault->shelf);
    set_buffer_free(&vault->buffer);
}

Set vault_share(Vault *vault, Set set) {
    if (!set_has_body(set) || set_is_shared(set)) {
        return set;
    }
    if (vault->shared_count++ % SETS_PER_RESERVATION == 0) {
        shared_sets_reserve(&vault->store->shared, SETS_PER_RESERVATION);
    }
    return worker_share(vault->store->workers, set);
}

static Set compute(Vault *vault, SetOperation operation, Set left, Set right) {
    Worker *worker = vault->store->workers;
    if (operation == SET_UNITE) {
        set_union_add(&worker->sum, left);
        set_union_add(&worker->sum, right);
        return vault_share(vault, set_union_finish(&worker->sum));
    }
    if (operation == SET_OVERLAP) {
        return set_overlaps(worker->kernels, left, right) ? left : SET_EMPTY;
    }
    return vault_share(vault, (operation == SET_INTERSECT ? set_intersect : set_subtract)(
                                  worker->kernels, left, right, &vault->buffer));
}

Set vault_combine(Vault *vault, SetOperation operation, Set left, Set right) {
    if (left == right) {
        return operation == SET_SUBTRACT ? SET_EMPTY : left;
    }
    if (left == SET_EMPTY || right == SET_EMPTY) {
        return operation == SET_UNITE ? left | right : operation == SET_SUBTRACT ? left : SET_EMPTY;
    }
    bool is_costly = operation == SET_UNITE      ? set_is_large(left) || set_is_large(right)
                     : operation == SET_SUBTRACT ? set_is_large(left)
                                                 : set_is_large(left) && set_is_large(right);
    if (!is_costly) {
        return compute(vault, operation, left, right);
    }
    Memo *memo = &vault->store->lasting_memo;
    uint64_t words[] = {operation, left, right};
    const Set *known = memo_find(memo, words, COUNT_OF(words));
    if (known) {
        return known[0];
    }
    Set result = compute(vault, operation, left, right);
    memo_add(memo, words, COUNT_OF(words), result, SET_EMPTY);
    return result;
}
