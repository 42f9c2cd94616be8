#include "update/inputs.h"

typedef struct Separation {
    Program *program;
    bool *receives_input; // by relation
    VEC(Relation) relations;
    VEC(Rule) rules;
    VEC(Stratum) strata;
} Separation;

static Rule copy_rule(Arena *storage, const Relation *relation, uint32_t to, uint32_t from) {
    Argument *arguments = arena_array(storage, Argument, relation->arity);
    const char **names = arena_array(storage, const char *, relation->arity);
    const Type **types = arena_array(storage, const Type *, relation->arity);
    for (uint32_t i = 0; i < relation->arity; i++) {
        arguments[i] = (Argument){ARGUMENT_VARIABLE, i};
        names[i] = relation->columns[i].name;
        types[i] = relation->columns[i].type;
    }
    Literal head = {.kind = LITERAL_ATOM,
                    .place = relation->place,
                    .arguments = arguments,
                    .argument_count = relation->arity,
                    .relation = to};
    Literal *atom = arena_copy(storage, &head, 1, sizeof head);
    atom->relation = from;
    return (Rule){relation->place, head, {atom, 1}, names, types, relation->arity, false};
}

// Adds a relation like the given one, in a stratum of its own, and the rule that copies it.
static Relation *add_source(Separation *separation, uint32_t index, const char *kind) {
    Arena *storage = &separation->program->storage;
    const Relation *relation = &separation->program->relations[index];
    uint32_t source = (uint32_t)separation->relations.count;
    vec_push(&separation->rules, copy_rule(storage, relation, index, source));
    vec_push(&separation->relations,
             (Relation){.name = arena_format(storage, "@%s.%s", relation->name, kind),
                        .place = relation->place,
                        .columns = relation->columns,
                        .arity = relation->arity,
                        .stratum = (uint32_t)separation->strata.count,
                        .receiver = source});
    vec_push(&separation->strata,
             (Stratum){.relations = arena_copy(storage, &source, 1, sizeof source),
                       .relation_count = 1});
    return &vec_last(&separation->relations);
}

static void separate(Separation *separation, uint32_t index, bool has_rules) {
    const Program *program = separation->program;
    const Relation *relation = &program->relations[index];
    bool is_receiver = separation->receives_input[index];
    if (!has_rules && relation->best == AGGREGATE_NONE && relation->choice_key_count == 0 &&
        !(is_receiver && relation->fact_count > 0)) {
        return;
    }
    if (relation->fact_count > 0) {
        Relation *stated = add_source(separation, index, "stated");
        stated->facts = relation->facts;
        stated->fact_count = relation->fact_count;
        separation->relations.items[index].fact_count = 0;
    }
    uint32_t given = is_receiver ? add_source(separation, index, "given")->receiver : index;
    for (uint32_t i = 0; is_receiver && i < program->relation_count; i++) {
        if (program->relations[i].receiver == index) {
            separation->relations.items[i].receiver = given;
        }
    }
}

void program_separate_facts(Program *program) {
    Separation separation = {program,
                             .receives_input = mem_zalloc(program->relation_count, sizeof(bool))};
    for (uint32_t i = 0; i < program->relation_count; i++) {
        separation.receives_input[program->relations[i].receiver] |= program->relations[i].is_input;
    }
    vec_append(&separation.relations, program->relations, program->relation_count);
    for (uint32_t i = 0; i < program->stratum_count; i++) {
        Stratum stratum = program->strata[i];
        size_t first_rule = separation.rules.count;
        for (uint32_t j = 0; j < stratum.relation_count; j++) {
            separate(&separation, stratum.relations[j], stratum.rule_count > 0);
        }
        for (uint32_t j = 0; j < stratum.relation_count; j++) {
            separation.relations.items[stratum.relations[j]].stratum =
                (uint32_t)separation.strata.count;
        }
        vec_append(&separation.rules, stratum.rules, stratum.rule_count);
        stratum.rule_count = (uint32_t)(separation.rules.count - first_rule);
        vec_push(&separation.strata, stratum);
    }
    Arena *storage = &program->storage;
    program->rule_count = (uint32_t)separation.rules.count;
    program->rules = arena_copy(storage, separation.rules.items, program->rule_count, sizeof(Rule));
    const Rule *next = program->rules;
    vec_each (stratum, &separation.strata) {
        stratum->rules = next;
        next += stratum->rule_count;
    }
    program->stratum_count = (uint32_t)separation.strata.count;
    program->strata =
        arena_copy(storage, separation.strata.items, program->stratum_count, sizeof(Stratum));
    program->relation_count = (uint32_t)separation.relations.count;
    program->relations =
        arena_copy(storage, separation.relations.items, program->relation_count, sizeof(Relation));
    mem_free(separation.receives_input);
    vec_free(&separation.relations);
    vec_free(&separation.rules);
    vec_free(&separation.strata);
}
