// What emit.c, which describes symbols and types, shares with body.c, which describes code.
#ifndef FLOWLOG_FACTS_EMITTER_H
#define FLOWLOG_FACTS_EMITTER_H

#include "facts/emit.h"

typedef struct Emitter {
    UnitWriter *writer;
    const IrObject *symbol; // whose definition is being written
    Map seen_types;
    VEC(const IrType *) types;
} Emitter;

#define FACT(emitter, relation, ...)                                                               \
    unit_add_row((emitter)->writer, relation, (Cell[]){__VA_ARGS__},                               \
                 sizeof((Cell[]){__VA_ARGS__}) / sizeof(Cell))

static inline Cell number_cell(int64_t number) {
    return (Cell){.kind = CELL_NUMBER, .number = (uint32_t)number};
}

static inline Cell text_cell(const char *text) {
    return (Cell){.kind = CELL_TEXT, .text = text};
}

static inline Cell self_cell(void) {
    return (Cell){.kind = CELL_SELF};
}

Cell object_cell(const Emitter *emitter, const IrObject *object);

// Also sees to it that the type is described.
Cell type_cell(Emitter *emitter, const IrType *type);

void emit_location(Emitter *emitter, Cell entity, Place place);
void emit_body(Emitter *emitter, const IrBody *body);

#endif
