// Loads a program from text, and compares the evaluator with the reference on it.
#ifndef FLOWLOG_TESTS_EVALUATOR_FIXTURE_H
#define FLOWLOG_TESTS_EVALUATOR_FIXTURE_H

#include "eval/evaluator.h"
#include "reference.h"
#include "support/testing.h"

typedef struct Fixture {
    const char *text;
    Program program;
    Values *values;
    Pool *pool;
    Evaluator *evaluator;
    bool skips_changes; // for its options
} Fixture;

void fixture_load(Fixture *fixture, const char *text);
void fixture_free(Fixture *fixture);

uint32_t fixture_relation(const Fixture *fixture, const char *name);

// Replaces the evaluator with a new one that wants every relation.
void fixture_start(Fixture *fixture, unsigned threads, unsigned disabled);

// Runs the evaluator, and fails the test unless each relation is as in the reference.
void fixture_compare(Fixture *fixture, const Reference *reference);

#endif
