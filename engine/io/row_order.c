// Each value becomes a key whose unsigned order is that of the contents, and the keys are sorted by
// their digits.
#include "io/row_order.h"

#include "base/map.h"
#include "value/number.h"

enum {
    DIGIT_BITS = 11,
    DIGITS = 1 << DIGIT_BITS
};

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

static bool is_sorted(const U32Vec *rows, uint32_t arity) {
    for (size_t start = arity; start < rows->count; start += arity) {
        const uint32_t *row = rows->items + start;
        const uint32_t *before = row - arity;
        uint32_t column = 0;
        while (column + 1 < arity && before[column] == row[column]) {
            column++;
        }
        if (before[column] > row[column]) {
            return false;
        }
    }
    return true;
}

// A stable pass from `rows` to `spare`, which then trade places.
static void sort_by_digit(U32Vec *rows, U32Vec *spare, uint32_t arity, uint32_t column,
                          unsigned shift) {
    size_t starts[DIGITS] = {0};
    for (size_t i = column; i < rows->count; i += arity) {
        starts[rows->items[i] >> shift & (DIGITS - 1)] += arity;
    }
    for (size_t digit = 0, total = 0; digit < DIGITS; digit++) {
        if (starts[digit] == rows->count) {
            return;
        }
        total += starts[digit];
        starts[digit] = total - starts[digit];
    }
    for (const uint32_t *row = rows->items; row < rows->items + rows->count; row += arity) {
        size_t *start = &starts[row[column] >> shift & (DIGITS - 1)];
        for (uint32_t i = 0; i < arity; i++) {
            spare->items[(*start)++] = row[i];
        }
    }
    U32Vec sorted = *spare;
    *spare = *rows;
    *rows = sorted;
}

static void sort_keys(U32Vec *rows, uint32_t arity) {
    if (is_sorted(rows, arity)) {
        return;
    }
    U32Vec spare = {0};
    vec_resize(&spare, rows->count);
    for (uint32_t column = arity; column-- > 0;) {
        for (unsigned shift = 0; shift < 32; shift += DIGIT_BITS) {
            sort_by_digit(rows, &spare, arity, column, shift);
        }
    }
    vec_free(&spare);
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
    sort_keys(rows, arity);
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
