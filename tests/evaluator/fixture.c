#include "fixture.h"

#include "front/front.h"

#include <stdio.h>
#include <string.h>

void fixture_load(Fixture *fixture, const char *text) {
    *fixture = (Fixture){.text = text, .values = values_create()};
    Diagnostics diagnostics = {0};
    if (!program_load(&fixture->program, (NamedText){"test.dl", text}, &(LoadOptions){0},
                      fixture->values, &diagnostics)) {
        Text messages = {0};
        diagnostics_render(&diagnostics, false, &messages);
        fail_msg("%s", text_string(&messages));
    }
    diagnostics_free(&diagnostics);
}

void fixture_free(Fixture *fixture) {
    evaluator_destroy(fixture->evaluator);
    pool_destroy(fixture->pool);
    program_free(&fixture->program);
    values_destroy(fixture->values);
}

uint32_t fixture_relation(const Fixture *fixture, const char *name) {
    uint32_t index = 0;
    while (strcmp(fixture->program.relations[index].name, name) != 0) {
        assert_true(++index < fixture->program.relation_count);
    }
    return index;
}

void fixture_start(Fixture *fixture, unsigned threads, unsigned disabled) {
    evaluator_destroy(fixture->evaluator);
    pool_destroy(fixture->pool);
    fixture->pool = pool_create(threads);
    fixture->evaluator = evaluator_create(
        &fixture->program, fixture->values, fixture->pool,
        &(FlowlogOptions){.disabled = disabled, .skips_changes = fixture->skips_changes});
    for (uint32_t i = 0; i < fixture->program.relation_count; i++) {
        evaluator_want(fixture->evaluator, i);
    }
}

typedef struct Comparison {
    const Reference *reference;
    uint32_t relation;
    uint64_t rows;
    uint64_t wrong_rows;
} Comparison;

static bool compare_row(void *context, const FlowlogValue *row) {
    Comparison *comparison = context;
    comparison->rows++;
    comparison->wrong_rows += !reference_has(comparison->reference, comparison->relation, row);
    return true;
}

void fixture_compare(Fixture *fixture, const Reference *reference) {
    evaluator_run(fixture->evaluator);
    for (uint32_t i = 0; i < fixture->program.relation_count; i++) {
        Comparison comparison = {.reference = reference, .relation = i};
        evaluator_scan(fixture->evaluator, i, compare_row, &comparison);
        uint64_t expected = reference_size(reference, i);
        if (comparison.wrong_rows > 0 || comparison.rows != expected) {
            (void)fputs(fixture->text, stderr);
            fail_msg("%s has %lu rows, %lu of them wrong, instead of %lu",
                     fixture->program.relations[i].name, comparison.rows, comparison.wrong_rows,
                     expected);
        }
        assert_int_equal(evaluator_size(fixture->evaluator, i), expected);
    }
}
