#include "eval/agenda.h"

void agenda_admit(Agenda *agenda, uint32_t number) {
    if (number % 64 == 0) {
        vec_push(&agenda->words, 0);
    }
    if (number % (64 * 64) == 0) {
        vec_push(&agenda->summary, 0);
    }
}

void agenda_free(Agenda *agenda) {
    vec_free(&agenda->words);
    vec_free(&agenda->summary);
}

bool agenda_take(Agenda *agenda, uint32_t *number) {
    size_t word = *number / 64;
    if (agenda->count == 0 || word >= agenda->words.count) {
        return false;
    }
    uint64_t bits = agenda->words.items[word] & UINT64_MAX << *number % 64;
    if (!bits) {
        size_t group = word / 64;
        uint64_t used = agenda->summary.items[group] & (UINT64_MAX - 1) << word % 64;
        while (!used && ++group < agenda->summary.count) {
            used = agenda->summary.items[group];
        }
        if (!used) {
            return false;
        }
        word = group * 64 + (size_t)__builtin_ctzll(used);
        bits = agenda->words.items[word];
    }
    *number = (uint32_t)(word * 64) + (uint32_t)__builtin_ctzll(bits);
    agenda->words.items[word] &= ~(bits & -bits);
    if (!agenda->words.items[word]) {
        agenda->summary.items[word / 64] &= ~((uint64_t)1 << word % 64);
    }
    agenda->count--;
    return true;
}
