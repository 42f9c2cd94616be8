// A set of small numbers that are taken out in ascending order: a bitmap with a summary.
//
// A zeroed Agenda is empty.
#ifndef FLOWLOG_EVAL_AGENDA_H
#define FLOWLOG_EVAL_AGENDA_H

#include "base/vec.h"

typedef struct Agenda {
    VEC(uint64_t) words;
    VEC(uint64_t) summary;
    size_t count;
} Agenda;

// Makes room for a number. Call it for each, from zero up.
void agenda_admit(Agenda *agenda, uint32_t number);
void agenda_free(Agenda *agenda);

// The number must not be there yet.
static inline void agenda_add(Agenda *agenda, uint32_t number) {
    agenda->words.items[number / 64] |= (uint64_t)1 << number % 64;
    agenda->summary.items[number / 64 / 64] |= (uint64_t)1 << number / 64 % 64;
    agenda->count++;
}

// Removes the first number from `*number` on, if there is one.
bool agenda_take(Agenda *agenda, uint32_t *number);

#endif
