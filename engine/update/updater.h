// Keeps a program's relations up to date as its facts come and go.
//
// The first commit computes every needed stratum with the evaluator of batch runs, and archives it.
// A later one skips a stratum whose inputs are unchanged, repairs the others (repair.h), and
// computes anew those that cannot be repaired or that overrun their budget. Every function runs
// inside heap_run(), except where noted.
#ifndef FLOWLOG_UPDATE_UPDATER_H
#define FLOWLOG_UPDATE_UPDATER_H

#include "eval/evaluator.h"
#include "state/archive.h"

typedef struct Updater Updater;

// The evaluator's program has been through program_separate_facts(). The evaluator must outlive the
// updater, and is not run by anyone else.
Updater *updater_create(Evaluator *evaluator);
void updater_destroy(Updater *updater);

// Frees what lies outside the heap. It needs no heap_run().
void updater_release(Updater *updater);

// Makes each repair give up after exactly this much work, whatever the time. The answers stay the
// same.
void updater_ration(Updater *updater, uint64_t rows);

// These take a receiver, and have effect at the next commit.
void updater_insert(Updater *updater, uint32_t relation, const uint32_t *rows, size_t count);
void updater_remove(Updater *updater, uint32_t relation, const uint32_t *rows, size_t count);
void updater_remove_all(Updater *updater, uint32_t relation);

// The hash of the fact file that has exactly the relation's facts, or zero. Any change forgets it.
uint64_t updater_source(const Updater *updater, uint32_t relation);
void updater_set_source(Updater *updater, uint32_t relation, uint64_t source);

void updater_commit(Updater *updater);

// Whether a loaded state has turned out to make no sense. All results are then void.
bool updater_is_damaged(const Updater *updater);

// A needed relation after a commit, and what that commit did to it.
const Archive *updater_tuples(const Updater *updater, uint32_t relation);
const Archive *updater_added(const Updater *updater, uint32_t relation);
const Archive *updater_removed(const Updater *updater, uint32_t relation);

// What the latest commit did with each needed stratum that has rules. Returns NULL after the last.
const FlowlogStratum *updater_stratum(const Updater *updater, size_t index);

// Before the first commit. If it returns false, a note may say why.
bool updater_load(Updater *updater, const char *path, const char *label, Diagnostics *diagnostics);

// After a commit. Returns 0 or an errno value.
int updater_save(Updater *updater, const char *path, const char *label);

#endif
