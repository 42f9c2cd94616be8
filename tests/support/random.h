// Seeded random numbers that are the same on every machine.
#ifndef FLOWLOG_TESTS_RANDOM_H
#define FLOWLOG_TESTS_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

// The state is the seed at first.
static inline uint32_t random_below(uint64_t *state, uint32_t bound) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return (uint32_t)((bits >> 32) * bound >> 32);
}

static inline bool random_chance(uint64_t *state, uint32_t percent) {
    return random_below(state, 100) < percent;
}

#endif
