#include "front/program.h"

void body_visit_relations(const Body *body, RelationVisitor *visit, void *context) {
    for (uint32_t i = 0; i < body->count; i++) {
        const Literal *literal = &body->literals[i];
        if (literal->kind == LITERAL_ATOM || literal->kind == LITERAL_NEGATION) {
            visit(context, literal->relation);
        }
        body_visit_relations(&literal->body, visit, context);
    }
}

void stratum_visit_relations(const Stratum *stratum, RelationVisitor *visit, void *context) {
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        visit(context, stratum->relations[i]);
    }
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        body_visit_relations(&stratum->rules[i].body, visit, context);
    }
}

static void mark(void *needed, uint32_t relation) {
    ((bool *)needed)[relation] = true;
}

void program_mark_needed(const Program *program, bool *needed) {
    for (uint32_t index = program->stratum_count; index-- > 0;) {
        const Stratum *stratum = &program->strata[index];
        bool is_needed = false;
        for (uint32_t i = 0; i < stratum->relation_count; i++) {
            is_needed |= needed[stratum->relations[i]];
        }
        for (uint32_t i = 0; is_needed && i < stratum->rule_count; i++) {
            body_visit_relations(&stratum->rules[i].body, mark, needed);
        }
    }
}

void program_free(Program *program) {
    arena_free(&program->storage);
    *program = (Program){0};
}
