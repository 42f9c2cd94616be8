#include "eval/guard.h"

#include "store/set_algebra.h"

Set guards_apply(Guards *guards, bool is_leaving, const uint32_t *key, Set set) {
    for (uint32_t i = 0; i < guards->count && set != SET_EMPTY; i++) {
        const GuardShape *shape = &guards->shapes[i];
        const Table *table = guards->tables[i];
        if (shape->is_on_source != is_leaving) {
            continue;
        }
        uint32_t wanted[MOST_COLUMNS] = {0};
        uint32_t *next = wanted;
        for (Columns rest = shape->layout.keys; rest; rest &= rest - 1) {
            uint32_t column = columns_first(rest);
            Argument argument = shape->literal->arguments[column];
            *next++ =
                argument.kind == ARGUMENT_CONSTANT ? argument.value : key[shape->positions[column]];
        }
        set = (shape->literal->kind == LITERAL_ATOM ? set_intersect : set_subtract)(
            table->store->kernels, set, table_get(table, wanted), &guards->buffers[i]);
    }
    return set;
}

void guards_free(Guards *guards) {
    for (size_t i = 0; i < MOST_GUARDS; i++) {
        set_buffer_free(&guards->buffers[i]);
    }
}
