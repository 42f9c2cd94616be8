// Hands out numbered tasks to workers, each task once.
//
// A worker takes its own stretch of the numbers first, and then helps with the others'. Where equal
// numbers mean the same data time after time, that data thus stays in one core's cache.
#ifndef FLOWLOG_BASE_ROTA_H
#define FLOWLOG_BASE_ROTA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Rota Rota;

// It has no tasks at first. Free it with mem_free().
Rota *rota_create(unsigned workers);

// Replaces the tasks by those from 0 to `count` - 1. Nobody may be taking any meanwhile.
void rota_fill(Rota *rota, size_t count);

// Returns false if none is left.
bool rota_take(Rota *rota, unsigned worker, size_t *task);

// How many nobody has taken yet.
size_t rota_left(const Rota *rota);

#endif
