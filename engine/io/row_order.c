// Each value becomes a key whose unsigned order is that of the contents, and the keys are sorted by
// their digits.
#include "io/row_order.h"

#include "base/map.h"
#include "base/radix.h"
#include "value/number.h"

typedef struct Ranking {
    const Values *values;
    const Type *type;
    U32Vec by_rank;
} Ranking;

static bool is_ranked(const Type *type) {
    return type->kind == TYPE_SYMBOL || type_has_fields(type);
}

static int compare_contents(const void *left, const void *right, void *context) {
    const Ranking *ranking = context;
    return value_compare(ranking->values, ranking->type, *(const Value *)left,
                         *(const Value *)right);
}

static void rank_column(Ranking *ranking, U32Vec *rows, uint32_t arity, uint32_t column) {
    Map ranks = {0};
    for (size_t i = column; i < rows->count; i += arity) {
        if (map_add(&ranks, rows->items[i])) {
            vec_push(&ranking->by_rank, rows->items[i]);
        }
    }
    if (ranking->by_rank.count > 1) {
        qsort_r(ranking->by_rank.items, ranking->by_rank.count, sizeof(Value), compare_contents,
                ranking);
    }
    for (size_t rank = 0; rank < ranking->by_rank.count; rank++) {
        map_put(&ranks, ranking->by_rank.items[rank], rank);
    }
    for (size_t i = column; i < rows->count; i += arity) {
        rows->items[i] = (uint32_t)map_get(&ranks, rows->items[i], 0);
    }
    map_free(&ranks);
}

static Value number_of_key(TypeKind kind, uint32_t key) {
    const uint32_t sign = UINT32_C(1) << 31;
    return kind == TYPE_FLOAT ? (key & sign ? key ^ sign : ~key) : number_order(kind, key);
}

void sort_rows(const Values *values, const Relation *relation, U32Vec *rows) {
    uint32_t arity = relation->arity;
    Ranking *rankings = mem_zalloc(arity, sizeof *rankings);
    for (uint32_t column = 0; column < arity; column++) {
        const Type *type = relation->columns[column].type;
        rankings[column] = (Ranking){.values = values, .type = type};
        if (is_ranked(type)) {
            rank_column(&rankings[column], rows, arity, column);
            continue;
        }
        for (size_t i = column; i < rows->count; i += arity) {
            rows->items[i] = number_order(type->kind, rows->items[i]);
        }
    }
    sort_records(rows->items, arity ? rows->count / arity : 0, arity, arity);
    for (uint32_t column = 0; column < arity; column++) {
        Ranking *ranking = &rankings[column];
        for (size_t i = column; i < rows->count; i += arity) {
            rows->items[i] = ranking->by_rank.items
                                 ? ranking->by_rank.items[rows->items[i]]
                                 : number_of_key(ranking->type->kind, rows->items[i]);
        }
        vec_free(&ranking->by_rank);
    }
    mem_free(rankings);
}
